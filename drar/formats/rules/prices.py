"""The money and the curves' names in an import's tables, which must agree with each other."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from drar.formats.faults import CellError
from drar.formats.tables.row import Row
from drar.formats.tables.showing import restate
from drar.formats.tables.table import Table
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts
from drar.problem.people import standard_curves
from drar.wording.phrases import listed
from drar_documents.errors import quoted
from drar_documents.imports.readings import FileReading

_MONEY_FIELDS = ("overrun_cost", "missed_cost", "cost")
_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR", "US$": "USD", "R$": "BRL"}
_SHARED_SIGNS = {"$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "¥": ("JPY", "CNY")}


def amounts_in(table: Table, reading: FileReading) -> Amounts:
    """Also shows in the reading how its money is understood."""
    amounts = Amounts(text for f in (*_MONEY_FIELDS, "passengers") for text in table.values_of(f))
    for field in _MONEY_FIELDS:
        restate(reading, field, lambda text: f"{amounts.money(text)[0]:.10g}")
    return amounts


class Prices:
    """Raises `CellError` for a second currency, and for a curve that is not known."""

    def __init__(self, currency: str | None, *, are_weighed: bool) -> None:
        self.currency = currency
        """As it was chosen, or else as the first cell to name one has it."""
        self._are_weighed = are_weighed
        self._standard = {codes.code(name): name for name in standard_curves.STANDARD_CURVES}
        self._own: dict[str, str] = {}
        self._left_out: dict[str, dict[str, None]] = defaultdict(dict)
        self._uses_standard = False

    def add_curves(self, names: Iterable[str]) -> None:
        self._own |= {codes.code(name): name for name in names}

    def counts(self, source: str, field: str) -> bool:
        """Whether a price that is given goes into the request. If not, it is warned of."""
        if not self._are_weighed:
            self._left_out[source][field] = None
        return self._are_weighed

    def money(self, row: Row, field: str, amounts: Amounts) -> float:
        amount, currency = row.require(field, amounts.money)
        self.note_currency(currency, field)
        return amount

    def note_currency(self, written: str, field: str) -> None:
        if not written:
            return
        if self._uses_standard and not _are_alike(written, standard_curves.CURRENCY):
            raise CellError("a standard curve is used, and those are in euros", field)
        self.currency = self.currency or _SIGNS.get(written, written)
        if not _are_alike(written, self.currency):
            raise CellError(f"the other prices are in {self.currency}. Use one currency", field)

    def curve(self, text: str) -> str:
        """The name as the request spells it."""
        if (key := codes.code(text)) in self._own:
            return self._own[key]
        if key not in self._standard:
            known = listed(map(quoted, [*self._own.values(), *self._standard.values()]))
            raise CellError(f"no curve has that name. Give it in --curves, or use one of {known}")
        if self.currency and not _are_alike(self.currency, standard_curves.CURRENCY):
            raise CellError(f"the curve is in euros, but the prices are in {self.currency}")
        self._uses_standard = True
        return self._standard[key]

    def warnings(self) -> Iterator[str]:
        for source, fields in self._left_out.items():
            yield (
                f"{source}: the prices in {listed(fields)} are left out, as nothing weighs them "
                "against delay. Give the price of a minute of delay with --cost-per-delay-minute"
            )


def _are_alike(one: str, other: str) -> bool:
    one, other = sorted((_SIGNS.get(name, name) for name in (one.upper(), other.upper())), key=len)
    return one == other or other in _SHARED_SIGNS.get(one, ())
