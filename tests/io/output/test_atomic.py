"""What replacing a file keeps."""

import errno
import os
import shutil
import struct

import pytest

import etsched
from etsched._io.output.atomic import replacing

INSTANCE = etsched.Instance([4, 7], alpha=2, beta=5, gamma=1)
posix = pytest.mark.skipif(os.name != "posix", reason="needs owners and modes")
root = pytest.mark.skipif(os.name != "posix" or os.getuid() != 0, reason="needs to give files away")


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan.json").write_text("old " * 1000)
    return tmp_path / "plan.json"


def failing(number):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    return fail


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "plan.csv").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left.*plan\.csv"):
        etsched.write(INSTANCE, path)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "old")


def test_links_and_permissions_are_kept(tmp_path):
    (path := tmp_path / "plan.json").touch(0o600)
    (link := tmp_path / "latest.json").symlink_to(path)
    etsched.write(INSTANCE, link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert etsched.load(path) == INSTANCE


def test_the_input_is_never_overwritten(tmp_path):
    etsched.write(INSTANCE, path := tmp_path / "jobs.csv")
    with pytest.raises(ValueError, match="it is the input"):
        etsched.write(etsched.solve(etsched.read(path), "ccs"), path)


@root
@pytest.mark.parametrize("allowed", [True, False])
def test_the_owner_and_group_are_kept(path, monkeypatch, allowed):
    os.chown(path, 1234, 5678)
    if not allowed:
        monkeypatch.setattr(os, "chown", failing(errno.EPERM))
    etsched.write(INSTANCE, path)
    assert (path.stat().st_uid, path.stat().st_gid) == (1234, 5678)
    assert (etsched.load(path), list(path.parent.iterdir())) == (INSTANCE, [path])


@posix
def test_the_draft_of_a_private_file_is_private(path):
    path.chmod(0o600)
    with replacing(path) as draft:
        assert os.fstat(draft.fileno()).st_mode & 0o077 == 0


@posix
def test_a_new_file_has_the_usual_permissions(path):
    etsched.write(INSTANCE, new := path.with_name("new.json"))
    assert new.stat().st_mode == path.stat().st_mode


@posix
def test_a_file_system_may_refuse_chmod(path, monkeypatch):
    path.chmod(0o664)
    monkeypatch.setattr(os, "chmod", failing(errno.ENOTSUP))
    etsched.write(INSTANCE, path)
    assert (etsched.load(path), path.stat().st_mode & 0o777) == (INSTANCE, 0o664)

    monkeypatch.setattr(shutil, "copyfileobj", failing(errno.ENOSPC))
    with pytest.raises(OSError, match="No space left"):
        etsched.write(schedule := etsched.evaluate(INSTANCE, [1, 0]), path)
    assert etsched.load(path) == schedule


def test_a_drive_without_inode_numbers(path, monkeypatch):
    def unnumbered(*arguments, stat=os.stat, **keywords):
        mode, _, *rest = stat(*arguments, **keywords)
        return os.stat_result((mode, 0, *rest))

    etsched.write(INSTANCE, source := path.with_name("jobs.json"))
    instance = etsched.read(source)
    monkeypatch.setattr(os, "stat", unnumbered)
    etsched.write(instance, path)
    assert etsched.load(path) == INSTANCE
    with pytest.raises(ValueError, match="it is the input"):
        etsched.write(instance, source)


@pytest.mark.skipif(not hasattr(os, "setxattr"), reason="needs access lists")
@pytest.mark.parametrize("own", [False, True])
def test_the_access_list_is_that_of_the_old_file_and_not_of_its_folder(path, own):
    def access_list(reader):
        entries = (1, 6, -1), (2, 4, reader), (4, 4, -1), (16, 4, -1), (32, 0, -1)
        return struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)

    def access():
        return {name: os.getxattr(path, name) for name in os.listxattr(path) if "acl" in name}

    path.chmod(0o640)
    try:
        os.setxattr(path.parent, "system.posix_acl_default", access_list(1234))
    except OSError:
        pytest.skip("the file system has no access lists")
    if own:
        os.setxattr(path, "system.posix_acl_access", access_list(5678))
    before = access()
    etsched.write(INSTANCE, path)
    assert (access(), path.stat().st_mode & 0o777) == (before, 0o640)
