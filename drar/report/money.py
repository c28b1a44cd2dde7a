"""A result's money in sentences: what it saves, and on what."""

from collections.abc import Sequence
from typing import NamedTuple

from drar.report.answer import Rival, compared_risk, is_beyond_doubt, rivals
from drar.report.terms import label_of
from drar.wording.phrases import listed
from drar_documents.request import Request
from drar_documents.result import Money, Result

_UNLIKE_THE_TERMS = {"flying": "Flying", "delay": "Propagated delay"}
_PARTS = {
    field: _UNLIKE_THE_TERMS.get(field) or label_of(field)
    for field, declared in Money.model_fields.items()
    if declared.annotation is float and field != "total"
}
_DAY_SECONDS = 86_400


class _Saved(NamedTuple):
    rival: Rival
    money: Money


def charged_parts(costs: Sequence[Money | None]) -> dict[str, str]:
    """Labels by field, for delay and for the other parts that any of these costs has."""
    return {
        field: label
        for field, label in _PARTS.items()
        if field == "delay" or any(cost and getattr(cost, field) for cost in costs)
    }


def amount(result: Result, money: float) -> str:
    currency = result.cost and result.cost.currency
    return f"{money:z,.0f} {currency}" if currency else f"{money:z,.0f}"


def verdict(request: Request, result: Result) -> str | None:
    """The one short answer, if the request has prices and there is a plan to compare with."""
    if not (saved := _saved(result)):
        return None
    rival, total = saved.rival, saved.money.total
    name = rival.name + ", which breaks the rules" * bool(rival.baseline.violations)
    by_scenario = rival.outlook.cost_saving
    if not round(total) or (by_scenario and not is_beyond_doubt(by_scenario, rival.baseline)):
        return f"No clear difference in cost from {name}."
    daily = amount(result, abs(total) / _days(request))
    return (
        f"Saves {daily} a day on {name}." if total > 0 else f"Costs {daily} a day more than {name}."
    )


def money_saved(result: Result) -> str | None:
    """Against the first rival, over the whole schedule."""
    if not (saved := _saved(result)):
        return None
    text = f"At the request's prices it costs {less_or_more(result, saved.money.total)} than "
    text += saved.rival.name
    parts = charged_parts([result.cost, saved.rival.baseline.cost])
    changes = [
        f"{less_or_more(result, part)} in {label.lower()}"
        for field, label in parts.items()
        if round(part := getattr(saved.money, field))
    ]
    if len(parts) > 1 and changes:
        text += f": {listed(changes)}"
    return f"{text}."


def people_at_risk(request: Request, result: Result) -> list[str]:
    """Missed connections and duties that overrun, beside the first rival's."""
    rival, sentences = next(iter(rivals(result)), None), []
    has_ends = request.crews and any(duty.latest_end for duty in request.crews.duties)
    for field, what, is_in_play in (
        ("mean_missed_passengers", f"passengers {missing(result)}", request.passengers),
        ("mean_duty_overruns", "duties end too late", has_ends),
    ):
        if is_in_play:
            text = f"On average {getattr(compared_risk(result), field):,.1f} {what}"
            if rival:
                theirs = getattr(compared_risk(rival.baseline), field)
                text += f", against {theirs:,.1f} with {rival.name}"
            sentences.append(f"{text}.")
    return sentences


def missing(result: Result) -> str:
    """Those who are rebooked count as missing a flight, though they get there."""
    return "don't travel as booked" if result.rebookings else "miss a flight"


def _saved(result: Result) -> _Saved | None:
    rival = next(iter(rivals(result)), None)
    return _Saved(rival, rival.baseline.saving) if rival and rival.baseline.saving else None


def _days(request: Request) -> int:
    """A day's departures span less than 24 hours, and a week's between six and seven days."""
    times = [flight.departure.timestamp() for flight in request.flights]
    return int((max(times) - min(times)) / _DAY_SECONDS + 0.85) or 1


def less_or_more(result: Result, saved: float) -> str:
    return f"{amount(result, abs(saved))} {'more' if round(saved) < 0 else 'less'}"
