"""Work is counted before it is done, the same way each time and in each thread."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from costly import COSTLY, LARGEST, encoded
from forging import MINIMUM, RATIO, edited

from certdwell import checker
from certdwell.checker import Exhausted, work
from certdwell.checker.expressions import parse_entry

SMALL = 1_000_000
SLOW = encoded(edited(RATIO, "weights.0.precision", 6000))


@pytest.fixture
def small_allowance(monkeypatch):
    monkeypatch.setattr(work, "BASE_UNITS", SMALL)
    monkeypatch.setattr(work, "UNITS_PER_REPORT", SMALL // 100)


def reports(data, allowance=100):
    seen = []
    checker.verify(data, allowance, lambda *report: seen.append(report))
    return seen


@pytest.mark.parametrize("name", COSTLY)
def test_each_kind_of_work_is_counted(name, small_allowance):
    data = encoded(COSTLY[name]())
    assert len(data) <= LARGEST
    with pytest.raises(Exhausted, match="--allowance 10$"):
        checker.verify(data)


def test_the_default_allowance_stops_a_costly_step_before_it_is_taken():
    with pytest.raises(Exhausted, match="claim 1 of 1 needs more work"):
        checker.verify(encoded(COSTLY["an ill-conditioned basis"]()))


def test_the_allowance_can_be_raised_and_grows_with_the_file(small_allowance):
    with pytest.raises(Exhausted):
        checker.verify(SLOW)
    checker.verify(SLOW, allowance=10)
    checker.verify(SLOW + b" " * 110_000)


def test_a_long_check_reports_its_progress(small_allowance):
    stages, spent, allowed = zip(*reports(SLOW), strict=True)
    assert stages[-1] == "claim 1 of 1" and set(allowed) == {100 * SMALL}
    assert len(spent) > 5 and list(spent) == sorted(set(spent))


def test_a_quick_check_reports_nothing():
    assert reports(encoded(MINIMUM)) == []


def test_the_count_is_the_same_each_time_and_in_each_thread(small_allowance):
    alone = reports(SLOW)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(reports, [SLOW] * 4)) == [alone] * 4


def test_nothing_is_counted_after_a_check(small_allowance):
    with pytest.raises(Exhausted):
        checker.verify(SLOW)
    assert parse_entry("cos(1) +- 2")[1] == 2
