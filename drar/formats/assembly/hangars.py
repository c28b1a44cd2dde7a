"""The hangars that bear on a request, with its own ids for their checks."""

from collections.abc import Sequence

from drar.formats.assembly.checks import FleetChecks, distinct_checks, named_checks
from drar.formats.faults import Tally
from drar.formats.tables.declared import Records
from drar_documents.imports.readings import take_back
from drar_documents.request import Aircraft, Hangar


def hangars_in_use(
    hangars: Records[Hangar],
    checks: FleetChecks,
    aircraft: Sequence[Aircraft],
    warnings: list[str],
    *,
    has_all_fleets: bool,
) -> list[Hangar]:
    """Those that do a check of the request, or that a slot takes a bay of."""
    booked = {slot.hangar for tail in aircraft for slot in tail.maintenance}
    tallies: dict[tuple[str, str], Tally] = {}

    def note(source: str, fate: str, reason: str, place: str) -> None:
        tallies.setdefault((source, fate), Tally(source, fate, "hangars")).add(reason, place)

    kept = []
    for hangar, row, reading in hangars.entries():
        names = hangar.checks
        able = distinct_checks(checks) if names is None else named_checks(checks, names)
        ids = [check.id for check in able if hangar.airport in check.airports]
        if not (ids or hangar.id in booked):
            take_back(reading, reason := "the hangar does no check of the request")
            note(row.source, "left out", reason, row.place_and_cell("hangar"))
            continue
        for name in names or ():
            if not any(check.id in ids for check in named_checks(checks, [name])):
                reason = f"no fleet of the request has check {name} there, so that is left out"
                note(row.source, "kept", reason, row.place())
        if not has_all_fleets:
            reason = "the request's fleet gets all the bays, as the other fleets are left out"
            note(row.source, "kept", reason, row.place())
        kept.append(hangar if names is None else hangar.model_copy(update={"checks": ids}))
    warnings += (warning for tally in tallies.values() for warning in tally.warnings())
    return kept
