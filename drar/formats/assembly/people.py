"""Gives a request its crews, its passengers and what their delays cost."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from drar.formats.faults import CellError, check_range
from drar.formats.rules.curves import read_curves
from drar.formats.rules.duties import read_duties
from drar.formats.rules.itineraries import read_itineraries
from drar.formats.rules.prices import Prices
from drar.formats.rules.sequences import SequenceReader
from drar.formats.text import Source
from drar.formats.values.unset import given
from drar.tails.leg import Leg
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import Role
from drar_documents.request import Flight
from drar_documents.request.limits import LONGEST_CURRENCY, WEEK_MINUTES


@dataclass(frozen=True)
class PeopleChoices:
    """As in `import_request`. Raises `FileError` for those that can't hold."""

    crew_change_minutes: float | None
    assume_crews: bool
    connection_minutes: float | None
    currency: str | None

    def __post_init__(self) -> None:
        check_range("--crew-change", self.crew_change_minutes, 0, WEEK_MINUTES)
        check_range("--connection", self.connection_minutes, 0, WEEK_MINUTES)
        if len((self.currency or "").strip()) > LONGEST_CURRENCY:
            raise FileError("--currency must be a short name, such as EUR")


def people_fields(
    choices: PeopleChoices,
    tables: Mapping[Role, Source],
    flights: Sequence[Flight],
    reader: SequenceReader,
    prices: Prices,
    *,
    has_routes: bool,
) -> dict[str, object]:
    """The request's `flights` with their prices, and any `crews`, `passengers` and `costs`."""
    duties, itineraries = tables.get("duties"), tables.get("itineraries")
    if choices.assume_crews and duties:
        raise FileError(f"--assume-crews stands in for the duties of {duties}. Give one")
    if choices.assume_crews and not has_routes:
        raise FileError(
            "--assume-crews has crews follow the current plan, and there is none. It needs the "
            "schedule's tails, and no --aircraft"
        )
    warnings = reader.log.warnings
    curves = {}
    if "curves" in tables:
        curves = read_curves(tables["curves"], prices, reader.options, reader.log)
        prices.add_curves(curves)
    flights = [_priced(flight, reader.finder.flown[flight.id], prices) for flight in flights]
    crews = given(
        duties=duties and read_duties(duties, reader, prices),
        assume=choices.assume_crews and "follow_current_plan",
    )
    passengers = given(itineraries=itineraries and read_itineraries(itineraries, reader, prices))
    for part, field, minutes, flag, what in (
        (crews, "change_minutes", choices.crew_change_minutes, "--crew-change", "crews"),
        (
            passengers,
            "connection_minutes",
            choices.connection_minutes,
            "--connection",
            "passengers",
        ),
    ):
        if minutes is not None and part:
            part[field] = minutes
        elif minutes is not None:
            warnings.append(f"{flag} has no effect: the request has no {what}")
    warnings += prices.warnings()
    costs = given(currency=prices.currency, curves=curves)
    return given(flights=flights, crews=crews, passengers=passengers, costs=costs)


def _priced(flight: Flight, leg: Leg, prices: Prices) -> Flight:
    if not (own := leg.prices):
        return flight
    source, row = leg.source
    fields: dict[str, object] = {}
    try:
        if own.cancel_cost is not None and prices.counts(source, "cancel_cost"):
            prices.note_currency(own.currency, "cancel_cost")
            fields["cancel_cost"] = own.cancel_cost
        if own.delay_curve and prices.counts(source, "delay_curve"):
            fields["delay_curve"] = prices.curve(own.delay_curve)
    except CellError as error:
        cell = error.field or f"delay_curve {quoted(own.delay_curve)}"
        raise FileError(f"{source}, row {row}, {cell}: {error.reason}") from None
    return flight.model_copy(update=fields)
