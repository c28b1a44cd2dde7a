"""The one list of what an import takes.

A field has the name of a parameter of `import_request` or a field of `ReadOptions`, or is in
`RETIMING`. The route, its OpenAPI schema and the console's form all follow from it, and the
command's flags are read by it. No field may be a path:
the library would open it. A file is an `Upload`.
"""

from dataclasses import fields
from typing import Any

from pydantic import BaseModel, ConfigDict, Field

from drar.formats import ReadOptions
from drar_app.imports.values import (
    Clock,
    CodePage,
    Curfews,
    Day,
    HeaderRows,
    MappingFile,
    Pairs,
    Step,
    Texts,
    Upload,
    Window,
    Zones,
)
from drar_documents.imports.mapping import DateOrder, RowChoice
from drar_documents.request import Retiming
from drar_documents.request.values import Title

RETIMING = (
    "retime_minutes",
    "earlier_minutes",
    "later_minutes",
    "step_minutes",
    "fixed_airports",
    "curfews",
)


def _choice(flag: str, label: str, hint: str = "", default: object = None) -> Any:
    """`flag` is how the library's messages name it, and `label` how the console does."""
    return Field(default, title=label, description=hint, json_schema_extra={"x-flag": flag})


class _Files(BaseModel):
    schedule: Upload = Field(
        title="Schedule", description="A workbook, or a CSV, BTS or SSIM file."
    )
    history: list[Upload] = _choice(
        "--history", "Past flights", "With actual arrivals, if the schedule has none.", []
    )
    fleets: Upload | None = _choice(
        "--fleets", "Fleet list", "Each tail's fleet, counters, capabilities and cost."
    )
    maintenance: Upload | None = _choice(
        "--maintenance", "Maintenance slots", "Tail, airport, start and end."
    )
    turn_times: Upload | None = _choice("--turn-times", "Turn times", "Airport, fleet and minutes.")
    checks: Upload | None = _choice("--checks", "Checks", "Name, bases, duration and intervals.")
    hangars: Upload | None = _choice(
        "--hangars", "Hangars", "Hangar, airport, bays, checks and hours."
    )
    tasks: Upload | None = _choice("--tasks", "Tasks", "Tail, task, airports, duration and due.")
    end_positions: Upload | None = _choice(
        "--end-positions", "End positions", "Airport, fleet, count and cost."
    )
    duties: Upload | None = _choice("--duties", "Crew duties", "Duty, flight number and date.")
    itineraries: Upload | None = _choice(
        "--itineraries", "Itineraries", "Itinerary, flight number, date and passengers."
    )
    curves: Upload | None = _choice("--curves", "Cost curves", "Curve, minutes and cost.")


