import math
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from reported import JUMPS, KINDS, NO_TWO_MISSES, SCALARS, TASK, checked
from samples import EXAMPLES, ROOT, SHEARS, random_system

import certdwell
from certdwell import plots
from certdwell.results.figures.style import RED

EXAMPLE = ROOT / "certificates/example1.cert.json"


def drawn(plot, source, **options):
    ax = Figure((4.6, 4), layout="constrained").subplots()
    assert plot(source, ax, **options) is ax
    return ax


def words(ax):
    return [text.get_text() for text in ax.texts]


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def test_the_plots_of_a_certificate():
    graph = drawn(plots.plot_graph, EXAMPLE)
    assert {text.get_text() for text in graph.texts if text.get_color() == RED} == {"1.22", "1.07"}
    assert sorted(drawn(plots.plot_eigenvalues, EXAMPLE).lines[-1].get_xdata()) == pytest.approx([-0.4, 0.6, 0.6])
    growing, decaying, envelope = (line.get_ydata() for line in drawn(plots.plot_trajectories, EXAMPLE).lines)
    assert growing[-1] > 1 > envelope[-1] > decaying[-1]


def test_a_plain_system_is_drawn_from_any_source():
    for source in (SHEARS, np.array(SHEARS), {"modes": SHEARS}, certdwell.SwitchedSystem(SHEARS)):
        assert words(drawn(plots.plot_graph, source)) == ["A1", "A2"]
    ring = drawn(plots.plot_graph, EXAMPLES / "example1.json", edges="ring", stays={"A0": [2, 5]})
    assert len(ring.lines) == 4 and "stay 2 to 5" in words(ring)
    assert [line.is_dashed() for line in drawn(plots.plot_graph, JUMPS).lines] == [True]


@pytest.mark.parametrize("source", ["50 modes", "average", "automaton", EXAMPLE, random_system(0, 8, 1)])
def test_no_labels_overlap(source):
    ax = drawn(plots.plot_graph, checked(source) if source in KINDS else source)
    FigureCanvasAgg(ax.figure).draw()
    labels = [text for text in ax.texts if text.get_rotation_mode() != "anchor"]  # the others lie along radii
    labels += ax.get_legend().get_texts() if ax.get_legend() else []
    boxes = [text.get_window_extent().padded(-1) for text in labels]
    assert len(boxes) >= 2 and not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_many_modes_are_all_named_and_the_critical_gains_are_listed():
    found = checked("50 modes")
    ax = drawn(plots.plot_graph, found)
    assert words(ax) == list(found.document["problem"]["modes"])
    assert {label.split()[0] for label in legend(ax)} == set(found.critical_cycle)


def test_an_automaton_shows_its_states_and_the_path_of_the_witness():
    ax = drawn(plots.plot_graph, certdwell.rate(SCALARS, automaton=NO_TWO_MISSES))
    assert words(ax)[:2] == ["ready", "late"]
    assert sorted(line.get_linewidth() > 1 for line in ax.lines) == [False, True, True]
    small = drawn(plots.plot_graph, TASK, constraint={"mode": "miss", "at_most": 1, "in_any": 3})
    assert words(small)[:3] == ["HH", "HMH", "HHM"]


def test_a_huge_automaton_is_never_built(monkeypatch):
    monkeypatch.setattr("certdwell.model.plant.automaton_of", None)
    system = certdwell.SwitchedSystem(SCALARS, constraint={"mode": "miss", "at_most": 10, "in_any": 20})
    assert words(drawn(plots.plot_graph, system)) == ["hit", "miss", "≤ 10 in 20"]
    logs = drawn(plots.plot_trajectories, system).lines[0].get_ydata()
    assert logs[20] == pytest.approx(10 * math.log10(1.5))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if "unstable" not in kind and "large" not in kind])
def test_the_envelope_is_above_the_signal_that_it_is_drawn_for(kind):
    *runs, last = drawn(plots.plot_trajectories, checked(kind)).lines
    assert last.is_dashed() == (kind not in ("refuted", "audited average"))
    if last.is_dashed():
        logs = np.array(runs[-1].get_ydata())
        assert (logs <= last.get_ydata()[: len(logs)] + 1e-12).all()


