"""Which variables of a script are the modes, given what each was computed from."""

import pytest

from certdwell import InputError, InputWarning, SwitchedSystem
from certdwell.readers.workspace import select
from certdwell.readers.workspace.values import Cell, History, Sampled, StateSpace, Unread

pytestmark = pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
UP, LOW, EYE = [["0.5", "2"], ["0", "0.5"]], [["0.5", "0"], ["2", "0.4"]], [["1", "0"], ["0", "1"]]
M, N, ROW = [["0.1", "1"], ["0", "0.2"]], [["0.3", "0"], ["1", "0.4"]], [["1", "2"]]
UNKNOWN = Unread("it is computed by lqr", "line 7")
PAIR = {"A1": UP, "A2": LOW}


def problem(variables, **sources):
    history = History({name: set(names.split()) for name, names in sources.items()})
    return select(variables, None, None, True, history)


def system(variables, **sources):
    return SwitchedSystem(**problem(variables, **sources))


@pytest.mark.parametrize(
    ("others", "sources"),
    [
        ({"B": M, "K": ROW, "Q": EYE, "P": N, "I": EYE, "Id": EYE, "Pi": M, "ans": M}, {}),
        ({"B1": M, "B2": N, "K1": ROW, "K2": ROW, "C": Cell([M, N])}, {}),
        ({"A": M, "B": N, "plant": M}, {"A1": "A B plant", "A2": "A B"}),
        ({"P1": UNKNOWN, "P2": UNKNOWN, "rho1": UNKNOWN, "rho2": UNKNOWN}, {"P1": "A1", "rho1": "A1"}),
        ({"product": M, "M": N}, {"product": "A1 A2", "M": "A1 A2"}),
        ({"A": Cell([UP, LOW]), "Ak": UNKNOWN, "x": UNKNOWN}, {"A": "A1 A2", "Ak": "A A1 A2"}),
        ({"Ao1": M, "Ao2": N}, {"A1": "Ao1", "A2": "Ao2"}),
        ({"F1": M, "F2": N, "time": Unread("linspace", shape=(1, 100)), "constraints": UNKNOWN}, {}),
    ],
)
def test_a_family_among_gains_weights_and_results(others, sources):
    assert problem(PAIR | others, **sources)["modes"] == PAIR


def test_the_closed_loop_wins_with_a_warning():
    with pytest.warns(InputWarning, match="taken to be Acl1, Acl2, not A1, A2 from which they are computed"):
        found = problem(PAIR | {"K": ROW, "Acl1": M, "Acl2": N}, Acl1="A1 K", Acl2="A2 K")
    assert found["modes"] == {"Acl1": M, "Acl2": N}


def test_a_closed_loop_that_is_unknown_never_gives_way_to_the_plant():
    with pytest.raises(InputError, match="variable Acl1: line 7: it is computed by lqr"):
        problem(PAIR | {"K": UNKNOWN, "Acl1": UNKNOWN, "Acl2": UNKNOWN}, Acl1="A1 K", Acl2="A2 K")
    with pytest.raises(InputError, match="variable Tcl1: line 7"):
        problem(PAIR | {"Tcl1": UNKNOWN, "Tcl2": UNKNOWN}, Tcl1="A1", Tcl2="A2")


@pytest.mark.parametrize(
    ("others", "sources"),
    [
        ({"Ad1": M, "Ad2": N}, {}),
        ({"M1": M, "M2": N}, {"M1": "A1", "M2": "A2"}),
        ({"M1": UNKNOWN, "M2": UNKNOWN}, {"M1": "A1", "M2": "A2"}),
        ({"E1": Sampled(UP, "2"), "E2": Sampled(LOW, "2")}, {"E1": "A1", "E2": "A2"}),
        ({"Ainv1": M, "Ainv2": N}, {"Ainv1": "A1", "Ainv2": "A2"}),
        ({"S1": M, "S2": N}, {"S1": "A1 B K", "S2": "A2 B K"}),
        ({"P1": StateSpace(UP, True), "P2": StateSpace(LOW, True)}, {"P1": "A1", "P2": "A2"}),
        ({"Afault": M}, {}),
        ({"Afault": UNKNOWN}, {"Afault": "A1"}),
        ({"fault": M}, {}),
        ({"S": Cell([UP, LOW, M])}, {"S": "A1 A2"}),
    ],
)
def test_a_rival_is_never_passed_over(others, sources):
    with pytest.raises(InputError, match="say which are the modes"):
        problem(PAIR | others, **sources)


