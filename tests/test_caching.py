"""Callers on several threads share one call. Events put the threads in order, so nothing here is timed."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from fleetdash.caching import cached, frozen_property, in_passing
from fleetdash.errors import InputError
from fleetdash.progress import CancelledError, Progress, advance, watching

PATIENCE = 60


class Caller(Progress):
    """A call looks at its caller's signal once that caller is among those waiting."""

    def __init__(self):
        super().__init__()
        self.is_waiting = threading.Event()

    def signal(self):
        self.is_waiting.set()
        return super().signal()

    def call(self, function):
        with watching(self):
            return function()


@pytest.fixture
def two_callers():
    """Both are in one call of a fit, which ends with `ending` once it is let go."""
    calls, go, ending = [], threading.Event(), [object]

    @cached(2)
    def fit():
        calls.append(1)
        advance()
        assert go.wait(PATIENCE)
        advance(0.5)
        return ending[0]()

    with ThreadPoolExecutor(2) as pool:
        callers, outcomes = [Caller(), Caller()], []
        for caller in callers:
            outcomes.append(pool.submit(caller.call, fit))
            assert caller.is_waiting.wait(PATIENCE)
        yield fit, callers, outcomes, calls, go, ending
        go.set()


def test_two_callers_get_one_result_and_both_see_its_progress(two_callers):
    _, callers, (first, second), calls, go, _ = two_callers
    go.set()
    assert first.result(PATIENCE) is second.result(PATIENCE)
    assert (calls, [each.share for each in callers]) == ([1], [0.5, 0.5])


@pytest.mark.parametrize("leaving", [0, 1])
def test_a_call_goes_on_for_whichever_caller_stays(two_callers, leaving):
    fit, callers, outcomes, calls, go, _ = two_callers
    callers[leaving].cancel()
    go.set()
    assert isinstance(outcomes[leaving].exception(PATIENCE), CancelledError)
    assert outcomes[1 - leaving].result(PATIENCE) is fit()
    assert calls == [1]


def test_a_call_stops_when_all_have_left_and_is_not_remembered(two_callers):
    fit, callers, outcomes, calls, go, ending = two_callers
    ending[0] = lambda: calls.append("ended")
    for caller in callers:
        caller.cancel()
    go.set()
    assert [type(each.exception(PATIENCE)) for each in outcomes] == [CancelledError] * 2
    fit()
    assert calls == [1, 1, "ended"]


def test_a_refusal_reaches_both_callers(two_callers):
    _, _, outcomes, calls, go, ending = two_callers

    def refuse():
        raise InputError("No limit is set.")

    ending[0] = refuse
    go.set()
    assert ([str(each.exception(PATIENCE)) for each in outcomes], calls) == (["No limit is set."] * 2, [1])


def test_the_result_used_longest_ago_is_dropped():
    calls = []
    remember = cached(2)(calls.append)
    for each in "abacab":
        remember(each)
    assert calls == list("abcb")


def test_work_in_passing_is_cached_for_its_own_length_and_pushes_nothing_out():
    calls = []
    remember = cached(1)(calls.append)
    remember("a")
    with in_passing():
        for each in "bcb":
            remember(each)
    for each in "ab":
        remember(each)
    assert calls == list("abcb")


def test_one_objects_slow_property_does_not_hold_up_anothers():
    both = threading.Barrier(2, timeout=PATIENCE)

    class Curve:
        @frozen_property
        def place(self):
            return both.wait()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(lambda curve: curve.place, [Curve(), Curve()])) == [0, 1]
