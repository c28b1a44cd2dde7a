"""The sentences that messages leave in a request's `assumptions`.

They name the faults of the last text only. They also keep each return until its flight has landed,
since an update has no field for it, and a late copy of the first departure must not count again.
"""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime

from drar.messages.faults import MessageError
from drar.messages.stamps import written
from drar.wording.phrases import counted
from drar_documents.request.limits import LONGEST_SENTENCE, MOST_ASSUMPTIONS

_MOST_FAULTS = 10
_FAULT = re.compile(r"Movement messages(, line [0-9]+)?: .*")
_RETURN = re.compile(r"Flight '(.+)' returned to its stand at ([0-9-]{10}T[0-9:]{5}Z)\.")


def noted_returns(assumptions: Sequence[str]) -> dict[str, datetime]:
    returns = {}
    for match in filter(None, map(_RETURN.fullmatch, assumptions)):
        try:
            returns[match[1]] = datetime.fromisoformat(match[2])
        except ValueError:
            continue
    return returns


def renewed(
    assumptions: Sequence[str], returns: Mapping[str, datetime], errors: Sequence[MessageError]
) -> list[str]:
    """The request's own sentences all stay, so these take what room is left."""
    own = [each for each in assumptions if not (_FAULT.fullmatch(each) or _RETURN.fullmatch(each))]
    notes = [
        f"Flight '{name}' returned to its stand at {written(time)}."
        for name, time in sorted(returns.items(), key=lambda pair: pair[::-1], reverse=True)
    ]
    room = min(MOST_ASSUMPTIONS - len(own) - len(notes) - 1, _MOST_FAULTS)
    named = errors[: max(room, 0)]
    notes += [f"Movement messages, line {e.line}: {e}."[:LONGEST_SENTENCE] for e in named]
    if rest := len(errors) - len(named):
        notes.append(f"Movement messages: {counted(rest, 'further fault')}, not listed here.")
    return (own + notes)[:MOST_ASSUMPTIONS]
