"""What a route pays whatever the delays. The LP and the evaluator both price it here."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from drar.problem.schedule import Schedule
from drar.runtime.arrays import Floats, Ints
from drar.runtime.compiling import step
from drar.runtime.ragged import offsets
from drar.runtime.references import by_reference
from drar_documents.request import ModelSettings


@by_reference
class Fees(NamedTuple):
    connection: float
    """For every connection. With `reward`, it makes up the penalty for a new one."""
    first_favoured: Ints
    """By flight: the outbound flights that earn a reward if they follow it."""
    favoured: Ints
    reward: Floats
    wished: Floats
    """By flight, like the next two: paid, and then won back by a preferred connection's reward."""
    tail_change: Floats
    cancel: Floats
    """Infinite if it must be flown."""
    move: float
    second_moved: float
    minutes_for_money: float
    waste: float = 1e-5
    """For the waste of checks, a hold, and a passenger who is moved. This much only breaks ties."""

    @classmethod
    def of(cls, schedule: Schedule, model: ModelSettings) -> "Fees":
        rewards = defaultdict(float, schedule.preferred)
        for link in schedule.current_connections if model.change_penalty else ():
            rewards[link] += model.change_penalty
        links = np.array(sorted(rewards), dtype=np.int64).reshape(-1, 2)
        planned = np.array([bool(names) for names in schedule.current_aircraft], dtype=bool)
        wished = np.zeros(len(planned))
        for (_, outbound), minutes in schedule.preferred.items():
            wished[outbound] += minutes
        retiming = schedule.windows.rules if schedule.windows else None
        return cls(
            connection=float(model.change_penalty),
            first_favoured=offsets(np.bincount(links[:, 0], minlength=len(planned))),
            favoured=links[:, 1].copy(),
            reward=np.array([rewards[link] for link in sorted(rewards)], dtype=np.float64),
            wished=wished,
            tail_change=planned * float(model.tail_change_penalty),
            cancel=wished + (schedule.live.cancel_penalty if schedule.live else np.inf),
            move=float(retiming.move_penalty) if retiming else 0.0,
            second_moved=retiming.minute_penalty / 60 if retiming else 0.0,
            minutes_for_money=1 / (model.cost_per_delay_minute or np.inf),
        )


@step
def connection_fee(fees: Fees, inbound: int, outbound: int) -> float:
    for link in range(fees.first_favoured[inbound], fees.first_favoured[inbound + 1]):
        if fees.favoured[link] == outbound:
            return fees.connection - float(fees.reward[link])
    return fees.connection


@step
def flight_fee(fees: Fees, flight: int, shift: int, money: float, is_home: bool) -> float:
    """`money` is what its aircraft costs above the cheapest, and `is_home` that it is planned."""
    fee = fees.wished[flight] + money * fees.minutes_for_money
    fee += fees.move + fees.second_moved * abs(shift) if shift else 0.0
    return float(fee if is_home else fee + fees.tail_change[flight])