class ImportFlags(BaseModel):
    """All but the tables, which the command gives as paths."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    date: Day | None = _choice("--date", "First day", "Needed if the file has over a week.")
    days: int | None = _choice("--days", "Days", "1, if there is a first day.")
    now: Title | None = _choice(
        "--now",
        "Live, as of",
        "As 2026-03-17 14:00, local at the busiest airport or with an offset.",
    )
    fleet: Title | None = _choice("--fleet", "Fleet", "All of them, if left empty.")
    carrier: Title | None = _choice("--carrier", "Airline", "Its code, if the files hold several.")
    min_turn_minutes: float | None = _choice(
        "--min-turn", "Shortest turn", "Minutes. 35, or less if the tails turn faster."
    )
    aircraft: int | None = _choice(
        "--aircraft", "Number of aircraft", "In place of the tails; they start anywhere."
    )
    history_days: int | None = _choice("--history-days", "Days of history", "30, if left empty.")
    delay_mean_minutes: float | None = _choice(
        "--delay-mean", "Assumed mean delay", "Minutes, in place of past flights."
    )
    delay_deviation_minutes: float | None = _choice(
        "--delay-deviation", "Assumed spread of delay", "Its standard deviation, in minutes."
    )
    skip_bad_rows: bool | None = _choice(
        "--skip-bad-rows", "Leave out faulty rows", "With a warning, rather than stop."
    )
    cost_per_delay_minute: float | None = _choice(
        "--cost-per-delay-minute", "Price of a minute of delay", "Weighs other prices against it."
    )
    currency: Title | None = _choice("--currency", "Currency", "Of all prices, as EUR.")
    crew_change_minutes: float | None = _choice(
        "--crew-change", "Crew change", "Minutes to change aircraft. 45, if left empty."
    )
    assume_crews: bool | None = _choice(
        "--assume-crews", "Assume crews", "With no duties: a crew flies each tail's day."
    )
    connection_minutes: float | None = _choice(
        "--connection", "Passenger connection", "Minutes to change aircraft. 30, if left empty."
    )

    retime_minutes: Window | None = _choice(
        "--retime", "Departures may move by", "Minutes, earlier or later."
    )
    earlier_minutes: Window | None = _choice("--earlier", "Earlier by at most", "Minutes.")
    later_minutes: Window | None = _choice("--later", "Later by at most", "Minutes.")
    step_minutes: Step | None = _choice(
        "--step", "Step of a move", "Minutes. If empty, 5 or what a wide window needs."
    )
    fixed_airports: Texts = _choice(
        "--fixed-airport", "Fixed airports", "Nothing that leaves or lands there moves.", []
    )
    curfews: Curfews = _choice("--curfew", "Curfews", "Local, as SNA=22:00-07:00.", [])

    encoding: CodePage | None = _choice("--encoding", "Code page", "If not Unicode, as cp1252.")
    date_order: DateOrder | None = _choice("--date-order", "Date order", "How to read 01/02/2026.")
    times: Clock | None = _choice(
        "--times", "Clock of the times", "local, utc, force-local or a zone."
    )
    zones: Zones = _choice("--zone", "Time zones", "As DEN=America/Denver.", [])
    columns: Pairs = _choice("--column", "Read as", "FIELD=HEADER, as origin=Von or origin=#3.", [])
    ignored_columns: Texts = _choice("--ignore-column", "Not used", "A column's header.", [])
    sheets: Texts = _choice("--sheet", "Sheets", "All that fit, if left empty.", [])
    statuses: Pairs = _choice(
        "--status", "Status words", "As DEL=flown; or cancelled, or diverted.", []
    )

    header_rows: HeaderRows = _choice(
        "--header-rows", "Header rows", "As 2, 1-2 or none; for another table, as fleets=2.", []
    )
    hidden_rows: RowChoice | None = _choice("--hidden-rows", "Hidden rows", "Read, with a warning.")
    struck_rows: RowChoice | None = _choice(
        "--struck-rows", "Struck-through rows", "Read, with a warning."
    )
    mapping: MappingFile | None = _choice(
        "--mapping", "Saved mapping", "Reads files of the same layout with no guessing."
    )

    def arguments(self) -> dict[str, Any]:
        """For `import_request`. What was not chosen is left to its defaults."""
        given = {name: value for name, value in self if value not in (None, [])}
        given |= {
            "header_rows": dict(self.header_rows),
            "zones": named_values(self.zones),
            "columns": named_values(self.columns),
            "statuses": {word: to.lower() for word, to in named_values(self.statuses).items()},
        }
        options = {
            one.name: given.pop(one.name) for one in fields(ReadOptions) if one.name in given
        }
        retiming = _retiming({name: given.pop(name) for name in RETIMING if name in given})
        return given | {"options": ReadOptions(**options), "retiming": retiming}


class ImportChoices(ImportFlags, _Files):
    """The files and the flags of `drar import`. Repeat a part to give a list."""


def _retiming(given: dict[str, Any]) -> Retiming | None:
    if not given:
        return None
    either_way = given.pop("retime_minutes", 0)
    if airports := given.get("fixed_airports"):
        given["fixed_airports"] = " ".join(airports).upper().replace(",", " ").split()
    return Retiming(**{"earlier_minutes": either_way, "later_minutes": either_way} | given)


def named_values(pairs: list[str]) -> dict[str, str]:
    split = (pair.partition("=") for pair in pairs)
    return {name.strip(): meaning.strip() for name, _, meaning in split}


def form_schema() -> dict[str, Any]:
    schema = without_nulls(ImportChoices.model_json_schema())
    schema.pop("$defs", None)
    return schema


def without_nulls(schema: dict[str, Any]) -> dict[str, Any]:
    """A form can't say null: a field is left out instead."""
    for about in schema["properties"].values():
        about.pop("default", None)
        about.update(about.pop("anyOf", [{}])[0])
    return schema
