"""A result's parts as rows, for the CSV and the workbook."""

from datetime import datetime

from drar.report.legs import RoutedLeg, routed_legs
from drar.request import Request
from drar.result import Result

Cell = str | float | datetime | None
Row = dict[str, Cell]


def flight_rows(request: Request, result: Result) -> list[Row]:
    """Aircraft by aircraft, in the order flown."""
    return [
        _flight_row(leg) | (_new_times(leg) if request.retiming else {})
        for leg in routed_legs(request, result)
    ]


def exchange_rows(result: Result) -> list[Row]:
    """One for each swap. Only an exchange's first has its figures, so that they can be summed."""
    return [
        {
            "exchange": rank,
            "stands_alone": exchange.stands_alone,
            "worth_minutes": None if place else round(exchange.worth_minutes, 4),
            "mended_violations": None if place else exchange.mended_violations,
            **dict(swap),
        }
        for rank, exchange in enumerate(result.exchanges, start=1)
        for place, swap in enumerate(exchange.swaps)
    ]


def move_rows(request: Request, result: Result) -> list[Row]:
    """One for each flight. Only a move's first has its worth."""
    legs = {leg.flight.id: leg for leg in routed_legs(request, result)}
    return [
        {
            "move": rank,
            "worth_minutes": None if place else round(move.worth_minutes, 4),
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


def _flight_row(leg: RoutedLeg) -> Row:
    flight, risk = leg.flight, leg.risk
    return {
        "flight": flight.id,
        "number": flight.number,
        "aircraft": risk.aircraft,
        "position": leg.position,
        "fleet": flight.fleet,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": flight.departure,
        "arrival": flight.arrival,
        "inbound": leg.inbound.id if leg.inbound else None,
        "slack_minutes": None if risk.slack_minutes is None else round(risk.slack_minutes, 2),
        "mean_propagated_delay": round(risk.mean_propagated_delay, 4),
        "long_delay_probability": round(risk.long_delay_probability, 4),
        "current_aircraft": leg.current_aircraft,
    }


def _new_times(leg: RoutedLeg) -> Row:
    return {
        "shift_minutes": leg.risk.shift_minutes,
        "new_departure": leg.departure,
        "new_arrival": leg.arrival,
    }
