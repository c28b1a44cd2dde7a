"""The report: one HTML page that needs no other file. Jinja escapes all that goes into it."""

import base64
import hashlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from drar.errors import Fault
from drar.phrases import counted
from drar.report import answer
from drar.report.counters import nearest_due_first
from drar.report.curves import exceedance_svg
from drar.report.gantt import DELAY_BANDS, TIGHT_SLACK_MINUTES, Gantt
from drar.report.legs import RoutedLeg, routed_legs
from drar.report.proof import proof
from drar.report.swaps import differences
from drar.report.terms import charged_terms
from drar.report.timeline import local_time
from drar.request import Request
from drar.result import Baseline, Money, Outlook, Punctuality, Result, Risk, SampledRisk, Terms

_RISKIEST_SHOWN = 15
_LEAST_RISK_MINUTES = 0.05


@dataclass(frozen=True)
class _Column:
    """One routing in the comparison."""

    name: str
    objective: float
    optimised: Risk
    compared: SampledRisk
    outlook: Outlook
    violations: list[Fault]
    terms: Terms | None
    cost: Money | None
    saving: Money | None
    punctuality: Punctuality | None


def render_page(request: Request, result: Result) -> bytes:
    """Reads only the schedule from the request, and none of its delays."""
    legs, columns = routed_legs(request, result), list(_columns(result))
    script = _asset("report.js")
    page = _templates().get_template("page.html")
    return page.render(
        request=request,
        result=result,
        assumed_delays=answer.assumed_delays(result),
        legs=legs,
        legs_by_id={leg.flight.id: leg for leg in legs},
        columns=columns,
        terms=charged_terms([column.terms for column in columns]),
        standings=nearest_due_first(request, result, legs),
        gantt=Gantt(request, result, legs),
        airports=sorted({end for f in request.flights for end in (f.origin, f.destination)}),
        riskiest=_riskiest(legs),
        differences=differences(request, result, legs),
        total_chart=exceedance_svg(
            {column.name: column.outlook.propagated_delay for column in columns},
            "Minutes passed on, over all flights",
        ),
        largest_chart=exceedance_svg(
            {column.name: column.outlook.max_delay for column in columns},
            "Minutes late, of the latest flight",
        ),
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    ).encode()


def _columns(result: Result) -> Iterator[_Column]:
    yield _column("This routing", result, result.comparison.result)
    for rival in answer.rivals(result):
        yield _column(rival.title, rival.baseline, rival.outlook)


def _column(name: str, measured: Result | Baseline, outlook: Outlook) -> _Column:
    return _Column(
        name=name,
        objective=measured.objective,
        optimised=measured.risk if isinstance(measured, Result) else measured,
        compared=answer.compared_risk(measured),
        outlook=outlook,
        violations=[] if isinstance(measured, Result) else measured.violations,
        terms=measured.terms,
        cost=measured.cost,
        saving=None if isinstance(measured, Result) else measured.saving,
        punctuality=measured.punctuality,
    )


def _riskiest(legs: Sequence[RoutedLeg]) -> list[RoutedLeg]:
    """A numbered flight that repeats daily is listed once, on its worst day."""
    worst: dict[tuple[object, ...], RoutedLeg] = {}
    for leg in sorted(legs, key=lambda leg: -leg.risk.mean_propagated_delay):
        flight = leg.flight
        if leg.risk.mean_propagated_delay >= _LEAST_RISK_MINUTES:
            daily = (flight.number or flight.id, flight.origin, flight.departure.time())
            worst.setdefault(daily, leg)
    return list(worst.values())[:_RISKIEST_SHOWN]


def _asset(name: str) -> str:
    return (files("drar.report") / "assets" / name).read_text(encoding="utf-8")


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=PackageLoader("drar.report", "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters |= {
        "counted": counted,
        "local_time": local_time,
        "minutes": answer.minutes,
        "number": format,
    }
    templates.globals |= {
        "answer": answer,
        "proof": proof,
        "delay_bands": DELAY_BANDS,
        "tight_slack": TIGHT_SLACK_MINUTES,
    }
    return templates
