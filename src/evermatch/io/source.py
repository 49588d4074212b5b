"""The bytes of an input, however they are packed, as often as a reader wants them."""

import bz2
import gzip
import io
import lzma
import os
import shutil
import sys
import tempfile
import weakref
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path, PurePosixPath
from typing import IO, Any

from numpy.typing import NDArray

from evermatch.errors import InputError
from evermatch.layout.model import LayoutError

COMPRESSIONS: dict[tuple[bytes, ...], Any] = {
    (b"\x1f\x8b",): gzip.open,
    tuple(
        b"BZh%d%s" % (n, block) for n in range(1, 10) for block in (b"1AY&", b"\x17rE8")
    ): bz2.open,
    (b"\xfd7zXZ\x00",): lzma.open,
}
PACKING_SUFFIXES = {".gz", ".bz2", ".xz", ".tar", ".tgz", ".zip"}
NOT_DATA = ("readme", "meta.", "ent.", "rel.", "license", ".")


class Source:
    """A file, or standard input ("-") or a pipe, which is copied to a temporary file."""

    watch: Callable[[Any], None] | None = None
    """Is shown each block of lines before a reader gets it, and may raise InputError."""

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = "<stdin>" if path == "-" else os.fspath(path)
        self.notes: list[str] = []
        self.inner_name = Path(self.name).name.lower()
        """The name of what is inside the packing."""
        self.guess = ""
        """What was assumed about the format, for each error that suggests no flag itself."""
        self.zipped_format: str | None = None
        """Known after `open`: the format, if it is itself a zip archive."""
        self.folder = Path(path) if path != "-" and Path(path).is_dir() else None
        self._path = Path(path)
        self._raw: IO[bytes] | None = None
        try:
            is_stream = path == "-" or not (self.folder or self._path.is_file())
            self._copy = self._spool(path) if is_stream else None
            self._size = self._copy.tell() if self._copy else self._path.stat().st_size
        except OSError as error:
            raise self.error(error.strerror or str(error)) from error

    @property
    def suffix(self) -> str:
        suffixes = [s for s in PurePosixPath(self.inner_name).suffixes if s not in PACKING_SUFFIXES]
        return suffixes[-1] if suffixes else ""

    def error(self, cause: str, line: int | None = None) -> InputError:
        guess = f" ({self.guess})" if self.guess and "(--" not in cause else ""
        return InputError(f"{self.name}{f', line {line}' if line else ''}: {cause}{guess}")

    @contextmanager
    def locating(self, lines: Sequence[int] | NDArray[Any] = ()) -> Iterator[None]:
        """Report a LayoutError as an InputError. `lines` has the line of each row in question."""
        try:
            yield
        except LayoutError as error:
            row = 0 if len(lines) == 1 else error.row
            is_known = row is not None and row < len(lines)
            raise self.error(str(error), int(lines[row or 0]) if is_known else None) from None

    def note(self, text: str) -> None:
        if text and text not in self.notes:
            self.notes.append(text)

    def fraction_read(self) -> float:
        """How far the current pass has come. Safe to call from another thread."""
        try:
            return self._raw.tell() / max(self._size, 1) if self._raw else 0.0
        except (ValueError, OSError):  # closed meanwhile
            return 1.0

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        """The content, decompressed and taken out of its archive."""
        with ExitStack() as stack:
            with self.reading():
                file: IO[bytes] = stack.enter_context(
                    io.BufferedReader(_View(self._copy)) if self._copy else self._path.open("rb")
                )
                self._raw = file
                for magic, decompress in COMPRESSIONS.items():
                    if _head(file).startswith(magic):
                        file = stack.enter_context(decompress(file))
                file = self._archive_member(file, stack)
            yield file

    @contextmanager
    def reading(self, line: int | None = None) -> Iterator[None]:
        """Report what goes wrong below the level of text as an InputError."""
        try:
            yield
        except InputError:
            raise
        except EOFError as error:
            raise self.error("the archive is truncated", line) from error
        except _unpacking_errors() as error:
            damaged = f"the archive is damaged or truncated ({error})"
            raise self.error(getattr(error, "strerror", None) or damaged, line) from error

    def _archive_member(self, file: IO[bytes], stack: ExitStack) -> IO[bytes]:
        head = _head(file)
        if head.startswith(b"PK\x03\x04"):
            import zipfile

            archive = stack.enter_context(zipfile.ZipFile(file))
            is_numpy = all(name.endswith(".npy") for name in archive.namelist() or [""])
            if is_numpy or "xl/workbook.xml" in archive.namelist():
                self.zipped_format = "npz" if is_numpy else "xlsx"
                file.seek(0)
                return file
            names = [entry.filename for entry in archive.infolist() if not entry.is_dir()]
            return stack.enter_context(archive.open(self._choose(names)))
        if head[257:263] in (b"ustar\0", b"ustar "):
            import tarfile

            tar = stack.enter_context(tarfile.TarFile(fileobj=file))
            member = tar.extractfile(self._choose([entry.name for entry in tar if entry.isfile()]))
            while file.read(1 << 16):
                pass  # only the end of the compressed stream shows whether it is whole
            return member or file
        return file

    def _choose(self, names: list[str]) -> str:
        """The one graph among the read-me and attribute files that collections ship."""
        data = [n for n in names if not PurePosixPath(n).name.lower().startswith(NOT_DATA)]
        data = [name for name in data if name.endswith((".edges", ".mtx"))] or data
        if len(data) != 1:
            raise self.error(f"the archive holds {len(data)} data files: unpack it and name one")
        self.inner_name = PurePosixPath(data[0]).name.lower()
        return data[0]

    def _spool(self, path: str | os.PathLike[str]) -> IO[bytes]:
        """The copy has no name, so nothing stays behind however the process ends."""
        with ExitStack() as stack:
            stream = sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            copy = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, copy.close)
            try:
                shutil.copyfileobj(stream, copy)
                copy.flush()
            except OSError as error:
                where = tempfile.gettempdir()
                raise self.error(f"cannot copy it to {where}: {error.strerror}") from error
        return copy


class FrameSource(Source):
    """Takes the notes and words the errors of a table in memory. Its lines are rows, from 1."""

    def __init__(self) -> None:
        self.name, self.notes, self.guess = "the frame", [], ""


class _View(io.RawIOBase):
    """Reads an open file from a position of its own, so that passes can overlap."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file, self._position = file, 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        self._file.seek(self._position)
        self._position = self._file.seek(offset, whence)
        return self._position

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._position)
        data = self._file.read(len(buffer))
        buffer[: len(data)] = data
        self._position += len(data)
        return len(data)


def _head(file: IO[bytes]) -> bytes:
    head = file.read(512)
    file.seek(0)
    return head


def _unpacking_errors() -> tuple[type[Exception], ...]:
    import tarfile
    import zipfile

    # zipfile raises these for encryption, unknown compression, and bad names or offsets.
    from_zip = (zipfile.BadZipFile, RuntimeError, NotImplementedError, ValueError)
    return OSError, zlib.error, lzma.LZMAError, tarfile.TarError, *from_zip
