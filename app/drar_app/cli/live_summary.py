"""A live result in a few lines of text, the actions first."""

from collections.abc import Iterator

from drar.report.live.day import Day
from drar.report.live.orders import Order, deadline, held_words, orders_of, verdict
from drar.report.live.recovery import Recovery
from drar.report.live.waits import forecast_words
from drar.report.proof import proof
from drar.report.timeline import zoned_time
from drar.wording.phrases import counted, listed
from drar_app.cli.summary import decisions
from drar_documents.request import Request
from drar_documents.result import Result

_MOST_ORDERS = 30


def summarize_live(request: Request, result: Result) -> str:
    day = Day(request, result)
    orders = orders_of(day)
    shown = max(_MOST_ORDERS, sum(order.is_needed for order in orders))
    recovery = Recovery(day, orders)
    totals = ", ".join(words for _, words in recovery.totals())
    lines = [
        verdict(result, orders),
        *(line for order in orders[:shown] for line in _order_lines(day, order)),
        *_rest(day, orders[shown:]),
        "",
        *(
            f"In any case, at {day.time(step.time)} from {step.airport}: {step.sentence}."
            for step in recovery.standing()
        ),
        forecast_words(day),
        *([f"In all, the day has {totals}."] if totals else []),
        *decisions(result),
        f"As of {zoned_time(day.live.now)}, the clock of all these times. "
        f"Solved in {result.solve_seconds:.1f} s.",
        proof(result),
        *(f"Assumption: {sentence}" for sentence in result.assumptions),
        *(f"Warning: {warning}" for warning in result.warnings),
    ]
    return "\n".join(lines)


def _rest(day: Day, orders: list[Order]) -> Iterator[str]:
    if orders:
        yield ""
        yield (
            f"The report and the workbook have {counted(len(orders), 'more action')}. "
            f"The first is due at {day.time(orders[0].deadline)}."
        )


def _order_lines(day: Day, order: Order) -> Iterator[str]:
    yield ""
    yield f"{'Needed. ' * order.is_needed}{deadline(day, order)}. {order.title}: {order.gain}."
    for step in order.steps:
        yield f"  {day.time(step.time)} {step.airport or '-'}  {step.sentence}"
    if order.touched:
        yield f"  {order.touched}"
    if order.held:
        yield f"  It holds up {listed(map(held_words, order.held), most=6)}."
