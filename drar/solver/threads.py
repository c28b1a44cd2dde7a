"""The threads that the search may use."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from drar.solver import tuning
from drar.solver.watch import Watch

_Task = TypeVar("_Task")
_Answer = TypeVar("_Answer")


class Threads(ThreadPoolExecutor):
    """The caller's own is one of the `count`, so with a count of 1 no thread is ever started."""

    def __init__(self, count: int, watch: Watch) -> None:
        super().__init__(count)
        self._count, self._watch = count, watch

    def each(
        self, run: Callable[[_Task], _Answer], tasks: Sequence[_Task], work: int
    ) -> list[_Answer]:
        """The answers in the tasks' order. Looks at the clock between tasks."""
        answers: dict[int, _Answer] = {}
        waiting = list(enumerate(tasks))[::-1]

        def take_next() -> bool:
            try:
                number, task = waiting.pop()
            except IndexError:
                return False
            answers[number] = run(task)
            return True

        def take_all() -> None:
            while take_next():
                pass

        others = min(self._count, len(tasks)) - 1 if work >= tuning.WORTH_A_THREAD else 0
        running = [self.submit(take_all) for _ in range(others)]
        try:
            while take_next():
                self._watch.check()
        finally:
            waiting.clear()
            for other in running:
                other.result()
        return [answers[number] for number in range(len(tasks))]
