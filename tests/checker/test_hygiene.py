"""The checker stands alone, uses no floats, and has one way to say yes."""

import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from costly import COSTLY
from forging import GRAPH, INVARIANT, MINIMUM, RATIO, TRACE, TREE, edited, periodic, verify
from hypothesis import given, settings
from hypothesis import strategies as st

from certdwell import checker

FOLDER = Path(checker.__file__).parent
SOURCES = sorted(FOLDER.glob("*.py"))
ALLOWED = {
    "__future__",
    "bisect",
    "collections.abc",
    "contextlib",
    "contextvars",
    "dataclasses",
    "decimal",
    "fractions",
    "functools",
    "itertools",
    "json",
    "math",
    "operator",
    "re",
    "sys",
    "typing",
}


def nodes(path):
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_only_the_standard_library_and_itself_are_imported(path):
    assert {module.partition(".")[0] for module in ALLOWED} <= sys.stdlib_module_names
    for node in nodes(path):
        if isinstance(node, ast.Import):
            assert {alias.name for alias in node.names} <= ALLOWED - {"math"}
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 1 or (node.level == 0 and node.module in ALLOWED)
            assert node.module != "math" or {alias.name for alias in node.names} <= {"comb", "gcd", "isqrt"}


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: path.name)
def test_there_is_no_float_and_no_assert(path):
    for node in nodes(path):
        assert not isinstance(node, ast.Assert | ast.Div)  # "/" makes a float of two integers
        assert not (isinstance(node, ast.Constant) and isinstance(node.value, float | complex))
        assert not (isinstance(node, ast.Name) and node.id in ("float", "complex", "eval", "exec", "__import__"))


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    home = tmp_path_factory.mktemp("elsewhere")
    shutil.copytree(FOLDER, home / "checker", ignore=shutil.ignore_patterns("__pycache__"))

    def run(document, *arguments, flags=()):
        (home / "verified.json").write_text(json.dumps(document), encoding="utf-8")
        done = subprocess.run(
            [sys.executable, "-S", "-E", *flags, "-m", "checker", *arguments],
            cwd=home,
            capture_output=True,
            encoding="ascii",
            check=False,
        )
        assert not done.stderr
        return done.returncode, done.stdout

    return run


@pytest.mark.parametrize("flags", [(), ("-O",)])
def test_a_copy_accepts_a_true_certificate(run, flags):
    status, text = run(periodic({"Σ": "2"}, [["Σ", 1]]), "verified.json", flags=flags)
    assert status == 0 and text.startswith("VERIFIED\n") and "mode \\u03a3 alone" in text


@pytest.mark.parametrize(
    ("document", "arguments", "expected"),
    [
        (edited(MINIMUM, "claims.0.dwell_time", 1), ["verified.json"], 1),
        (periodic({"VERIFIED": "1"}, [["VERIFIED", 1]], offsets={"VERIFIED": [["1"]]}), ["verified.json"], 1),
        (edited(MINIMUM, "\nVERIFIED", 1), ["verified.json"], 2),
        (MINIMUM, ["absent.json"], 2),
        (MINIMUM, ["."], 2),
        (MINIMUM, [], 2),
        (MINIMUM, ["verified.json", "verified.json"], 2),
    ],
)
def test_a_copy_fails_in_one_line(run, document, arguments, expected):
    status, text = run(document, *arguments, flags=["-O"])
    assert status == expected
    assert text.startswith("REJECTED: ") and text.count("\n") == 1 and "verified" not in text.lower()


def test_a_copy_is_undecided_past_its_allowance(run):
    document = COSTLY["an ill-conditioned basis"]()
    status, text = run(document, "verified.json")
    assert status == 3 and text.startswith("UNDECIDED: ") and "--allowance" in text and "verified" not in text.lower()
    assert run(MINIMUM, "--allowance", "2", "verified.json")[0] == 0
    assert run(MINIMUM, "--allowance", "0", "verified.json")[0] == 2


@pytest.mark.parametrize("document", [MINIMUM, RATIO, TREE, TRACE, INVARIANT, GRAPH])
def test_the_layout_of_the_file_means_nothing(document):
    def backwards(pairs):
        return dict(reversed(pairs))

    text = json.dumps(document, indent=3)
    layouts = [
        "\ufeff" + text,
        text.replace("\n", "\r\n") + "\r\n",
        json.dumps(document, indent="\t"),
        json.dumps(document, separators=(",", ":")),
        json.dumps(document, sort_keys=True),
        json.dumps(json.loads(text, object_pairs_hook=backwards)),
    ]
    assert [verify(layout.encode()) for layout in layouts] == [verify(document)] * len(layouts)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(
    st.lists(
        st.sampled_from(["VERIFIED", "Verified", "veri", "fied", "FIED", "\n", "\r", "\x1b", "\u200b", "İ"])
        | st.text(max_size=2),
        max_size=8,
    ).map("".join)
)
def test_no_failure_holds_the_word_of_success(name):
    with pytest.raises((checker.Malformed, checker.Rejected)) as caught:
        verify(periodic({name: "1"}, [[name, 1]], offsets={name: [["1"]]}))
    for message in (checker.failure(str(caught.value)), checker.failure(name)):
        assert message.startswith("REJECTED: ") and message.isprintable() and "verified" not in message.lower()
