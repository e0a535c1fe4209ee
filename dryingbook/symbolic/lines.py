"""Breaking a long formula into lines that fit the page."""

import re
from collections.abc import Iterator
from typing import NamedTuple

LIMIT = 37.0  # in em: a column of 750 px, with room to spare at 19 px an em
TIMES = r" \, "  # between factors where a line may break
_INDENT = 4.0

_TOKEN = re.compile(r" \\, |\\(?:left|right)(?:\\?[^a-zA-Z]|\\[a-zA-Z]+)| [-+=] |\\[a-zA-Z]+|\\?.")
_WORDS = {r"\exp": 1.7, r"\ln": 1.1, r"\arctan": 3.0, r"\times": 1.2, r"\int": 0.9, r"\sqrt": 1.0}
_SILENT = (" ", r"\mathrm", r"\dot", r"\operatorname", r"\text")


def width(text: str) -> float:
    """An estimate of the typeset width, in em."""
    tokens = iter(_TOKEN.findall(text))
    return sum(_measure(token, tokens) for token in tokens)


def _measure(token: str, rest: Iterator[str]) -> float:
    if token == "{":
        return sum(_measure(each, rest) for each in iter(lambda: next(rest, "}"), "}"))
    if token == r"\frac":
        return 0.45 + max(_measure(next(rest), rest), _measure(next(rest), rest))
    if token in ("^", "_"):
        return 0.7 * _measure(next(rest, " "), rest)
    if token in _SILENT:
        return 0.0
    if token.strip() in (r"\,", ".", ","):
        return 0.2
    if token.strip() in ("+", "-", "="):
        return 1.25
    return _WORDS.get(token, 0.75 if token.isupper() else 0.55)


class _Gap(NamedTuple):
    position: int
    depth: int  # of brackets
    product: bool


def _gaps(text: str) -> Iterator[_Gap]:
    """The operators outside any fraction or exponent."""
    braces = depth = 0
    for found in _TOKEN.finditer(text):
        token = found[0]
        braces += (token == "{") - (token == "}")
        depth += token.startswith(r"\left") - token.startswith(r"\right")
        stranded = text.endswith("(1", 0, found.start())
        if token in (" + ", " - ", " = ", TIMES) and not (braces or stranded):
            yield _Gap(found.start(), depth, token == TIMES)


def fitted(text: str) -> str:
    """The formula as it is if it fits, or else aligned over several lines."""
    if r"\begin" in text:
        return text
    rows, start, room, gaps = [], 0, LIMIT, list(_gaps(text))
    while width(text[start:]) > room:
        ahead = {gap: width(text[start : gap.position]) for gap in gaps if gap.position > start}
        usable = [gap for gap, length in ahead.items() if length > _INDENT + 1]
        if not usable:
            break
        fits = [gap for gap in usable if ahead[gap] < room] or usable[:1]
        # Between terms rather than factors, and in the outermost bracket, as late as fits.
        end = min(fits, key=lambda gap: (gap.depth + 1.5 * gap.product, -gap.position)).position
        rows.append(text[start:end])
        start, room = end, LIMIT - _INDENT
    if not rows:
        return text
    rows = [_closed(row) for row in (*rows, text[start:])]
    rows = [r"\times " + row.removeprefix(TIMES) if row.startswith(TIMES) else row for row in rows]
    return r"\begin{aligned} &" + r" \\ &\qquad {} ".join(rows) + r" \end{aligned}"


def _closed(row: str) -> str:
    """A bracket whose partner is on another line cannot size itself."""
    tokens, waiting = _TOKEN.findall(row), []
    for index, token in enumerate(tokens):
        if token.startswith(r"\left"):
            waiting.append(index)
        elif token.startswith(r"\right") and waiting:
            waiting.pop()
        elif token.startswith(r"\right"):
            tokens[index] = token.replace(r"\right", r"\biggr")
    for index in waiting:
        tokens[index] = tokens[index].replace(r"\left", r"\biggl")
    return "".join(tokens)
