"""The objective's terms, as a reader knows them."""

from collections.abc import Sequence

from drar_documents.result import Terms

_LABELS = {
    "risk": "Risk of a long delay",
    "long_delays": "Long delays",
    "changes": "New connections",
    "tail_changes": "Flights on another aircraft",
    "preferred_connections": "Preferred connections broken",
    "retiming": "Moved flights",
    "flying": "Dearer aircraft flown",
    "delay_cost": "Delay, priced by its curves",
    "missed_connections": "Missed connections",
    "duty_overruns": "Duties that overrun",
    "end_positions": "Missed end positions",
    "reserves": "Reserve crews",
    "rebookings": "Rebooked passengers",
    "stranded": "Stranded passengers",
}


def charged_terms(plans: Sequence[Terms | None]) -> dict[str, str]:
    """Labels by field, for the terms besides delay that any of these plans is charged."""
    return {
        field: label_of(field)
        for field in Terms.model_fields
        if field != "propagated_delay" and any(terms and getattr(terms, field) for terms in plans)
    }


def label_of(field: str) -> str:
    return _LABELS.get(field, field.replace("_", " ").capitalize())
