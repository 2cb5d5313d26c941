"""MATLAB scripts as people write them: what is read, what is warned of, and what is refused."""

import codecs
import re

import pytest
from readers.scripts.reading import read
from samples import EXAMPLES, SHEARS

import certdwell
from certdwell import InputError, SwitchedSystem
from certdwell.readers import Hints, from_files, matlab

PAIR = "A1 = [0.5 2; 0 0.5];\nA2 = [0.5 0; 2 0.4];\n"
CELLS = "A = {[0.5 2; 0 0.5], [0.5 0; 2 0.4]};\n"
PLANT = "A = [0 1; -2 -1]; B = [0; 1]; h = 0.1;\nK1 = [1 1]; K2 = [3 0.5];\n"
LOOPS = [[[0, 1], [-3, -2]], [[0, 1], [-5, -1.5]]]

AROUND_THE_MODES = {
    "housekeeping": "clear variables; close all, clc\nformat long g\nwarning('off', 'all');\naddpath(genpath('x'))\n"
    + "cd ..\n!ls -l\npkg load control\ntic\n"
    + PAIR
    + "toc\nsave results.mat A1 A2\ndisp done",
    "plots": PAIR + "t = 0:0.01:5;\nfigure(1); hold on\nplot(t, sin(t)', 'r--', LineWidth=2), grid minor\n"
    "title(['it''s ' num2str(3) '% [done'])\nset(gca, 'FontSize', 12)\nlegend({'a', \"b\"})\naxis([0 1 -1 1])",
    "simulation": CELLS
    + "x = [1; 0]; time = [];\nfor k = 1:1e9\n  s = randi(2); Ak = A{s};\n  x(:, k+1) = Ak * x(:, k);\n"
    "  time(end+1) = k;\n  if norm(x(:, end)) > 9, break, end\nend",
    "long simulation": PAIR + "x = [1; 0];\nfor k = 1:3000, x = A1 * A2 * x; end",
    "endless loop": PAIR + "n = 0;\nwhile true, n = n + 1; end",
    "yalmip": CELLS + "F = [];\nfor i = 1:2\n  P{i} = sdpvar(2);\n  F = [F, P{i} >= 0, A{i}'*P{i}*A{i} - P{i} <= 0];\n"
    "end\nsol = optimize(F, [], sdpsettings('solver', 'sedumi'));\nif sol.problem ~= 0, error('infeasible'); end",
    "constraint": PAIR + "P = sdpvar(2);\nconstraint = [P >= 0];\nconstraint = [constraint, A1'*P*A1 <= P];",
    "cvx": PAIR + "cvx_begin sdp quiet\n  variable P(2,2) symmetric\n  variables g u(2)\n  minimize( trace(P) )\n"
    "  subject to\n    P >= eye(2);\n    [P A1'*P; P*A1 P] >= 0\n    P - A2'*P*A2 == semidefinite(2);\ncvx_end",
    "lmi toolbox": PAIR + "setlmis([])\nX = lmivar(1, [2 1]);\nlmiterm([1 1 1 X], A1', A1)\nlmis = getlmis;\n"
    "[tmin, xfeas] = feasp(lmis);\nP = dec2mat(lmis, xfeas, X);",
    "analysis": PAIR + "[~, D] = eig(A1); rho = max(abs(diag(D)));\nsyms s\ntry\n  P = dlyap(A1', eye(2));\n"
    "catch err\n  disp(err.message)\nend\ndata = load('runs.mat');",
    "guard": "if ~exist('sdpvar', 'file')\n  disp('no solver'); return\nend\n" + PAIR,
    "return": PAIR + "return\nA1 = 2 * A1;",
    "cleared": "A3 = eye(2);\nclear all\n" + PAIR + "A4 = A1; Q = 1;\nclear A4\nclearvars -except A*",
    "known branch": "example = 2;\nswitch example\n  case 1\n    A1 = eye(2); A3 = A1;\n  case 2\n" + PAIR + "end",
    "global": "global A1 A2\n" + PAIR + "x = fsolve(@(x) flow(0, x), [1; 0]);\n"
    "function dx = flow(t, x)\n  global A1 A2\n  dx = A1 * x;\nend",
    "fields": "s.A1 = [0.5 2; 0 0.5]; s.A2 = [0.5 0; 2 0.4];\nfor k = 1:n, s.log(k) = rand; end\n"
    "A1 = s.A1; A2 = s.A2; clear s",
    "copy": PAIR + "Z = A1; Z(1, 1) = 9; poke(A2);\nfunction poke(M), M(1) = 0; end",
    "function without end": "function main\n" + PAIR + "show(A1)\nfunction show(A1)\nA1 = 0;",
    "local function": "A1 = shear(2, 0, 0.5); A2 = shear(0, 2, 0.4);\nfunction M = shear(up, down, last)\n"
    "  arguments\n    up (1,1) double\n    down\n    last\n  end\n  M = [0.5 up; down last];\nend",
    "own eye": "A1 = eye(2); A2 = [0.5 0; 2 0.4];\nfunction M = eye(n)\n  M = [0.5 n; 0 0.5];\nend",
    "shadowed": "pi = 2; inv = [0.5 0.4];\nA1 = [inv(1) pi; 0 0.5]; A2 = [0.5 0; pi inv(2)];",
    "octave": "1;\nfunction M = half(M)\n  M /= 2;\nendfunction\nk = 0; k++; ++k;\n# note\nA1 = half([1 2*k; 0 1]);\n"
    "if k != 3, A2 = [0.5 0; 2 0.4]; endif",
    "typeset": "A1 = [0.5 2; 0 1−0.5];\nA2 = [0.5 2; 0 2×0.2]’;",
}


