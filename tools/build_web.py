"""Build the web edition from the stored notebooks and the manual. Any warning fails the build."""

import argparse
import importlib.util
import shutil
import sys
import tempfile
from pathlib import Path

import dryingbook

ROOT = Path(__file__).resolve().parents[1]
WEB = ROOT / "docs" / "web"
NEEDED = ("sphinx", "myst_nb", "furo", "sphinx-mathjax-offline")
# Copied in their places, so that a link works in the checkout and on the web alike.
FOLDERS = ("notebooks", "docs", "dryingbook", "benchmarks", "tests", "tools")
FILES = ("README.md", "LICENSE", "run.py", "pyproject.toml", "environment.yml", "constraints.txt")


def api_reference() -> str:
    """A page with each public name of the package."""
    parts = [(WEB / "api.md").read_text("utf-8")]
    for name in sorted(dryingbook.__all__, key=str.lower):
        kind = "class" if isinstance(getattr(dryingbook, name), type) else "function"
        parts.append(f"```{{eval-rst}}\n.. auto{kind}:: dryingbook.{name}\n```\n")
    return "\n".join(parts)


def gather(source: Path) -> None:
    for folder in FOLDERS:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*", "*.pyc")
        )
    for path in [WEB / "index.md", *(ROOT / name for name in FILES)]:
        shutil.copy(path, source)
    (source / "api.md").write_text(api_reference(), "utf-8")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "build" / "web")
    folder = parser.parse_args().folder
    if missing := [name for name in NEEDED if not importlib.util.find_spec(name)]:
        sys.exit(f"The web edition needs {', '.join(missing)}. Build it with: python run.py web")
    taken = folder.is_file() or (folder.is_dir() and any(folder.iterdir()))
    if taken and not (folder / ".buildinfo").is_file():
        sys.exit(f"{folder} holds something other than a web edition. Name an empty or new folder.")

    from sphinx.cmd.build import build_main

    with tempfile.TemporaryDirectory(prefix="dryingbook-web-") as scratch:
        source, built, trees = (Path(scratch, name) for name in ("source", "html", "trees"))
        gather(source)
        options = ["--quiet", "--fail-on-warning", "--conf-dir", WEB, "--doctree-dir", trees]
        if build_main(list(map(str, [*options, source, built]))):
            sys.exit(f"The build failed for the reasons above, and {folder} was not touched.")
        try:
            shutil.copytree(built, folder, dirs_exist_ok=True)
        except OSError as error:
            sys.exit(f"Cannot write to {folder}: {error}")
    print(f"The web edition is ready. Open {folder.resolve() / 'index.html'}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
