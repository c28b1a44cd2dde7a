"""A result in sentences: what it gains, and how sure that is."""

from typing import NamedTuple

from scipy.special import stdtrit

from drar.delays.assumed import WARNING_START
from drar.phrases import counted
from drar.result import Baseline, Outlook, Result, SampledRisk, Saving

_NEGLIGIBLE_MINUTES = 0.05
_FEW_SCENARIOS = 20
_LAWS = {"truncated_normal": "truncated normal", "lognormal": "log-normal", "gamma": "gamma"}


class Rival(NamedTuple):
    title: str
    name: str
    """As it stands in a sentence."""
    baseline: Baseline
    outlook: Outlook
    saving: Saving


def headline(result: Result) -> str:
    mean = compared_risk(result).mean_propagated_delay
    sentence = (
        f"This routing passes on {minutes(mean)} minutes of delay over all its flights, on average"
    )
    against = [_against(rival) for rival in rivals(result)]
    return f"{sentence}: {', and '.join(against)}." if against else f"{sentence}."


def spread(result: Result) -> str:
    """How far single days stray from the averages."""
    if (count := compared_risk(result).scenarios) == 1:
        return "One scenario says nothing of how much that varies."
    cut, which = (0, "all") if count < _FEW_SCENARIOS else (5, "90%")
    least, most = (result.comparison.result.propagated_delay[p] for p in (cut, 100 - cut))
    sentences = [
        f"Of the {count:,} scenarios, {which} pass on {least:,.0f} to {most:,.0f} minutes."
    ]
    sentences += [
        f"It beats {rival.name} in {_share(rival.saving.better_share, count)} of the scenarios, "
        f"and loses in {_share(rival.saving.worse_share, count)}."
        for rival in rivals(result)
        if rival.saving.better_share or rival.saving.worse_share
    ]
    if any(rival.saving.standard_error for rival in rivals(result)):
        sentences.append("Each ± is a 95% interval, and covers only the luck of the scenarios.")
    return " ".join(sentences)


def basis(result: Result) -> str:
    """Which scenarios the figures rest on, and what they can't show."""
    count, source = compared_risk(result).scenarios, result.comparison.source
    days = result.comparison.past_days
    past = f"{counted(days, 'day')} of past delays" if days else "the assumed delays"
    if source == "samples":
        return (
            f"These figures rest on the {counted(count, 'day')} given for evaluation. The routing "
            f"was chosen from {past}."
        )
    if source == "observed":
        text = f"These figures rest on {counted(count, 'observed day')}."
        if result.settings.model.method != "fifo":
            text += (
                " The routing was chosen on those same days, which flatters it: expect a smaller "
                "gain on new ones, or none."
            )
        return text
    origin = (
        "estimated from" if source == "pooled" else f"drawn from a {_LAWS[source]} law fitted to"
    )
    unknown = "Next month's weather" if days else "Real delays"
    drawing, scaled = result.settings.evaluation, ""
    if drawing and (drawing.mean_multiplier, drawing.deviation_multiplier) != (1, 1):
        scaled = (
            f", with the mean × {drawing.mean_multiplier:g} and the deviation × "
            f"{drawing.deviation_multiplier:g}"
        )
    return (
        f"These figures rest on {counted(count, 'scenario')} that the search never saw, {origin} "
        f"{past}{scaled}. {unknown} will differ, and the "
        "real gain can fall outside any interval given here."
    )


def assumed_delays(result: Result) -> str | None:
    """The warning that no record stands behind any figure, if the result has it."""
    own = (warning for warning in result.warnings if warning.startswith(WARNING_START))
    return next((warning.removeprefix(WARNING_START) for warning in own), None)


def is_traded_off(result: Result) -> bool:
    """Whether a baseline has less delay on average even in the model, but a higher objective."""
    own = result.risk.mean_propagated_delay
    return any(
        rival.baseline.mean_propagated_delay < own and rival.baseline.objective > result.objective
        for rival in rivals(result)
    )


def compared_risk(measured: Result | Baseline) -> SampledRisk:
    """The figures on the scenarios of the result's `comparison`."""
    return measured.out_of_sample or (measured.risk if isinstance(measured, Result) else measured)


def minutes(amount: float) -> str:
    return f"{amount:z,.0f}" if abs(amount) >= 100 else f"{amount:z,.1f}"


def rivals(result: Result) -> list[Rival]:
    """The baselines to compare with. FIFO is no rival of its own routing."""
    candidates = [
        ("Current plan", "the current plan", result.baselines.current, result.comparison.current)
    ]
    if result.settings.model.method != "fifo":
        candidates.append(("FIFO", "FIFO", result.baselines.fifo, result.comparison.fifo))
    return [
        Rival(title, name, baseline, outlook, outlook.saving)
        for title, name, baseline, outlook in candidates
        if baseline and outlook and outlook.saving
    ]


def _against(rival: Rival) -> str:
    name, baseline, saving = rival.name, rival.baseline, rival.saving
    risk = compared_risk(baseline)
    size, margin = abs(saving.mean), _margin(saving, risk)
    remarks = ["which breaks the rules"] if baseline.violations else []
    if max(size, margin) < _NEGLIGIBLE_MINUTES:
        verdict = f"the same as {name}"
    else:
        style = ",.0f" if margin >= 10 else ",.1f"
        amount = f"{size:{style}} ± {margin:{style}}" if saving.standard_error else minutes(size)
        # A baseline with next to no delay would give a wild percentage.
        readable = size <= risk.mean_propagated_delay
        share = f" ({size / risk.mean_propagated_delay:.1%})" if readable else ""
        verdict = f"{amount} minutes{share} {'less' if saving.mean > 0 else 'more'} than {name}"
        remarks += ["no clear difference"] if margin >= size else []
    return f"{verdict} ({'; '.join(remarks)})" if remarks else verdict


def _margin(saving: Saving, risk: SampledRisk) -> float:
    """Half the width of a paired t interval at 95%."""
    if saving.standard_error is None:
        return 0.0
    return float(stdtrit(risk.scenarios - 1, 0.975)) * saving.standard_error


def _share(share: float, count: int) -> str:
    """Never rounded to none or to all."""
    if count < _FEW_SCENARIOS:
        return str(round(share * count))
    if 0 < share <= 0.005:
        return "under 1%"
    return "over 99%" if 0.995 <= share < 1 else f"{share:.0%}"