@pytest.mark.parametrize("name", AROUND_THE_MODES)
def test_what_leaves_the_modes_alone_is_skipped(name):
    assert read("s.m", AROUND_THE_MODES[name]) == (SwitchedSystem(SHEARS), [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAIR + "load gains", "line 3: load may assign"),
        (PAIR + "load('gains.mat', 'A2')", "line 3: it is loaded"),
        (PAIR + "eval('A1 = 2*A1');", "line 3: eval may assign"),
        (PAIR + "ok = evalc('A1 = 2*A1');", "line 3: evalc may assign"),
        (PAIR + "feval('eval', 'A1 = 0');", "line 3: eval may assign"),
        (PAIR + "f = @eval;", "line 3: eval may change"),
        (PAIR + "run('other.m')", "line 3: run may assign"),
        (PAIR + "retune", "line 3: 'retune' may be another script"),
        (PAIR + "if rand > 0.5, retune(); end", "line 3: 'retune' may be another script"),
        ("up = [0.5 2; 0 0.5];\nretune\ndown = [0.5 0; 2 0.4];", "line 2: 'retune' may be another script"),
        ("setup\nA{1} = eye(2); A{2} = eye(2);", "line 1: .*'setup' may be another script"),
        ("load plant\n" + PAIR + "A2 = A2 - B*K;", "line 1: 'B' is not assigned in this file"),
        (PAIR + "if rand > 0.5\n  A1(1, 2) = 0;\nend", "line 4: A1 is assigned in a branch"),
        (PAIR + "if rand > 0.5\n  A3 = A1;\nend", "line 4: A3 is assigned in a branch"),
        (PAIR + "if rand > 0.5, clear A2, end", "line 3: it may be cleared"),
        (PAIR + "if rand > 0.5, return, end\nA1 = A1 / 2;", "line 4: A1 is assigned after line 3"),
        (PAIR + "while norm(A1) > 1\n  A1 = A1 / 2;\nend", "line 4: A1 is assigned in the loop"),
        (PAIR + "for k = 1:3\n  A1 = A1 / 2;\n  if rand > 0.5, break, end\nend", "line 4: A1 is assigned in the loop"),
        (PAIR + "for k = 1:1e9, A1 = A1'; end", "line 3: .*past the limit"),
        (PAIR + "try\n  A1 = A1 / 2;\nend", "line 4: A1 is assigned in the try block"),
        (PAIR + "if 0.1 + 0.2 == 0.3, A1 = A2; end", "line 3: .*tie"),
        (PAIR + "A1 = A1^floor(0.3 / 0.1);", "line 3: .*tie"),
        (PAIR + "[A1, e] = balance(A1);", "line 3: it is computed by balance"),
        (PAIR + "A2 = single(A2);", "line 3: it is computed by single"),
        (PAIR + "A2 = round(A2, 1);", "line 3: round is not worked out with these arguments"),
        (PAIR + "A2 = A2 * [1 2 3];", "line 3: the sizes 2x2 and 1x3 do not fit"),
        (PAIR + "A2 = inv([1 2; 2 4]);", "line 3: a matrix is singular"),
        (PAIR + "A2(1) = sqrt(-1);", "line 3: it is complex"),
        (PAIR + "A2 = A2 * 2^-1^2;", "line 3: .*add brackets"),
        (PAIR + "variable A2(2,2)", "line 3: it is declared by variable"),
        (PAIR + "edges = pick();", "line 3: it is computed by pick"),
        (PAIR + "time = pick();", "line 3: it is computed by pick"),
        (PAIR + "time = 0;\nif rand > 0.5, time = 'continuous'; end", "line 4: time is assigned in a branch"),
        (PAIR + "error('stop');", "line 3: the script stops"),
        (PAIR + "scaled by 1000", "line 3: 'scaled by 1000' is no known command"),
        (PAIR + "0.001", "line 3: the number '0.001' belongs to no matrix"),
        (PLANT + "K2 = dlqr(A, B, eye(2), 1);\nA1 = A - B*K1; A2 = A - B*K2;", "line 3: it is computed by dlqr"),
        (PAIR + "K = lqr(A1, [0; 1], eye(2), 1);\nAcl1 = A1 - [0; 1]*K; Acl2 = A2 - [0; 1]*K;", "line 3: .* by lqr"),
        ("global A1 A2\n" + PAIR + "tune(3);", "line 4: A1 is global"),
        ("global A1\n" + PAIR + "tune\nfunction tune\n  global A1\n  A1 = 0;\nend", "line 7: A1 is shared"),
        ("function main\n" + PAIR + "tune\n  function tune\n    A2 = 0;\n  end\nend", "line 6: A2 is shared"),
        (PAIR + "tune\nfunction tune\n  assignin('caller', 'A1', 0);\nend", "line 5: assignin may change"),
        ("function [A1, A2] = modes(a)\nA1 = a * eye(2); A2 = A1;", "line 1: .*argument a"),
        (
            "A1 = f(1); A2 = f(2);\nfunction M = f(k)\n  persistent n\n  n = [n 1];\n  M = eye(2) * numel(n);\nend",
            "line 3",
        ),
        ("modes = containers.Map({'a'}, {eye(2)});\nremove(modes, 'a');", "line 2: the map"),
        ("modes = containers.Map({'a'}, {eye(2)});\nm = modes;\nif rand > 0.5, m('b') = 1; end", "line 3"),
        (
            PLANT + "sys1 = ss(A, B, [1 0], 0); sys2 = sys1;\nset(sys2, 'a', 2*A); clear A",
            "line 4: sys2 may be changed",
        ),
        (PLANT + "sys = ss(A, B, [1 0], 0, 'InputDelay', 1);\nmodes = {sys};", "line 3: ss is not worked out"),
        ("A1 = 2 * [0.5+-0.1 0; 0 0.5];", "line 1: it computes with the uncertain entry"),
        ("A1 = [1 2; 3 4", r"line 1: the bracket \[ is never closed"),
        (PAIR + "for k = 1:2\n  disp(k)", "line 3: this for has no end"),
        (PAIR + "A3 = [1 2; 3 4] *;", "line 3: this is not valid MATLAB"),
        (PAIR + "disp('a)", "line 3: a quotation is never closed"),
        ("[1 0; 0 1]\n[2 0; 0 2]", "line 2: there is a second matrix with no name"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_could_change_a_mode_is_refused_with_its_line(text, cause):
    with pytest.raises(InputError, match=f"^s.m: .*{cause}"):
        read("s.m", text)


@pytest.mark.parametrize(
    "modes",
    [
        "A1 = expm((A - B*K1) * h); A2 = expm(h * (A - B*K2));",
        "A1 = expm((A - B*K1) / 10); A2 = expm((A - B*K2)' * h)';",
        "sys1 = c2d(ss(A - B*K1, B, [1 0], 0), h); sys2 = c2d(ss(A - B*K2, B, [1 0], 0), h, 'zoh');",
        "[A1, B1] = c2d(A - B*K1, B, h); [A2, ~, ~, ~] = ssdata(c2d(ss(A - B*K2, B, eye(2), 0), h));",
        "K = [K1; K2];\nfor i = 1:2, modes(:, :, i) = expm((A - B*K(i, :)) * h); end",
        "K = {K1, K2};\nfor i = 1:2\n  E = expm([A - B*K{i}, B; 0 0 0] * h);\n  modes{i} = E(1:2, 1:2);\nend",
    ],
)
def test_an_exponential_is_a_sampled_plant(modes):
    system, _ = read("s.m", PLANT + modes)
    assert (system.matrices, system.sample_time) == (SwitchedSystem(LOOPS).matrices, "0.1")


def test_a_block_of_an_exponential_is_not_the_exponential_of_the_block():
    system, [warning] = read("s.m", "E = expm([-1 1 1; 1 -2 0; 1 0 -3]);\nmodes = {E(1:2, 1:2)};")
    assert system.sample_time is None and "enclosed" in warning


def test_models_give_the_time_base():
    flows, _ = read("s.m", PLANT + "sys1 = ss(A - B*K1, B, [1 0], 0); sys2 = ss(A - B*K2, B, [1 0], 0);")
    assert (flows.matrices, flows.time) == (SwitchedSystem(LOOPS).matrices, "continuous")
    with pytest.raises(InputError, match="time"):
        read("s.m", PLANT + "sys1 = ss(A, B, [1 0], 0); sys2 = c2d(sys1, h);", "sys1,sys2")


def test_a_digital_loop_around_integrators_is_exact():
    text = "[Ad, Bd] = c2d([0 1; 0 0], [0; 1], 0.2);\nA1 = Ad - Bd*[1 2]; A2 = Ad - Bd*place(Ad, Bd, [0.5 0.6]);"
    expected = [[[0.98, 0.16], [-0.2, 0.6]], [[0.9, 0.12], [-1, 0.2]]]
    assert read("s.m", text) == (SwitchedSystem(expected), [])


def test_any_other_digital_loop_is_enclosed_with_a_warning_and_certified():
    system, [warning] = read("s.m", PLANT + "[Ad, Bd] = c2d(A, B, h);\nA1 = Ad - Bd*K1; A2 = Ad - Bd*K2;")
    assert system.uncertain and system.sample_time is None and "enclosed" in warning
    assert certdwell.certify(system).dwell_time is not None


def test_a_sampled_mode_beside_a_plain_one_is_not_taken_for_a_generator():
    system, _ = read("s.m", "A1 = expm([-1 0; 0 -2] * 0.5); A2 = [0.5 0; 2 0.4];")
    assert system == SwitchedSystem([[["exp(-0.5)", 0], [0, "exp(-1)"]], SHEARS[1]])


def test_irrational_entries_keep_their_formulas():
    system, warned = read("s.m", "t = pi/7;\nA1 = [cos(t) -sin(t); sqrt(3)/2 2^-0.5];")
    assert (system.matrices[0], warned) == ((("cos(pi/7)", "-sin(pi/7)"), ("sqrt(3)/2", "2^(-0.5)")), [])


def test_plus_minus_is_an_uncertain_entry_with_a_warning():
    system, [warning] = read("s.m", "A1 = [0.9+-0.3 1; 0 0.4 ± 0.1];\nA2 = A1'; A2(1) = 1 + -0.5; unused = 1+-1;", "A1")
    assert system.matrices[0] == (("0.9 +- 0.3", "1"), ("0", "0.4 +- 0.1"))
    assert warning.startswith("line 1: '0.9+-0.3'") and "'0.6'" in warning


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("A1 = eye(2); A2 = zeros(2);\n" + PAIR + "A2 = A2 * 1;", "line 2: A1 is replaced by another matrix"),
        ("load plant\n" + PAIR, "line 1: load may assign"),
        ("startup_paths\n" + PAIR, "line 1: 'startup_paths' may be another script"),
        (PAIR + "export_fig picture", "line 3: 'export_fig picture' is taken for a command"),
        ("function [A1, A2] = f(a)\nif nargin < 1, a = 2; end\n" + PAIR + "A1(3) = a;", "line 2: .* no arguments"),
    ],
)
def test_what_is_assumed_is_warned_of(text, warning):
    system, [found] = read("s.m", text)
    assert system == SwitchedSystem(SHEARS)
    assert re.match(warning, found)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("edges = [1 2]; time = 'discrete';", {"edges": "A1->A2"}),
        ('edges = ["A2", "A1"];', {"edges": "A2->A1"}),
        ("stays.A1 = [1 5]; stays.A2 = [2 Inf];", {"stays": {"A1": [1, 5], "A2": [2, None]}}),
        ("resets = containers.Map();\nresets('A1->A2') = 2 * eye(2);", {"resets": {"A1->A2": [[2, 0], [0, 2]]}}),
        ("automaton = {'p', 'A1', 'q'; 'q', 'A2', 'p'};", {"automaton": [["p", "A1", "q"], ["q", "A2", "p"]]}),
        (
            "constraint = struct('mode', 'A2', 'at_most', 1, 'in_any', 3);",
            {"constraint": {"mode": "A2", "at_most": 1, "in_any": 3}},
        ),
    ],
)
def test_the_other_keys_of_a_problem_are_variables(text, keys):
    assert read("s.m", PAIR + text)[0] == SwitchedSystem(SHEARS, **keys)


