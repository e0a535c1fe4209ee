"""What the commands that start a Jupyter server have in common."""

import os
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

LOOPBACK = "127.0.0.1"


def is_set(setting: str, arguments: Sequence[str]) -> bool:
    """Whether a setting such as `ServerApp.ip` is among the arguments, by any of its names."""

    def short(flag: str) -> str:
        return flag.partition("=")[0].lstrip("-").rpartition(".")[2].replace("-", "_")

    given = {short(each) for each in arguments if each.startswith("-")}
    if "notebook_dir" in given:
        given.add("root_dir")
    return short(setting) in given


def with_defaults(defaults: Mapping[str, object], arguments: Sequence[str]) -> list[str]:
    """The user's arguments, after each default they leave open: Jupyter refuses one set twice."""
    kept = [f"--{key}={value}" for key, value in defaults.items() if not is_set(key, arguments)]
    return [*kept, *arguments]


@contextmanager
def own_kernel() -> Iterator[None]:
    """Make `python3` mean this Python, whatever other kernel of that name the user has."""
    from ipykernel.kernelspec import write_kernel_spec

    with tempfile.TemporaryDirectory(prefix="dryingbook-") as folder:
        write_kernel_spec(Path(folder, "kernels", "python3"))
        # PATH too, so that `dryingbook` and `pip` in a cell or a terminal are this environment's.
        first = {"JUPYTER_PATH": folder, "PATH": str(Path(sys.executable).parent)}
        before = {name: os.environ[name] for name in first if name in os.environ}
        for name, path in first.items():
            os.environ[name] = os.pathsep.join(filter(None, [path, before.get(name)]))
        try:
            yield
        finally:
            for name in first:
                del os.environ[name]
            os.environ.update(before)
