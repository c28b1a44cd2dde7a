"""Rows of a plan that list one departure again, under another number or destination."""

from collections import defaultdict
from collections.abc import Container, Sequence

from drar.formats.faults import Tally
from drar.formats.legs import set_aside
from drar.tails.leg import Leg
from drar_documents.imports.readings import FileReading


def without_doubles(
    legs: Sequence[Leg], with_stops: Container[Leg], reading: FileReading
) -> tuple[list[Leg], list[str]]:
    together = defaultdict(list)
    for leg in legs:
        together[leg.carrier, leg.origin, leg.departure].append(leg)
    doubts = Tally(reading.name, "kept")
    kept, dropped = [], []
    for leg in legs:
        others = together[leg.carrier, leg.origin, leg.departure]
        twins = [one for one in others if _is_twin(one, leg)]
        if any(_is_first_leg(one, leg, leg in with_stops) for one in others):
            dropped.append((leg, "a flight with stops, whose legs have rows of their own"))
        elif not _is_own(leg) and any(_is_kept_before(one, leg) for one in twins):
            dropped.append((leg, "another airline's number for a flight that is listed"))
        else:
            kept.append(leg)
            if leg in with_stops:
                doubts.add("a flight with stops is taken as one leg", leg.label())
            elif _is_own(leg) and any(map(_is_own, twins)):
                doubts.add(
                    "another flight has the same route and times; if one is a code share, mark "
                    "it in a column code_share",
                    leg.label(),
                )
    return kept, set_aside(dropped, kept, reading.name, [reading]) + doubts.warnings()


def _is_first_leg(first: Leg, whole: Leg, has_stops: bool) -> bool:
    is_part = first.destination != whole.destination and first.arrival < whole.arrival
    return is_part and first.number == whole.number and (has_stops or whole.number is not None)


def _is_twin(one: Leg, other: Leg) -> bool:
    has_other_tail = one.aircraft and other.aircraft and one.aircraft != other.aircraft
    is_alike = (one.destination, one.arrival) == (other.destination, other.arrival)
    return is_alike and one.number != other.number and not has_other_tail


def _is_own(leg: Leg) -> bool:
    return not leg.number or leg.number.startswith(leg.carrier)


def _is_kept_before(one: Leg, other: Leg) -> bool:
    return _is_own(one) or (one.number or "") < (other.number or "")