def test_modes_with_names_of_their_own():
    variables = {"A": EYE, "Q": EYE, "Ahit": UP, "Amiss": LOW, "t": UNKNOWN}
    assert list(problem(variables, Ahit="A", Amiss="A")["modes"]) == ["Ahit", "Amiss"]
    assert list(problem({"A": UP, "B": LOW, "radius": UNKNOWN}, radius="A B")["modes"]) == ["A", "B"]
    with pytest.raises(InputError, match="--variables A,B$"):
        problem({"A": UP, "B": LOW, "C": M}, C="A B")


def test_a_function_offers_what_it_returns():
    assert list(select({"on": UP, "off": LOW, "A1": M}, None, None, True, History(outputs=["on", "off"]))["modes"]) == [
        "on",
        "off",
    ]


def test_a_nominal_matrix_in_the_family_is_pointed_out():
    with pytest.warns(InputWarning, match="A0 is taken to be a mode"):
        problem({"A0": M} | PAIR, A1="A0", A2="A0")


def test_a_use_in_continuous_time_is_pointed_out():
    with pytest.warns(InputWarning, match="sys uses the modes in continuous time"):
        problem(PAIR | {"sys": StateSpace(UP, True)}, sys="A1")


def test_remarks_are_made_only_of_what_is_used():
    with pytest.warns(InputWarning) as caught:
        select(PAIR | {"Q": EYE}, None, None, True, History(remarks={"A1": ["of A1"], "Q": ["of Q"]}))
    assert [str(warning.message) for warning in caught] == ["of A1", "variables not used: Q"]


SAMPLED = {"A1": Sampled(UP, "0.25"), "A2": Sampled(LOW, "1/4")}
CONTINUOUS = {"A1": StateSpace(UP, True), "A2": StateSpace(LOW, True)}


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        (SAMPLED, {"sample_time": 0.25}),
        (SAMPLED | {"time": "discrete", "sample_time": [["0.25"]]}, {"sample_time": 0.25}),
        ({name: StateSpace(mode, False, "0.25") for name, mode in SAMPLED.items()}, {"sample_time": 0.25}),
        (CONTINUOUS, {"time": "continuous"}),
        (CONTINUOUS | {"sample_time": [["2"]]}, {"sample_time": 2}),
        ({"A1": StateSpace(UP, False, "2"), "A2": LOW, "sample_time": [["2"]]}, {}),
        ({"A1": Sampled(M, "1", entries=UP), "A2": LOW}, {}),
    ],
)
def test_the_modes_set_the_time_base(variables, options):
    assert system(variables) == SwitchedSystem(PAIR, **options)


def test_steps_that_differ_go_into_the_exponents():
    with pytest.warns(InputWarning, match="different steps"):
        found = system({"A1": Sampled(UP, "1"), "A2": Sampled(UP, "2")})
    assert found == SwitchedSystem([UP, [[1, 4], [0, 1]]], sample_time=1)


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        (SAMPLED | {"time": "continuous"}, "in discrete time already"),
        (SAMPLED | {"sample_time": [["1"]]}, "not the variable sample_time"),
        (SAMPLED | {"A2": LOW}, "mode A1: it is a sampled plant"),
        (CONTINUOUS | {"time": "discrete"}, "but time is 'discrete'"),
        (CONTINUOUS | {"A2": LOW}, "some plain matrices"),
        (CONTINUOUS | {"A2": SAMPLED["A2"]}, "A1 is in continuous time, but A2 in discrete"),
        ({"A1": StateSpace(UP, False, "1"), "A2": StateSpace(LOW, False, "2")}, "different sample times"),
        ({"A1": StateSpace(UNKNOWN, True), "A2": StateSpace(LOW, True)}, "line 7"),
    ],
)
def test_time_bases_that_disagree(variables, message):
    with pytest.raises(InputError, match=message):
        system(variables)


def test_modes_discretised_by_the_script_are_not_sampled_again():
    with pytest.raises(InputError, match="would sample them again"):
        problem(PAIR | {"sample_time": [["0.1"]]}, A1="sample_time", A2="sample_time")
