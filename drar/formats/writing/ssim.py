"""An SSIM schedule with a result's new times."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import partial

from drar.formats.faults import CellError
from drar.formats.flights.ssim_file import is_ssim, mode_of
from drar.formats.flights.ssim_periods import Expander
from drar.formats.flights.ssim_records import Dates, dates_of, is_first_leg, itinerary_of, number_of
from drar.formats.legs import DayRange
from drar.formats.options import ReadOptions, TimeMode
from drar.formats.text import Source, read_texts
from drar.formats.writing.ssim_itinerary import Itinerary, LegKey, leg_key
from drar.formats.writing.ssim_lines import Line, in_place_of, joined, split_lines
from drar.formats.writing.ssim_variations import designator_of, in_standard_order
from drar.wording.phrases import counted, listed
from drar_documents.errors import quoted
from drar_documents.imports.files import FileError
from drar_documents.request import Flight, Request
from drar_documents.result import Result


@dataclass(frozen=True, kw_only=True)
class RetimedSsim:
    """A schedule with new times."""

    content: bytes
    moved_flights: int
    added_records: int
    """Above 0 if a record had to be split, as its days don't all move alike."""
    warnings: list[str]
    """For people; the wording may change."""


def retime_ssim(
    schedule: Source, request: Request, result: Result, *, options: ReadOptions | None = None
) -> RetimedSsim:
    """Writes a result's new times into an SSIM file, as `drar write-ssim` does.

    Raises `FileError`, also if a record can't be made to hold them.

    Args:
        schedule: The file from which `request` was imported.
        request: The request, which has the old times.
        result: Its result, which has the shifts. Days that it lacks keep their times.
        options: As at the import.
    """
    if request.live:
        raise FileError(
            "A live plan has waits and cancellations, and no new timetable to write into SSIM. "
            "Its CSV and its workbook have them"
        )
    options = options or ReadOptions()
    texts = read_texts(schedule, options)
    if len(texts) > 1 or not is_ssim(text := texts[0]):
        raise FileError(f"{schedule}: is not one SSIM file")
    lines = split_lines(text)
    editor = _Editor(text.name, lines, _moves(request, result), options)
    editor.edit()
    return RetimedSsim(
        content=joined(text, lines, editor.changed, editor.added),
        moved_flights=sum(bool(flight.shift_minutes) for flight in result.flights),
        added_records=sum(map(len, editor.added.values())),
        warnings=[*_broken_rules(result), *editor.warnings()],
    )


def _broken_rules(result: Result) -> Iterator[str]:
    if result.violations:
        yield (
            f"The result breaks {counted(len(result.violations), 'rule')}, and any flight that it "
            f"leaves unflown stays in the schedule. The first: {result.violations[0].message}."
        )


def _moves(request: Request, result: Result) -> dict[LegKey, tuple[Flight, int]]:
    flights = {flight.id: flight for flight in request.flights}
    if strange := [one.id for one in result.flights if one.id not in flights]:
        raise FileError(f"The result is not of this request, which has no {quoted(strange[0])}")
    moves = {}
    for one in result.flights:
        if one.shift_minutes % 1:
            raise FileError(f"{quoted(one.id)} moves by part of a minute, which SSIM can't hold")
        if one.shift_minutes:
            flight = flights[one.id]
            key = leg_key(flight.number, flight.origin, flight.destination, flight.departure)
            moves[key] = flight, int(one.shift_minutes)
    return moves


@dataclass(slots=True)
class _Season:
    """A carrier record, and the leg and segment records of each itinerary under it."""

    mode: TimeMode | None
    validity: Dates = (None, None)
    itineraries: list[list[Line]] = field(default_factory=list)
    scattered: set[str] = field(default_factory=set)
    """The itineraries whose legs don't follow each other."""


