"""Read a user's text file in any common encoding, and write one without risking the old copy."""

import io
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias
from uuid import uuid4

from ..core.values.errors import InputError, quoted

# In bytes: most files, and a table that may be long, such as members or mortality.
LARGEST, LARGEST_TABLE = 1_000_000, 8_000_000
# How an older Office file starts (.xls and .doc), and then a zip archive (.xlsx, .ods and .docx).
OLD_OFFICE = b"\xd0\xcf\x11\xe0"
OFFICE = b"PK\x03\x04", OLD_OFFICE
_ENCODINGS = ("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
# Old programs end a file with this.
END_OF_FILE = "\x1a"
# The bytes that show a plain file's encoding, and the lines that one quoted cell may run over.
_START, _TALLEST_CELL = 9_999, 1_000
_READ: ContextVar[set[Path]] = ContextVar("files read")


class Upload(NamedTuple):
    name: str
    data: bytes


class NamedFile(str):
    """A file's name as a case gives it, with its bytes and what was read from them."""

    data: bytes
    content: object

    @classmethod
    def of(cls, file: Upload, content: object) -> "NamedFile":
        loaded = cls(file.name)
        loaded.data, loaded.content = file.data, content
        return loaded


Source: TypeAlias = str | os.PathLike[str] | Upload


def source_name(source: Source) -> str:
    if not isinstance(source, str | os.PathLike | Upload):
        raise InputError("path", f"{quoted(source)} is not a file. Give its path.")
    return source.name if isinstance(source, Upload) else Path(source).name


def opened(source: Source) -> IO[bytes]:
    if isinstance(source, Upload):
        return io.BytesIO(source.data)
    _READ.get(set()).add(Path(source).absolute())
    try:
        return Path(source).open("rb")
    except OSError as error:
        raise InputError(Path(source).name, f"The file cannot be read: {error.strerror}.") from None


def read_bytes(source: Source, largest: int = LARGEST) -> bytes:
    """At most one byte more than the limit, so that a huge file is refused unread."""
    with opened(source) as file:
        return file.read(largest + 1)


def _encoding(source: Source) -> str:
    """A file of any length cannot be shown to the library whole, so it sees a telling stretch."""
    from ..core.values.shipped import bundled

    if isinstance(source, Path) and source.is_relative_to(bundled("tables")):
        return "utf-8-sig"
    import chardet

    with opened(source) as file:
        blocks = iter(lambda: file.read(LARGEST), b"")
        sample = next((each for each in blocks if not each.isascii()), b"")
        # Run on to a plain character, so that none is cut in two.
        for _ in range(_START):
            sample += (pair := file.read(2))
            if pair.isascii():
                break
    sample = (sample or read_bytes(source, _START)).rstrip(END_OF_FILE.encode())
    found = chardet.detect(sample, max_bytes=len(sample) + 1, include_encodings=_ENCODINGS)
    if found["encoding"] is None:
        raise UnicodeError
    return found["encoding"]


def blocks_of(source: Source, size: int, skip: int = 0) -> Iterator[str]:
    """A file's text after `skip` lines, as whole lines of about `size` characters together."""
    # Here, so that a command can start without it.
    import numpy as np

    try:
        encoding = _encoding(source)
        with io.TextIOWrapper(opened(source), encoding) as file:
            for _ in range(skip):
                file.readline()
            while text := file.read(size) + file.readline(LARGEST):
                # A quoted cell may run on over the next lines. `str.count` would be slower.
                marks = np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord('"'))
                for _ in range(_TALLEST_CELL):
                    if not (marks % 2 and (line := file.readline(LARGEST))):
                        break
                    text, marks = text + line, marks + line.count('"')
                yield text.rstrip(END_OF_FILE)
    except UnicodeError:
        problem = "This is not text that can be read. Save it as UTF-8."
        raise InputError(source_name(source), problem) from None


def check_size(name: str, data: bytes, largest: int) -> None:
    if len(data) > largest:
        raise InputError(name, f"The file is over {largest:,} bytes. Is it the right one?")


def whole_upload(source: Source, largest: int = LARGEST) -> Upload:
    check_size(name := source_name(source), data := read_bytes(source, largest), largest)
    return Upload(name, data)


def decoded(name: str, data: bytes, largest: int = LARGEST) -> str:
    check_size(name, data, largest)
    if data.startswith(OFFICE):
        raise InputError(name, "This is a Word or Excel file, and a plain text file is needed.")
    return "".join(blocks_of(Upload(name, data), largest))


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Within this, a file that has been read cannot be written over."""
    token = _READ.set(set())
    try:
        yield
    finally:
        _READ.reset(token)


def _check_replaceable(path: Path) -> None:
    if not path.exists():
        return
    if any(each.exists() and path.samefile(each) for each in _READ.get(set())):
        problem = "This file is one of the inputs, and would be lost."
    elif not path.is_file():
        problem = "This is a folder or a device."
    # The mode is checked too, because an administrator has access to everything.
    elif not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        problem = "This file is read-only."
    else:
        return
    raise InputError(str(path), f"{problem} Give the output another name.")


@contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Either the whole of what is written replaces the file, or the file stays as it was."""
    target = Path(os.path.realpath(path))
    draft = target.parent / f".{uuid4().hex}.part"
    try:
        _check_replaceable(path)
        try:
            with draft.open("wb") as file:
                if target.is_file():
                    shutil.copymode(target, draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            # More may have been read while it was written.
            _check_replaceable(path)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        reason = error.strerror or error
        raise InputError(str(path), f"The file cannot be written: {reason}.") from None


def write_atomically(path: Path, data: bytes) -> None:
    with replacing(path) as file:
        file.write(data)
