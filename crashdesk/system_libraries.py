"""The libraries that Qt needs on Linux and that its wheel does not bring.

The bootstrap script imports this before anything is installed, so it uses the standard library
alone.
"""

import ctypes
import os
import shlex
import shutil
import sys

# Each library's package for apt. dnf and zypper find a package by the library's own name.
_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}
_PACMAN_PACKAGES = (
    "dbus fontconfig glib2 libglvnd libx11 libxkbcommon-x11 ttf-dejavu xcb-util-cursor "
    "xcb-util-keysyms xcb-util-wm"
)


def missing(*, for_x11: bool) -> list[str]:
    if not sys.platform.startswith("linux"):
        return []
    return [name for name in (*_ALWAYS, *(_FOR_X11 if for_x11 else ())) if not _loads(name)]


def uses_x11() -> bool:
    """Whether Qt would open its window through X11 here."""
    platform = os.environ.get("QT_QPA_PLATFORM")
    return platform.startswith("xcb") if platform else not os.environ.get("WAYLAND_DISPLAY")


def install_commands(libraries: list[str]) -> list[list[str]]:
    """What an administrator runs to get ``libraries`` and a font; empty on an unknown system."""
    if shutil.which("apt-get"):
        packages = [(_ALWAYS | _FOR_X11)[name] for name in libraries]
        install = ["apt-get", "install", "-y", "--no-install-recommends"]
        return [["apt-get", "update"], [*install, *packages, "fonts-dejavu-core"]]
    provided = [f"{name}()(64bit)" for name in libraries]
    if shutil.which("dnf"):
        return [["dnf", "install", "-y", *provided, "dejavu-sans-fonts"]]
    if shutil.which("zypper"):
        return [["zypper", "install", "-y", *provided, "dejavu-fonts"]]
    if shutil.which("pacman"):
        return [["pacman", "-S", "--needed", "--noconfirm", *_PACMAN_PACKAGES.split()]]
    return []


def advice(libraries: list[str]) -> str:
    lack = f"The window needs system libraries that are missing: {', '.join(libraries)}."
    line = " && ".join(f"sudo {shlex.join(command)}" for command in install_commands(libraries))
    if not line:
        return f"{lack} Install them with your system's package manager."
    return f"{lack} This installs them:\n  {line}"


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True
