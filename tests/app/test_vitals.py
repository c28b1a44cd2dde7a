"""How a supervisor judges pulses, and how a worker learns of its predecessors' crashes."""

import os
from datetime import timedelta

import pytest
from sqlalchemy import update

from drar_app.jobs.tables import WorkerRow, now
from drar_app.monitoring.roster import RosterEntry, troubles_of_live_workers
from drar_app.monitoring.vitals import PULSE, PULSE_SECONDS, Sign, Trouble, Vitals
from drar_app.settings import Settings


@pytest.fixture
def vitals():
    return Vitals(Settings(lease_seconds=30, max_attempts=3))


@pytest.fixture
def listen(vitals):
    """Lets seconds pass, in which process 1 keeps sending a sign or is silent."""
    line, other_end = os.pipe()
    os.set_blocking(line, False)

    def run(seconds, sign=None):
        for _ in range(round(seconds / PULSE_SECONDS)):
            if sign:
                os.write(other_end, PULSE.pack(1, sign))
            vitals.listen(line)

    yield run
    os.close(line), os.close(other_end)


def crash(vitals, times):
    for _ in range(times):
        vitals.expect(2)
        vitals.forget(2, crashed=True)


def test_silence_is_reported_before_it_is_ended_and_a_start_may_take_long(vitals, listen):
    vitals.expect(1)
    listen(120)
    assert (vitals.trouble(), vitals.frozen()) == (Trouble.STARTING, [])
    listen(1, Sign.BUSY), listen(14)
    assert vitals.trouble() is None
    listen(2)
    assert (vitals.trouble(), vitals.frozen()) == (Trouble.FROZEN, [])
    listen(15)
    assert vitals.frozen() == [1]


@pytest.mark.parametrize("relief", [(1, Sign.ENDED_JOB), (91, Sign.IDLE)], ids=["a job", "time"])
def test_a_loop_takes_more_crashes_than_one_job_can_cause(vitals, listen, relief):
    crash(vitals, 3), listen(60, Sign.IDLE)
    assert vitals.trouble() is None
    crash(vitals, 1), listen(60, Sign.IDLE)
    assert vitals.trouble() is Trouble.CRASHING
    listen(*relief)
    assert vitals.trouble() is None


def test_crashes_of_whole_workers_add_up_only_if_one_follows_another(store):
    def start():
        entry = RosterEntry(store.sessions, store.settings)
        entry.report(None, crashes := entry.inherited_crashes())
        return crashes

    def all_died(seconds_ago):
        with store.sessions.begin() as session:
            ago = timedelta(seconds=seconds_ago)
            session.execute(update(WorkerRow).values(expires_at=now() - ago))

    assert [start(), start(), start()] == [0, 0, 0]
    assert troubles_of_live_workers(store.sessions, None) == {None}
    assert troubles_of_live_workers(store.sessions, "another machine") == set()
    for expected in (1, 2):
        all_died(1)
        assert troubles_of_live_workers(store.sessions, None) == set()
        assert start() == expected
    all_died(3600)
    assert start() == 0
