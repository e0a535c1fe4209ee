"""Open the book in JupyterLab.

The server listens on this machine only and asks for the token in the address that it prints.
Any other argument goes to JupyterLab, as in `dryingbook lab --no-browser --port 8890`.

In a checkout, the chapters open where they are. An installed package first copies them to the
folder drying-book. A file that is already there is never replaced: delete it to get a fresh one.
"""

import argparse
import os
import secrets
import warnings
from pathlib import Path

from dryingbook import files
from dryingbook.cli import serving
from dryingbook.errors import InputError

FIRST_CHAPTER = "00-start.ipynb"
WORKING_FOLDER = Path("drying-book")
PACKAGE = Path(__file__).resolve().parents[1]
STYLE_SHEETS = Path(__file__).resolve().with_name("lab_page")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--folder", type=Path, help="copy the chapters to this folder and work on them there"
    )


def run(arguments: argparse.Namespace) -> int:
    defaults = {
        "ServerApp.ip": serving.LOOPBACK,
        "IdentityProvider.token": os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(24),
        "ServerApp.allow_root": True,
        "ServerApp.root_dir": chapters_folder(arguments.folder).resolve(),
        "LabApp.default_url": f"/lab/tree/{FIRST_CHAPTER}",
    }
    if not serving.is_set("custom_css", arguments.rest):  # a reader's own style sheet comes first
        defaults["LabApp.custom_css"] = True
        defaults["ServerApp.tornado_settings"] = f"static_custom_path={STYLE_SHEETS}"
    with serving.own_kernel():
        from jupyterlab.labapp import LabApp

        # Voilà, if it is installed, turns on warnings that are meant for Jupyter's developers.
        with warnings.catch_warnings(record=True):
            server = LabApp.initialize_server(serving.with_defaults(defaults, arguments.rest))
        if not serving.is_set("token", arguments.rest):
            server.identity_provider.token_generated = True  # or the address is printed without it
        server.start()
    return 0


def chapters_folder(wanted: Path | None) -> Path:
    """The folder to open, with any chapter that it lacks copied in."""
    bundled, checkout = PACKAGE / "notebooks", PACKAGE.parent / "notebooks"
    source = bundled if bundled.is_dir() else checkout
    if not (source / FIRST_CHAPTER).is_file():
        raise InputError(f"The chapters are missing from {source}. Install dryingbook again.")
    if wanted is None:
        if source == checkout:
            return checkout
        wanted = Path() if Path(FIRST_CHAPTER).is_file() else WORKING_FOLDER
    try:
        copied, kept = _copy_missing(source, wanted)
    except OSError as error:
        raise InputError(
            f"Cannot copy the chapters to {wanted}: {error.strerror}. Choose another --folder."
        ) from error
    print(f"The book is in {wanted.resolve()} (files copied now: {copied}).", flush=True)
    if kept:
        print(f"Kept as you have them: {', '.join(kept)}.", flush=True)
    return wanted


def _copy_missing(source: Path, folder: Path) -> tuple[int, list[str]]:
    """The number of files copied, and the names of those that are there already and differ."""
    copied, kept = 0, []
    for original in sorted(source.rglob("*")):
        name = original.relative_to(source)
        hidden = any(part.startswith((".", "__")) for part in name.parts)
        if hidden or name.parts[0] == "text" or original.is_dir():
            continue
        copy = folder / name
        if not os.path.lexists(copy):
            copy.parent.mkdir(parents=True, exist_ok=True)
            files.write(copy, original.read_bytes())
            copied += 1
        elif not copy.is_file() or copy.read_bytes() != original.read_bytes():
            kept.append(name.as_posix())
    return copied, kept
