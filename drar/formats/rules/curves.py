"""The table of cost curves, with a row for each point."""

from collections import defaultdict
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from drar.formats.options import ReadOptions
from drar.formats.rules.prices import Prices, amounts_in
from drar.formats.tables.account import Account, NoRecordError
from drar.formats.tables.declared import open_declared
from drar.formats.tables.opening import ReadLog
from drar.formats.tables.row import Row
from drar.formats.tables.table import Table
from drar.formats.text import Source
from drar.formats.values import codes
from drar.formats.values.amounts import Amounts
from drar.formats.values.durations import parse_length
from drar_documents.errors import quoted
from drar_documents.request.limits import MOST_CURVE_POINTS


class _Point(NamedTuple):
    minutes: float
    cost: float
    row: Row


def read_curves(
    source: Source, prices: Prices, options: ReadOptions, log: ReadLog
) -> dict[str, list[tuple[float, float]]]:
    """By name, as first written. Raises `FileError`, as a curve that lacks a point is another."""
    curves: dict[str, list[_Point]] = defaultdict(list)

    def add(table: Table, amounts: Amounts, row: Row) -> None:
        # A curve of that name would have more than one row.
        if row.is_total() and table.values_of("curve")[row.get("curve")] == 1:
            raise NoRecordError("a total, and no point", "curve")
        key, minutes = row.require("curve", codes.code), row.require("minutes", parse_length)
        point = _Point(minutes, prices.money(row, "cost", amounts), row)
        curves[key].append(point)

    for table, reading in open_declared("curves", source, options, log):
        account = Account(table, reading, "point")
        account.records(partial(add, table, amounts_in(table, reading)))
        log.warnings += account.warnings()
    return {points[0].row.get("curve"): _in_order(points) for points in curves.values()}


def _in_order(points: list[_Point]) -> list[tuple[float, float]]:
    name = quoted(points[0].row.get("curve"))
    if len(points) > MOST_CURVE_POINTS:
        raise points[MOST_CURVE_POINTS].row.fault(
            f"curve {name} has over {MOST_CURVE_POINTS} points"
        )
    # A step only goes up, so the order of the rows says nothing.
    points = sorted(points, key=lambda point: (point.minutes, point.cost))
    for before, point in pairwise(points):
        if point.cost < before.cost:
            raise point.row.fault(
                f"curve {name} falls from {before.cost:g} in row {before.row.number} to "
                f"{point.cost:g}, but more delay never costs less",
                "cost",
            )
    return [(point.minutes, point.cost) for point in points]
