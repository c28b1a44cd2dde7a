"""A result as rows: the whole document for the API, and its routes and risk again for SQL."""

from collections.abc import Iterator

from drar.report.legs import RoutedLeg
from drar.report.rows import routed_legs
from drar_app.jobs.tables import PartRows, ResultRow, RiskMetricsRow, RouteLegRow
from drar_documents.request import Request
from drar_documents.result import Result, Risk, SampledRisk


def result_rows(request: Request, result: Result) -> PartRows:
    return {
        ResultRow: [{"document": result.model_dump_json()}],
        RouteLegRow: [_leg_row(leg) for leg in routed_legs(request, result)],
        RiskMetricsRow: list(_risk_metrics(result)),
    }


def _leg_row(leg: RoutedLeg) -> dict[str, object]:
    flight, risk = leg.flight, leg.risk
    return {
        "aircraft": risk.aircraft,
        "position": leg.position,
        "flight": flight.id,
        "origin": flight.origin,
        "destination": flight.destination,
        "departure": leg.departure,
        "arrival": leg.arrival,
        "slack_minutes": risk.slack_minutes,
        "mean_propagated_delay": risk.mean_propagated_delay,
        "long_delay_probability": risk.long_delay_probability,
    }


def _risk_metrics(result: Result) -> Iterator[dict[str, object]]:
    routings = [("result", result.objective, result.risk, result.out_of_sample)]
    routings += [
        (name, baseline.objective, baseline, baseline.out_of_sample)
        for name, baseline in result.baselines
        if baseline is not None
    ]
    for routing, objective, risk, out_of_sample in routings:
        yield _metrics_row(routing, "in_sample", risk, objective)
        if out_of_sample is not None:
            yield _metrics_row(routing, "out_of_sample", out_of_sample, None)


def _metrics_row(
    routing: str, scenarios: str, risk: SampledRisk, objective: float | None
) -> dict[str, object]:
    worst = risk if isinstance(risk, Risk) else None
    return {
        "routing": routing,
        "scenarios": scenarios,
        "scenario_count": risk.scenarios,
        "objective": objective,
        "mean_propagated_delay": risk.mean_propagated_delay,
        "std_propagated_delay": risk.std_propagated_delay,
        "long_delay_probability": risk.long_delay_probability,
        "long_delay_share": risk.long_delay_share,
        "worst_case_propagated_delay": worst and worst.worst_case_propagated_delay,
        "worst_case_long_delay_probability": worst and worst.worst_case_long_delay_probability,
        **{f"max_delay_p{p}": risk.max_delay_percentiles[str(p)] for p in (50, 75, 90, 95, 99)},
    }
