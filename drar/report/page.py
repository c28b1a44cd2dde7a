"""The report: one HTML page that needs no other file. Jinja escapes all that goes into it."""

import base64
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache

from jinja2 import Environment

from drar.patching.choosing.actions import can_be_rejected
from drar.patching.choosing.record import is_decision
from drar.report import answer, broken, money, people, steps
from drar.report.curves import exceedance_svg, saving_svg
from drar.report.gantt import TIGHT_SLACK_MINUTES, Gantt
from drar.report.hosting import Host
from drar.report.legs import RoutedLeg, every_leg
from drar.report.live import orders, waits
from drar.report.live.alternatives import sides_of
from drar.report.live.day import Day
from drar.report.live.gantt import LiveGantt
from drar.report.live.recovery import Recovery
from drar.report.live.recovery_steps import HOLD_REASONS
from drar.report.maintenance import work
from drar.report.maintenance.bays import bays_of
from drar.report.maintenance.margins import tightest_first
from drar.report.proof import proof
from drar.report.swaps import differences
from drar.report.terms import charged_terms
from drar.report.timeline import local_time
from drar.wording.templating import asset_of, templates_of
from drar_documents.errors import Fault
from drar_documents.request import Request
from drar_documents.result import (
    Baseline,
    Money,
    Outlook,
    Punctuality,
    Result,
    Risk,
    SampledRisk,
    Terms,
)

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


def render_page(request: Request, result: Result, host: Host | None = None) -> bytes:
    """Reads only the schedule from the request, and none of its delays."""
    day, columns = Day(request, result) if request.live else None, list(_columns(request, result))
    every = day.legs if day else every_leg(request, result)
    legs, script = [leg for leg in every if leg.position], _asset("report.js")
    own: dict[str, object]
    if day:
        gantt: Gantt = LiveGantt(day)
        actions, script = orders.orders_of(day), script + _asset("rebookings.js")
        template = "live.html"
        own = {"day": day, "actions": actions, "recovery": Recovery(day, actions)}
        own |= {"sides": list(sides_of(day)), "cards": []}
    else:
        gantt = Gantt(request, result, every)
        template, own = "routing.html", _routing_values(request, result, every, columns)
        script += _asset("stages.js") * bool(result.steps)
    page = _templates().get_template(template)
    return page.render(
        own,
        host=host,
        decisions=list(filter(is_decision, result.assumptions)),
        assumptions=[sentence for sentence in result.assumptions if not is_decision(sentence)],
        request=request,
        result=result,
        assumed_delays=answer.assumed_delays(result),
        legs=legs,
        columns=columns,
        terms=charged_terms([column.terms for column in columns]),
        priced=money.charged_parts([column.cost for column in columns]),
        gantt=gantt,
        bays=bays_of(request, result, gantt),
        margins=tightest_first(request, result, legs),
        airports=sorted({end for e in every for end in (e.flight.origin, e.flight.destination)}),
        style=_asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    ).encode()


def _routing_values(
    request: Request, result: Result, legs: Sequence[RoutedLeg], columns: Sequence[_Column]
) -> dict[str, object]:
    current, cards = request.current_plan, steps.cards_of(result)
    points = [(card.step.changes_so_far, card.so_far.amount) for card in cards]
    return {
        "cards": cards,
        "steps_chart": cards[1:] and saving_svg(points, is_money=bool(result.cost)),
        "current_is_moved": bool(current and any(current.shifts.values())),
        "legs_by_id": {leg.flight.id: leg for leg in legs},
        "riskiest": _riskiest(legs),
        "differences": differences(request, result, legs),
        "total_chart": exceedance_svg(
            {column.name: column.outlook.propagated_delay for column in columns},
            "Minutes passed on, over all flights",
        ),
        "largest_chart": exceedance_svg(
            {column.name: column.outlook.max_delay for column in columns},
            "Minutes late, of the latest flight",
        ),
    }


def _columns(request: Request, result: Result) -> Iterator[_Column]:
    yield _column("This routing", result, result.comparison.result)
    for rival in answer.rivals(result):
        # On the day, the choice is between acting and not.
        if not request.live or rival.baseline is result.baselines.current:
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
    return asset_of("drar.report", name).decode()


@cache
def _templates() -> Environment:
    filters: dict[str, Callable[..., object]] = {
        "local_time": local_time,
        "minutes": answer.minutes,
        "plain": dict,
        "held_words": orders.held_words,
    }
    names = {
        "answer": answer,
        "broken": broken,
        "money": money,
        "people": people,
        "steps": steps,
        "can_be_rejected": can_be_rejected,
        "orders": orders,
        "waits": waits,
        "work": work,
        "proof": proof,
        "hold_reasons": HOLD_REASONS,
        "tight_slack": TIGHT_SLACK_MINUTES,
    }
    return templates_of("drar.report", filters, names)
