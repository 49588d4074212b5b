"""Write a file so that readers see either the old content or all of the new."""

import errno
import os
import re
import shutil
import signal
import stat
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

STDOUT = Path("/dev/stdout")
ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGQUIT")

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a binary file that replaces `path` when the block ends without an error.

    A symbolic link is followed and an existing file keeps its permissions. A pipe, a device or an
    open descriptor such as /dev/stdout cannot be replaced, so it is written directly. An OSError
    names `path`, and no draft outlives an error or a signal that can be caught.
    """
    try:
        if (descriptor := open_descriptor(path)) == 1:
            sys.stdout.flush()
            yield sys.stdout.buffer
            sys.stdout.flush()
        elif descriptor is not None or _is_special(path):
            with (
                Path(path).open("wb")
                if descriptor is None
                else os.fdopen(os.dup(descriptor), "wb") as file
            ):
                yield file
        else:
            yield from _replacing(Path(path).resolve())
    except OSError as error:
        if error.errno is None:
            raise
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def check_writable(path: PathLike) -> None:
    """Raise the OSError that `atomic_write` would start with, and change nothing."""
    if (descriptor := open_descriptor(path)) is not None:
        os.fstat(descriptor)
    elif not _is_special(path):
        with suppress(FileNotFoundError):
            Path(path).stat()  # its name may be too long
        draft = _draft_for(Path(path).resolve())
        with _removed_at_the_end(draft):
            _open_draft(draft).close()
    elif not os.access(path, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), os.fspath(path))


def open_descriptor(path: PathLike) -> int | None:
    """The descriptor of this process that the path stands for, as /dev/stdout does for 1."""
    name = Path(path).absolute()
    for _ in range(40):
        if name in (STDOUT, Path("/dev/stderr")) or name == STDOUT.absolute():
            return 2 if name.name == "stderr" else 1
        if found := re.fullmatch(r"/(?:dev|proc/self)/fd/(\d{1,9})", name.as_posix()):
            return int(found[1])
        if not name.is_symlink():
            break
        name = name.parent / name.readlink()
    return None


def _is_special(path: PathLike) -> bool:
    return Path(path).exists() and not Path(path).is_file()


def _replacing(target: Path) -> Iterator[BinaryIO]:
    draft = _draft_for(target)
    with _removed_at_the_end(draft):
        with _open_draft(draft) as file:
            if target.exists():
                named = draft if draft.exists() else Path(f"/proc/self/fd/{file.fileno()}")
                named.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
            if not draft.exists():
                _give_name(file, draft)
        draft.replace(target)


def _draft_for(target: Path) -> Path:
    return target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.tmp")


def _open_draft(draft: Path) -> BinaryIO:
    """On Linux the draft has no name until it is whole, so that even a kill leaves none."""
    if hasattr(os, "O_TMPFILE") and Path("/proc/self/fd").is_dir():
        with suppress(OSError):
            return os.fdopen(os.open(draft.parent, os.O_TMPFILE | os.O_RDWR, 0o666), "wb")
    return draft.open("xb")


def _give_name(file: BinaryIO, draft: Path) -> None:
    descriptors = os.open("/proc/self/fd", os.O_RDONLY)
    try:
        os.link(str(file.fileno()), draft, src_dir_fd=descriptors, follow_symlinks=True)
    except OSError:  # the file system has no hard links
        with Path(f"/proc/self/fd/{file.fileno()}").open("rb") as whole, draft.open("xb") as copy:
            shutil.copymode(whole.name, draft)
            shutil.copyfileobj(whole, copy)
            copy.flush()
            os.fsync(copy.fileno())
    finally:
        os.close(descriptors)


@contextmanager
def _removed_at_the_end(draft: Path) -> Iterator[None]:
    """Also if a signal ends the process, which it then does as it would have."""

    def remove_and_end(number: int, _frame: object) -> None:
        draft.unlink(missing_ok=True)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)

    known = [getattr(signal, name) for name in ENDING_SIGNALS if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    caught = [number for number in known if is_main and signal.getsignal(number) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, remove_and_end)
    try:
        yield
    finally:
        with suppress(OSError):
            draft.unlink()
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