class _Editor:
    def __init__(
        self,
        name: str,
        lines: Sequence[Line],
        moves: dict[LegKey, tuple[Flight, int]],
        options: ReadOptions,
    ) -> None:
        self._name = name
        self._moves = moves
        self._options = options
        self._seasons = _seasons(lines, options)
        self._found: set[LegKey] = set()
        self._departures: Counter[tuple[str, object]] = Counter()
        self._old_departures: Counter[tuple[str, object]] = Counter()
        self.changed: dict[int, Line] = {}
        self.added: dict[int, list[Line]] = {}

    def edit(self) -> None:
        flights = [flight for flight, _ in self._moves.values()]
        if (days := DayRange.covering(flight.departure.date() for flight in flights)) is None:
            return
        numbers = {flight.number for flight in flights}
        for season in self._seasons:
            copies = [
                self._retimed(season, own, days) if number_of(own[0].plain) in numbers else [own]
                for own in season.itineraries
            ]
            old = [line for own in season.itineraries for line in own]
            new = list(self._in_order(season, copies))
            self.changed |= {a.row: in_place_of(a, b) for a, b in zip(old, new, strict=False)}
            if extra := new[len(old) :]:
                self.added[old[-1].row] = [replace(line, end=old[-1].end) for line in extra]
        if missing := [own.id for key, (own, _) in self._moves.items() if key not in self._found]:
            raise FileError(
                f"{self._name}: has no record for {counted(len(missing), 'moved flight')}: "
                f"{listed(missing, 5)}. Give the file that was imported, with the same --times "
                "and --zone"
            )

    def warnings(self) -> list[str]:
        doubled = [
            f"{number} on {day}"
            for (number, day), count in self._departures.items()
            if count > max(self._old_departures[number, day], 1)
        ]
        warning = (
            f"{self._name}: a move across midnight gives one number two flights on a date, which "
            f"some systems refuse unless one has an operational suffix: {listed(doubled, 5)}"
        )
        return [warning] if doubled else []

    def _retimed(self, season: _Season, lines: list[Line], days: DayRange) -> list[list[Line]]:
        """The itinerary's records, once for each period that it now has."""
        expander = partial(self._expander, season)
        try:
            itinerary = Itinerary(lines, expander)
            legs = [leg for leg in itinerary.legs_near(days) if leg[2] in self._moves]
        except CellError:
            # The import left it out too; if not, its flights are reported as missing.
            return [lines]
        self._found.update(key for _, _, key in legs)
        number = number_of(lines[0].plain) or ""
        near = DayRange(days.first - timedelta(2), days.last + timedelta(2))
        copies = [lines]
        try:
            if legs:
                copies = itinerary.retimed({(n, day): self._moves[key][1] for n, day, key in legs})
            if _is_redated(lines, copies) and itinerary_of(lines[0].plain) in season.scattered:
                raise CellError("its legs don't follow each other. Sort the records by itinerary")
        except CellError as error:
            raise self._unwritable(lines[0], error) from None
        self._old_departures.update((number, day) for day in itinerary.first_dates(near))
        for copy in copies:
            dates = Itinerary(copy, expander).first_dates(near)
            self._departures.update((number, day) for day in dates)
        return copies

    def _in_order(self, season: _Season, copies: list[list[list[Line]]]) -> Iterator[Line]:
        """A flight with new dates has all its variations together, where its first one stood."""
        flights: dict[tuple[str, str], list[list[Line]]] = defaultdict(list)
        redated = set()
        for old, own in zip(season.itineraries, copies, strict=True):
            flights[designator_of(old[0])] += own
            if _is_redated(old, own):
                redated.add(designator_of(old[0]))
        for first, *_ in copies:
            if (designator := designator_of(first[0])) not in redated:
                yield from first
            elif designator in flights:
                try:
                    yield from in_standard_order(flights.pop(designator), season.validity)
                except CellError as error:
                    raise self._unwritable(first[0], error) from None

    def _unwritable(self, line: Line, error: CellError) -> FileError:
        place = f"{self._name}, row {line.row}"
        return FileError(f"{place}: {number_of(line.plain)} can't be written: {error.reason}")

    def _expander(self, season: _Season) -> Expander:
        expander = Expander(self._name, self._options, None)
        expander.mode, expander.validity = season.mode, season.validity
        return expander


def _is_redated(lines: list[Line], copies: list[list[Line]]) -> bool:
    pairs = zip(lines, copies[0], strict=True)
    return len(copies) > 1 or any(a.plain[14:36] != b.plain[14:36] for a, b in pairs)


def _seasons(lines: Sequence[Line], options: ReadOptions) -> list[_Season]:
    seasons = [_Season(options.times)]
    for line in lines:
        own = seasons[-1].itineraries
        if line.kind == "2":
            seasons.append(_Season(mode_of(line.plain, options), dates_of(line.plain)))
        elif line.kind == "5":
            seasons.append(_Season(seasons[-1].mode, seasons[-1].validity))
        elif line.kind == "4" and own:
            own[-1].append(line)
        elif line.kind == "3":
            is_same = own and itinerary_of(own[-1][0].plain) == itinerary_of(line.plain)
            if is_first_leg(line.plain) or not is_same:
                own.append([])
            if not (is_first_leg(line.plain) or is_same):
                seasons[-1].scattered.add(itinerary_of(line.plain))
            own[-1].append(line)
    return seasons
