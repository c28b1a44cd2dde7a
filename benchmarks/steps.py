"""Steps, limits on changes and explanations: python -m benchmarks.steps REQUEST..."""

import argparse
import random
import statistics
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import drar
from drar.explaining.answering import explain
from drar.patching.choosing.steps import after_step
from drar.result import Question
from drar.solver.local.runs import LocalSearch
from drar.solver.outcome import Outcome
from drar.solver.steps.finding import stages_from_current
from drar.solver.watch import Watch
from drar.study import Study
from drar_documents.request.whole import current_plan_of

_STEPS_EVALUATED = 10


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("requests", type=Path, nargs="+", help="each with a current plan")
    parser.add_argument("--limits", type=int, nargs="*", default=[20, 100])
    parser.add_argument("--questions", type=int, default=20)
    asked = parser.parse_args()
    drar.compile_kernels()
    for path in asked.requests:
        request = drar.read_request(path.read_bytes())
        result = drar.solve(request)
        print(path.name, *_steps(request, result), sep="\n  ", flush=True)
        for limit in asked.limits:
            print(f"  {_limited(request, result, limit)}", flush=True)
        print(f"  {_questions(request, result, asked.questions)}", flush=True)


def _steps(request: drar.Request, result: drar.Result) -> Iterator[str]:
    last, first = result.steps[-1], result.steps[:_STEPS_EVALUATED]
    yield (
        f"{len(result.steps)} steps make {last.changes_so_far} of {len(result.changes or ()):,} "
        f"changes, for {last.share_so_far:.0%} of the saving"
    )
    yield f"They take {_seconds_for_steps(request):.2f} s of the solve's {result.solve_seconds:.1f}"
    plan, before, errors, broken = current_plan_of(request), drar.evaluate(request), [], 0
    for step in first:
        assert plan
        plan = after_step(plan, step)
        after = drar.evaluate(request.model_copy(update={"proposed_plan": plan}))
        assert before.risk
        assert after.risk
        saved = before.risk.mean_propagated_delay - after.risk.mean_propagated_delay
        errors.append(abs(saved - step.worth_minutes))
        before, broken = after, broken + len(after.violations)
    yield (
        f"The first {len(first)} have up to {max(len(step.swaps) for step in first)} swaps. "
        f"Evaluated, they break {broken} rules, and are off by up to {max(errors):.0e} minutes"
    )


def _seconds_for_steps(request: drar.Request) -> float:
    """To find them, and then what they add to writing a result."""
    study = Study(request)
    study.measure_baselines()
    search = LocalSearch(study.schedule, study.objective, request.solver)
    began = time.monotonic()
    stages = list(stages_from_current(study.given, search, Watch()))
    finding, writing = time.monotonic() - began, []
    for own in ((), (), stages):
        began = time.monotonic()
        study.result(Outcome(stages[-1].plan, None, "request", stages=own), began)
        writing.append(time.monotonic() - began)
    return finding + writing[2] - writing[1]


def _limited(request: drar.Request, free: drar.Result, limit: int) -> str:
    model = request.model.model_copy(update={"max_changes": limit})
    result = drar.solve(request.model_copy(update={"model": model}))
    assert result.baselines.current
    saved = result.baselines.current.mean_propagated_delay - result.risk.mean_propagated_delay
    by_steps = sum(step.worth_minutes for step in free.steps if step.changes_so_far <= limit)
    return (
        f"With at most {limit} changes the plan saves {saved:,.0f} minutes and the steps "
        f"{by_steps:,.0f}. Its gap is {result.gap:.2%} after {result.solve_seconds:.0f} s"
    )


def _questions(request: drar.Request, result: drar.Result, count: int) -> str:
    draw, verdicts, seconds = random.Random(0), Counter[str](), []
    for _ in range(count):
        flight, route = draw.choice(result.flights), draw.choice(result.routes)
        began = time.monotonic()
        answer = explain(request, result, Question(flight=flight.id, aircraft=route.aircraft))
        verdicts[answer.verdict] += 1
        seconds.append(time.monotonic() - began)
    return (
        f"Random questions: {dict(verdicts)}, in a median of {statistics.median(seconds):.1f} s "
        f"and at most {max(seconds):.1f}"
    )


if __name__ == "__main__":
    main()
