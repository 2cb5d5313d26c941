"""A script past a limit is refused, and the limit is named."""

import pytest
from readers.scripts.reading import read

from certdwell import InputError

NUMPY = "import numpy as np\n"
HEAVY = "for k = 1:3\n  A{k} = ones(30) * ones(30) / (1000 * k);\nend"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("s.m", "A1 = zeros(1e5);"),
        ("s.m", "A1 = eye(2); A1(1e6, 1e6) = 1;"),
        ("s.m", "A1 = 1:1e12;"),
        ("s.m", "A1 = ones(400) * ones(400);"),
        ("s.m", "A1 = eye(2) * 9^9^9^9^9;"),
        ("s.m", "A1 = eye(2) * 1e999999999;"),
        ("s.m", "A1 = [2 1; 1 1]^1e9;"),
        ("s.m", "A1 = 2 * expm(1e9 * [1 1; 1 0]);"),
        ("s.m", "A1 = eye(2);\nfor k = 1:99, A1 = [A1 A1; A1 A1]; end"),
        ("s.m", "A1 = f(1);\nfunction y = f(x), y = f(x); end"),
        ("s.m", "A1 = " + "(" * 99),
        ("s.m", "if 1\n" * 99),
        ("s.m", "%" * (5 << 20)),
        ("s.m", HEAVY),
        ("s.py", NUMPY + "A1 = np.zeros((10**5, 10**5))"),
        ("s.py", NUMPY + "A1 = np.eye(2) * 9**9**9"),
        ("s.py", NUMPY + "A1 = np.array([[1.0] * 10**9])"),
        ("s.py", NUMPY + "A1 = np.array([[i for i in range(10**5)] for j in range(10**5)])"),
        ("s.m", "A1 = inv(ones(200) + eye(200));"),
        ("s.py", NUMPY + "A1 = np.eye(2) * 0x" + "f" * 5000),
        ("s.py", "x = 1\n" * 30_000),
        ("s.py", "#" * (2 << 20)),
    ],
    ids=lambda value: value[-30:],
)
def test_past_a_limit(name, text):
    with pytest.raises(InputError, match="limit"):
        read(name, text)


@pytest.mark.parametrize("name", ["s.m", "s.py"])
def test_an_endless_expression(name):
    with pytest.raises(InputError, match="too long or nested too deeply"):
        read(name, "A1 = 1" + " + 1" * 5000)


def test_a_loop_that_leads_to_the_named_modes_may_take_more_steps():
    system, _ = read("s.m", HEAVY, "A")
    assert len(system.names) == 3
