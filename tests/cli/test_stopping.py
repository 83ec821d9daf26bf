"""Signals, workers, and failures while printing."""

import os
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from helpers import VALVE, needs_compiled, run, run_json

from hiphops_py.cli import analyze

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it sends signals, and finds processes in /proc")


def wide(groups, members, probability=0.9):
    """A model with `members ** groups` cut sets."""
    names = [[f"e{group}_{member}" for member in range(members)] for group in range(groups)]
    return {
        "failure_modes": {name: {"probability": probability} for group in names for name in group},
        "hazards": {"H": " AND ".join(f"({' OR '.join(group)})" for group in names)},
    }


def start(*arguments):
    command = [sys.executable, "-m", "hiphops_py", *arguments]
    return subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@on_linux
def test_sigterm_leaves_no_drafts(work):
    work.write(wide(12, 10), "m.json")
    with start("analyze", "m.json", "--list", "all", "-o", "out") as process:
        try:
            wait_until(lambda: list(work.folder.glob("out/.*.tmp")))
        finally:
            process.terminate()
        assert (process.wait(60), process.stderr.read().strip()) == (143, "terminated")
    assert list((work.folder / "out").iterdir()) == []


@on_linux
@pytest.mark.parametrize("number", ["SIGTERM", "SIGKILL"])
def test_workers_end_with_the_command(work, number):
    work.write(wide(12, 10), "m.json")
    with start("analyze", "m.json", "m.json", "--list", "all", "--jobs", "2") as process:
        try:
            wait_until(lambda: len(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()) > 1)
            process.send_signal(getattr(signal, number))
            # The workers share the pipe, so it ends only when they all have.
            wait_until(
                lambda: select.select([process.stderr], [], [], 0)[0] and not os.read(process.stderr.fileno(), 99)
            )
        except AssertionError:
            os.killpg(process.pid, signal.SIGKILL)
            raise


def test_spawned_workers_print_long_counts_as_the_command_does():
    script = (
        "import multiprocessing, sys; from hiphops_py.workers import Workers\n"
        "multiprocessing.set_start_method('spawn'); sys.set_int_max_str_digits(0)\n"
        "print([len(text) for text in Workers(2).map('{}'.format, [10**5000] * 2)])"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[5001, 5001]\n"


def test_ctrl_c_while_a_command_is_imported(monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(sys.modules["hiphops_py.cli"], "import_module", interrupt)
    assert run("analyze", VALVE).exit_code == 130


def test_ctrl_c_while_the_package_is_imported():
    script = (
        "import runpy, signal, sys\n"
        "def interrupt(event, arguments):\n"
        "    if event == 'import' and arguments[0] in ('click', 'hiphops_py.diagnostics'):\n"
        "        signal.raise_signal(signal.SIGINT)\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler); sys.addaudithook(interrupt)\n"
        "runpy.run_module('hiphops_py', run_name='__main__')"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "")


def test_a_failure_while_printing_is_a_diagnostic(monkeypatch):
    monkeypatch.delenv("HIPHOPS_DEBUG", raising=False)
    monkeypatch.setattr(analyze, "results_content", lambda *_: 1 / 0)
    result = run("analyze", VALVE, "--json")
    assert (result.exit_code, "E013" in result.stderr) == (2, True)


@needs_compiled
def test_a_sum_that_overflows_is_null(work):
    [hazard] = run_json("analyze", work.write(wide(650, 3, 0.999), "m.json"), "--list", "0")["hazards"]
    assert hazard["approximations"]["rare_event"] is None  # 2.997 ** 650


def test_no_flag_depends_on_how_click_reads_a_flag_value():
    """Click 8.3.0 to 8.3.2 take `default=True` to mean that the flag was given."""
    assert [own.name for own in analyze.command.params if getattr(own, "is_flag", False) and own.default is True] == []
