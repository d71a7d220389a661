import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from udec_tb.checking.matching import NEVER, Difference, Fault, Items, Matching

ADDRESSES = np.array([30, 10, 20])
ITERATIONS, END = 3, 900
VALUES = np.arange(ITERATIONS * 3 * 2).reshape(ITERATIONS, 3, 2)
PLACES = list(np.ndindex(ITERATIONS, 3))


def faithful(places=PLACES):
    return [(ADDRESSES[item], *VALUES[iteration, item]) for iteration, item in places]


def match(records):
    """Record n is seen in cycle 100 + n."""
    table = np.array(records, dtype=np.int64).reshape(-1, 3)
    seen = Items(table[:, 0], table[:, 1:])
    return Matching(Items(ADDRESSES, VALUES), seen, 100 + np.arange(len(table)))


def difference(records, due=END):
    return match(records).first_difference(np.full((ITERATIONS, 3), due))


@given(st.permutations([0, 1, 2] * ITERATIONS))
def test_items_may_overtake_each_other_even_across_iterations(items):
    places = [(items[:n].count(item), item) for n, item in enumerate(items)]
    assert difference(faithful(places)) is None
    matching = match(faithful(places))
    assert [matching.records[place] for place in places] == list(range(9))
    assert [matching.cycles[place] for place in places] == list(range(100, 109))


@pytest.mark.parametrize("column", [1, 2])
@pytest.mark.parametrize("record", range(9))
def test_a_wrong_value_in_any_column(record, column):
    records = np.array(faithful())
    records[record, column] += 1
    assert difference(records) == Difference(Fault.WRONG, 100 + record, *PLACES[record], record)


@pytest.mark.parametrize("record", range(9))
def test_a_lost_record_is_missing_from_its_own_iteration(record):
    records = faithful()
    del records[record]
    assert difference(records) == Difference(Fault.MISSING, END, *PLACES[record], None)


@pytest.mark.parametrize("record", range(9))
def test_a_repeated_record_is_surplus(record):
    records = faithful()
    records.insert(record, records[record])
    found = difference(records)
    assert (found.fault, found.item, found.record) == (Fault.SURPLUS, PLACES[record][1], record + 1)


@pytest.mark.parametrize("address", [5, 15, 35])
def test_an_address_that_was_never_predicted_is_surplus(address):
    assert difference([*faithful(), (address, 0, 1)]) == Difference(Fault.SURPLUS, 109, 0, None, 9)


def test_an_item_may_not_overtake_itself():
    records = faithful()
    records[0], records[3] = records[3], records[0]
    assert difference(records) == Difference(Fault.WRONG, 100, 0, 0, 0)


def test_silence_is_a_difference():
    assert difference([]) == Difference(Fault.MISSING, END, 0, 0, None)


def test_a_frame_cut_short_may_lack_records_but_those_seen_must_be_right():
    assert difference([], due=NEVER) is None
    assert difference(faithful()[:4], due=NEVER) is None
    assert difference([*faithful()[:4], (10, -1, -1)], due=NEVER).fault is Fault.WRONG


@pytest.mark.parametrize(("due", "fault"), [(103, Fault.MISSING), (105, Fault.WRONG)])
def test_of_two_differences_the_earlier_is_reported(due, fault):
    records = faithful()[:-1]
    records[4] = (10, -1, -1)
    assert difference(records, due).fault is fault
