import functools
import pickle
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from fdr_core.caching import Cache, cached, cached_property, is_cached


def test_two_instances_compute_a_property_at_the_same_time_and_only_once():
    both_inside, calls = threading.Barrier(2), []

    class Slow:
        @cached_property
        def value(self):
            calls.append(self)
            return both_inside.wait(timeout=10)

    instances = [Slow(), Slow()]
    with ThreadPoolExecutor(2) as pool:
        values = list(pool.map(lambda instance: instance.value, instances))
    assert sorted(values) == [0, 1]
    assert [instance.value for instance in instances] == values
    assert len(calls) == 2


class Owner:
    def __init__(self):
        self.calls = []


def record(owner, first, second=2):
    owner.calls.append(second)
    return Owner()


@cached
def scaled(owner, by, plus=0):
    owner.calls.append((by, plus))
    return [by, plus]


def test_a_function_runs_once_for_each_owner_and_set_of_arguments():
    one, other = Owner(), Owner()
    assert scaled(one, 3) is scaled(one, 3, 0) is scaled(one, plus=0, by=3) is not scaled(other, 3)
    assert (scaled(one, 3, 1), scaled(one, 3)) == ([3, 1], [3, 0])
    assert one.calls == [(3, 0), (3, 1)]
    assert (is_cached(scaled, one, 3, 1), is_cached(scaled, one, 4, 1)) == (True, False)


def test_each_slot_holds_only_its_latest_result():
    cache, owner = Cache(), Owner()
    first, beside = (weakref.ref(cache.latest(record, owner, 1, 1, slot=slot)) for slot in "ab")
    assert cache.latest(record, owner, 1, 1, slot="a") is first()
    cache.latest(record, owner, 1, 2, slot="a")
    assert (first(), beside() is None, owner.calls) == (None, False, [1, 1, 2])


def test_a_key_keeps_no_argument_alive_and_no_new_object_passes_for_a_dead_one():
    cache, owner = Cache(), Owner()
    for _ in range(20):
        argument = Owner()
        cache.latest(record, owner, (argument,))
        gone = weakref.ref(argument)
        del argument
        assert gone() is None
    assert len(owner.calls) == 20


@pytest.mark.parametrize("function", [lambda *_: 0, functools.partial(record, second=1), Owner().__init__])
def test_a_function_that_could_hide_an_input_is_refused(function):
    with pytest.raises(TypeError, match="pass all that it uses"):
        Cache().latest(function, Owner(), 1)


def test_an_object_can_say_what_stands_for_it_in_a_key():
    class Named:
        cache_key = ("the same", 1)

    cache, owner = Cache(), Owner()
    assert cache.latest(record, owner, Named()) is cache.latest(record, owner, Named())


def test_an_argument_that_can_change_is_refused():
    with pytest.raises(TypeError, match="A list can change"):
        Cache().latest(record, Owner(), [1])


def test_a_pickle_leaves_the_results_behind():
    owner = Owner()
    scaled(owner, 3)
    copy = pickle.loads(pickle.dumps(owner))
    assert not is_cached(scaled, copy, 3, 0)
    assert scaled(copy, 3) == [3, 0]
