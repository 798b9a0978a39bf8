"""Work that a run leaves to other threads is done in order, and none of its faults is lost."""

import errno
import threading
import time
from functools import partial

import pytest

from hawse.pipeline.model import meanwhile
from hawse.pipeline.write.background import background, later, whenever


def full_disk():
    raise OSError(errno.ENOSPC, "No space left on device")


def test_a_block_ends_once_its_jobs_are_done_in_their_order():
    go, done = threading.Event(), []
    with background():
        later(lambda: done.append(go.wait(60)))
        later(lambda: done.append("second"))
        assert done == []
        go.set()
    assert done == [True, "second"]


def test_a_job_that_needs_no_other_is_done_once_by_the_thread_that_is_free():
    go, done = threading.Event(), []
    with background():
        later(lambda: go.wait(60))
        result = whenever(lambda: done.append(threading.current_thread()) or go.set() or "packed")
    assert (done, result()) == ([threading.current_thread()], "packed")


def test_a_thread_that_works_ahead_leaves_what_it_has_not_begun():
    begun, done = threading.Event(), []
    before = set(threading.enumerate())
    with meanwhile.doing([begun.set, *[partial(time.sleep, 0.05)] * 1000, lambda: done.append(1)]):
        assert begun.wait(60)
    assert done == []
    assert set(threading.enumerate()) <= before


def test_the_fault_of_a_job_that_nobody_waits_for_is_raised_and_no_thread_is_left():
    before = set(threading.enumerate())
    with pytest.raises(OSError, match="No space"), background():
        later(full_disk)
    assert set(threading.enumerate()) <= before


def test_without_a_background_a_job_is_done_at_once():
    with pytest.raises(OSError, match="No space"):
        later(full_disk)


def test_work_on_offer_is_done_during_a_wait_and_its_fault_stops_no_reading():
    done, begun = [], threading.Event()

    def work():
        done.append(threading.current_thread())
        begun.set()
        full_disk()

    with meanwhile.offering(work):
        assert done == []
        with meanwhile.waiting():
            assert begun.wait(60)
    with meanwhile.waiting():
        pass
    assert len(done) == 1
    assert done[0] is not threading.current_thread()
