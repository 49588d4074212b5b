"""The examples in the README, the docs, the docstrings and examples/ really run."""

import doctest
import importlib
import re
import runpy

import pytest
from support import ROOT

import evermatch as em

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def code_blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.M | re.S)


@pytest.mark.parametrize("page", [p for p in PAGES if ">>>" in p.read_text()], ids=lambda p: p.name)
def test_pages(page):
    assert doctest.testfile(str(page), module_relative=False).failed == 0


@pytest.mark.parametrize("module", ["matching", "bipartite", "static", "certificates"])
def test_docstrings(module):
    result = doctest.testmod(importlib.import_module(f"evermatch.api.{module}"))
    assert result.attempted and not result.failed


@pytest.mark.parametrize(("name", "shown"), code_blocks("examples.md"))
def test_examples_print_what_the_docs_show(name, shown, capsys):
    runpy.run_path(str(ROOT / "examples" / f"{name}.py"), run_name="__main__")
    assert shown in capsys.readouterr().out


def test_the_sudoku_is_solved(capsys):
    puzzle = runpy.run_path(str(ROOT / "examples" / "sudoku.py"), run_name="__main__")
    digits = capsys.readouterr().out.split()
    assert all(given in (".", d) for given, d in zip(puzzle["PUZZLE"], digits, strict=True))
    assert len({(unit, digits[c]) for c in range(81) for unit in puzzle["units"](c)}) == 243


@pytest.mark.parametrize(("format", "content"), code_blocks("formats.md"))
def test_each_format_example_is_detected(format, content, file_with):
    updates = em.read_updates(file_with(content))
    assert updates.format == format and len(list(updates)) >= 2


def test_every_public_name_is_documented():
    api = (ROOT / "docs" / "api.md").read_text()
    members = [*dir(em.DynamicMatching), *dir(em.BipartiteMatching)]
    names = [*em.__all__, *(name for name in members if not name.startswith("_"))]
    assert [name for name in names if not re.search(rf"(`|## ){name}\b", api)] == []
    algorithms = (ROOT / "docs" / "algorithms.md").read_text()
    assert [name for name in em.ALGORITHMS if f"| `{name}` |" not in algorithms] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text()):
        assert (page.parent / target).exists()
