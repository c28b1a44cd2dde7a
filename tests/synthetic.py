"""Synthetic requests, as plain JSON."""

import copy
import random
from datetime import UTC, datetime, timedelta
from itertools import pairwise

_MIDNIGHT = datetime(2026, 3, 17, tzinfo=UTC)


def at(minute):
    return (_MIDNIGHT + timedelta(minutes=minute)).isoformat()


def flight(id_, origin, destination, departure, arrival, **more):
    times = {"departure": at(departure), "arrival": at(arrival)}
    return {"id": id_, "origin": origin, "destination": destination, **times, **more}


def request_of(flights, aircraft, samples=None, **more):
    model = {
        "method": "drar",
        "scenarios": "observed",
        "radius": 1,
        "gamma": 2,
        "threshold_minutes": 60,
        "risk_weight": 0,
        "long_delay_penalty": 0,
    }
    return {
        "flights": flights,
        "aircraft": aircraft,
        "min_turn_minutes": 30,
        "delays": {"samples": samples or {leg["id"]: [0, 20] for leg in flights}},
        **more,
        "model": model | more.get("model", {}),
    }


def worked_example(**model):
    """One aircraft and three flights, with slacks of 15 and 10 minutes."""
    flights = [
        flight("a", "A", "B", 0, 60),
        flight("b", "B", "C", 105, 165),
        flight("c", "C", "A", 205, 265),
    ]
    samples = {"a": [10, 40, 0, 20], "b": [0, 20, 35, 5], "c": [5, 0, 10, 60]}
    return request_of(flights, 1, samples, model=model)


def random_request(
    seed, tails=3, legs=4, airports=2, days=5, stops=(0, 5, 15, 30, 50, 80, 240), **more
):
    """Routes flown at random, which become `current_routes`; some aircraft may start anywhere."""
    rng = random.Random(seed)
    codes = [f"P{number}" for number in range(airports)]
    flights, aircraft, routes = [], [], []
    for tail in range(tails):
        place, clock = rng.choice(codes), rng.randrange(0, 90, 5)
        aircraft.append(
            {"id": f"T{tail}"} | ({"start_airport": place} if rng.random() < 0.7 else {})
        )
        routes.append({"aircraft": f"T{tail}", "flights": []})
        for _ in range(rng.randint(max(legs - 2, 1), legs)):
            destination = rng.choice([code for code in codes if code != place])
            arrival = clock + rng.randrange(40, 80, 5)
            flights.append(flight(f"F{len(flights)}", place, destination, clock, arrival))
            routes[-1]["flights"].append(flights[-1]["id"])
            place, clock = destination, arrival + 30 + rng.choice(stops)
    if rng.random() < 0.3:
        aircraft.append({"id": "spare", "start_airport": rng.choice([None, *codes])})
    samples = {
        leg["id"]: [round(rng.expovariate(1 / mean) - 10, rng.choice([0, 1])) for _ in range(days)]
        for leg in flights
        for mean in [rng.uniform(10, 40)]
    }
    rng.shuffle(flights)
    return request_of(flights, aircraft, samples, current_routes=routes, **more)


