import os
import shutil

import pandas as pd
import pytest

from survsig.cli import main

NAMES = ["<script>", "=1+1", '"><img src=x onerror=alert(1)>', "$a_b$ {{ 7 * 7 }} 泵"]
STUDY = """version = 1
title = "</title><script>alert(1)</script>"
time_unit = "<b>$"
[system]
file = "links.csv"
types_file = "types.csv"
[models]
"<script>" = { inference = "prior_set", failures = [1, 2], strength = 2, mean = [0.9, 1] }
"=1+1" = { distribution = "exponential", mean = 50 }
[requirement]
time = 0.5
probability = 0.5
[times]
stop = 3
[analyses]
cut_sets = 2
"""


@pytest.fixture
def results(write, tmp_path):
    links = [("s", NAMES[0]), (NAMES[0], NAMES[1]), *((end, name) for name in NAMES[2:] for end in (NAMES[1], "t"))]
    write("links.csv", pd.DataFrame(links, columns=["from", "to"]).to_csv(index=False))
    write("types.csv", pd.DataFrame({"component": NAMES, "type": NAMES[:2] * 2}).to_csv(index=False))
    assert main(["run", str(write("study.toml", STUDY))]) == 0
    return tmp_path / "study-results"


@pytest.fixture
def browser():
    if not (shutil.which("chromium") and shutil.which("chromedriver")):
        (pytest.fail if os.environ.get("SURVSIG_REQUIRE_BROWSER") else pytest.skip)("needs chromium and chromedriver")
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    offline = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost"]
    for flag in ["--headless", "--no-sandbox", "--disable-dev-shm-usage", *offline]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


def test_the_page_shows_its_verdict_and_figures_and_runs_nothing(results, browser):
    browser.get((results / "report.html").as_uri())

    def each(selector, expression="own.innerText"):
        return browser.execute_script(f"return [...document.querySelectorAll('{selector}')].map(own => {expression})")

    assert browser.title == "</title><script>alert(1)</script>"
    assert each("h2")[0] == "Requirement met"
    assert each("section", "own.id") == [
        "verdict", "system", "curve", "signature", "importance", "cut-sets", "priors", "files", "method"
    ]  # fmt: skip
    assert each("img", "own.complete && own.naturalWidth > 300") == [True] * 5
    assert sorted(each("#importance td:first-child")) == sorted(NAMES)
    assert each("script, b") == []
    assert browser.execute_script("return performance.getEntriesByType('resource').length") == 0
    assert browser.get_log("browser") == []


def test_no_cell_of_a_table_is_a_formula(results):
    cells = [cell for path in results.glob("*.csv") for cell in pd.read_csv(path, header=None, dtype=str).stack()]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if str(cell).startswith(("=", "+", "@"))]
