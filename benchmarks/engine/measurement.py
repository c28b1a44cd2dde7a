"""One solve, measured in a process of its own."""

import math
import resource
import sys
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path
from typing import Any, NamedTuple

from drar.reading import read_request
from drar.result import Result

MARKS = (1.0, 5.0, 30.0, 120.0)
"""The seconds at which a run's progress is shown."""
_NEAR = 1.02


class Step(NamedTuple):
    """Where a run stood, from this time on."""

    seconds: float
    objective: float
    bound: float | None = None


@dataclass(frozen=True)
class Measurement:
    flights: int
    seconds: float
    megabytes: float
    stopped_by: str
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    first_seconds: float | None = None
    """Until the first valid routing."""
    near_seconds: float | None = None
    """Until one within 2% of the final objective."""
    remark: str = ""
    steps: Sequence[Step] = ()
    limit: float = math.inf
    """The seconds allowed. The steps say nothing of later times."""


def in_own_process(measure: Callable[..., Measurement], *arguments: object) -> Measurement:
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
        return process.submit(measure, *arguments).result()


def peak_megabytes() -> float:
    """Of the whole process, with Python and its libraries."""
    if sys.platform == "darwin":
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20
    # On Linux, getrusage would count the parent's peak too.
    status = Path("/proc/self/status").read_text()
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def solve_routes(document: dict[str, Any], stop_after: float | None = None) -> Measurement:
    """Times `drar.solve`, from the parsed request to the result, as a ready worker would run it."""
    import drar.solver.search  # A worker has loaded this before its first job.

    request = read_request(document)
    drar.compile_kernels()
    reports: list[drar.Progress] = []
    started = time.monotonic()
    try:
        result = drar.solve(
            request,
            on_progress=reports.append,
            should_stop=lambda: stop_after is not None and time.monotonic() - started >= stop_after,
        )
    except (drar.NoRoutingFoundError, drar.InfeasibleError) as error:
        seconds = time.monotonic() - started
        ended = "infeasible" if isinstance(error, drar.InfeasibleError) else "no routing"
        return Measurement(len(request.flights), seconds, peak_megabytes(), ended)
    seconds = time.monotonic() - started
    steps = [Step(each.elapsed_seconds, each.objective, each.lower_bound) for each in reports]
    steps.append(Step(seconds, result.objective, result.lower_bound))
    near = (step for step in steps if step.objective <= _NEAR * result.objective + 1e-9)
    return Measurement(
        flights=len(request.flights),
        seconds=seconds,
        megabytes=peak_megabytes(),
        stopped_by=result.stopped_by,
        objective=result.objective,
        bound=result.lower_bound,
        gap=result.gap,
        first_seconds=steps[0].seconds,
        near_seconds=next(near).seconds,
        remark=_against_the_plan(result),
        steps=steps,
    )


def _against_the_plan(result: Result) -> str:
    plan, shifts = result.baselines.current, [abs(each.shift_minutes) for each in result.flights]
    if plan and plan.saving:
        delay = result.risk.mean_propagated_delay
        return f"{plan.saving.flying:,.0f} saved on flying, {delay:,.0f} minutes of delay"
    if plan and plan.out_of_sample and result.out_of_sample and any(shifts):
        share = (
            result.out_of_sample.mean_propagated_delay / plan.out_of_sample.mean_propagated_delay
        )
        return f"{sum(shifts):,.0f} minutes shifted, {share:.3f} of the plan's delay on fresh draws"
    return ""