def with_random_rules(request, seed):
    """Mixes in every kind of rule. Most fit the current routes; the rest may leave no routing."""
    rng = random.Random(seed)
    request = copy.deepcopy(request)
    flights = {leg["id"]: leg for leg in request["flights"]}
    routes = {route["aircraft"]: route["flights"] for route in request["current_routes"]}
    airports = sorted({leg["origin"] for leg in flights.values()} | {"P0"})
    fleets = rng.choice([["X"], ["X", "Y"], ["X", "X", "Y"]])
    loose = rng.choice([0, 0, 0.4])
    names = [tail["id"] for tail in request["aircraft"]]

    def mostly(fitting, others):
        return rng.choice(others) if rng.random() < 0.15 else fitting

    links = {"required": [], "forbidden": []}
    for tail in request["aircraft"]:
        tail["fleet"] = rng.choice(fleets)
        legs = [flights[name] for name in routes.get(tail["id"], [])]
        for leg in legs:
            if rng.random() >= loose:
                leg["fleet"] = tail["fleet"]
            if rng.random() < 0.15:
                leg["allowed_aircraft"] = [
                    mostly(tail["id"], names),
                    *rng.sample(names, rng.randrange(2)),
                ]
        if rng.random() < 0.25:
            tail["end_airport"] = mostly(legs[-1]["destination"] if legs else "P0", airports)
        if legs and rng.random() < 0.25:
            tail["available_from"] = mostly(legs[0]["departure"], [at(60), at(200)])
        if legs and rng.random() < 0.2:
            tail["available_until"] = mostly(legs[-1]["arrival"], [at(400)])
        for inbound, outbound in pairwise(legs):
            if rng.random() < 0.1:
                inbound["turn_minutes"] = mostly(rng.choice([0, 20]), [45])
            if rng.random() < 0.12:
                start, end = (
                    datetime.fromisoformat(t) for t in (inbound["arrival"], outbound["departure"])
                )
                slot = {"airport": mostly(outbound["origin"], airports), "start": start.isoformat()}
                slot["end"] = (end - timedelta(minutes=rng.choice([0, 10, 25]))).isoformat()
                tail.setdefault("maintenance", []).append(slot)
            if rng.random() < 0.1:
                links[mostly("required", ["forbidden"])].append([inbound["id"], outbound["id"]])
    links["forbidden"] += [rng.sample(sorted(flights), 2) for _ in range(rng.randrange(4))]
    scopes = [{"airport": "P0"}, {"fleet": "Y"}, {"airport": "P1", "fleet": "X"}]
    request["turn_times"] = [
        scope | {"minutes": mostly(rng.choice([10, 25]), [40])}
        for scope in rng.sample(scopes, rng.randrange(4))
    ]
    request["connections"] = links
    if rng.random() < 0.5:
        del request["current_routes"]
    else:
        request["model"]["change_penalty"] = rng.choice([0, 2, 15])
        request["model"]["tail_change_penalty"] = rng.choice([0, 0, 1, 8])
        if rng.random() < 0.15:
            plan = request["current_routes"]
            rng.choice(plan)["flights"] += rng.choice(plan)["flights"][-2:]
    return request


def with_random_checks(request, seed):
    """One or two kinds of check that fall due within a few flights, some short of capacity."""
    rng = random.Random(seed)
    request = copy.deepcopy(request)
    fleets = sorted({tail["fleet"] for tail in request["aircraft"] if "fleet" in tail})
    limits = {
        "every_minutes": [250, 400, 2000],
        "every_block_minutes": [130, 190, 900],
        "every_cycles": [2, 3, 20],
    }
    request["checks"] = []
    for name in "AB"[: rng.choice([1, 1, 2])]:
        bases = rng.choice([["P0"], ["P1"], ["P0", "P1"]] if name == "A" else [["P0"], ["P1"]])
        check = {"id": name, "airports": bases, "duration_minutes": rng.choice([15, 30, 45, 60])}
        used = rng.sample(sorted(limits), rng.choice([1, 1, 2, 3]))
        check |= {field: rng.choice(limits[field][name == "B" :]) for field in used}
        if rng.random() < 0.5:
            check["capacity"] = {base: rng.choice([0, 1, 1, 1, 1, 2]) for base in bases}
        if fleets and rng.random() < 0.2:
            check["fleet"] = rng.choice(fleets)
        request["checks"].append(check)
        for tail in request["aircraft"]:
            since = {
                "at": at(min(rng.choice([150, 300, 500]) - check.get("every_minutes", 600), -20)),
                "block_minutes": max(
                    check.get("every_block_minutes", 0) - rng.choice([0, 80, 150, 400]), 0
                ),
                "cycles": max(check.get("every_cycles", 0) - rng.randrange(6), 0),
            }
            if rng.random() < 0.85:
                tail.setdefault("since_check", {})[name] = since
    for tail in request["aircraft"]:
        if rng.random() < 0.8:
            tail.setdefault("available_from", at(rng.choice([-60, -30, 0])))
    return request


