"""A result in sentences: what it gains, and how sure that is."""

from typing import NamedTuple

from scipy.special import stdtrit

from drar.delays.assumed import WARNING_START
from drar.wording.phrases import counted
from drar_documents.result import Baseline, Outlook, Result, SampledRisk, Saving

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


def verdict(result: Result) -> str:
    """The one short answer: against the current plan, or else FIFO."""
    if not (rival := next(iter(rivals(result)), None)):
        mean = compared_risk(result).mean_propagated_delay
        return f"This plan passes on {minutes(mean)} minutes of delay."
    saved, risk = rival.saving.mean, compared_risk(rival.baseline)
    name = rival.name + ", which breaks the rules" * bool(rival.baseline.violations)
    if not _is_clear(rival):
        return f"No clear difference in knock-on delay from {name}."
    amount = f"{minutes(abs(saved))} minutes"
    if 0.001 <= (share := abs(saved) / max(risk.mean_propagated_delay, 1e-9)) <= 1:
        amount = f"{share:.0%}" if 0.1 <= share < 0.99 else f"{share:.1%}"
    return f"{amount} {'less' if saved > 0 else 'more'} knock-on delay than {name}."


def current_plan_can_stay(result: Result) -> bool:
    """Whether it keeps the rules, and the result has no clear gain in delay and none in money."""
    if not (current := result.baselines.current) or current.violations:
        return False
    rival = rivals(result)[0]
    is_cheaper = current.saving is not None and current.saving.total > 0
    return not (is_cheaper or (_is_clear(rival) and rival.saving.mean > 0))


def renamed_lateness(result: Result) -> str | None:
    """What the moves do for someone who counted on the old times."""
    if not (result.moves and (own := result.punctuality)):
        return None
    new, old = own.new_timetable, own.old_timetable
    text = (
        f"Moving a flight can merely rename its lateness. Arrivals are {new.mean_minutes:,.1f} "
        f"minutes late on average by the new timetable, and {old.mean_minutes:,.1f} by the old one"
    )
    rival = next(iter(rivals(result)), None)
    if rival and (theirs := rival.baseline.punctuality):
        text += f", against {theirs.old_timetable.mean_minutes:,.1f} for {rival.name}"
        if round(old.mean_minutes, 1) > round(theirs.old_timetable.mean_minutes, 1):
            text += ". So by the old times, this plan lands later"
    return f"{text}."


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


def is_beyond_doubt(saving: Saving, baseline: Baseline) -> bool:
    """Whether it lies outside the luck of the scenarios."""
    return abs(saving.mean) > _margin(saving, compared_risk(baseline))


def _is_clear(rival: Rival) -> bool:
    is_sizeable = abs(rival.saving.mean) >= _NEGLIGIBLE_MINUTES
    return is_sizeable and is_beyond_doubt(rival.saving, rival.baseline)


def _against(rival: Rival) -> str:
    name, baseline, saving = rival.name, rival.baseline, rival.saving
    risk = compared_risk(baseline)
    size, margin = abs(saving.mean), _margin(saving, risk)
    remarks = ["which breaks the rules"] if baseline.violations else []
    if max(size, margin) < _NEGLIGIBLE_MINUTES:
        text = f"the same as {name}"
    else:
        style = ",.0f" if margin >= 10 else ",.1f"
        amount = f"{size:{style}} ± {margin:{style}}" if saving.standard_error else minutes(size)
        # A baseline with next to no delay would give a wild percentage.
        readable = size <= risk.mean_propagated_delay
        share = f" ({size / risk.mean_propagated_delay:.1%})" if readable else ""
        text = f"{amount} minutes{share} {'less' if saving.mean > 0 else 'more'} than {name}"
        remarks += ["no clear difference"] if margin >= size else []
    return f"{text} ({'; '.join(remarks)})" if remarks else text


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