def test_a_polytope():
    system, _ = read("s.m", PAIR + "modes.loose.vertices = {A1, A2}; modes.tight = A1;")
    assert system == SwitchedSystem({"loose": {"vertices": SHEARS}, "tight": SHEARS[0]})


def test_a_matrix_in_a_string():
    assert matlab.parse_matrix("[1/2 -1; 0.5+-0.1, 2^3^2]'") == [["0.5", "0.5 +- 0.1"], ["-1", "64"]]
    for text in ("[1 2]; [3 4]", "[a 1]", "[log(2)]", "[{1}]"):
        with pytest.raises(InputError):
            matlab.parse_matrix(text)


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\r").encode("utf-16"),
        lambda text: text.replace("    ", "\t").replace("\n", " \n").rstrip().encode(),
    ],
    ids=range(3),
)
@pytest.mark.filterwarnings("ignore::certdwell.InputWarning")
def test_the_example_in_other_encodings_and_line_ends(saved):
    system = from_files([("s.m", saved((EXAMPLES / "positioner.m").read_text()))], Hints())
    assert system == SwitchedSystem([[[0, 1], [-0.5, -0.5]], [[0, 1], [-9, -0.8]]], sample_time=0.1)


def test_a_cube_that_a_bad_page_spoils_is_refused_at_that_line(tmp_path):
    path = tmp_path / "pages.m"
    path.write_text("A = [0.5 2; 0 0.5];\nA(:,:,2) = [0.5 0; 2 0.4];\nA(:,:,2) = [0.5 0; 2];\n")
    with pytest.raises(InputError, match="line 3"):
        certdwell.load(path)
