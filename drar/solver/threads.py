"""The threads that the search may use."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from drar.arrays import Ints


class Threads(ThreadPoolExecutor):
    """The caller's own is one of the `count`, so with a count of 1 no thread is ever started."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self.count = count

    def total(self, run: Callable[[Ints], int], shares: Sequence[Ints]) -> int:
        """Runs the shares side by side, and adds up what they return."""
        others = [self.submit(run, share) for share in shares[1:]]
        return run(shares[0]) + sum(other.result() for other in others)
