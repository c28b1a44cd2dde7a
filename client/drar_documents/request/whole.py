"""The request as a whole."""

from typing import Annotated

from pydantic import Discriminator, Field, Tag, ValidationInfo, field_validator

from drar_documents.request import limits
from drar_documents.request.airports import Airport
from drar_documents.request.costs import Costs
from drar_documents.request.delays import Delays
from drar_documents.request.flying import Aircraft, Connections, Flight, Route, TurnTime
from drar_documents.request.live import Live
from drar_documents.request.maintenance import Check, EndPosition, Hangar
from drar_documents.request.people import Crews, Passengers
from drar_documents.request.plan import WholePlan
from drar_documents.request.recovery import Ferries, Substitution
from drar_documents.request.retiming import Retiming
from drar_documents.request.settings import EvaluationSettings, ModelSettings, SolverSettings
from drar_documents.request.values import Minutes, Part, Sentence, Title, Whole


class Request(Part):
    """A schedule, the aircraft that fly it and what is known of its delays."""

    name: Title | None = None
    flights: Annotated[list[Flight], Field(min_length=1)]
    aircraft: Annotated[
        Annotated[list[Aircraft], Field(min_length=1), Tag("list")]
        | Annotated[Whole, Field(ge=1, le=limits.MOST_AIRCRAFT), Tag("count")],
        Discriminator(lambda value: "list" if isinstance(value, list | tuple) else "count"),
    ]
    """The aircraft, or how many there are if all may start anywhere."""
    min_turn_minutes: Minutes = 35.0
    """The least time on the ground between two flights, where `turn_times` has none."""
    turn_times: list[TurnTime] = []
    connections: Connections = Connections()
    checks: Annotated[list[Check], Field(max_length=limits.MOST_CHECKS)] = []
    hangars: Annotated[list[Hangar], Field(max_length=limits.MOST_HANGARS)] = []
    end_positions: Annotated[list[EndPosition], Field(max_length=limits.MOST_END_POSITIONS)] = []
    crews: Crews | None = None
    passengers: Passengers | None = None
    costs: Costs = Costs()
    current_routes: list[Route] | None = None
    """Today's plan: a baseline, and a start for the search."""
    current_plan: WholePlan | None = None
    """In place of `current_routes`: the same with shifts and checks, as in a result's `plan`."""
    proposed_plan: WholePlan | None = None
    """An evaluation scores it, against the current plan. A search takes it as a further start."""
    retiming: Retiming | None = None
    live: Live | None = None
    airports: Annotated[list[Airport], Field(max_length=10_000)] = []
    ferries: Ferries | None = None
    substitutions: Annotated[list[Substitution], Field(max_length=10_000)] = []
    delays: Delays
    model: Annotated[ModelSettings, Field(validate_default=True)] = ModelSettings()
    solver: SolverSettings = SolverSettings()
    evaluation: EvaluationSettings | None = None
    assumptions: Annotated[list[Sentence], Field(max_length=limits.MOST_ASSUMPTIONS)] = []
    """What was assumed in making the request. The result and the report repeat it."""

    @field_validator("model")
    @classmethod
    def _is_sp_when_live(cls, model: ModelSettings, info: ValidationInfo) -> ModelSettings:
        is_open = info.data.get("live") and "method" not in model.model_fields_set
        return model.model_copy(update={"method": "sp"}) if is_open else model


def listed_aircraft(request: Request) -> list[Aircraft]:
    """Empty if the request only counts them."""
    return request.aircraft if isinstance(request.aircraft, list) else []


def current_plan_of(request: Request) -> WholePlan | None:
    """In whichever of its two forms the request gives it."""
    if request.current_routes is None:
        return request.current_plan
    return WholePlan.model_construct(routes=request.current_routes)


def current_routes_of(request: Request) -> list[Route] | None:
    plan = current_plan_of(request)
    return plan.routes if plan else None


def current_field(request: Request) -> str:
    """The name under which the request gives its current plan, for messages."""
    return "current_plan" if request.current_plan else "current_routes"
