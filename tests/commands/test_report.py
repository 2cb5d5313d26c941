import json
import sys
from html.parser import HTMLParser

import matplotlib
import pytest
from reported import KINDS, checked
from samples import ROOT, SHEARS

import certdwell

EXAMPLE = ROOT / "certificates/example2.cert.json"


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text, self.headings = [], [], "", []
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key.endswith(("href", "src")) or key.startswith("on")]

    def handle_data(self, data):
        self.text += data + "\n"
        if self.tags[-1:] == ["h1"] and not self.headings:
            self.headings.append(data)


@pytest.fixture
def no_matplotlib(monkeypatch):
    for name in [name for name in sys.modules if name.startswith(("certdwell.plots", "certdwell.results.figures."))]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_result_gets_a_self_contained_page(kind):
    html = certdwell.report(checked(kind)).html
    page = Page(html)
    assert KINDS[kind][1] in page.headings[0]
    assert page.tags.count("svg") == (4 if "average" in kind else 3)
    assert all(link.startswith("#") for link in page.links) and "://" not in html
    assert "an illustration, not part of the proof" in page.text
    assert all(statement in page.text for statement in checked(kind).statements)


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("window", ["Windows\nmode\nshortest stay\nlongest stay\nmiss\n1\n6"]),
        ("jumps", ["Reset on A → A", "A → A\n1.3", "Jordan bound"]),
        ("polytopes", ["Q, vertex 2", "#2 for 1, #1 for 1"]),
        ("automaton", ["late\nhit\nready"]),
        ("large constraint", ["at most 5 of any 10 steps"]),
    ],
)
def test_without_matplotlib_the_page_has_all_but_its_figures(no_matplotlib, kind, words):
    with pytest.warns(certdwell.InputWarning, match=r"\[plot\]"):
        page = Page(certdwell.report(checked(kind)).html)
    assert "svg" not in page.tags
    assert [word for word in [*words, "no figures"] if word not in page.text] == []


def test_a_plain_graph_gets_its_picture_and_its_cycle(cli, tmp_path):
    status, keys, _ = cli("report", ROOT / "certificates/graph.cert.json", "--json")
    page = Page((tmp_path / "graph.html").read_text("utf-8"))
    assert (status, keys["valid"], keys["report_file"]) == (0, True, "graph.html")
    assert "16/5" in page.headings[0] and "2 → 3\n7\n1" in page.text and page.tags.count("svg") == 1


def test_the_function_writes_only_where_it_is_told_and_always_the_same(cli, tmp_path):
    found = certdwell.report(EXAMPLE)
    assert found and found.report_file is None and not list(tmp_path.iterdir())
    assert Page(found._repr_html_()).tags == ["iframe"]
    found.save("saved.html")
    with matplotlib.rc_context({"text.usetex": True, "lines.linewidth": 9}):
        status, out, _ = cli("report", EXAMPLE)
    assert status == 0 and out.endswith("Report: example2.html\n")
    assert {path.read_text("utf-8") for path in tmp_path.iterdir()} == {found.html}


def test_names_are_text_in_pages_and_notebooks():
    name = '<script>$\\x{$</script><img src="x">'
    automaton = [[name, name, "$^$"], ["$^$", "_]]>&amp;", name]]
    modes = {name: SHEARS[0], "_]]>&amp;": SHEARS[1]}
    for result in (certdwell.certify(modes), certdwell.rate(modes, automaton=automaton)):
        for page in (Page(certdwell.report(result).html), Page(result._repr_html_())):
            assert not {"script", "img"} & set(page.tags)
            assert name in page.text


def test_letters_that_matplotlib_lacks_are_left_to_the_browser(recwarn):
    assert "故障" in certdwell.report(certdwell.certify({"故障": [[0.5]]})).html
    assert not [warning for warning in recwarn if "Glyph" in str(warning.message)]


def test_a_system_that_only_a_certificate_can_state_gets_a_page_without_figures():
    text = certdwell.certify(SHEARS).certificate.replace('"A1"', '" A1"')
    with pytest.warns(certdwell.InputWarning, match="no figures"):
        assert "4 steps (optimal)" in certdwell.report(text).html


def test_a_false_certificate_gets_no_page(cli, tmp_path):
    document = json.loads(certdwell.certify(SHEARS).certificate.replace('"dwell_time": 4', '"dwell_time": 3'))
    (tmp_path / "c.json").write_text(json.dumps(document))
    assert cli("report", "c.json")[0] == 1
    found = certdwell.report(document, "c.html")
    assert (bool(found), found.html, found.report_file) == (False, None, None)
    with pytest.raises(certdwell.InputError, match="no page"):
        found.save("c.html")
    assert not (tmp_path / "c.html").exists()


def test_bad_arguments_are_refused_and_nothing_is_lost(tmp_path):
    path = tmp_path / "c.json"
    path.write_bytes(EXAMPLE.read_bytes())
    for output, cause in ((path, "is an input"), (tmp_path, "folder"), (3, "name of a file")):
        with pytest.raises(certdwell.InputError, match=cause):
            certdwell.report(path, output)
    assert path.read_bytes() == EXAMPLE.read_bytes()
