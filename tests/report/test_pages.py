"""The plots and the HTML pages."""

import csv
import functools
import re
import shutil

import lxml.html
import pytest
from matplotlib.figure import Figure

import naadsm
from tests.support.batches import outbreak
from tests.support.cli import naadsm_command

NAMES = {"cattle": "</script><script>alert(1)</script>", "swine": "=1+1 $x^{$"}
PLOTS = ["curve", "histogram", "convergence", "costs", "queue", "risk_map", "outbreak_map"]


@functools.cache
def results():
    return naadsm.run(outbreak(), iterations=21, seed=1)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "results"
    frame = outbreak().population.to_frame()
    population = naadsm.read_population(frame.assign(production_type=frame["production_type"].map(NAMES)))
    scenario = outbreak().replace({"population": population, "name": "<b>Bold</b> & co"})
    naadsm.run(scenario, iterations=21, seed=1, out=path)
    assert naadsm_command("report", path, "--iteration", 3).status == 0
    return path


def parsed(path):
    return lxml.html.fromstring(path.read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", PLOTS)
def test_a_plot_draws_on_a_figure_of_its_own_or_on_the_callers(name):
    assert getattr(results().plot, name)().axes[0].has_data()
    axes = Figure().subplots()
    assert getattr(results().plot, name)(ax=axes) is axes.figure
    assert axes.has_data()


def test_the_curve_shows_the_tables_median():
    median = results().curve("actual")["p50"].tolist()
    assert median in [list(line.get_ydata()) for line in results().plot.curve("actual").axes[0].lines]


def test_the_page_is_self_contained_and_gives_the_median(folder):
    page = parsed(folder / "report.html")
    assert len(page.xpath("//img")) >= 6
    assert all(link.startswith(("data:", "#")) for _, _, link, _ in page.iterlinks())
    median = naadsm.open_results(folder).iterations["infected_units"].median()
    assert f"Units infected{median:.0f}\n" in page.get_element_by_id("headline").text_content()


def test_users_text_stays_text_in_the_page_and_in_csv(folder, tmp_path):
    page = parsed(folder / "report.html")
    assert not any(script.text.startswith("alert") for script in page.xpath("//script"))
    assert page.findtext(".//h1") == "<b>Bold</b> & co"
    assert all(name in page.get_element_by_id("assumptions").text_content() for name in NAMES.values())
    assert naadsm_command("export", folder, tmp_path, "--table", "units").status == 0
    with (tmp_path / "units.csv").open(encoding="utf-8") as file:
        assert {row["production_type"] for row in csv.DictReader(file)} == {NAMES["cattle"], "'" + NAMES["swine"]}


def test_a_single_iteration_in_which_nothing_happens_has_a_report(tmp_path):
    naadsm.run(outbreak().replace({"index_cases": []}), iterations=1, seed=1).report(tmp_path / "page.html")
    assert not re.search(r"\bnan\b", parsed(tmp_path / "page.html").get_element_by_id("statistics").text_content())


def test_a_comparison_shows_what_differs(tmp_path):
    wide = outbreak().replace({"vaccination.rings.0.radius_km": 7.5})
    naadsm.compare({"base": outbreak(), "<i>wide</i>": wide}, iterations=10, seed=1).report(tmp_path / "page.html")
    changes = parsed(tmp_path / "page.html").get_element_by_id("changes").text_content()
    assert all(words in changes for words in ("<i>wide</i>", "radius_km", "7.5"))


def test_the_slider_replays_the_outbreak_in_chromium(folder):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium")):
        pytest.skip("Chromium is not installed")
    daily = naadsm.open_results(folder).iteration(3).daily(cumulative=True)
    with playwright.sync_playwright() as driver:
        page, surprises, pictures = driver.chromium.launch(executable_path=chromium).new_page(), [], set()
        page.on("pageerror", surprises.append)
        page.on("dialog", surprises.append)
        page.goto((folder / "report.html").as_uri())
        for row in daily.iloc[[0, len(daily) // 2, -1]].itertuples():
            page.locator("#day").fill(str(row.day))
            assert page.locator("#day-number").inner_text() == str(row.day)
            counts = [int(number) for number in re.findall(r"\d+", page.locator("#replay-counts").inner_text())]
            assert counts[0] == row.latent_units + row.subclinical_units + row.clinical_units
            assert counts[3:] == [row.cumulative_destroyed_units, row.cumulative_vaccinated_units]
            pictures.add(page.locator("#replay canvas[role=img]").screenshot())
    assert (len(pictures), surprises) == (3, [])
