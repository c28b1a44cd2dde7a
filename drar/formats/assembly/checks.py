"""The kinds of check that a schedule's fleets need, as a request has them."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from drar.formats.assembly.airports import AirportSpellings
from drar.formats.faults import caution
from drar.formats.rules.checks import CheckKind, all_included
from drar.formats.tables.counter_names import check_key
from drar.formats.values.unset import given
from drar.wording.phrases import listed
from drar_documents.imports.files import FileError
from drar_documents.request import Check
from drar_documents.request.limits import MOST_CHECKS

FleetChecks = dict[str | None, dict[str, Check]]
"""By fleet, then by `check_key`."""


def checks_by_fleet(
    kinds: Sequence[CheckKind],
    fleets: Collection[str | None],
    airports: AirportSpellings,
    warnings: list[str],
) -> FleetChecks:
    """A row for a fleet beats one for any. A name that differs by fleet gets an id for each."""
    chosen: dict[str, dict[str | None, CheckKind]] = defaultdict(dict)
    for kind in sorted(kinds, key=lambda kind: bool(kind.fleets)):
        own = [fleet for fleet in fleets if fleet in kind.fleets or not kind.fleets]
        if not own:
            known = listed(sorted(filter(None, fleets)))
            why = f"only {known}" if known else "nor any; see --fleets"
            reason = f"check {kind.name} is left out: the request has no such fleet, {why}"
            warnings.append(caution(kind.row.message(reason, "fleet"), reason, "checks"))
        for fleet in own:
            if (other := chosen[kind.name].get(fleet)) and other.fleets:
                reason = f"row {other.row.number} also gives check {kind.name} for {fleet}"
                raise kind.row.fault(f"{reason}. Keep one", "fleet")
            chosen[kind.name][fleet] = kind
    checks: FleetChecks = {fleet: {} for fleet in fleets}
    kinds_by_id: dict[str, CheckKind] = {}
    for name, by_fleet in chosen.items():
        sharing = list(by_fleet.values())
        for fleet, kind in by_fleet.items():
            is_for_all = sharing.count(kind) == len(fleets) and _nests_alike(name, chosen)
            check_id = name if is_for_all or len(sharing) == 1 else f"{name}-{fleet}"
            check = _check(kind, check_id, None if is_for_all else fleet, airports)
            checks[fleet][check_key(name)] = check
            kinds_by_id[check_id] = kind
            if check.capacity and not is_for_all and sharing.count(kind) > 1:
                reason = f"each fleet gets the whole capacity for check {name}"
                warnings.append(kind.row.message(reason, "capacity"))
    if len(distinct_checks(checks)) > MOST_CHECKS:
        raise FileError(f"--checks: over {MOST_CHECKS} kinds. Choose one fleet with --fleet")
    return {
        fleet: {
            key: _nested(check, kinds_by_id[check.id], checks, warnings)
            for key, check in own.items()
        }
        for fleet, own in checks.items()
    }


def distinct_checks(checks: FleetChecks) -> list[Check]:
    by_id = {check.id: check for own in checks.values() for check in own.values()}
    return [by_id[name] for name in sorted(by_id)]


def named_checks(checks: FleetChecks, names: Sequence[str]) -> list[Check]:
    """Of any fleet."""
    keys = list(map(check_key, names))
    return distinct_checks(
        {fleet: {key: own[key] for key in keys if key in own} for fleet, own in checks.items()}
    )


def _nests_alike(name: str, chosen: Mapping[str, Mapping[str | None, CheckKind]]) -> bool:
    """As one check for all, it must zero no counter of a fleet by way of another fleet's check."""
    of_any = {n: {inner for k in own.values() for inner in k.includes} for n, own in chosen.items()}
    zeroed = all_included(name, of_any)
    for fleet in chosen[name]:
        includes = {n: own[fleet].includes for n, own in chosen.items() if fleet in own}
        if (zeroed - all_included(name, includes)) & includes.keys():
            return False
    return True


def _nested(check: Check, kind: CheckKind, checks: FleetChecks, warnings: list[str]) -> Check:
    """With those that it includes, as far as its fleets have them."""
    own = {fleet: theirs for fleet, theirs in checks.items() if check.fleet in (None, fleet)}
    for name, row in kind.includes.items():
        if not named_checks(own, [name]):
            whose = f"fleet {check.fleet}" if check.fleet else "the request"
            reason = f"{name} is left out of what check {kind.name} includes: {whose} has none"
            warnings.append(row.message(reason, "includes"))
    ids = [inner.id for inner in named_checks(own, list(kind.includes))]
    return check.model_copy(update=given(includes=ids))


def _check(kind: CheckKind, check_id: str, fleet: str | None, airports: AirportSpellings) -> Check:
    bases = {airports.of(base): most for base, most in kind.bases.items()}
    capacity = {base: most for base, most in bases.items() if most is not None}
    return Check.model_validate(
        {
            "id": check_id,
            "airports": list(bases),
            **kind.figures,
            **given(fleet=fleet, capacity=capacity, reserve=kind.reserve),
        }
    )
