"""What the search proved, in words."""

import math

from drar_documents.result import Result

_ENDINGS = {
    "gap": "reached the precision asked for",
    "time_limit": "reached its time limit",
    "request": "was stopped",
    "no_progress": "had long stopped finding better plans",
}


def proof(result: Result) -> str:
    objective = f"Objective {result.objective:,.1f} ({result.status.replace('_', ' ')})"
    if (result.violations or result.gap is None) and result.settings.model.method != "fifo":
        ending = _ENDINGS[result.stopped_by]
        return f"{objective}, with no bound. The search {ending}."
    if result.gap is None:
        return f"{objective}, with no search and so no bound."
    text = f"{objective}, {_proven(result.gap)} the best."
    if affine := result.affine:
        text += (
            f" Affine value {affine.objective:,.1f} at alpha {affine.alpha:.3f}, "
            f"{_proven(affine.gap)} the best affine value."
        )
    return f"{text} The search {_ENDINGS[(result.affine or result).stopped_by]}."


def _proven(gap: float) -> str:
    if gap >= 1:
        return "with nothing proven yet about"
    # Rounding down would claim more than was proven.
    return f"proven within {math.ceil(round(gap * 10_000, 3)) / 10_000:.2%} of"
