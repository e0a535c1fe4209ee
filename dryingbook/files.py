"""Writing results without losing anything that is already there."""

from collections.abc import Iterable
from pathlib import Path

from dryingbook.errors import InputError


def require_free(paths: Iterable[Path | None], *, overwrite: bool = False) -> None:
    """Refuse destinations that cannot be written, so that long work is not done in vain."""
    seen: set[Path] = set()
    for path in filter(None, paths):
        if path.resolve() in seen:
            raise InputError(f"{path} is named for two results. Give each its own file.")
        seen.add(path.resolve())
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not path.parent.is_dir():
            raise InputError(f"Cannot write {path}: the folder {path.parent} does not exist.")
        if path.exists() and not overwrite:
            raise InputError(
                f"{path} already exists. Choose another name, or add --overwrite "
                "(overwrite=True in Python)."
            )


def picture_kind(path: Path) -> str:
    """The format that a picture's name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"The name of a picture must end in .png, .svg or .pdf, unlike {path}.")
    return kind


def write(path: str | Path, content: str | bytes, *, overwrite: bool = False) -> None:
    """Write a whole file. A failure half-way leaves an older file of that name as it was."""
    path = Path(path)
    require_free([path], overwrite=overwrite)
    partial = path.with_name(f".{path.name}.partial")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        partial.replace(path)
    except OSError as error:
        partial.unlink(missing_ok=True)
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error
