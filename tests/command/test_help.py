"""The command's front door."""

import subprocess
import sys

import pytest

from dryingbook.cli.main import COMMANDS, main

HEAVY = {"sympy", "numpy", "scipy", "pandas", "matplotlib", "jupyterlab"}


def test_help_lists_every_command_and_loads_no_heavy_library():
    program = "from dryingbook.cli.main import main; main(['--help'])"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", program], capture_output=True, text=True
    )
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert all(name in done.stdout for name in COMMANDS)
    assert "argparse" in loaded
    assert not loaded & HEAVY


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command, capsys):
    with pytest.raises(SystemExit, match=r"^0$"):
        main([command, "--help"])
    assert f"usage: dryingbook {command}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [([], "required"), (["dry"], "invalid choice"), (["verify", "--jsno"], "--jsno")],
)
def test_a_wrong_command_line_exits_2_with_the_cause(arguments, cause, capsys):
    with pytest.raises(SystemExit, match=r"^2$"):
        main(arguments)
    assert cause in capsys.readouterr().err
