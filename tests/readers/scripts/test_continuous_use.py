"""A script that integrates its modes means them in continuous time, even where their eigenvalues do not show it."""

import warnings

import pytest
from readers.scripts.reading import read

import certdwell

PAIR = "A1 = [0 0.5; 0 -0.1]; A2 = [0.1 0.1; -0.5 -0.2];\n"
ARRAYS = "import numpy as np, scipy\nA1 = np.array([[0, 0.5], [0, -0.1]]); A2 = np.array([[0.1, 0.1], [-0.5, -0.2]])\n"
SIMULATION = PAIR + "for k = 1:9\n  [t, x] = ode45(@(t, x) A1*x, [0 1], [1; 1]);\nend\n"


@pytest.mark.parametrize(
    ("name", "text", "sign"),
    [
        ("p.m", SIMULATION, "line 3: ode45"),
        ("p.m", PAIR + "P = lyap(A2', eye(2));", "line 2: lyap"),
        ("p.py", ARRAYS + "run = scipy.integrate.solve_ivp(lambda t, x: A1 @ x, (0, 1), [1, 1])", "line 3: solve_ivp"),
    ],
)
def test_a_continuous_time_routine_gets_a_warning(name, text, sign):
    system, [warning] = read(name, text)
    assert system.time == "discrete" and warning.startswith(f"{sign} works in continuous time")


@pytest.mark.parametrize("more", ["time = 'continuous';", "time = 'discrete';", "P = dlyap(A1', eye(2));"])
def test_the_script_may_settle_it(more):
    assert read("p.m", SIMULATION + more)[1] == []


@pytest.mark.parametrize("option", [{"time": "continuous"}, {"time": "discrete"}, {"sample_time": 0.1}])
@pytest.mark.parametrize("text", [SIMULATION, PAIR + "flow = expm(A1*2);"])
def test_an_option_settles_it(tmp_path, text, option):
    (tmp_path / "p.m").write_text(text)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        certdwell.load(tmp_path / "p.m", **option)
    assert not [item for item in caught if "continuous" in str(item.message)]
