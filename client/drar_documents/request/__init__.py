"""The request: its fields, their types and their defaults. Durations are minutes."""

from drar_documents.request.airports import Airport, AirportCurfew, AirportRate
from drar_documents.request.costs import Costs
from drar_documents.request.delays import AssumedDelays, Delays, PastFlight
from drar_documents.request.flying import (
    Aircraft,
    Connections,
    Flight,
    PreferredConnection,
    Route,
    TurnTime,
)
from drar_documents.request.live import Closure, FlightUpdate, Live, Outage
from drar_documents.request.maintenance import (
    Check,
    EndPosition,
    Hangar,
    MaintenanceSlot,
    OpeningHours,
    Reserve,
    SinceCheck,
    Task,
)
from drar_documents.request.people import Crews, Duty, Itinerary, Passengers, ReserveCrew
from drar_documents.request.plan import (
    PlacedCheck,
    PlacedFerry,
    PlacedTask,
    Rebooking,
    ReserveCall,
    WholePlan,
)
from drar_documents.request.recovery import Ferries, FerryTime, Substitution
from drar_documents.request.retiming import Curfew, KeptConnection, Retiming
from drar_documents.request.settings import EvaluationSettings, ModelSettings, SolverSettings
from drar_documents.request.values import Distribution, Samples
from drar_documents.request.whole import Request, listed_aircraft

__all__ = [
    "Aircraft",
    "Airport",
    "AirportCurfew",
    "AirportRate",
    "AssumedDelays",
    "Check",
    "Closure",
    "Connections",
    "Costs",
    "Crews",
    "Curfew",
    "Delays",
    "Distribution",
    "Duty",
    "EndPosition",
    "EvaluationSettings",
    "Ferries",
    "FerryTime",
    "Flight",
    "FlightUpdate",
    "Hangar",
    "Itinerary",
    "KeptConnection",
    "Live",
    "MaintenanceSlot",
    "ModelSettings",
    "OpeningHours",
    "Outage",
    "Passengers",
    "PastFlight",
    "PlacedCheck",
    "PlacedFerry",
    "PlacedTask",
    "PreferredConnection",
    "Rebooking",
    "Request",
    "Reserve",
    "ReserveCall",
    "ReserveCrew",
    "Retiming",
    "Route",
    "Samples",
    "SinceCheck",
    "SolverSettings",
    "Substitution",
    "Task",
    "TurnTime",
    "WholePlan",
    "listed_aircraft",
]
