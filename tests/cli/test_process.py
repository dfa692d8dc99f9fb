import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from crashdesk import __version__, system_libraries
from tests.support.command_line import ROOT, crashdesk

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="displays differ elsewhere")


def python(*arguments, stdout=subprocess.PIPE, **variables):
    return subprocess.run(
        [sys.executable, *arguments],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        timeout=120,
        env={**os.environ, "PYTHONPATH": str(ROOT), **variables},
    )


def test_version_and_help_load_nothing_heavy():
    run = python("-X", "importtime", "-m", "crashdesk", "--version")
    assert run.stdout == f"crashdesk {__version__}\n"
    assert "crashdesk.model" not in run.stderr
    run = python("-X", "importtime", "-m", "crashdesk", "solve", "--help")
    assert "--deadline" in run.stdout
    for library in ("numpy", "matplotlib", "openpyxl", "PySide6"):
        assert library not in run.stderr


def test_a_console_without_the_letters_still_gets_the_schedule(saved, diamond):
    plan = saved(replace(diamond, name="Школа"))
    run = python("-m", "crashdesk", "schedule", plan, PYTHONIOENCODING="ascii")
    assert (run.returncode, run.stderr) == (0, "")
    assert run.stdout.startswith("?????")


@linux_only
def test_a_reader_that_has_gone_is_no_error(plan):
    read_end, write_end = os.pipe()
    os.close(read_end)
    run = python("-m", "crashdesk", "schedule", plan, "--output", "out.csv", stdout=write_end)
    os.close(write_end)
    assert (run.returncode, run.stderr) == (0, "")
    assert Path("out.csv").exists()


def test_a_thread_that_is_still_at_work_does_not_hold_up_the_exit(plan):
    script = (
        "import threading, crashdesk.cli; "
        "threading.Thread(target=threading.Event().wait).start(); crashdesk.cli.main()"
    )
    run = python("-c", script, "solve", plan)
    assert run.returncode == 0
    assert "13 days" in run.stdout


def test_a_mistyped_command_is_not_taken_for_a_file(plan):
    for arguments in (["slove"], ["slove", plan]):
        run = crashdesk(*arguments)
        assert run.status == 2
        assert "slove" in run.err


@linux_only
def test_without_a_display_the_window_points_to_the_commands(plan, monkeypatch):
    for variable in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(variable, raising=False)
    run = crashdesk(plan)
    assert run.status == 2
    assert "no display" in run.err


@linux_only
def test_a_missing_library_comes_with_the_line_that_installs_it(monkeypatch):
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system_libraries, "_loads", lambda name: "cursor" not in name)
    monkeypatch.setattr("shutil.which", lambda program: program == "apt-get")
    run = crashdesk()
    assert run.status == 2
    assert "sudo apt-get install -y --no-install-recommends libxcb-cursor0" in run.err
