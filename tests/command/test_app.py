"""What `dryingbook app` refuses. tests/browser/ uses its page."""

import sys

import pytest

from dryingbook.cli.main import main


def test_without_voila_it_says_how_to_get_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "voila", None)
    assert main(["app"]) == 2
    assert "pip install voila" in capsys.readouterr().err


def test_a_file_is_not_taken_for_a_notebook(capsys):
    pytest.importorskip("voila")
    assert main(["app", "weighings.csv"]) == 2
    assert "Upload it on the page" in capsys.readouterr().err
