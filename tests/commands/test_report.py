import sys
from html.parser import HTMLParser

import pytest
from matplotlib.figure import Figure
from samples import FLOWS, ROOT, SHEARS, example, random_system

import certdwell
from certdwell import plots
from certdwell.reporting.figures import figures
from certdwell.results.page.layout import page as assembled


def page(checked):
    return assembled(checked, checked.document, checked.statements, checked.certificate, figures(checked))


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for key, value in attributes if key.endswith(("href", "src")) or key.startswith("on")]

    def handle_data(self, data):
        self.text += data + "\n"


RESULTS = {
    "50 modes": (lambda: certdwell.certify(random_system(0, 50, 2), "jordan"), "Minimum dwell time: at most"),
    "one mode": (lambda: certdwell.certify({"modes": [[[0]]]}), "1 step (optimal)"),
    "unstable": (lambda: certdwell.certify({"modes": [[["1e50"]], [[0.5]]]}), "No dwell time exists"),
    "rate": (lambda: certdwell.certify({"modes": SHEARS}, rate=0.8, mode_dependent=True), "for decay rate 0.8"),
    "sampled": (lambda: certdwell.certify({"modes": FLOWS, "sample_time": 0.1}, "lmi"), "at most 28 steps"),
    "per mode": (lambda: certdwell.audit({"modes": SHEARS}, "A1=2,A2=9"), "A1 = 2, A2 = 9"),
    "average": (lambda: certdwell.audit({"modes": SHEARS}, average_dwell_time=9), "Average dwell time"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_kind_of_result_gets_a_page(name):
    make, words = RESULTS[name]
    parsed = Page(page(certdwell.check(make())))
    assert words in parsed.text
    assert parsed.tags.count("svg") == 3


@pytest.mark.parametrize("path", sorted(ROOT.glob("certificates/*")), ids=lambda path: path.name)
def test_the_page_is_self_contained_and_labels_its_simulation(cli, tmp_path, path):
    assert cli("report", path, "-o", "page.html")[0] == 0
    text = (tmp_path / "page.html").read_text("utf-8")
    parsed = Page(text)
    assert all(link.startswith("#") for link in parsed.links) and "://" not in text
    assert "graph" in path.name or "an illustration, not part of the proof" in parsed.text


def test_names_are_text_in_pages_and_notebooks():
    name = '<script>$\\x{$</script><img src="x">'
    result = certdwell.certify({"modes": {name: SHEARS[0], "]]>&amp;": SHEARS[1]}})
    for parsed in (Page(page(certdwell.check(result))), Page(result._repr_html_())):
        assert not {"script", "img"} & set(parsed.tags)
        assert name in parsed.text


def test_a_false_certificate_gets_no_page(cli, tmp_path):
    (tmp_path / "c.json").write_text(
        certdwell.certify({"modes": SHEARS}).certificate.replace('"dwell_time": 4', '"dwell_time": 3')
    )
    assert cli("report", "c.json")[0] == 1
    assert not (tmp_path / "c.html").exists()


def test_the_plots_draw_on_given_axes():
    result, axes = certdwell.certify(example("example1.json")), Figure().subplots(3)
    for plot, ax in zip((plots.plot_graph, plots.plot_eigenvalues, plots.plot_trajectories), axes, strict=True):
        assert plot(result, ax=ax) is ax
    assert {text.get_text() for text in axes[0].texts if text.get_color() == plots.RED} == {"1.22", "1.07"}
    assert sorted(axes[1].lines[-1].get_xdata()) == pytest.approx([-0.4, 0.6, 0.6])
    growing, decaying, envelope = (line.get_ydata() for line in axes[2].lines)
    assert growing[-1] > 1 > envelope[-1] > decaying[-1]


def test_without_matplotlib_the_page_says_what_it_lacks(cli, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    monkeypatch.delitem(sys.modules, "certdwell.plots")
    monkeypatch.delattr(certdwell, "plots")
    status, _, err = cli("report", ROOT / "certificates/example2.cert.json")
    assert status == 0
    assert "[plot]" in err and "no figures" in (tmp_path / "example2.html").read_text("utf-8")
