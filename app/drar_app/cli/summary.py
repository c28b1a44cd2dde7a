"""A result in a few lines of text."""

from collections.abc import Callable, Iterator, Mapping
from operator import attrgetter

from drar.report import broken, steps
from drar.report.maintenance.work import open_tasks, tallies
from drar.report.money import charged_parts, money_saved
from drar.report.proof import proof
from drar.report.terms import charged_terms
from drar.report.timeline import short_date
from drar.wording.phrases import counted, listed
from drar_documents.errors import Fault
from drar_documents.result import Baseline, Evaluation, Result, Risk, SampledRisk

_SAMPLED_ROWS: dict[str, Callable[[SampledRisk], str]] = {
    "Propagated delay, mean (min)": lambda risk: f"{risk.mean_propagated_delay:,.1f}",
    "Flights with a long delay": lambda risk: f"{risk.long_delay_share:.2%}",
    "Largest delay, 95th pct (min)": lambda risk: f"{risk.max_delay_percentiles['95']:,.0f}",
}
_MOST_FAULTS = 12
_COUNTERS = (
    ("minutes_left", "days", 24 * 60),
    ("block_minutes_left", "block hours", 60),
    ("cycles_left", "cycles", 1),
)
_ARRIVAL_ROWS = {
    "Late by new timetable (min)": ("punctuality.new_timetable.mean_minutes", ",.1f"),
    "Late by old timetable (min)": ("punctuality.old_timetable.mean_minutes", ",.1f"),
    "Within 15 min of the new": ("punctuality.new_timetable.within_15_minutes", ".1%"),
    "Within 15 min of the old": ("punctuality.old_timetable.within_15_minutes", ".1%"),
}


def summarize(result: Result) -> str:
    flying = sum(1 for route in result.routes if route.flights)
    share = f"{len(result.flights) - len(result.cancelled):,} of " if result.cancelled else ""
    lines = [
        f"Routed {share}{len(result.flights):,} flights on {flying:,} of "
        f"{len(result.routes):,} aircraft in {result.solve_seconds:.1f} s.",
        proof(result),
    ]
    if result.changes is not None:
        lines.append(f"Against the current plan: {counted(len(result.changes), 'new connection')}.")
    lines += decisions(result)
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
    what = "Worst case in the model" if result.risk.worst_case_is_exact else "Worst case, at most"
    lines.append(_row(f"  {what} (min)", worst))
    if result.out_of_sample is not None:
        measured = {name: risk for name, risk in unseen.items() if risk is not None}
        lines += _table(f"On {result.out_of_sample.scenarios:,} unseen scenarios", measured)
    lines += _breakdown(result)
    if result.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in result.warnings)]
    return "\n".join(lines)


def broken_rules(result: Result) -> str:
    lines = [broken.verdict(result), *_faults(result.violations), broken.reason(result)]
    return "\n".join([*lines, *_faults(result.conflict)])


def summarize_evaluation(evaluation: Evaluation) -> str:
    count = len(evaluation.violations)
    lines = [
        f"The plan breaks {counted(count, 'rule')}." if count else "The plan keeps every rule."
    ]
    lines += _faults(evaluation.violations)
    if evaluation.objective is None:
        lines.append("It has no objective, since it does not fly each flight exactly once.")
    else:
        plans: dict[str, Evaluation | Baseline] = {"plan": evaluation}
        plans |= {name: baseline for name, baseline in evaluation.baselines if baseline}
        terms = charged_terms([plan.terms for plan in plans.values()])
        lines += _figures("Objective (min)", _term_rows(terms), plans)
    if evaluation.warnings:
        lines += ["", *(f"Warning: {warning}" for warning in evaluation.warnings)]
    return "\n".join(lines)


def _faults(faults: list[Fault]) -> Iterator[str]:
    yield from (f"  {fault}" for fault in faults[:_MOST_FAULTS])
    if faults[_MOST_FAULTS:]:
        yield f"  ... and {len(faults) - _MOST_FAULTS:,} more"


