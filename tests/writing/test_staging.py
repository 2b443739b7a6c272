"""Files appear whole or not at all, and one that is replaced changes in nothing but content."""

import errno
import os
from pathlib import Path

import pytest
from cli.in_process import call
from support import US

from closetable import ClosetableError
from closetable.writing.replacing import Replacement
from closetable.writing.staging import Staging

as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


def save(*paths, content=b"new"):
    with Staging([]) as staging:
        for path in paths:
            staging.open(path).write(content)
        staging.commit()


def refuse(*arguments):
    raise PermissionError(errno.EPERM, "not permitted")


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_the_input_is_never_overwritten(link, write, tmp_path):
    path = write(US.read_text())
    link(tmp_path / "link.csv", path)
    for target in (path, tmp_path / "link.csv"):
        assert "is an input" in call("extend", path, "-o", target, status=2).stderr
    assert path.read_text() == US.read_text()


def test_a_failed_run_leaves_earlier_output_alone(write, tmp_path):
    earlier = write("precious", "out.csv")
    call("extend", US, "-o", earlier, "--report", tmp_path / "nowhere" / "report.json", status=1)
    call("extend", US, "-o", earlier, "--max-age", "90", status=1)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


@as_root
@pytest.mark.parametrize("may_give_away", [True, False])
def test_the_owner_group_and_rights_stay(may_give_away, write, tmp_path, monkeypatch):
    path = write("old content")
    os.chown(path, 1234, 5678)
    path.chmod(0o640)
    if not may_give_away:
        monkeypatch.setattr(os, "chown", refuse)
    save(path)
    status = path.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (1234, 5678, 0o640)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["new"]


def test_extended_attributes_stay(write):
    path = write("old")
    try:
        os.setxattr(path, "user.origin", b"kept")
    except (AttributeError, OSError):
        pytest.skip("this disk has no extended attributes")
    save(path)
    assert os.getxattr(path, "user.origin") == b"kept"


@pytest.mark.parametrize("content", [b"s", b"longer than the old"])
@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_every_name_of_a_file_shows_the_new_content(link, content, write, tmp_path):
    link(tmp_path / "link", write("old"))
    save(tmp_path / "link", content=content)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [content, content]
    assert (tmp_path / "link").samefile(tmp_path / "table.csv")


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_two_names_of_one_file_are_not_two_outputs(link, write, tmp_path):
    link(tmp_path / "link", write("old"))
    with pytest.raises(ClosetableError, match="named for two outputs"):
        save(tmp_path / "link", tmp_path / "table.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old", "old"]


def test_no_room_for_one_file_changes_none(write, tmp_path, monkeypatch):
    paths = [write("old", name) for name in ("plain", "linked", "full")]
    (tmp_path / "link").hardlink_to(paths[1])
    reserve = Replacement.reserve_room
    monkeypatch.setattr(
        Replacement,
        "reserve_room",
        lambda own: (refuse if own.target == paths[2] else reserve)(own),
    )
    with pytest.raises(ClosetableError, match="full: cannot write"):
        save(*paths, content=b"much longer")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"] * 4


def test_a_file_that_may_not_be_written_is_not_replaced(write, monkeypatch):
    path = write("old")
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # root may write any
    with pytest.raises(ClosetableError, match="Permission denied"):
        save(path)
    assert path.read_text() == "old"


def test_a_link_that_leads_nowhere_is_not_replaced(tmp_path):
    (tmp_path / "loop").symlink_to("loop")
    with pytest.raises(ClosetableError, match="loop: cannot write"):
        save(tmp_path / "loop")
    assert (tmp_path / "loop").is_symlink()
