"""The public names: what they promise in Python, and the page that lists them."""

import runpy

import pytest
from samples import EXAMPLES, ROOT, SHEARS

import certdwell

UNSTABLE = [[[2]]]


def test_the_reference_page_is_current():
    written = runpy.run_path(str(ROOT / "docs/make_reference.py"))["page"]()
    assert written == (ROOT / "docs/reference.md").read_text("utf-8"), "run python docs/make_reference.py"


def test_an_answer_is_true_only_if_it_proved_what_was_asked():
    assert certdwell.certify(SHEARS) and certdwell.audit(SHEARS, 4) and certdwell.cycles(EXAMPLES / "graph.d")
    false = [
        certdwell.certify(UNSTABLE),
        certdwell.audit(SHEARS, 3),
        certdwell.compare(UNSTABLE),
        certdwell.cycles(UNSTABLE),
        certdwell.cycles(EXAMPLES / "graph.d", claim=99),
        certdwell.certify([[[0.5]]], rate=0.5),
    ]
    assert [(bool(answer), answer.exit_status) for answer in false] == [(False, 1)] * 5 + [(False, 3)]


def test_answers_can_be_hashed():
    def answers():
        result = certdwell.certify(SHEARS, mode_dependent=True)
        uncertain = certdwell.certify(UNSTABLE, tolerance=0.1)
        return {
            result,
            certdwell.check(result),
            certdwell.audit(SHEARS, 3),
            certdwell.cycles(SHEARS),
            uncertain.witness,
        }

    assert len(answers() | answers()) == 5
    assert len({certdwell.compare(UNSTABLE)}) == 1


def test_every_function_takes_the_options_for_reading():
    problem, ring = EXAMPLES / "example1.json", {"edges": "ring"}
    result = certdwell.certify(problem, **ring)
    assert result.dwell_time == 4
    assert certdwell.check(result, problem, **ring) and not certdwell.check(result, problem)
    assert certdwell.audit(problem, 4, **ring)
    assert len(certdwell.cycles(problem, **ring).switches) == 4
    assert certdwell.cycles([[[-1]], [[-2]]], time="continuous").cycles[0].dwell_time < 1
    assert certdwell.compare([[[0.5]]], tolerance=0.6).no_dwell_time
    with pytest.raises(TypeError, match="did you mean 'edges'"):
        certdwell.certify(problem, edge="ring")
