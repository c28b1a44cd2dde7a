"""A result in a few lines of text."""

from collections.abc import Callable, Mapping

from drar.phrases import counted
from drar.report.proof import proof
from drar.result import Result, Risk, SampledRisk

_SAMPLED_ROWS: dict[str, Callable[[SampledRisk], str]] = {
    "Propagated delay, mean (min)": lambda risk: f"{risk.mean_propagated_delay:,.1f}",
    "Flights with a long delay": lambda risk: f"{risk.long_delay_share:.2%}",
    "Largest delay, 95th pct (min)": lambda risk: f"{risk.max_delay_percentiles['95']:,.0f}",
}


def summarize(result: Result) -> str:
    flying = sum(1 for route in result.routes if route.flights)
    lines = [
        f"Routed {len(result.flights):,} flights on {flying:,} of {len(result.routes):,} aircraft "
        f"in {result.solve_seconds:.1f} s.",
        proof(result),
    ]
    if result.changes is not None:
        lines.append(f"Against the current plan: {counted(len(result.changes), 'new connection')}.")
    if (fifo := result.baselines.fifo) and fifo.violations:
        lines.append(f"FIFO breaks {counted(len(fifo.violations), 'rule')}, so it can't be flown.")
    lines += [f"Assumption: {sentence}" for sentence in result.assumptions]
    in_sample: dict[str, Risk] = {"result": result.risk}
    unseen = {"result": result.out_of_sample}
    for name, baseline in result.baselines:
        if baseline is not None:
            in_sample[name], unseen[name] = baseline, baseline.out_of_sample

    lines += _table(f"On {result.risk.scenarios:,} optimised scenarios", in_sample)
    worst = [f"{risk.worst_case_propagated_delay:,.1f}" for risk in in_sample.values()]
    lines.append(_row("  Worst case in the model (min)", worst))
    if result.out_of_sample is not None:
        measured = {name: risk for name, risk in unseen.items() if risk is not None}
        lines += _table(f"On {result.out_of_sample.scenarios:,} unseen scenarios", measured)
    if result.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in result.warnings)]
    return "\n".join(lines)


def _table(title: str, risks: Mapping[str, SampledRisk]) -> list[str]:
    rows = [
        _row(f"  {label}", [show(risk) for risk in risks.values()])
        for label, show in _SAMPLED_ROWS.items()
    ]
    return ["", _row(title, list(risks)), *rows]


def _row(label: str, cells: list[str]) -> str:
    return f"{label:<34}" + "".join(f"{cell:>11}" for cell in cells)
