"""What the table of tails says beyond the fleet: counters, capabilities and costs."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field

from drar.formats.faults import CellError, Tally, caution
from drar.formats.options import ReadOptions
from drar.formats.rules.counters import Counters, Start, TailTimes, Use
from drar.formats.rules.fleets import TailFile
from drar.formats.rules.standing import Standing, Standings
from drar.formats.tables.capability_columns import capabilities_in, capability_fields
from drar.formats.tables.counter_names import check_key
from drar.formats.tables.fields import plain_field, subject_of
from drar.formats.tables.header_names import COUNTER_FIELDS
from drar.formats.tables.row import Row
from drar.formats.tables.showing import restate
from drar.formats.tables.table import Table
from drar.formats.tables.times import COUNTER_DATES
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.imports.readings import FileReading, take_back
from drar_documents.request import Check

_NUMBERS = {"cost_per_hour", "total_hours", "total_cycles", *COUNTER_FIELDS} - set(COUNTER_DATES)


@dataclass
class Details:
    """Of one tail."""

    start: Start
    checks: Mapping[str, Check]
    """Those that it needs, by `check_key`."""
    capabilities: set[str] = field(default_factory=set)
    cost_per_hour: float | None = None
    standing: Standing = field(default_factory=Standing)
    uses: defaultdict[str, dict[str, Use]] = field(default_factory=lambda: defaultdict(dict))
    """By the id of a check, then by counter."""


def read_details(
    file: TailFile,
    details_of: Callable[[str], Details | None],
    options: ReadOptions,
    *,
    has_checks: bool,
    has_price: bool,
) -> list[str]:
    """Fills in the details of the tails that have any, and returns warnings."""
    warnings: list[str] = []
    currencies: set[str] = set()
    for table, reading, rows in file.tables:
        reader = _DetailReader(table, reading, options, currencies)
        for tail, row in rows:
            if (details := details_of(tail)) is None:
                take_back(reading, "the tail flies none of the request's flights")
                continue
            try:
                reader.standings.add(row, details.standing, details.start)
                details.start = details.start._replace(
                    airport=details.standing.start_airport or details.start.airport
                )
                details.capabilities.update(capabilities_in(row, reader.capability_fields))
                if has_price:
                    reader.add_cost(row, details)
                if has_checks:
                    reader.add_counters(row, details)
            except CellError as error:
                raise FileError(row.cell_message(error)) from None
        warnings += reader.warnings(has_checks, has_price)
    return warnings


class _DetailReader:
    def __init__(
        self, table: Table, reading: FileReading, options: ReadOptions, currencies: set[str]
    ) -> None:
        self._table = table
        self._currencies = currencies
        numbers = (name for name in table.columns if plain_field(name) in _NUMBERS)
        self._amounts = Amounts(text for name in numbers for text in table.values_of(name))
        self._times = TailTimes(table, options)
        self._counters = Counters(table, reading, self._amounts, self._times)
        self.standings = Standings(table, reading, self._times)
        self._left_out = Tally(table.text.name, "with counters left out", reading.role)
        self.capability_fields = capability_fields(table)
        restate(reading, "cost_per_hour", lambda text: f"{self._amounts.money(text)[0]:.10g}")

    def add_cost(self, row: Row, details: Details) -> None:
        if not row.get("cost_per_hour"):
            return
        cost, currency = row.read("cost_per_hour", self._amounts.money)
        self._currencies.update(filter(None, [currency]))
        if len(self._currencies) > 1:
            raise CellError("the costs are in several currencies. Use one", "cost_per_hour")
        if details.cost_per_hour not in (None, cost):
            raise CellError("the tail has another cost above. Keep one", "cost_per_hour")
        details.cost_per_hour = cost

    def add_counters(self, row: Row, details: Details) -> None:
        unknown = set()
        self._counters.note_age(row, details.start)
        for column in filter(row.get, self._counters.fields):
            name = subject_of(column) or row.read("check", codes.code)
            if not name and len(details.checks) > 1:
                raise CellError(
                    "which check is it? Name that in the header or in a column check, or say "
                    f"--column {quoted(f'CHECK.{column}={row.headers[column]}')}",
                    column,
                )
            only = next(iter(details.checks.values()), None)
            if check := details.checks.get(check_key(name)) if name else only:
                self._counters.add(row, column, check, details.start, details.uses[check.id])
            else:
                unknown.add(f"check {name}" if name else "check")
        for what in sorted(unknown):
            self._left_out.add(f"--checks has no {what} for the tail's fleet", row.place())

    def warnings(self, has_checks: bool, has_price: bool) -> Iterator[str]:
        table = self._table
        if table.values_of("cost_per_hour") and not has_price:
            yield table.header.message(
                "the costs are left out, as nothing weighs them against delay. Give the price of "
                "a minute of delay with --cost-per-delay-minute",
                "cost_per_hour",
            )
        if not has_checks and self._counters.fields:
            what = "counters are left out, as no check of --checks applies"
            yield caution(table.header.message(what), what.replace(" of --checks", ""), "fleets")
        yield from self._left_out.warnings() + self._counters.warnings()
        yield from self.standings.statuses.doubts.warnings() + self._times.times.warnings()
