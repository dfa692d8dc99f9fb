import errno
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from crashdesk import formats
from crashdesk.model import CrashdeskError


@pytest.fixture
def saved(tmp_path, diamond):
    formats.save(diamond, tmp_path / "plan.crashdesk")
    return tmp_path / "plan.crashdesk"


def backup_of(path):
    return path.with_name(f"{path.name}.bak")


def test_the_former_content_is_kept(saved, diamond):
    for _ in range(2):
        formats.save(replace(diamond, name="New"), saved)
    assert formats.load(saved).name == "New"
    assert formats.load(backup_of(saved)) == diamond


def test_a_wiped_file_does_not_displace_the_backup(saved, diamond):
    formats.save(replace(diamond, name="New"), saved)
    saved.write_bytes(bytes(500))
    with pytest.raises(CrashdeskError, match=r"zero bytes.*\.bak"):
        formats.load(saved)
    formats.save(replace(diamond, name="Newer"), saved)
    assert formats.load(backup_of(saved)) == diamond


@pytest.mark.parametrize("flushes_that_fit", [0, 1])
def test_a_full_disk_changes_nothing(saved, diamond, monkeypatch, flushes_that_fit):
    """The disk fills up on the new content, or on the backup."""
    room = [None] * flushes_that_fit

    def fsync(descriptor):
        if not room:
            raise OSError(errno.ENOSPC, "No space left on device")
        room.pop()

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(CrashdeskError, match=r"No space left.*unchanged"):
        formats.save(replace(diamond, name="New"), saved)
    assert formats.load(saved) == diamond
    assert list(saved.parent.iterdir()) == [saved]


def test_a_read_only_folder_changes_nothing(saved, diamond, monkeypatch):
    saved.parent.chmod(0o555)
    try:
        with monkeypatch.context() as patch:
            if os.access(saved.parent, os.W_OK):  # Administrators, and Windows, ignore the mode.
                patch.setattr(Path, "open", deny)
            with pytest.raises(CrashdeskError, match="Permission denied"):
                formats.save(replace(diamond, name="New"), saved)
    finally:
        saved.parent.chmod(0o755)
    assert formats.load(saved) == diamond


def deny(*args, **kwargs):
    raise PermissionError(errno.EACCES, "Permission denied")


def test_a_kill_in_mid_save_changes_nothing(saved, diamond):
    script = (
        "import pathlib, sys\n"
        "from crashdesk.formats.atomic import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1]), keep_backup=True) as stream:\n"
        "    stream.write(b'{half'); stream.flush(); print(flush=True); input()\n"
    )
    command = [sys.executable, "-c", script, saved]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as writer:
        assert writer.stdout.readline()
        writer.kill()
    assert formats.load(saved) == diamond
    formats.save(replace(diamond, name="New"), saved)
    assert formats.load(saved).name == "New"


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_links_and_permissions_stay(saved, diamond):
    saved.chmod(0o600)
    link = saved.with_name("link.crashdesk")
    link.symlink_to(saved)
    formats.save(replace(diamond, name="New"), link)
    assert link.is_symlink()
    assert formats.load(saved).name == "New"
    assert {path.stat().st_mode & 0o777 for path in (saved, backup_of(saved))} == {0o600}


def test_bad_targets_are_refused(tmp_path, diamond):
    (tmp_path / "folder.csv").mkdir()
    for name, cause in (("folder.csv", "folder"), ("no/x.csv", "written"), ("x.doc", "must end")):
        with pytest.raises(CrashdeskError, match=cause):
            formats.save(diamond, tmp_path / name)


def test_a_change_by_another_program_shows(saved):
    stamp, before = formats.FileStamp.of(saved), saved.stat()
    os.utime(saved, (0, 0))
    assert not stamp.has_changed()
    saved.write_bytes(saved.read_bytes().replace(b"Dig", b"Dug"))
    os.utime(saved, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert stamp.has_changed()
