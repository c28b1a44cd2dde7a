"""A request's `retiming`, from the user's choices and the flights' own windows."""

from collections.abc import Sequence

from drar.formats.options import ReadOptions
from drar.places.airports import airport_key
from drar.problem.consistency import MOST_STEPS, least_step, most_steps
from drar.wording.phrases import counted, listed
from drar_documents.imports.files import FileError
from drar_documents.request import Curfew, Flight, Retiming


def retiming_of(
    given: Retiming | None, flights: Sequence[Flight], options: ReadOptions, warnings: list[str]
) -> Retiming | None:
    """With the schedule's own codes for airports."""
    own = [window for f in flights for window in (f.earlier_minutes, f.later_minutes) if window]
    if given is None and not own:
        return None
    rules = given or Retiming(earlier_minutes=0, later_minutes=0)
    if max(rules.earlier_minutes, rules.later_minutes, *own) < rules.step_minutes:
        warnings.append(
            f"No flight can move: no window holds a step of {rules.step_minutes} minutes. "
            "Set them with --retime and --step"
        )
    elif given is None:
        warnings.append("Only flights with a window of their own may move. --retime lets the rest")
    if "step_minutes" not in rules.model_fields_set:
        step = max(rules.step_minutes, least_step(rules, flights))
        rules = (
            rules.model_copy(update={"step_minutes": step}) if step > rules.step_minutes else rules
        )
    _check_steps(rules, flights)
    served = {airport_key(code): code for f in flights for code in (f.origin, f.destination)}
    named = [*rules.fixed_airports, *(curfew.airport for curfew in rules.curfews)]
    if idle := [code for code in dict.fromkeys(named) if airport_key(code) not in served]:
        warnings.append(f"--fixed-airport or --curfew has no effect: no flight has {listed(idle)}")
    fixed = (served.get(airport_key(code)) for code in rules.fixed_airports)
    lists = {
        "fixed_airports": list(dict.fromkeys(filter(None, fixed))),
        "curfews": [
            _at(curfew, served[key], options)
            for curfew in rules.curfews
            if (key := airport_key(curfew.airport)) in served
        ],
    }
    return rules.model_copy(update={name: lists[name] for name in lists if getattr(rules, name)})


def _check_steps(rules: Retiming, flights: Sequence[Flight]) -> None:
    if (steps := most_steps(rules, flights, rules.step_minutes)) > MOST_STEPS:
        fits = least_step(rules, flights)
        raise FileError(
            f"The widest windows hold {steps:g} steps of {counted(rules.step_minutes, 'minute')}, "
            f"and {MOST_STEPS} are the most. Set --step to {fits} or more, or narrow the windows"
        )


def _at(curfew: Curfew, airport: str, options: ReadOptions) -> Curfew:
    if curfew.start == curfew.end:
        raise FileError(f"--curfew: that of {airport} ends as it starts. Use --fixed-airport")
    zones = {airport_key(code): zone.strip() for code, zone in options.zones.items()}
    zone = curfew.zone or zones.get(airport_key(airport))
    return curfew.model_copy(update={"airport": airport, **({"zone": zone} if zone else {})})
