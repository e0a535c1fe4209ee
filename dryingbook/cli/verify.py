"""Prove the book's equations, and hold them against the papers.

Each derived equation is proved from its parents, step by step. The dimensions of every equation
are checked. Each numbered equation of a paper is compared with the book's: it agrees, or it is a
misprint that the book has corrected, or it is lost and the book has reconstructed it.

The exit status is 1 if any check fails.
"""

import argparse
import json
from collections import Counter
from dataclasses import asdict
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from dryingbook.equations.verification import Verification


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON instead of a table")


def run(arguments: argparse.Namespace) -> int:
    from dryingbook.equations.verification import verify

    result = verify()
    print(json.dumps(asdict(result), indent=1) if arguments.json else _report(result))
    return 0 if result.ok else 1


def _report(result: "Verification") -> str:
    rows = [("Label", "Kind", "Print", "Check", "Equation")]
    rows += [
        (row.label, row.kind, row.status, "ok" if row.ok else "FAILED", row.title)
        for row in result.papers
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]

    failures = [f"{name}: {fault}" for name, faults in result.faults.items() for fault in faults]
    failures += [
        f"{row.label}: {fault}"
        for row in result.papers
        for fault in row.faults
        if fault not in result.faults.get(row.equation, ())
    ]
    count = Counter(row.status for row in result.papers)
    lines += [
        "",
        f"The book has {result.equations} equations, {result.derived} of them derived.",
        f"Of the papers' {len(result.papers)}, {count['agrees']} agree, {count['corrected']} are "
        f"corrected and {count['reconstructed']} are reconstructed.",
        "Every check passed." if result.ok else "These checks FAILED:",
    ]
    return "\n".join(lines + [f"  {failure}" for failure in failures])
