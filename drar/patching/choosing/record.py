"""What has been decided so far, kept among a request's `assumptions`."""

from collections.abc import Sequence

from drar_documents.request.limits import LONGEST_SENTENCE, MOST_ASSUMPTIONS

ACCEPTED, REJECTED = "Accepted: ", "Rejected: "


def is_decision(sentence: str) -> bool:
    return sentence.startswith((ACCEPTED, REJECTED))


def recorded(assumptions: Sequence[str], sentences: Sequence[str]) -> list[str]:
    """Where there is no room for all, the oldest decisions give way."""
    own = [text for text in assumptions if not is_decision(text)][: MOST_ASSUMPTIONS - 1]
    decisions = [*filter(is_decision, assumptions), *map(_shortened, sentences)]
    return own + decisions[len(own) - MOST_ASSUMPTIONS :]


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_SENTENCE else f"{text[: LONGEST_SENTENCE - 1]}…"
