import doctest
import re
import shlex
from pathlib import Path

import pytest
from matplotlib import pyplot

import survsig as ss
from survsig.cli import main
from tests.vignette_blocks import FOLDER, blocks

ROOT = FOLDER.parent
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *FOLDER.glob("*.md")]


# tests/r_bridge runs the one in R.
@pytest.mark.parametrize(
    "path", [p for p in sorted(FOLDER.glob("*.md")) if blocks(p)[0][0] != "r"], ids=lambda p: p.stem
)
@pytest.mark.slow
def test_vignettes_run_as_shown(path, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    commands = 0
    for language, name, text in blocks(path):
        if name:
            Path(name).write_text(text, encoding="utf-8")
        elif language == "console":
            command, _, expected = text.partition("\n")
            assert main(shlex.split(command.removeprefix("$ survsig"))) == 0
            assert capsys.readouterr() == (expected, "")
            commands += 1
    failed, attempted = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    pyplot.close("all")
    assert not failed, capsys.readouterr().out
    assert attempted + commands > 0


def test_the_study_in_the_manual_runs(write, capsys):
    assert main(["run", str(write("study.toml", blocks(ROOT / "docs" / "studies.md")[0][2]))]) == 0
    # Two pumps both fail with probability (1/7) * (2/8) at worst.
    assert f"works with probability {0.999 * 27 / 28 - 5e-6:.5f} to 0.999," in capsys.readouterr().out


def test_the_api_page_lists_just_the_public_names():
    rows = [line for line in (ROOT / "docs" / "api.md").read_text().splitlines() if line.startswith("|")]
    assert sorted(re.findall(r"`(\w+)`", "".join(rows))) == sorted(ss.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.is_file(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], anchor
