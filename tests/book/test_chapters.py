"""Each chapter is stored executed, in step with its source, and in the shape of the book."""

import importlib
import re
from pathlib import Path

import jupytext
import nbformat
import pytest

BOOK = Path(__file__).parents[2] / "notebooks"
NAMES = sorted({path.stem for path in [*BOOK.glob("*.ipynb"), *BOOK.glob("text/*.md")]})
CHAPTERS = [name for name in NAMES if name[0].isdigit() and not name.startswith("00")]


def cells(name, kind=None):
    stored = nbformat.read(BOOK / f"{name}.ipynb", as_version=4).cells
    return [cell for cell in stored if kind in (None, cell.cell_type)]


def outputs(name):
    return [output for cell in cells(name, "code") for output in cell.outputs]


@pytest.mark.parametrize("name", NAMES)
def test_notebook_is_its_source_executed(name):
    def essence(cell):
        return cell.cell_type, cell.source, cell.metadata.get("tags")

    source = jupytext.read(BOOK / "text" / f"{name}.md")
    assert list(map(essence, cells(name))) == list(map(essence, source.cells))
    counts = [cell.execution_count for cell in cells(name, "code")]
    assert counts == list(range(1, len(counts) + 1))


@pytest.mark.parametrize("name", NAMES)
def test_stored_outputs_are_clean(name):
    for output in outputs(name):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        data = output.get("data", {})
        assert not any("widget" in kind for kind in data)
        text = output.get("text", "") + data.get("text/plain", "")
        assert not re.search(r"/(tmp|home|work|usr)/| at 0x|np\.float64", text)
        if "image/png" in data:
            assert len(output.metadata["image/png"]["alt"].split()) >= 8


@pytest.mark.parametrize("name", CHAPTERS)
def test_chapter_has_the_shape_of_the_book(name):
    prose = "\n".join(cell.source for cell in cells(name, "markdown"))
    assert (
        1200 <= len(re.findall(r"[^\W\d_]{2,}|\b[aI]\b", re.sub(r"\$[^$]*\$", "", prose))) <= 2600
    )
    for heading in ("Where the model fails", "Exercises", "Sources"):
        assert f"\n## {heading}" in f"\n{prose}"
    headings = [output.get("data", {}).get("text/markdown", "") for output in outputs(name)]
    assert sum(text.startswith("**Explore") for text in headings) >= 2
    assert max(len(cell.source.splitlines()) for cell in cells(name, "code")) <= 14


@pytest.mark.parametrize("name", CHAPTERS)
def test_every_exercise_has_a_folded_solution_that_passes(name):
    answers = importlib.import_module(f"dryingbook.exercises.chapter{name[:2]}").ANSWERS
    solutions = [
        cell for cell in cells(name, "code") if "solution" in cell.metadata.get("tags", [])
    ]
    assert 3 <= len(answers) <= 5
    for number, cell in zip(answers, solutions, strict=True):
        assert cell.source.startswith(f"# Solution {number}")
        assert f'check("{number}"' in cell.source
        assert cell.metadata.jupyter.source_hidden and "hide-cell" in cell.metadata.tags
        assert cell.outputs[-1].data["text/plain"].startswith("Correct")
