"""A result's parts as rows, for the CSV and the workbook."""

from datetime import date

from drar.report.broken import by_flight
from drar.report.legs import RoutedLeg, every_leg
from drar.report.live.day import Day
from drar.report.people import itineraries_at_risk
from drar.report.steps import cards_of
from drar_documents.errors import Fault
from drar_documents.request import Request
from drar_documents.result import Result

Cell = str | float | date | None
Row = dict[str, Cell]


def flight_rows(request: Request, result: Result) -> list[Row]:
    """Aircraft by aircraft, in the order flown, and then those that are cancelled."""
    broken, day = by_flight(request, result), Day(request, result) if request.live else None
    return [
        _flight_row(leg)
        | (_new_times(leg) if request.retiming else {})
        | (_forecast(leg) if request.live else {})
        | (_crew_delay(leg) if result.duties else {})
        | (_broken(broken.get(leg.flight.id, [])) if result.violations else {})
        | (_recovery(day, leg) if day else {})
        for leg in (day.legs if day else every_leg(request, result))
    ]


def routed_legs(request: Request, result: Result) -> list[RoutedLeg]:
    """Aircraft by aircraft, in the order flown, with any ferries."""
    legs = Day(request, result).legs if request.live else every_leg(request, result)
    return [leg for leg in legs if leg.position]


def status_of(leg: RoutedLeg) -> str:
    return "departed" if leg.has_left else "planned" if leg.risk.aircraft else "cancelled"


def violation_rows(result: Result) -> list[Row]:
    """The rules that the plan breaks, and then the proof that some must be."""
    return [
        {"kind": kind, "code": fault.code, "message": fault.message, "pointer": fault.pointer}
        for kind, faults in (("violation", result.violations), ("conflict", result.conflict))
        for fault in faults
    ]


def step_rows(result: Result) -> list[Row]:
    """One for each swap. Only a step's first has its figures, so that they can be summed."""
    return [
        {
            "step": card.number,
            "minutes_saved": None if place else round(card.gain.minutes, 4),
            **_money("cost_saved", card.gain.cost, place),
            "mended_violations": None if place else card.step.mended_violations,
            "changes_so_far": card.step.changes_so_far,
            "after_steps": ", ".join(map(str, card.needs)) or None,
            **dict(swap),
        }
        for card in cards_of(result)
        for place, swap in enumerate(card.step.swaps)
    ]


def exchange_rows(result: Result) -> list[Row]:
    """Laid out like the steps."""
    return [
        {
            "exchange": rank,
            "stands_alone": exchange.stands_alone,
            "worth_minutes": None if place else round(exchange.worth_minutes, 4),
            **_money("worth_cost", exchange.worth_cost, place),
            "mended_violations": None if place else exchange.mended_violations,
            **dict(swap),
        }
        for rank, exchange in enumerate(result.exchanges, start=1)
        for place, swap in enumerate(exchange.swaps)
    ]


def move_rows(request: Request, result: Result) -> list[Row]:
    """One for each flight. Only a move's first has its worth."""
    legs = {leg.flight.id: leg for leg in every_leg(request, result)}
    return [
        {
            "move": rank,
            "worth_minutes": None if place else round(move.worth_minutes, 4),
            **_money("worth_cost", move.worth_cost, place),
            "opens_connection": move.opens_connection,
            **{
                name: cell
                for name, cell in _flight_row(legs[flight]).items()
                if name in ("flight", "number", "origin", "destination", "departure", "arrival")
            },
            **_new_times(legs[flight]),
        }
        for rank, move in enumerate(result.moves, start=1)
        for place, flight in enumerate(move.flights)
    ]


def end_position_rows(result: Result) -> list[Row]:
    return [
        {name: ", ".join(cell) if isinstance(cell, list) else cell for name, cell in position}
        for position in result.end_positions
    ]


def duty_rows(result: Result) -> list[Row]:
    return [
        {
            "duty": duty.id,
            "flights": ", ".join(duty.flights),
            "changes_of_aircraft": len(duty.changes),
            "overrun_probability": round(duty.overrun_probability, 4),
        }
        for duty in result.duties
    ]


def crew_change_rows(result: Result) -> list[Row]:
    return [{"duty": duty.id, **dict(change)} for duty in result.duties for change in duty.changes]


def itinerary_rows(request: Request, result: Result) -> list[Row]:
    return [
        {
            "itinerary": trip.id,
            "flights": ", ".join(trip.flights),
            "passengers": trip.count,
            "missed_probability": round(missed, 4),
        }
        for trip, missed in itineraries_at_risk(request, result, most=None)
    ]


def _flight_row(leg: RoutedLeg) -> Row:
    flight, risk = leg.flight, leg.risk
    return {
        "flight": flight.id,
        "number": flight.number,
        "aircraft": risk.aircraft,
        "position": leg.position,
        "fleet": flight.fleet,
        "origin": flight.origin,
        "destination": leg.diverted_from or flight.destination,
        "departure": flight.departure,
        "arrival": flight.arrival,
        "inbound": leg.inbound.id if leg.inbound else None,
        "slack_minutes": None if risk.slack_minutes is None else round(risk.slack_minutes, 2),
        "mean_propagated_delay": _measured(leg, risk.mean_propagated_delay),
        "long_delay_probability": _measured(leg, risk.long_delay_probability),
        "current_aircraft": leg.current_aircraft,
    }


def _forecast(leg: RoutedLeg) -> Row:
    risk = leg.risk
    return {
        "status": status_of(leg),
        "expected_departure": risk.expected_departure,
        "expected_arrival": risk.expected_arrival,
        "wait_minutes": leg.wait and round(leg.wait, 2),
        "current_expected_departure": risk.current_expected_departure,
    }


def _recovery(day: Day, leg: RoutedLeg) -> Row:
    hold, other = day.holds.get(leg.flight.id), day.substituted.get(leg.flight.id)
    return {
        "kind": "onward" if leg.continues else "ferry" if leg.is_added else "flight",
        "diverted_to": leg.flight.destination if leg.diverted_from else None,
        "held_until": hold.until if hold else None,
        "held_for": hold.reason if hold else None,
        "substitute_fleet": other.by if other else None,
    }


def _crew_delay(leg: RoutedLeg) -> Row:
    delay = _measured(leg, leg.risk.mean_crew_delay)
    return {"mean_crew_delay": delay, "delay_source": leg.risk.delay_source}


def _measured(leg: RoutedLeg, figure: float) -> float | None:
    return None if leg.is_added else round(figure, 4)


def _money(name: str, amount: float | None, place: int) -> Row:
    """A column only if the request has prices, and a value only in the first of its rows."""
    return {} if amount is None else {name: None if place else round(amount, 2)}


def _broken(faults: list[Fault]) -> Row:
    return {"violations": " ".join(dict.fromkeys(fault.code for fault in faults)) or None}


def _new_times(leg: RoutedLeg) -> Row:
    return {
        "shift_minutes": leg.risk.shift_minutes,
        "new_departure": leg.departure,
        "new_arrival": leg.arrival,
    }
