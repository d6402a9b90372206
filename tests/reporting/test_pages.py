"""--report, as a parser and as headless Chromium see it, and users' text in every kind of output."""

import csv
import json
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import pytest
from junitparser import JUnitXml

from gdpcli.events import Progress
from gdpcli.reporting.history import MOST_SAMPLES, History
from gdpcli.reporting.pages.charts import numeric_axis

PROBLEMS = Path(__file__).parents[2] / "problems"
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)

SCRIPT = "<script>document.title='run'</script>"
SLY = {
    "name": f"=1+1 [red]{SCRIPT}",
    "description": f'"><img src=x> &amp; ]]> {SCRIPT}',
    "sets": {"S": ["<b>", "=1+1"]},
    "variables": {"x[s in S]": [0, 1]},
    "maximize": "sum(x[s] for s in S)",
    "disjunctions": {"d[s in S]": {"terms": {"on": ["x[s] <= 0.5"], "off": ["x[s] <= 0"]}}},
    "expect": {"variables": {"x[<b>]": 7}},
}


class Page(HTMLParser):
    """A page's tags, its pieces of text, and its tables' rows."""

    def __init__(self, text):
        super().__init__()
        self.tags, self.texts, self.rows, self.addresses = [], [], [], []
        self._in_cell = False
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name in ("src", "href")]
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.texts.append(data.strip())
        if self._in_cell:
            self.rows[-1][-1] += data


@pytest.fixture
def report(gdpsolve, folder):
    def write(*arguments):
        gdpsolve(*map(str, arguments), "--report", "page.html")
        return Page((folder / "page.html").read_text(encoding="utf-8"))

    return write


def test_the_page_of_an_optimum_has_the_answer_and_the_course_of_the_search(report):
    page = report(PROBLEMS / "separation.yaml", "--strategy", "two-level", "--solutions", "2")
    assert {"optimal", "-510.081", "✓ YF", "no_flash", "best objective", "proven bound"} <= set(page.texts)
    assert {"Best selections", "Time by stage", "Bound contraction"} <= set(page.texts)
    for row in (
        ["F1", "8"],
        ["s \\ c", "A", "B"],
        ["3", "16.9", "16.1"],
        ["split", "-349.38"],
        ["flash", "YF", "no_flash"],
    ):
        assert row in page.rows
    assert (page.tags.count("polyline"), page.addresses) == (3, ["data:,"])
    assert ["YD", "50", ""] in page.rows


def test_indexed_choices_are_grids_and_strips_and_what_adds_up_is_stacked(report):
    page = report(PROBLEMS / "unit_commitment.yaml")
    assert ["gas", "on", "on", "on", "off"] in page.rows
    assert ["coal", "✓ yes", "no", "no", "no"] in page.rows
    assert {"on.mode", "on: 1 to 3", "power, stacked"} <= set(page.texts)


def test_nested_choices_without_indices_are_a_tree(report, folder):
    inner = {"mode": {"terms": {"normal": [], "overload": {"cost": 1}}}}
    terms = {"on": {"disjunctions": inner}, "off": {"cost": 1}}
    (folder / "p.json").write_text(json.dumps({"booleans": [], "disjunctions": {"state": {"terms": terms}}}))
    texts = report("p.json").texts
    assert texts[texts.index("state") :][:5] == ["state", "✓ on", "off", "mode", "✓ normal"]


@pytest.mark.parametrize(
    ("name", "title", "boxes"), [("job_shop", "Schedule", 12), ("layout", "Floor plan", 3)]
)
def test_orderings_are_drawn(report, name, title, boxes):
    page = report(PROBLEMS / f"{name}.yaml")
    assert (title in page.texts, page.tags.count("rect")) == (True, boxes)


def test_a_sweeps_legend_names_each_design_once(report):
    texts = report(
        PROBLEMS / "unit_commitment.yaml", "--set", "periods=8", "--sweep", "overload_cost=0,180,900"
    ).texts
    legend = [text for text in texts if text.startswith("from overload_cost=")]
    assert len(legend) == len(set(legend)) > 1


