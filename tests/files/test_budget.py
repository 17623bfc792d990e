import contextlib
import threading

import pytest

from fdr_explorer.files.budget import Budget, NoRoomError, foresee_work
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study

MB = 2**20


def test_a_table_that_finds_no_room_is_read_once_there_is_some():
    used, computed = [90 * MB], ComputedStudy(Study.of_file("p.csv", b"p\n" + b"0.5\n" * 200_000))
    budget = Budget(100 * MB, lambda: used[0])
    with pytest.raises(NoRoomError), budget.job():
        _ = computed.readings
    used[0] = 40 * MB
    with budget.job():
        assert computed.readings[0].table.n_rows == 200_000


def test_small_work_goes_on_when_the_server_is_full():
    budget = Budget(100 * MB, lambda: 200 * MB)
    with budget.job():
        assert ComputedStudy(Study.of_file("p.csv", b"p\n0.5\n")).readings[0].table.n_rows == 1
        assert not budget.is_busy


def test_small_calculations_add_up():
    with Budget(100 * MB, lambda: 200 * MB).job():
        foresee_work(100_000)
        with pytest.raises(NoRoomError):
            foresee_work(100_000)


def test_no_more_is_freed_than_is_needed_and_nothing_for_what_can_never_fit():
    idle = [30 * MB] * 3
    budget = Budget(100 * MB, lambda: 10 * MB + sum(idle), lambda: bool(idle.pop() and idle), at_rest=10 * MB)
    with pytest.raises(NoRoomError):
        budget.find_room(95 * MB, for_table=False)
    assert len(idle) == 3
    assert (budget.find_room(40 * MB, for_table=False), len(idle)) == (True, 1)


def test_the_last_of_the_budget_is_kept_for_work_on_tables_that_are_in():
    budget = Budget(100 * MB, lambda: 70 * MB)
    assert budget.find_room(20 * MB, for_table=False)
    with pytest.raises(NoRoomError):
        budget.find_room(20 * MB, for_table=True)


@pytest.mark.parametrize(("megabytes", "order"), [(40, ["second", "first"]), (60, ["first", "second"])])
def test_a_large_job_waits_for_another_only_if_both_would_not_fit(megabytes, order):
    budget, events, has_asked = Budget(100 * MB, lambda: 0), [], threading.Event()

    def second():
        with budget.job(lambda: contextlib.nullcontext(has_asked.set())) as job:
            job.claim(megabytes * MB)
            events.append("second")
        has_asked.set()

    with budget.job() as job:
        job.claim(60 * MB)
        (thread := threading.Thread(target=second)).start()
        assert has_asked.wait(30)
        events.append("first")
    thread.join()
    assert (events, budget.is_busy) == (order, False)


def test_two_jobs_that_both_want_more_do_not_wait_for_each_other():
    budget, both_have_begun, ended = Budget(100 * MB, lambda: 0, patience_seconds=20), threading.Barrier(2), []

    def grow():
        with budget.job() as job:
            job.claim(40 * MB)
            both_have_begun.wait(30)
            job.claim(80 * MB)
            ended.append(job)

    (thread := threading.Thread(target=grow)).start()
    grow()
    thread.join()
    assert len(ended) == 2
