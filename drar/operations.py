"""What can be done with a request. The heavy imports wait until a call needs them."""

import time
from collections.abc import Callable
from dataclasses import replace

from drar.runtime.signals import holding_interrupts
from drar_documents.errors import Fault, InfeasibleError, InvalidRequestError, RequestError
from drar_documents.request import Request
from drar_documents.request.whole import current_plan_of
from drar_documents.result import Evaluation, Progress, Result, Validation

_ROUTINGS_MEASURED_LAST = 2
"""The search's last and the result itself, for both of which the time limit leaves room."""
_ROUTINGS_FOR_THE_MOVES, _MOST_FOR_THE_MOVES = 9, 0.1
"""Weighing each move takes as long as measuring so many more, but gets only this share."""
_MOST_FOR_PLACING = 0.5
"""After this share of the time limit, the baselines' checks stay where they are."""


def check(request: Request) -> None:
    """Raises if the fields are at odds, or without best effort if plainly no routing exists."""
    from drar.affine.checks import size_faults, unsupported_faults
    from drar.problem.impossibility import explained_conflict
    from drar.problem.scheduling import schedule_of

    check_fields(request)
    if faults := list(unsupported_faults(request)):
        raise InvalidRequestError(faults)
    schedule = schedule_of(request)
    if not request.solver.best_effort and (faults := explained_conflict(request, schedule)):
        raise InfeasibleError(faults)
    if faults := list(size_faults(request, schedule)):
        raise InvalidRequestError(faults)


def validate(request: Request) -> Validation:
    """What `check` would raise, or else the warnings that a result would carry."""
    from drar.delays.scenarios import build_scenarios
    from drar.problem.baselines import GivenPlans
    from drar.problem.scheduling import schedule_of
    from drar.problem.warnings import conflict_warnings, schedule_warnings

    try:
        check(request)
        schedule = schedule_of(request)
        warnings = (
            conflict_warnings(request, schedule)
            + schedule_warnings(request, GivenPlans(schedule))
            + build_scenarios(request).warnings
        )
    except RequestError as error:
        return Validation(
            valid=False, errors=error.faults, error_count=error.fault_count, warnings=[]
        )
    return Validation(valid=True, errors=[], error_count=0, warnings=warnings)


@holding_interrupts()
def evaluate(request: Request) -> Evaluation:
    """The risk and the broken rules of the request's `proposed_plan`, or else its current one."""
    from drar.study import Study

    check_fields(request)
    if not (request.proposed_plan or current_plan_of(request)):
        message = "An evaluation needs current_routes, current_plan or proposed_plan"
        raise InvalidRequestError(
            [Fault(pointer="/current_routes", code="missing", message=message)]
        )
    return Study(request).evaluation()


@holding_interrupts()
def solve(
    request: Request,
    *,
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    threads: int | None = None,
) -> Result:
    """Finds the best routing, or the best so far once `should_stop` returns true.

    Both callbacks should return at once, and may be called from any thread. `threads` caps
    the cores used. The time limit counts from when the kernels are ready.
    """
    from drar.affine.search import search_affine
    from drar.solver.alternatives import alternatives_to, time_for_alternatives
    from drar.solver.search import search
    from drar.solver.watch import Watch
    from drar.study import Study

    compile_kernels()
    started = time.monotonic()
    check(request)
    early = Watch(started, _MOST_FOR_PLACING * request.solver.time_limit_seconds, None, should_stop)
    study = Study(request, lambda: early.reason_to_stop() is not None)
    time_limit, measuring = request.solver.time_limit_seconds, study.measure_baselines()
    if request.retiming:
        time_limit -= min(_ROUTINGS_FOR_THE_MOVES * measuring, _MOST_FOR_THE_MOVES * time_limit)
    time_limit -= _ROUTINGS_MEASURED_LAST * measuring
    if study.given.current and not request.live:
        time_limit -= min(measuring, _MOST_FOR_THE_MOVES * time_limit)  # For weighing the steps.
    watch = Watch(started, time_limit, on_progress, should_stop)
    if request.solver.formulation == "affine":
        outcome, affine = search_affine(
            study.given, study.objective, request.solver, watch, threads
        )
        return study.result(outcome, started, affine)
    if request.model.method == "fifo" and request.solver.best_effort:
        return study.result(study.fifo_as_it_is(), started)
    with watch.leaving(time_for_alternatives(study.schedule, watch)):
        outcome = search(study.given, study.objective, request.solver, watch, threads)
    others = alternatives_to(outcome.plan, study.given, study.objective, request.solver, watch)
    return study.result(replace(outcome, alternatives=dict(others)), started)


def render_report(request: Request, result: Result) -> bytes:
    """The request's result as one self-contained HTML page, in UTF-8."""
    from drar.report.page import render_page

    return render_page(request, result)


def render_csv(request: Request, result: Result) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel misreads it."""
    from drar.report.spreadsheet import render_rows

    return render_rows(request, result)


def render_workbook(request: Request, result: Result) -> bytes:
    """The request's result as an .xlsx file: its flights, steps, moves and checks."""
    from drar.report.workbook import render_sheets

    return render_sheets(request, result)


@holding_interrupts()
def compile_kernels(on_compile: Callable[[], None] | None = None) -> None:
    """Loads the compiled kernels, so that the first solve does not spend its time on that.

    If they are not in the cache, calls `on_compile` and compiles them. Safe before a fork.
    """
    from drar.solver.warm_up import run_every_kernel

    run_every_kernel(on_compile or (lambda: None))


def check_fields(request: Request) -> None:
    """Raises if the fields are at odds. Otherwise a schedule can be built from them."""
    from drar.delays.checks import delay_faults
    from drar.delays.laws import draw_faults
    from drar.problem.consistency import schedule_faults

    if not isinstance(request, Request):
        raise TypeError(f"Expected a Request, not {type(request).__name__}: see read_request")
    if faults := [*schedule_faults(request), *delay_faults(request), *draw_faults(request)]:
        raise InvalidRequestError(faults)