def with_random_costs(request, seed):
    """Capabilities, hourly costs and preferred connections, each in about half of the cases."""
    rng = random.Random(seed)
    request = copy.deepcopy(request)
    flights, aircraft = request["flights"], request["aircraft"]
    if rng.random() < 0.5:
        for tail in aircraft:
            tail["capabilities"] = [name for name in ("ETOPS", "CAT3") if rng.random() < 0.75]
        for leg in rng.sample(flights, 2):
            leg["requires"] = rng.sample(["ETOPS", "CAT3"], rng.choice([1, 1, 2]))
    if rng.random() < 0.5:
        request["model"]["cost_per_delay_minute"] = rng.choice([10, 45])
        for tail in aircraft:
            if rng.random() < 0.9:
                tail["cost_per_hour"] = rng.choice([2900, 2950, 3100])
    if rng.random() < 0.5:
        pairs = [(a, b) for a in flights for b in flights if a["destination"] == b["origin"]]
        request.setdefault("connections", {})["preferred"] = [
            {"inbound": a["id"], "outbound": b["id"], "minutes": rng.choice([1, 10, 40])}
            for a, b in rng.sample(pairs, min(len(pairs), 5))
        ]
    return request


def with_random_retiming(request, seed):
    """A few flights may move, under each rule of retiming in some cases."""
    rng = random.Random(seed)
    request = copy.deepcopy(request)
    flights, step = request["flights"], rng.choice([5, 15, 15, 45])
    rules = request["retiming"] = {
        "earlier_minutes": 0,
        "later_minutes": 0,
        "step_minutes": step,
        "keep_day": rng.random() < 0.4,
        "minute_penalty": rng.choice([0, 0.01, 0.3]),
        "move_penalty": rng.choice([0, 0, 3]),
        "same_each_day": rng.random() < 0.8,
    }
    movable = rng.sample(flights, min(4, len(flights)))
    for leg in movable:
        leg["earlier_minutes"], leg["later_minutes"] = rng.choice(
            [(step, step), (0, step + 2), (2 * step, 0), (step, 2 * step)]
        )
        if rng.random() < 0.5:
            leg["number"] = "XY1"
    if rng.random() < 0.1:
        rules["fixed_airports"] = ["P2"]
    if rng.random() < 0.3:
        rules["curfews"] = [
            {"airport": "P0", "start": rng.choice(["23:00", "01:30"]), "end": "02:10"}
        ]
    for inbound, outbound in (rng.sample(movable, 2) for _ in range(rng.choice([0, 0, 1, 2]))):
        gap = datetime.fromisoformat(outbound["departure"]) - datetime.fromisoformat(
            inbound["arrival"]
        )
        if (minutes := gap.total_seconds() / 60 + rng.choice([-step, 0, 0, step])) >= 0:
            kept = {"inbound": inbound["id"], "outbound": outbound["id"], "minutes": minutes}
            rules.setdefault("keep_connections", []).append(kept)
    if rng.random() < 0.3:
        request["min_turn_minutes"] += 5
    return request


