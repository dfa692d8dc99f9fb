import re
import runpy
import sys
import tomllib

import pytest

from tests.support.command_line import ROOT

PACKAGING = ROOT / "packaging"


@pytest.fixture
def bootstrap(tmp_path, monkeypatch):
    """The script's globals. What it would run is listed under ``ran``, and succeeds."""
    monkeypatch.setenv("CRASHDESK_VENV", str(tmp_path))
    monkeypatch.setattr(sys, "path", list(sys.path))
    script = runpy.run_path(str(PACKAGING / "run.py"))["main"].__globals__
    script["PROGRAMS"].mkdir()
    script["PYTHON"].touch()
    ran = script["ran"] = []
    script["succeeds"] = lambda command, quiet=False: not ran.append(command)
    script["hand_over"] = ran.append
    return script


def test_the_script_installs_once_and_passes_its_arguments_on(bootstrap):
    for _ in range(2):
        bootstrap["main"](["solve", "a b.csv"])
    assert sum("install" in command for command in bootstrap["ran"]) == 1
    assert bootstrap["ran"][-1][-3:] == ["crashdesk", "solve", "a b.csv"]


def test_a_failed_installation_is_tried_again_next_time(bootstrap, tmp_path):
    bootstrap["succeeds"] = lambda command, quiet=False: "install" not in command
    with pytest.raises(SystemExit, match="installation failed"):
        bootstrap["main"](["--version"])
    assert not list(tmp_path.glob("installed-*"))


def test_every_dependency_is_pinned_and_its_licence_noted():
    def name(line):
        return re.split("[<>=]", line)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pinned = set(map(name, (PACKAGING / "constraints.txt").read_text().splitlines()))
    licences = (PACKAGING / "third-party-licences.md").read_text("utf-8").lower()
    for dependency in map(name, project["dependencies"]):
        assert dependency in pinned
        assert dependency in licences


def test_the_desktop_entry_starts_the_program_wherever_it_is(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setattr("shutil.which", lambda tool: None)
    runpy.run_path(str(PACKAGING / "desktop.py"))["register_on_freedesktop"]("/my apps/100%/desk")
    entry = (tmp_path / "applications" / "crashdesk.desktop").read_text()
    assert 'Exec="/my apps/100%%/desk" %f' in entry
    assert "*.crashdesk" in (tmp_path / "mime" / "packages" / "crashdesk.xml").read_text()
