#!/usr/bin/env python3
"""Run crashdesk from a clone, with nothing installed but Python 3.11 or later.

python3 packaging/run.py [FILE]        open the window
python3 packaging/run.py solve ...     any command of crashdesk
python3 packaging/run.py test [...]    run the tests; further arguments go to pytest
python3 packaging/run.py check         lint, format, types and the import contract
python3 packaging/run.py build         build the standalone app in dist/crashdesk
python3 packaging/run.py desktop       add a menu entry, and open .crashdesk files with it

The first run makes a virtual environment in .venv, or wherever CRASHDESK_VENV says.
"""

import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036 (the user's Python runs this, however old)
    sys.exit(f"crashdesk needs Python 3.11 or later; this is {sys.version.split()[0]}.")

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
sys.path.insert(0, str(ROOT))

from crashdesk import system_libraries  # noqa: E402
from crashdesk.cli.commands import COMMANDS  # noqa: E402

CONSTRAINTS = PACKAGING / "constraints.txt"
VENV = Path(os.environ.get("CRASHDESK_VENV") or ROOT / ".venv").absolute()
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def main(arguments: list[str]) -> int:
    task, rest = arguments[0] if arguments else "", arguments[1:]
    if task == "test":
        provide_libraries(needs_x11=False)
        install("test")
        # Each worker loads Qt and numba, so more than a few gain nothing.
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        return call([PYTHON, "-m", "pytest", *workers, *rest], ROOT)
    if task == "check":
        install("check")
        checks = ("ruff check .", "ruff format --check .", "mypy", "lint-imports")
        failed = [each for each in checks if call(in_venv(*each.split()), ROOT)]
        say(f"Failed: {', '.join(failed)}." if failed else "All checks passed.")
        return bool(failed)
    if task == "build":
        provide_libraries(needs_x11=True)
        install("build")
        return call(
            in_venv("pyinstaller", "--noconfirm", *rest, PACKAGING / "crashdesk.spec"), ROOT
        )
    if task == "desktop":
        install()
        return call([PYTHON, PACKAGING / "desktop.py", *in_venv("crashdesk")])
    if task in ("-h", "--help"):
        print(__doc__, flush=True)
    elif task not in COMMANDS and task != "--version":
        provide_libraries(needs_x11=system_libraries.uses_x11())
    install()
    return hand_over([PYTHON, "-P", "-m", "crashdesk", *arguments])


def provide_libraries(needs_x11: bool) -> None:
    """Install what Qt lacks if that takes no password; otherwise say how."""
    if not system_libraries.missing(for_x11=needs_x11):
        return
    wanted = system_libraries.missing(for_x11=True)
    say(f"Qt needs system libraries that are missing: {', '.join(wanted)}.")
    as_administrator(system_libraries.install_commands(wanted))
    if system_libraries.missing(for_x11=needs_x11):
        sys.exit(system_libraries.advice(wanted))


def as_administrator(commands: list[list[str]]) -> None:
    if os.geteuid() == 0:
        prefix = []
    elif shutil.which("sudo") and succeeds(["sudo", "-n", "true"], quiet=True):
        prefix = ["sudo", "-n"]
    else:
        return
    for command in commands:
        succeeds([*prefix, "env", "DEBIAN_FRONTEND=noninteractive", *command])


def install(extra: str = "") -> None:
    """Bring the environment up to date. A stamp makes that instant the next time."""
    inputs = (ROOT / "pyproject.toml").read_bytes() + CONSTRAINTS.read_bytes() + bytes(ROOT)
    stamp = VENV / f"installed-{hashlib.sha256(inputs).hexdigest()[:16]}-{extra or 'base'}"
    if stamp.exists() and PYTHON.exists():
        return
    if not (PYTHON.exists() and succeeds([PYTHON, "-m", "pip", "--version"], quiet=True)):
        make_environment()
    say(f"Installing crashdesk in {VENV}. The first time, this takes a minute or two.")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
    pip.append(f".[{extra}]" if extra else ".")
    if not succeeds([*pip, "--constraint", CONSTRAINTS, "--prefer-binary"]):
        say("The tested versions could not be installed here. Trying the newest ones.")
        if not succeeds([*pip, "--prefer-binary"]):
            sys.exit("The installation failed; pip's message is above. Is the network reachable?")
    stamp.touch()
    stamp.with_name(f"{stamp.name.rpartition('-')[0]}-base").touch()


def make_environment() -> None:
    # Only what is an environment already may be cleared: the variable could name any folder.
    clear = ["--clear"] if (VENV / "pyvenv.cfg").exists() else []
    command = [sys.executable, "-m", "venv", *clear, VENV]
    if succeeds(command, quiet=True):
        return
    # Debian and Ubuntu keep this part of Python in a package of its own.
    if shutil.which("apt-get") and not succeeds([sys.executable, "-c", "import ensurepip"], True):
        package = f"python{sys.version_info.major}.{sys.version_info.minor}-venv"
        as_administrator([["apt-get", "update"], ["apt-get", "install", "-y", package]])
    if not succeeds(command):
        sys.exit(f"No virtual environment could be made in {VENV}; the reason is above.")


def in_venv(program: str, *arguments: object) -> list:
    return [shutil.which(program, path=PROGRAMS) or PROGRAMS / program, *arguments]


def succeeds(command: list, quiet: bool = False) -> bool:
    """Standard output stays clear for crashdesk's own, which a script may be reading."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    done = subprocess.run(command, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    return done.returncode == 0


def call(command: list, folder: "Path | None" = None) -> int:
    return subprocess.call(command, cwd=folder)


def hand_over(command: list) -> int:
    """Ctrl-C and signals are for crashdesk, which keeps its best result."""
    if os.name != "nt":
        os.execv(command[0], command)
    signal.signal(signal.SIGINT, lambda *_: None)
    return call(command)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