def decisions(result: Result) -> Iterator[str]:
    if cards := steps.cards_of(result):
        last, some = cards[-1], counted(len(cards), "small step")
        yield f"{some} from the current plan {steps.reach(result, last)}."
    if result.punctuality:
        shifts = [abs(flight.shift_minutes) for flight in result.flights if flight.shift_minutes]
        yield f"Moved {counted(len(shifts), 'flight')}, by {sum(shifts):,.10g} minutes in all."
    if result.changes != [] and (alone := steps.moves_alone(result)):
        yield alone
    if result.counters:
        by_kind = listed(_placed(result))
        yield f"Placed {counted(len(result.checks), 'check')}{': ' * bool(by_kind)}{by_kind}."
        yield f"Least left at the end: {', '.join(_least_left(result))}."
    if sentences := list(_other_maintenance(result)):
        yield " ".join(sentences)
    if changes := [change for duty in result.duties for change in duty.changes]:
        new = sum(change.is_new for change in changes)
        yield f"Crews change aircraft {counted(len(changes), 'time')}, {new:,} of them newly."
    if saved := money_saved(result):
        yield saved


def _placed(result: Result) -> Iterator[str]:
    for kind, count, unused in tallies(result):
        yield f"{count:,} of {kind}" + ("" if unused is None else f" ({unused:z.0%} unused)")


def _other_maintenance(result: Result) -> Iterator[str]:
    if result.tasks:
        left = len(open_tasks(result))
        yield f"Tasks: {len(result.tasks) - left:,} placed, {left:,} open."
    if fullest := max(result.hangars, key=attrgetter("load"), default=None):
        night = short_date(fullest.night)
        yield f"Fullest hangar: {fullest.hangar}, {fullest.load:.0%} on the night of {night}."
    if short := sum(position.short for position in result.end_positions):
        yield f"End positions are {short:,} aircraft short."


def _least_left(result: Result) -> Iterator[str]:
    for field, unit, per in _COUNTERS:
        if limited := [each for each in result.counters if getattr(each, field) is not None]:
            least = min(limited, key=attrgetter(field))
            amount = round(getattr(least, field) / per, 1)
            yield f"{amount:z,g} {unit} ({least.aircraft}, check {least.check})"


def _breakdown(result: Result) -> Iterator[str]:
    """Only what the request has put in play."""
    plans: dict[str, Result | Baseline] = {"result": result}
    plans |= {name: baseline for name, baseline in result.baselines if baseline}
    tables = {}
    if terms := charged_terms([plan.terms for plan in plans.values()]):
        tables["Objective (min)"] = _term_rows(terms)
    if result.punctuality:
        tables["Arrivals"] = _ARRIVAL_ROWS
    if result.cost:
        parts = charged_parts([plan.cost for plan in plans.values()]) | {"total": "In all"}
        tables["Money"] = {label: (f"cost.{field}", ",.0f") for field, label in parts.items()}
    for title, rows in tables.items():
        yield from _figures(title, rows, plans)


def _term_rows(terms: Mapping[str, str]) -> dict[str, tuple[str, str]]:
    labels = terms if "delay_cost" in terms else {"propagated_delay": "Propagated delay", **terms}
    rows = {label: (f"terms.{field}", ",.1f") for field, label in labels.items()}
    return rows | {"In all": ("objective", ",.1f")}


def _figures(
    title: str, rows: Mapping[str, tuple[str, str]], plans: Mapping[str, object]
) -> Iterator[str]:
    """A row is a path into each plan, and a format."""
    yield from ("", _row(title, list(plans)))
    for label, (path, style) in rows.items():
        yield _row(f"  {label}", [format(attrgetter(path)(p), style) for p in plans.values()])


def _table(title: str, risks: Mapping[str, SampledRisk]) -> list[str]:
    rows = [
        _row(f"  {label}", [show(risk) for risk in risks.values()])
        for label, show in _SAMPLED_ROWS.items()
    ]
    return ["", _row(title, list(risks)), *rows]


def _row(label: str, cells: list[str]) -> str:
    return f"{label:<34}" + "".join(f" {cell:>10}" for cell in cells)
