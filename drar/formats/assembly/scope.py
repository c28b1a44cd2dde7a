"""What an import is asked to route, and on what terms."""

import datetime
from dataclasses import dataclass

from drar.formats.faults import check_range
from drar_documents.imports.files import FileError
from drar_documents.request import Retiming
from drar_documents.request.limits import MOST_AIRCRAFT, MOST_MONEY, WEEK_MINUTES


@dataclass(frozen=True, kw_only=True)
class Scope:
    """As in `import_request`. Raises `FileError` for choices that can't hold."""

    date: datetime.date | None
    days: int | None
    now: datetime.datetime | None
    carrier: str | None
    fleet: str | None
    min_turn_minutes: float | None
    aircraft: int | None
    retiming: Retiming | None
    cost_per_delay_minute: float | None
    skip_bad_rows: bool

    def __post_init__(self) -> None:
        check_range("--date's year", self.date.year if self.date else None, 1901, 2198)
        check_range("--days", self.days, 1, 366)
        check_range("--min-turn", self.min_turn_minutes, 0, WEEK_MINUTES)
        check_range("--aircraft", self.aircraft, 1, MOST_AIRCRAFT)
        check_range("--cost-per-delay-minute", self.cost_per_delay_minute, 0.001, MOST_MONEY)
        if self.now and self.retiming:
            raise FileError("--now can't be used with --retime: flights wait instead")
        if self.now and self.aircraft:
            raise FileError("--now can't be used with --aircraft: it needs the tails")

    @property
    def has_price(self) -> bool:
        return bool(self.cost_per_delay_minute)
