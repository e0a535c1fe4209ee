"""`dryingbook lab`: where the chapters go, and the server that it starts."""

import json
import os
import re
import socket
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import pytest

from dryingbook.cli import lab, serving
from dryingbook.cli.main import main

EMPTY = json.dumps({"cells": [], "metadata": {}, "nbformat": 4, "nbformat_minor": 5})


def put(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


@pytest.fixture
def package(tmp_path, monkeypatch):
    """An installed package with two chapters, and a reader in an empty folder."""
    package = tmp_path / "site" / "dryingbook"
    for name in (lab.FIRST_CHAPTER, "01-air.ipynb", "data/run.csv", ".ipynb_checkpoints/old.ipynb"):
        put(package / "notebooks" / name, EMPTY)
    (tmp_path / "home").mkdir()
    monkeypatch.chdir(tmp_path / "home")
    monkeypatch.setattr(lab, "PACKAGE", package)
    return package


def test_an_installed_book_is_copied_to_a_working_folder(package):
    folder = lab.chapters_folder(None)
    copied = {path.as_posix() for path in Path().rglob("*") if path.is_file()}
    assert folder == Path("drying-book")
    assert copied == {
        f"drying-book/{n}" for n in ("00-start.ipynb", "01-air.ipynb", "data/run.csv")
    }


def test_edits_are_kept_and_a_deleted_chapter_comes_back(package, capsys):
    folder = lab.chapters_folder(Path("my/course"))
    put(folder / lab.FIRST_CHAPTER, "my notes")
    (folder / "01-air.ipynb").unlink()
    lab.chapters_folder(folder)
    assert (folder / lab.FIRST_CHAPTER).read_text() == "my notes"
    assert (folder / "01-air.ipynb").read_text() == EMPTY
    assert "Kept as you have them: 00-start.ipynb." in capsys.readouterr().out


def test_inside_the_working_folder_no_second_one_is_made(package, monkeypatch):
    monkeypatch.chdir(lab.chapters_folder(None))
    assert lab.chapters_folder(None) == Path()
    assert not Path("drying-book").exists()


def test_a_checkout_opens_in_place(package):
    chapters = (package / "notebooks").rename(package.parent / "notebooks")
    assert lab.chapters_folder(None) == chapters
    assert not list(Path().iterdir())


def test_a_folder_that_cannot_be_made_exits_2_with_the_cause(package, capsys):
    put(Path("taken"), "a file")
    assert main(["lab", "--folder", "taken"]) == 2
    assert "Cannot copy the chapters to taken" in capsys.readouterr().err
    assert Path("taken").read_text() == "a file"


def test_missing_chapters_exit_2_with_the_cause(package, capsys):
    (package / "notebooks" / lab.FIRST_CHAPTER).unlink()
    assert main(["lab"]) == 2
    assert "chapters are missing" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("given", "kept"),
    [
        (["--port", "8890"], ["--ServerApp.ip=a", "--ServerApp.root_dir=b"]),
        (["--ip", "localhost"], ["--ServerApp.root_dir=b"]),
        (["--ServerApp.ip=localhost", "--notebook-dir=c"], []),
    ],
)
def test_a_readers_argument_replaces_the_default(given, kept):
    defaults = {"ServerApp.ip": "a", "ServerApp.root_dir": "b"}
    assert serving.with_defaults(defaults, given) == kept + given


def test_the_environment_is_left_as_it_was():
    before = dict(os.environ)
    with serving.own_kernel():
        assert os.environ["PATH"].startswith(str(Path(sys.executable).parent))
    assert dict(os.environ) == before


def test_the_server_has_a_token_and_this_python_whatever_the_user_configured(package, tmp_path):
    theirs = tmp_path / "jupyter"
    decoy = {"argv": ["another-python"], "display_name": "Another", "language": "python"}
    put(theirs / "kernels/python3/kernel.json", json.dumps(decoy))
    lax = {"ServerApp": {"ip": "localhost", "token": ""}}
    put(theirs / "jupyter_server_config.json", json.dumps(lax))
    names = ("JUPYTER_PATH", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR")
    with socket.create_server((serving.LOOPBACK, 0)) as probe:
        port = probe.getsockname()[1]
    program = (
        "import pathlib, sys; from dryingbook.cli import lab, main;"
        "lab.PACKAGE = pathlib.Path(sys.argv[1]); main.main(sys.argv[2:])"
    )
    log = tmp_path / "log"
    with log.open("w") as output:
        server = subprocess.Popen(
            [sys.executable, "-c", program, package, "lab", "--no-browser", "--port", str(port)],
            env=os.environ | dict.fromkeys(names, str(theirs)),
            stdout=output,
            stderr=output,
        )
    try:
        address, deadline = f"http://127.0.0.1:{port}", time.monotonic() + 90
        printed = re.escape(f"{address}/lab/tree/00-start.ipynb") + r"(\?token=\w{48})"
        while not (found := re.search(printed, log.read_text())):
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def get(path):
            with direct.open(address + path, timeout=60) as reply:
                return json.load(reply)

        assert get(f"/api/contents/00-start.ipynb{found[1]}")["type"] == "notebook"
        kernel = get(f"/api/kernelspecs/python3{found[1]}")
        assert kernel["spec"]["argv"][0] == sys.executable
        with pytest.raises(urllib.error.HTTPError, match="403"):
            get("/api/contents/00-start.ipynb")
    finally:
        server.terminate()
        server.wait(60)
