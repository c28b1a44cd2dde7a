"""What a plan does to crews and passengers."""

from drar_documents.result.values import Part


class CrewChange(Part):
    """A crew goes on with another aircraft than the one that brought it."""

    airport: str
    inbound: str
    outbound: str
    slack_minutes: float
    """Its ground time less `change_minutes`. In a live plan it may be negative."""
    is_new: bool
    """Whether the crew stays on board in the current plan."""


class DutyRisk(Part):
    """One duty in a plan."""

    id: str
    flights: list[str]
    """Those that are flown."""
    changes: list[CrewChange]
    """Those that are still to come."""
    overrun_probability: float
    """The share of scenarios in which it ends after `latest_end`."""


class ItineraryRisk(Part):
    """An itinerary that is missed in some scenario."""

    id: str
    missed_probability: float
    """1 if one of its flights is cancelled."""