@pytest.mark.parametrize("kind", ["window", "jumps", "polytopes", "longest", "large constraint", "refuted"])
def test_the_simulated_witness_grows_as_was_proved(kind):
    witness = checked(kind).witness
    line = drawn(plots.plot_trajectories, checked(kind)).lines[0]
    periods = line.get_xdata()[-1] / float(sum(time for _, time in witness.stays))
    assert 10 ** (line.get_ydata()[-1] / periods) == pytest.approx(float(witness.growth), rel=1e-3)


def test_a_given_signal_and_start_are_simulated():
    signal = [("A1", 4), ("A2", 5)]
    run, envelope = drawn(plots.plot_trajectories, certdwell.certify(SHEARS), start=[3, 4], signal=signal).lines
    end = np.linalg.matrix_power(SHEARS[1], 5) @ np.linalg.matrix_power(SHEARS[0], 4) @ [3, 4]
    assert list(run.get_xdata()) == list(range(10)) and envelope.is_dashed()
    assert 10 ** run.get_ydata()[-1] == pytest.approx(np.linalg.norm(end) / 5)
    steps = drawn(plots.plot_trajectories, SHEARS, start=np.array([[3], [4]]), signal=["A1"] * 4 + ["A2"] * 5)
    assert list(steps.lines[0].get_ydata()) == list(run.get_ydata())


@pytest.mark.parametrize(
    ("kind", "signal", "rule"),
    [
        ("per mode", [("A2", 8), ("A1", 2)], "after only 8 steps"),
        ("longest", [("hit", 4), ("miss", 3)], "outlasts"),
        ("automaton", [("hit", 1), ("miss", 2)], "does not allow miss"),
    ],
)
def test_a_signal_that_breaks_a_rule_gets_no_envelope(kind, signal, rule):
    ax = drawn(plots.plot_trajectories, checked(kind), signal=signal)
    assert len(ax.lines) == 1 and rule in legend(ax)[0]


def test_a_state_that_vanishes_is_said_to():
    ax = drawn(plots.plot_trajectories, [[[0, 1], [0, 0]]], start=[0, 1])
    assert "0 from t = 2" in legend(ax)[0] and np.isfinite(ax.get_ylim()).all()


@pytest.mark.parametrize("kind", ["average", "audited average", "jumps"])
def test_the_line_of_the_average_is_above_the_cycles_and_crosses_one_at_the_average(kind):
    found = checked(kind)
    _, cycles, line, *_ = drawn(plots.plot_average, found).lines
    means, growths = cycles.get_data()
    assert len(means) > 20 and (growths <= np.interp(means, *line.get_data()) + 1e-9).all()
    assert np.interp(float(found.average_dwell_time), *line.get_data()) == pytest.approx(0, abs=1e-3)


def test_the_witness_of_the_average_is_marked_apart():
    found = checked("average")
    ax = drawn(plots.plot_average, found)
    (mean,), (growth,) = ax.lines[-1].get_data()
    assert mean == pytest.approx(float(found.average_lower_bound)) and 0 < growth < 0.01
    assert "illustration" in legend(ax)[0] and "checked witness" in legend(ax)[-1]


@pytest.mark.parametrize(
    ("plot", "source", "options", "cause"),
    [
        (plots.plot_trajectories, SHEARS, {"start": [1, 2, 3]}, "2 real numbers"),
        (plots.plot_trajectories, SHEARS, {"start": [1j, 1]}, "2 real numbers"),
        (plots.plot_trajectories, SHEARS, {"start": "north"}, "2 real numbers"),
        (plots.plot_trajectories, SHEARS, {"start": [0, 0]}, "not 0"),
        (plots.plot_trajectories, SHEARS, {"start": [math.nan, 1]}, "finite"),
        (plots.plot_trajectories, SHEARS, {"signal": [("A3", 2)]}, "no mode 'A3'"),
        (plots.plot_trajectories, ROOT / "certificates/graph.cert.json", {}, "plain graph"),
        (plots.plot_average, SHEARS, {}, "nothing about an average"),
        (plots.plot_graph, EXAMPLE, {"edges": "ring"}, "do not apply"),
        (plots.plot_graph, "missing.json", {}, "cannot be read"),
        (plots.plot_graph, EXAMPLE.read_text().replace('"dwell_time": 7', '"dwell_time": 6'), {}, "nothing to plot"),
    ],
    ids=range(11),
)
def test_what_cannot_be_plotted_is_refused(plot, source, options, cause):
    with pytest.raises(certdwell.InputError, match=cause):
        drawn(plot, source, **options)
