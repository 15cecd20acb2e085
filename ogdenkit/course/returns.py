"""Find the returned notebooks, however they were named or packed, and say whose each one is."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple

from ..core.values.errors import listed
from ..files.text import opened
from .answers import SavedNotebook, read_notebook
from .register import HAND_OUT, REFERENCE, RETURNED, Register, Student
from .roster import plain_words

NOT_A_NOTEBOOK = "It is not a notebook. The file to hand in ends with .ipynb."
_UNMATCHED = "It could not be matched to one student's assignment."
_LARGEST = 50_000_000
# A class's zip file may hold a student's own, and no deeper one is opened.
_DEEPEST = 2
# A shorter ID could be a date or a count in a file's name.
_SHORTEST_ID = 5
_MOST_WORDS = 8
_UNREADABLE = (
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    zipfile.BadZipFile,
    zlib.error,
)


class _File(NamedTuple):
    name: str
    data: bytes = b""
    fault: str = ""


class Submission(NamedTuple):
    """One file. It has a notebook that can be marked, or else a `fault`."""

    file: str
    # Who seems to have handed it in, and for which assignment.
    student: Student | None
    number: int | None
    notebook: SavedNotebook | None = None
    # What is wrong, in words that the student may be given.
    fault: str = ""
    # What only the lecturer is told.
    remark: str = ""


def _is_clutter(name: str) -> bool:
    """Jupyter's checkpoints, and the files that operating systems add."""
    parts = PurePosixPath(name).parts
    added = ("__MACOSX", "Thumbs.db", "desktop.ini")
    return any(part.startswith(".") or part in added for part in parts)


def _unpacked(name: str, opener: Callable[[], IO[bytes]], depth: int = 0) -> Iterator[_File]:
    """A file, or each file in it if it is a zip file. Nothing is written to the disk."""
    name = "".join(c if c.isprintable() else "?" for c in name)
    packed = name.lower().endswith(".zip") and depth < _DEEPEST
    try:
        with opener() as file:
            # A whole class's zip file may be of any size, since it is read a piece at a time.
            data = b"" if packed and not depth else file.read(_LARGEST + 1)
            if len(data) > _LARGEST:
                yield _File(name, data, f"It is over {_LARGEST // 1_000_000} MB.")
            elif not packed:
                yield _File(name, data)
            else:
                with zipfile.ZipFile(io.BytesIO(data) if depth else file) as archive:
                    for each in archive.infolist():
                        if not (each.is_dir() or _is_clutter(each.filename)):
                            inner = f"{name}/{each.filename}"
                            yield from _unpacked(inner, partial(archive.open, each), depth + 1)
    except _UNREADABLE:
        yield _File(name, fault="It is damaged or locked, and cannot be opened.")


def _files(folder: Path) -> Iterator[_File]:
    """Everything that was returned, and any other notebook or zip file in the class's folder."""
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        wanted = name.startswith(f"{RETURNED}/") or path.suffix.lower() == ".ipynb"
        if (wanted or name == f"{path.stem}.zip") and path.is_file() and not _is_clutter(name):
            yield from _unpacked(name, partial(opened, path))


def _spellings(student: Student) -> set[str]:
    """How a file's name might give a student, with the words run together."""
    words = plain_words(student.name)
    names = {"".join(words[at:] + words[:at]) for at in range(len(words))} if words[1:] else set()
    identifiers = ("".join(plain_words(each)) for each in (student.id, *student.aliases))
    return names | {each for each in identifiers if len(each) >= _SHORTEST_ID}


class _Owners:
    def __init__(self, register: Register) -> None:
        self._spellings = [(student, _spellings(student)) for student in register.students]
        self._references = {
            register.reference(student, number).encode(): (student, number)
            for student in register.students
            for number in student.facts
        }

    def _named_in(self, path: str) -> list[Student]:
        """The students whom a path names. Ann Lee is not one, if it names Mary Ann Lee."""
        words = plain_words(path)
        runs = {
            "".join(words[start : start + length])
            for start in range(len(words))
            for length in range(1, _MOST_WORDS + 1)
        }
        found = [(student, hits) for student, own in self._spellings if (hits := own & runs)]

        def is_covered(hits: set[str], others: set[str]) -> bool:
            return hits != others and all(any(hit in each for each in others) for hit in hits)

        return [s for s, hits in found if not any(is_covered(hits, others) for _, others in found)]

    def place(self, file: _File) -> Submission:
        notebook = None if file.fault else read_notebook(file.data)
        codes, named = sorted(set(REFERENCE.findall(file.data))), self._named_in(file.name)
        issued = [self._references[code] for code in codes if code in self._references]
        owners = list({student.id: student for student, _ in issued}.values())
        numbers = {number for _, number in issued}
        if len(numbers) != 1:
            numbers = {int(label[0]) for label in notebook.recorded} if notebook else set()
        numbers = numbers or set(
            map(int, re.findall(r"assignment[-_ ]?(\d)(?!\d)", file.name, re.I))
        )
        number = numbers.pop() if len(numbers) == 1 else None

        # A namesake of the notebook's owner is no sign that someone else handed it in.
        namesakes = [plain_words(owner.name) for owner in owners if owner in named]
        others = [s for s in named if s not in owners and plain_words(s.name) not in namesakes]
        likely = others or ([s for s in owners if s in named] if owners[1:] else owners)
        found = Submission(file.name, likely[0] if len(likely) == 1 else None, number)
        if notebook is None:
            damaged = ".ipynb" in file.name.lower()
            fault = "It is damaged, and is not a whole notebook." if damaged else NOT_A_NOTEBOOK
            return found._replace(fault=file.fault or fault)
        if owners[1:] or (owners and others):
            remark = f"It has the reference that was issued to {listed(map(str, owners), 'and')}."
            if others:
                remark += f" Its name points to {listed(map(str, others), 'and')}."
            return found._replace(fault=_UNMATCHED, remark=remark)
        if codes and not issued:
            return found._replace(fault=_UNMATCHED, remark="Its reference is not of this class.")
        if not (found.student and number in found.student.facts):
            remark = "It has no reference. Put the student's ID and name in the file's name."
            return found._replace(fault=_UNMATCHED, remark=remark * (not issued))
        remark = "It has no reference, so it was matched by its file's name." * (not issued)
        return found._replace(notebook=notebook, remark=remark)


def submissions(folder: Path, register: Register) -> Iterator[Submission]:
    """Each file that has come back. A hand-out counts only if someone has worked in it."""
    owners = _Owners(register)
    for file in _files(folder):
        found = owners.place(file)
        untouched = found.notebook and not (found.notebook.recorded or found.notebook.typed)
        if not (untouched and file.name.startswith(HAND_OUT)):
            yield found
