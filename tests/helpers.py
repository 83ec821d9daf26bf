"""What many tests share."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest
from click.testing import CliRunner

import hiphops_py as hh
from hiphops_py.cli import cli
from hiphops_py.logic.kernel import ENGINE

ROOT = Path(__file__).parents[1]
MODELS = ROOT / "models"
VALVE = MODELS / "valve_ecu.yaml"
DATA = ROOT.parent / "shared" / "data"

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="other people's sample files are not in ../shared/data")
needs_compiled = pytest.mark.skipif(ENGINE != "compiled", reason="too slow for the interpreted kernel")


def needs_program(name):
    return pytest.mark.skipif(not shutil.which(name), reason=f"`{name}` is not installed")


def sets(hazard):
    return {frozenset(cut_set.events) for cut_set in hazard.cut_sets}


def family(text):
    """`a b, c` is {{a, b}, {c}}."""
    return {frozenset(part.split()) for part in text.split(",") if part.strip()}


def codes(result):
    return sorted({str(found.code) for found in result.diagnostics})


def run(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


def run_process(*arguments, **options):
    """The command in a process of its own, as a user runs it."""
    command = [sys.executable, "-m", "hiphops_py", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, **options)


def run_json(*arguments, status=0):
    result = run(*arguments, "--json")
    assert result.exit_code == status, result.stderr
    return json.loads(result.stdout)


class Workspace:
    """A folder to write models into; it is also the current one."""

    def __init__(self, folder):
        self.folder = folder

    def write(self, content, name="model.yaml"):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        if not isinstance(content, str | bytes):
            content = json.dumps(content, indent=1)
        path.write_bytes(content if isinstance(content, bytes) else textwrap.dedent(content).lstrip("\n").encode())
        return path

    def analyze(self, content, name="model.yaml", **options):
        return hh.analyze(hh.load(self.write(content, name)), **options)

    def hazard(self, content, name="model.yaml", **options):
        [hazard] = self.analyze(content, name, **options).hazards.values()
        return hazard

    def errors(self, content, name="model.yaml"):
        with pytest.raises(hh.ModelError) as caught:
            hh.load(self.write(content, name))
        return caught.value


def exit_or_return(status, disk):
    """A task for workers, which must be able to import it."""
    return os._exit(status) if status else disk
