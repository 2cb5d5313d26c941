"""The examples of Ilhan and Karabacak (2015). The ratios were computed in floats by separate code."""

import pytest
from samples import example

import certdwell

TABLE = {
    "complete": (6.966899508, ("A0", "A3"), 7, 7),
    "ring": (4.640040612, ("A0", "A1", "A2", "A3"), 4, 4),
    "A0->A3->A2->A1->A0": (4.305961, ("A0", "A3", "A2", "A1"), 1, 1),
    "two-sided-ring": (6.966899508, ("A0", "A3"), 7, 7),
}


@pytest.mark.parametrize("edges", TABLE)
def test_example_1(edges):
    ratio, cycle, lmi, least = TABLE[edges]
    system = example("example1.json", edges=edges)
    jordan, exact = certdwell.certify(system, "jordan"), certdwell.certify(system)
    for result in (jordan, exact):
        assert float(result.cycle_ratio.upper) == pytest.approx(ratio, rel=1e-9)
        assert 0 < result.cycle_ratio.upper - result.cycle_ratio.lower < 1e-25
        assert result.critical_cycle == cycle
    assert float(jordan.average_dwell_time) == pytest.approx(ratio, rel=1e-9)
    assert exact.average_dwell_time <= jordan.average_dwell_time
    assert (jordan.dwell_time, exact.dwell_time, exact.optimal) == (int(ratio) + 1, least, True)
    assert [certdwell.certify(system, method).dwell_time for method in ("morse", "lmi")] == [7, lmi]


def test_example_2():
    system = example("example2.json")
    rows = {row.method: row for row in certdwell.compare(system).methods}
    assert {method: row.dwell_time for method, row in rows.items()} == {
        "jordan": 8,
        "scaled": 7,
        "bauer": 7,
        "morse": 6,
        "lmi": 1,
        "exact": 1,
    }
    assert float(rows["jordan"].average_dwell_time) == pytest.approx(9.88483063)
    assert float(certdwell.certify(system, "scaled").cycle_ratio.upper) == pytest.approx(6.297974316, rel=1e-6)
    bauer = certdwell.certify(system, "bauer")
    assert float(bauer.bauer_ratio) == pytest.approx(7.909442945, rel=1e-8)
    assert bauer.cycle_ratio.upper <= bauer.bauer_ratio