def test_the_page_of_an_infeasible_model_has_its_conflict(report):
    assert ["area", "1", "needs 30", "infeasible.yaml:3:9"] in report("infeasible.yaml").rows


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["broken.yaml"], "error"),
        (["unbounded.yaml"], "unbounded"),
        (["plant.yaml", "--time-limit", "0"], "time_limit"),
        (["slow.yaml", "--node-limit", "1"], "node_limit"),
        (["plant.yaml", "--sweep", "demand=20,30"], "infeasible"),
        (["plant.yaml", "--sweep", "demand=2+2,3"], "2+2"),
    ],
)
def test_every_ending_has_a_page(report, arguments, text):
    assert text in report(*arguments).texts


def test_a_batch_and_a_sweep_get_an_overview_with_a_plot(report):
    batch = report("plant.yaml", "broken.yaml", "infeasible.yaml")
    assert [row[1:3] for row in batch.rows[1:3]] == [["plant.yaml", "optimal"], ["broken.yaml", "error"]]
    assert batch.tags.count("circle") == 3

    sweep = report("plant.yaml", "--sweep", "demand=2..5")
    assert ["demand from 3 to 4", "unit", "small", "large"] in sweep.rows
    assert sweep.tags.count("circle") == 4


@pytest.mark.parametrize(
    "values", [[0], [5, 5], [-510.09, -510.08], [1e-30, 2e-30], [-1e300, 1e300], [1, 1 + 1e-15]]
)
def test_an_axis_covers_its_values_with_a_few_distinct_ticks(values):
    axis = numeric_axis("", values)
    assert axis.low <= min(values) <= max(values) <= axis.high
    assert 2 <= len(set(axis.ticks.values())) == len(axis.ticks) <= 9


def test_the_history_of_a_long_search_stays_small_and_spans_it():
    history = History()
    for tick in range(50_000):
        history.update(Progress("spatial", tick / 10, tick, 1, 1.0, 0.0, False, ()))
    assert 100 < len(history.samples) <= MOST_SAMPLES
    assert history.samples[0].seconds == 0
    assert history.samples[-1].seconds > 4900


def test_users_text_stays_text_in_the_terminal_the_xml_and_the_csv(gdpsolve, folder):
    file = "=<b>[red]\x01.json"
    (folder / file).write_text(json.dumps(SLY))
    done = gdpsolve(file, "plant.yaml", "-v", "--check", "--junit", "out.xml", "-o", "out.csv")
    assert SLY["name"] in done.err
    assert "x[<b>]" in done.out

    ((case, _),) = JUnitXml.fromfile("out.xml")
    assert case.name == r"=<b>[red]\x01.json"
    assert case.system_out.startswith(SLY["name"])
    assert case.result[0].message.startswith("x[<b>] is 0.5")

    with (folder / "out.csv").open(encoding="utf-8-sig", newline="") as table:
        rows = list(csv.reader(table))
    assert rows[1][:2] == [r"'=<b>[red]\x01.json", f"'{SLY['name']}"]
    assert not any(cell.startswith("=") for row in rows for cell in row)


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
@pytest.mark.parametrize("batch", [False, True])
def test_chromium_shows_the_page_offline_and_users_text_as_text(report, folder, batch):
    (folder / "<img src=x>.json").write_text(json.dumps(SLY))
    written = report("<img src=x>.json", *["broken.yaml"] * batch, "--check")
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--enable-logging=stderr", "--dump-dom"]
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
    arguments = [
        CHROMIUM,
        *flags,
        *offline,
        f"--user-data-dir={folder / 'profile'}",
        (folder / "page.html").as_uri(),
    ]
    browser = subprocess.run(arguments, capture_output=True, encoding="utf-8", timeout=120, check=True)
    shown = Page(browser.stdout)
    assert "CONSOLE" not in browser.stderr  # where it reports a refused fetch, or an SVG that it cannot draw
    assert (shown.tags, shown.rows) == (written.tags, written.rows)
    assert not {"script", "img", "b"} & set(shown.tags)
    wanted = {"<img src=x>.json"} if batch else {SLY["name"], SLY["description"], "<b>"}
    assert wanted <= set(shown.texts)
