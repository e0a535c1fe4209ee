"""The files that set the project up."""

import ast
import importlib.util
import shutil
import sys
import tomllib
from importlib.metadata import packages_distributions, requires
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
OPTIONAL = [line for extra in PROJECT["optional-dependencies"].values() for line in extra]


def test_environment_yml_is_in_step_with_pyproject():
    *conda, through_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    needed = {f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]}
    assert needed - set(conda) == set()
    assert set(conda) - needed - set(OPTIONAL) == set()
    assert through_pip == {"pip": ["-e .[app,test]"]}


def test_every_requirement_is_pinned_to_a_version_that_it_allows():
    pins = [Requirement(line) for line in (ROOT / "constraints.txt").read_text().splitlines()]
    for wanted in map(Requirement, PROJECT["dependencies"] + OPTIONAL):
        ours = [pin for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert ours, f"{wanted.name} is not in constraints.txt"
        assert all(exact.version in wanted.specifier for pin in ours for exact in pin.specifier)


def test_every_library_that_the_package_imports_comes_with_it():
    imported = set()
    for source in (ROOT / "dryingbook").rglob("*.py"):
        for node in ast.walk(ast.parse(source.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    direct = [Requirement(line).name for line in PROJECT["dependencies"]]
    theirs = [Requirement(line) for name in direct for line in requires(name) or []]
    required = set(map(canonicalize_name, direct + [r.name for r in theirs if not r.marker]))
    providers = packages_distributions()
    missing = {
        name
        for name in imported - sys.stdlib_module_names - {"dryingbook", "voila"}
        if required.isdisjoint(map(canonicalize_name, providers.get(name, [name])))
    }
    assert missing == set()


class TestRunPy:
    @pytest.fixture
    def run(self, tmp_path, monkeypatch):
        """run.py in a copy of the checkout, with pip's calls recorded and not made."""
        for name in ("run.py", "pyproject.toml", "constraints.txt"):
            shutil.copy(ROOT / name, tmp_path)
        spec = importlib.util.spec_from_file_location("run", tmp_path / "run.py")
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
        module.calls = []
        monkeypatch.setattr("subprocess.call", lambda line, **_: module.calls.append(line) or 0)
        return module

    def test_it_installs_only_what_is_new(self, run, tmp_path):
        for command in ("lab", "lab", "test", "lab", "web", "test"):
            run.install(tmp_path, run.EXTRAS[command])
        assert [call[-1] for call in run.calls] == [".", ".[app,test,web]"]
        assert all("constraints.txt" in call for call in run.calls)

    @pytest.mark.parametrize(
        ("name", "old", "new", "installs"),
        [
            ("constraints.txt", "sympy==", "sympy==0", 2),
            ("pyproject.toml", "sympy>=", "sympy>", 2),
            ("pyproject.toml", "line-length = ", "line-length = 1", 1),
        ],
    )
    def test_it_installs_again_when_requirements_change(self, run, name, old, new, installs):
        run.install(run.ROOT, [])
        (run.ROOT / name).write_text(
            (run.ROOT / name).read_text("utf-8").replace(old, new), "utf-8"
        )
        run.install(run.ROOT, [])
        assert len(run.calls) == installs

    def test_it_returns_to_the_pins_after_the_newest(self, run, tmp_path):
        for newest in (False, True, False):
            run.install(tmp_path, [], newest)
        assert ["constraints.txt" in call for call in run.calls] == [True, False, True]

    def test_a_failed_install_is_explained_and_not_remembered(self, run, tmp_path, monkeypatch):
        monkeypatch.setattr("subprocess.call", lambda *_, **__: 1)
        for _ in range(2):
            with pytest.raises(SystemExit, match="could not be installed"):
                run.install(tmp_path, [])