def with_random_disruption(request, seed):
    """Part way into the current plan, with late flights, outages and closures in some cases."""
    rng = random.Random(seed)
    request = copy.deepcopy(request)
    flights, now = {leg["id"]: leg for leg in request["flights"]}, rng.choice([-60, 40, 90, 150])
    live = request["live"] = {"now": at(now), "notice_minutes": rng.choice([0, 30]), "flights": {}}

    def minute(leg, name):
        return round((datetime.fromisoformat(leg[name]) - _MIDNIGHT).total_seconds() / 60)

    def spell():
        start = now + rng.choice([-20, 0, 30, 100])
        return {"start": at(start), "end": at(start + rng.choice([45, 120]))}

    for route in request["current_routes"]:
        is_under_way = True
        for leg in (flights[name] for name in route["flights"]):
            late = rng.choice([0, 0, 10, 45])
            leaves, lands = (minute(leg, name) + late for name in ("departure", "arrival"))
            if is_under_way := is_under_way and leaves <= now:
                news = {"actual_departure": at(leaves)}
                if lands <= now:
                    news["actual_arrival"] = at(lands)
                elif rng.random() < 0.7:
                    news["estimated_arrival"] = at(lands + rng.choice([-5, 20, 90]))
                is_under_way, samples = lands <= now, request["delays"]["samples"]
                live["flights"][leg["id"]], samples[leg["id"]] = news, [0] * len(samples[leg["id"]])
            elif rng.random() < 0.15:
                news = rng.choice([{"cancelled": True}, *[{"not_before": at(leaves + 40)}] * 3])
                live["flights"][leg["id"]] = news
            if rng.random() < 0.1:
                leg["cancel_penalty"] = 15
    if rng.random() < 0.35:
        live["outages"] = [{"aircraft": rng.choice(request["aircraft"])["id"], **spell()}]
    if rng.random() < 0.35:
        live["closures"] = [{"airport": rng.choice(["P0", "P1"]), **spell()} for _ in range(2)]
    if rng.random() < 0.4:
        live["max_delay_minutes"] = rng.choice([0, 40, 100, 180])
    if rng.random() < 0.6:
        request["model"]["cancel_penalty"] = rng.choice([30, 100, 400])
    for tail in request["aircraft"]:
        if rng.random() < 0.15 and "maintenance" not in tail:
            tail["maintenance"] = [{"airport": rng.choice(["P0", "P1"]), **spell()}]
            if rng.random() < 0.4:
                later = {"start": at(now + 230), "end": at(now + 260)}
                tail["maintenance"].append({"airport": rng.choice(["P0", "P1"]), **later})
    return request


def with_tangled_permissions(request, seed):
    """Each flight is open to two aircraft. Such LPs are often fractional, or feasible in vain."""
    rng = random.Random(seed)
    request = copy.deepcopy(request)
    names = [tail["id"] for tail in request["aircraft"]]
    flown_by = {f: r["aircraft"] for r in request.pop("current_routes") for f in r["flights"]}
    for tail in request["aircraft"]:
        tail.pop("start_airport", None)
    for leg in request["flights"]:
        own = [flown_by[leg["id"]]] if rng.random() < 0.8 else []
        leg["allowed_aircraft"] = sorted({*own, *rng.sample(names, 2)})
    return request


HOSTILE_TEXTS = [
    "</title></script><script>window.broken=1</script>",
    '"><img src=x onerror="window.broken=1">',
    '=HYPERLINK("x",1)',
    "+1;-2",
    "@SUM(A1)",
    "{{ 7*7 }} &amp; <!--",
    "'quoted', Zürich",
]


def with_hostile_texts():
    """Two aircraft that should swap. Every name and id holds markup or a formula."""
    script, image, link, signs, at_sum, braces, quoted = HOSTILE_TEXTS
    flights = [
        flight(script, link, image, 0, 60),
        flight(link, signs, image, 0, 65, number=braces),
        flight(image, image, at_sum, 100, 160),
        flight(quoted, image, script, 200, 260),
    ]
    slot = {"airport": script, "start": at(400), "end": at(500)}
    aircraft = [{"id": at_sum, "fleet": image, "maintenance": [slot]}, {"id": script}]
    routes = [
        {"aircraft": at_sum, "flights": [script, image]},
        {"aircraft": script, "flights": [link, quoted]},
    ]
    samples = {script: [80, 50], link: [20, 0], image: [0, 0], quoted: [0, None]}
    return request_of(flights, aircraft, samples, name=script, current_routes=routes)
