"""List the bundled cases, or give a commented case file to start from.

dryingbook case                             list them
dryingbook case biomass-coupled             print one
dryingbook case biomass-coupled mine.toml   write it, to edit and then simulate
"""

import argparse
import sys
from pathlib import Path

from dryingbook import files
from dryingbook.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="a bundled case")
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="where to write it")
    parser.add_argument("--overwrite", action="store_true", help="replace FILE if it exists")


def run(arguments: argparse.Namespace) -> int:
    from dryingbook.models.documents import bundled, read_toml

    cases = bundled("cases")
    if arguments.name is None:
        for name, path in cases.items():
            print(f"{name:22}{read_toml(path)['title']}")
        print("\nStart from one with: dryingbook case NAME mine.toml")
        return 0
    if arguments.name not in cases:
        raise InputError(
            f"There is no bundled case {arguments.name!r}. Name one of {', '.join(cases)}, "
            "and then the file to write."
        )
    text = cases[arguments.name].read_text("utf-8")
    if arguments.file is None:
        print(text, end="")
    else:
        files.write(arguments.file, text, overwrite=arguments.overwrite)
        print(
            f"Wrote {arguments.file}. Edit it, and give it to dryingbook simulate.", file=sys.stderr
        )
    return 0
