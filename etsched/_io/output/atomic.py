"""Files that are replaced whole or not at all."""

import errno
import os
import shutil
import stat
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_ACL = "system.posix_acl_access"


def checked_target(path: str | os.PathLike[str], suffixes: Collection[str]) -> str:
    """Return the suffix of a path, after making sure that such a file can be written there."""
    target, name = Path(os.path.realpath(path)), os.fspath(path)
    if target.is_dir() or name.endswith(("/", os.sep)):
        raise IsADirectoryError(errno.EISDIR, "it is a folder; name a file", name)
    suffix = Path(path).suffix.casefold()
    if suffix not in suffixes:
        raise ValueError(f"{name}: the name must end in one of {', '.join(suffixes)}")
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist", name)
    if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
        raise PermissionError(errno.EACCES, "it is read-only, or not an ordinary file", name)
    with _draft(path):
        return suffix


def check_not_input(path: str | os.PathLike[str], source: str | os.PathLike[str] | int) -> None:
    """Refuse a path that leads to the input, which is a path or a file descriptor."""
    try:
        ours, theirs = os.stat(path), os.stat(source)
    except OSError:
        return  # one of them does not exist
    if ours.st_ino:
        same = os.path.samestat(ours, theirs)
    else:  # some drives number no files
        same = not isinstance(source, int) and _spelt_out(path) == _spelt_out(source)
    if same:
        raise ValueError(f"{path}: it is the input, which is never overwritten; use another name")


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a new file that takes the place of `path` once it is complete."""
    target = os.path.realpath(path)  # a link stays a link
    with _draft(path) as file:
        yield file
        file.flush()
        os.fsync(file.fileno())
        file.close()
        if not os.path.exists(target) or _takes_after(file.name, target):
            os.replace(file.name, target)
        else:
            _copy_into(file.name, target)


@contextmanager
def _draft(path: str | os.PathLike[str]) -> Iterator[IO[bytes]]:
    """Open a hidden file beside `path`. It is private if there is a file to be replaced."""
    draft = Path(os.path.realpath(path)).with_name(f".etsched-{os.urandom(8).hex()}.tmp")
    mode = 0o600 if os.path.exists(path) else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield file
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), os.fspath(path)) from None
    finally:
        if draft.exists():
            draft.unlink()


def _takes_after(draft: str, target: str) -> bool:
    """Give the draft the owner, group and permissions of the target, if the system allows it."""
    new, old = os.stat(draft), os.stat(target)
    try:
        if (new.st_uid, new.st_gid) != (old.st_uid, old.st_gid):
            os.chown(draft, old.st_uid, old.st_gid)
        if access := _access_list(target):
            os.setxattr(draft, _ACL, access)
        elif _access_list(draft):  # its folder's default
            os.removexattr(draft, _ACL)
        if new.st_mode != old.st_mode:
            os.chmod(draft, stat.S_IMODE(old.st_mode))
    except OSError:
        return False
    return True


def _access_list(path: str) -> bytes:
    if hasattr(os, "getxattr"):
        with suppress(OSError):  # most files have none
            return os.getxattr(path, _ACL)
    return b""


def _copy_into(draft: str, target: str) -> None:
    """Overwrite a file that a new one cannot stand in for, such as a colleague's."""
    with open(draft, "rb") as new, open(target, "r+b") as old:
        try:
            shutil.copyfileobj(new, old)
            old.truncate()
            os.fsync(old.fileno())
        except BaseException:
            new.close()
            os.replace(draft, target)  # a whole file under another owner beats half a file
            raise


def _spelt_out(path: str | os.PathLike[str]) -> str:
    return os.path.normcase(os.path.realpath(path))
