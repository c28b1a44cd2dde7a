"""Checks worked out the slow way: every stop, and every start on a grid of five minutes."""

import itertools
import math
from functools import cache

from tests.reference import Reference, minutes, slots

GRID, MOST_TRIED = 5, 6000


class TooManyError(Exception):
    pass


def overlap(one, other):
    return one[0] < other[1] and other[0] < one[1]


class ReferenceWithChecks(Reference):
    """A visit is its start, its end, the check's id and the airport."""

    def __init__(self, request):
        super().__init__(request)
        self.checks = {check["id"]: check for check in request.get("checks", [])}
        self.begins = min(self.leg(flight)[1] for flight in self.flights)
        self.tails = {tail["id"]: tail for tail in self.aircraft}
        self.ways, self.tried = cache(self._ways), 0

    def kinds(self, tail):
        return [c for c in self.checks.values() if c.get("fleet") in (None, tail.get("fleet"))]

    def stop(self, tail, route, place, check):
        """From when to when the check could be done before this flight."""
        last = tail.get("since_check", {}).get(check["id"], {}).get("at")
        since = max(
            minutes(t) if t else -math.inf
            for t in (last, tail.get("available_from") if not place else None)
        )
        if place:
            since = max(since, self.leg(route[place - 1])[3])
        return since, self.leg(route[place])[1]

    def lasts(self, tail, route, visits, check):
        since = tail.get("since_check", {}).get(check["id"], {})
        ended = minutes(since["at"]) if "at" in since else self.begins
        block, cycles, landed = since.get("block_minutes", 0), since.get("cycles", 0), -math.inf
        for flight in route:
            _, departure, _, arrival = self.leg(flight)
            for start, end, name, _ in sorted(visits):
                if name == check["id"] and landed <= start and end <= departure:
                    ended, block, cycles = end, 0, 0
            block, cycles, landed = block + arrival - departure, cycles + 1, arrival
            if (
                arrival - ended > check.get("every_minutes", math.inf)
                or block > check.get("every_block_minutes", math.inf)
                or cycles > check.get("every_cycles", math.inf)
            ):
                return False
        return True

    def fits(self, tail, route, visits):
        busy = [slot[1:] for slot in slots(tail)] + [visit[:2] for visit in visits]
        return not any(overlap(*pair) for pair in itertools.combinations(busy, 2)) and all(
            self.checks[name] in self.kinds(tail)
            and airport in self.checks[name]["airports"]
            and end - start == self.checks[name]["duration_minutes"]
            and any(
                self.leg(flight)[0] == airport and since <= start and end <= until
                for place, flight in enumerate(route)
                for since, until in [self.stop(tail, route, place, self.checks[name])]
            )
            for start, end, name, airport in visits
        )

    def has_room(self, visits):
        return all(
            sum(other[2:] == (name, airport) and other[0] <= start < other[1] for other in visits)
            <= self.checks[name].get("capacity", {}).get(airport, math.inf)
            for start, _, name, airport in visits
        )

    def keeps_checks(self, routing, visits):
        return self.has_room([visit for own in visits.values() for visit in own]) and all(
            self.fits(tail, routing[name], visits.get(name, ()))
            and all(
                self.lasts(tail, routing[name], visits.get(name, ()), c) for c in self.kinds(tail)
            )
            for name, tail in self.tails.items()
        )

    def count(self, choices):
        self.tried += math.prod(map(len, choices))
        if self.tried > MOST_TRIED:
            raise TooManyError

    def _ways(self, name, route):
        """The valid sets of visits, by the stops that they take up."""
        tail, by_kind = self.tails[name], []
        # Before any flight, a check has at most all other checks ahead of it.
        is_limited = any("capacity" in check for check in self.checks.values())
        queue = sum(c["duration_minutes"] for c in self.checks.values())
        queue *= len(self.aircraft) if is_limited else 1
        first = min([self.begins, *(s[1] for each in self.aircraft for s in slots(each))])
        earliest = first - queue
        for check in self.kinds(tail):
            if self.lasts(tail, route, (), check):
                continue
            by_stop, length = [], check["duration_minutes"]
            for place, flight in enumerate(route):
                since, until = self.stop(tail, route, place, check)
                if (airport := self.leg(flight)[0]) in check["airports"]:
                    starts = range(int(until - length), int(max(since, earliest)) - 1, -GRID)
                    if len(self.checks) == 1 and not is_limited:
                        starts = [
                            s
                            for s in starts
                            if self.fits(tail, route, [(s, s + length, check["id"], airport)])
                        ][:1]
                    by_stop.append([None, *((s, s + length, check["id"], airport) for s in starts)])
            self.count(by_stop)
            sets = (tuple(filter(None, each)) for each in itertools.product(*by_stop))
            by_kind.append([each for each in sets if self.lasts(tail, route, each, check)])
        ways = {}
        self.count(by_kind)
        for sets in itertools.product(*by_kind):
            if self.fits(tail, route, visits := sum(sets, ())):
                places = [(v[2], sum(self.leg(f)[1] < v[1] for f in route)) for v in visits]
                ways.setdefault(tuple(places), []).append(visits)
        return ways

    def with_checks(self, routing, visits):
        """As `timed` gives it: for slack, a check is a slot."""
        return frozenset(
            (
                (route[0], math.inf),
                *(
                    (b, self.slack(a, b, self.tails[name], visits.get(name, ())))
                    for a, b in itertools.pairwise(route)
                ),
            )
            for name, route in routing.items()
            if route
        )

    def plans(self):
        """Each routing with each choice of stops, and by aircraft the ways to time the checks."""
        for routing in self.routings():
            ways = [self.ways(name, tuple(route)).values() for name, route in routing.items()]
            for choice in itertools.product(*ways):
                yield routing, dict(zip(routing, choice, strict=True))

    def can_share(self, options, taken=()):
        if not options:
            return True
        limited = {
            tuple(v for v in visits if v[3] in self.checks[v[2]].get("capacity", {}))
            for visits in options[0]
        }
        return any(
            self.has_room(taken + visits) and self.can_share(options[1:], taken + visits)
            for visits in limited
        )

    def best(self):
        """The least objective, and the fewest checks with it. None if there is no plan."""
        risk, ranked = cache(self.risk), []
        for routing, ways in self.plans():
            visits = {name: own[0] for name, own in ways.items()}
            objective = risk(self.with_checks(routing, visits)) + self.fees(routing)
            ranked.append((round(objective, 8), sum(map(len, visits.values())), [*ways.values()]))
        ranked.sort(key=lambda each: each[:2])
        return next((each[:2] for each in ranked if self.can_share(each[2])), None)
