"""A result as rows: the whole document for the API, and its routes and risk again for SQL."""

from collections.abc import Iterator
from uuid import UUID

from drar.report.legs import RoutedLeg
from drar.report.rows import routed_legs
from drar_app.jobs.tables import JobPart, ResultRow, RiskMetricsRow, RouteLegRow
from drar_documents.request import Request
from drar_documents.result import Result, Risk, SampledRisk


def result_rows(job_id: UUID, request: Request, result: Result) -> list[JobPart]:
    return [
        ResultRow(job_id=job_id, document=result.model_dump_json()),
        *(_leg_row(job_id, leg) for leg in routed_legs(request, result)),
        *_risk_metrics(job_id, result),
    ]


def _leg_row(job_id: UUID, leg: RoutedLeg) -> RouteLegRow:
    flight, risk = leg.flight, leg.risk
    return RouteLegRow(
        job_id=job_id,
        aircraft=risk.aircraft,
        position=leg.position,
        flight=flight.id,
        origin=flight.origin,
        destination=flight.destination,
        departure=leg.departure,
        arrival=leg.arrival,
        slack_minutes=risk.slack_minutes,
        mean_propagated_delay=risk.mean_propagated_delay,
        long_delay_probability=risk.long_delay_probability,
    )


def _risk_metrics(job_id: UUID, result: Result) -> Iterator[RiskMetricsRow]:
    routings = [("result", result.objective, result.risk, result.out_of_sample)]
    routings += [
        (name, baseline.objective, baseline, baseline.out_of_sample)
        for name, baseline in result.baselines
        if baseline is not None
    ]
    for routing, objective, risk, out_of_sample in routings:
        row = _metrics_row(job_id, routing, "in_sample", risk)
        row.objective = objective
        yield row
        if out_of_sample is not None:
            yield _metrics_row(job_id, routing, "out_of_sample", out_of_sample)


def _metrics_row(job_id: UUID, routing: str, scenarios: str, risk: SampledRisk) -> RiskMetricsRow:
    row = RiskMetricsRow(
        job_id=job_id,
        routing=routing,
        scenarios=scenarios,
        scenario_count=risk.scenarios,
        mean_propagated_delay=risk.mean_propagated_delay,
        std_propagated_delay=risk.std_propagated_delay,
        long_delay_probability=risk.long_delay_probability,
        long_delay_share=risk.long_delay_share,
        **{f"max_delay_p{p}": risk.max_delay_percentiles[str(p)] for p in (50, 75, 90, 95, 99)},
    )
    if isinstance(risk, Risk):
        row.worst_case_propagated_delay = risk.worst_case_propagated_delay
        row.worst_case_long_delay_probability = risk.worst_case_long_delay_probability
    return row
