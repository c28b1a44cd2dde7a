"""Many random requests that mix features, each drawn around a valid plan: its witness."""

import statistics
import sys
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import Any

import drar

SECONDS = 3.0
_FLIGHTS, _WIDE_GAP, _ROUNDING = (20, 160), 0.05, 1e-6
_KINDS = _NO_PLAN, _FALSE_VERDICT, _CRASH, _REFUSED, _MISPRICED, _WORSE, _WIDE = (
    "no plan",
    "a false verdict: infeasible, or a bound above the witness",
    "any other error",
    "a plan that the judge refuses",
    "a plan that the judge prices otherwise",
    "a plan worse than the witness",
    f"a gap above {_WIDE_GAP:.0%}",
)


@dataclass(frozen=True)
class _Trial:
    seconds: float
    faults: list[str] = field(default_factory=list)
    gap: float | None = None
    has_people: bool = False


def mixed(seeds: Iterable[int], seconds: float) -> Iterator[str]:
    """The lines of a summary. The kernels must be loaded, as in a ready worker."""
    # By name, since the tests have no types and an import would put them under mypy.
    generator, trials = import_module("tests.mixed"), {}
    for seed in seeds:
        trials[seed] = trial = _trial(generator, seed, seconds)
        if trial.faults:
            print(f"Seed {seed}: {'; '.join(trial.faults)}", file=sys.stderr)
    yield f"{len(trials)} requests of {_FLIGHTS[0]} to {_FLIGHTS[1]} flights, {seconds:g} s each.\n"
    yield "| outcome | requests | seeds |\n| --- | ---: | --- |"
    for kind in _KINDS:
        found = [str(seed) for seed, trial in trials.items() if kind in trial.faults]
        yield f"| {kind} | {len(found)} | {','.join(found)} |"
    yield "\n| figure | median | largest | its seed |\n| --- | ---: | ---: | ---: |"
    gaps = {seed: trial.gap for seed, trial in trials.items() if trial.gap is not None}
    groups = {
        f"gap {word} crews or passengers": {
            seed: gap for seed, gap in gaps.items() if trials[seed].has_people == has_people
        }
        for word, has_people in (("without", False), ("with", True))
    }
    overruns = {seed: max(trial.seconds - seconds, 0) for seed, trial in trials.items()}
    for name, values, form in (
        *((f"{name}, of {len(own)}", own, ".2%") for name, own in groups.items()),
        ("overrun, s", overruns, ".2f"),
    ):
        if values:
            median, worst = statistics.median(values.values()), max(values, key=values.__getitem__)
            yield f"| {name} | {median:{form}} | {values[worst]:{form}} | {worst} |"


def _trial(generator: Any, seed: int, seconds: float) -> _Trial:
    document, witness = generator.draw(seed, flights=_FLIGHTS)
    request = drar.read_request(document | {"solver": {"time_limit_seconds": seconds}})
    started = time.monotonic()
    try:
        result = drar.solve(request)
    except drar.NoRoutingFoundError:
        return _Trial(time.monotonic() - started, [_NO_PLAN])
    except drar.InfeasibleError:
        return _Trial(time.monotonic() - started, [_FALSE_VERDICT])
    except Exception as error:  # It is one of the outcomes that are counted.
        print(f"Seed {seed}: {error!r}", file=sys.stderr)
        return _Trial(time.monotonic() - started, [_CRASH])
    elapsed = time.monotonic() - started
    judge, plan = generator.Judge(document), generator.plan_of(result)
    known, is_refused = judge.objective(witness), bool(judge.violations(plan))
    rounding = _ROUNDING * max(result.objective, 1)
    holds = {
        _FALSE_VERDICT: (result.lower_bound or 0) > known + rounding,
        _REFUSED: is_refused,
        _MISPRICED: not is_refused and abs(judge.objective(plan) - result.objective) > rounding,
        _WORSE: result.objective > known + rounding,
        _WIDE: result.gap is None or result.gap > _WIDE_GAP,
    }
    has_people = not document.keys().isdisjoint({"crews", "passengers"})
    return _Trial(elapsed, [kind for kind in holds if holds[kind]], result.gap, has_people)
