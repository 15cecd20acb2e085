"""The lecturer's secret file: the secret itself, the students, and the facts drawn for each.

It is kept outside the class's folder, so that sharing that folder cannot give it away. The facts
are saved as well as the secret, so that no later release can change a student's figures.
"""

import hmac
import os
import re
import secrets
from pathlib import Path
from random import Random
from typing import Literal

from pydantic import BaseModel, Field, ValidationError

from ..core.values.errors import InputError, quoted
from ..files.text import write_atomically
from .roster import RosterEntry, id_key, plain_words

HAND_OUT, RETURNED, FEEDBACK, ABOUT = "hand-out", "returned", "feedback", "README.txt"
REFERENCE = re.compile(rb"OK-[0-9A-F]{12}")
_LONGEST_STEM = 70


class Student(BaseModel):
    id: str
    name: str
    aliases: list[str]
    # How the names of their files begin. It stays the same if their name is corrected.
    stem: str = Field(pattern=r"^[^/\\.]+$")
    # By the number of each assignment that they have been set.
    facts: dict[int, dict[str, int | str]] = {}

    def __str__(self) -> str:
        return f"{self.name} ({self.id})"

    def file_name(self, number: int, suffix: str) -> Path:
        return Path(f"assignment-{number}", f"{self.stem}-assignment-{number}{suffix}")


class Register(BaseModel):
    warning: str = "This is the lecturer's secret. Keep a copy, and never give it to students."
    format: Literal[1] = 1
    secret: str = Field(min_length=32)
    # The roster's column that tells the students apart.
    known_by: str = ""
    students: list[Student] = []

    def _digest(self, *parts: object) -> str:
        return hmac.new(
            self.secret.encode(), " ".join(map(str, parts)).encode(), "sha256"
        ).hexdigest()

    @property
    def fingerprint(self) -> str:
        """It shows which secret a folder belongs to, and says nothing of the secret."""
        return self._digest("class")[:12]

    def reference(self, student: Student, number: int) -> str:
        """The code by which a notebook is known, whatever its file is called."""
        return f"OK-{self._digest('reference', id_key(student.id), number)[:12].upper()}"

    def dice(self, student: Student, number: int) -> Random:
        return Random(self._digest("facts", id_key(student.id), number))

    def enrol(self, entries: list[RosterEntry]) -> list[Student]:
        """Find each student of a roster, and add those who are new."""
        known = {id_key(student.id): student for student in self.students}
        stems, found = {student.stem for student in self.students}, []
        for entry in entries:
            student = known.get(id_key(entry.id))
            if student is None:
                stem = "-".join(plain_words(f"{entry.id} {entry.name}"))[:_LONGEST_STEM]
                if not stem or stem in stems:
                    stem += f"-{len(self.students) + 1}"
                student = Student(id=entry.id, name=entry.name, aliases=[], stem=stem)
                stems.add(stem)
                self.students.append(student)
            if student.name != entry.name and set(plain_words(student.name)).isdisjoint(
                plain_words(entry.name)
            ):
                raise InputError(
                    entry.place,
                    f"In this class, {quoted(entry.id)} is the ID of {student.name}. If this is "
                    "the same student, write that name. If not, give them an ID of their own.",
                )
            student.name = entry.name
            student.aliases = list(dict.fromkeys([*student.aliases, *entry.aliases]))
            found.append(student)
        return found

    def save(self, path: Path) -> None:
        """Only its owner can read the file."""
        usual = os.umask(0o077)
        try:
            write_atomically(path, self.model_dump_json(indent=1).encode())
        finally:
            os.umask(usual)


def secret_path(folder: Path, chosen: Path | None) -> Path:
    whole = folder.resolve()
    path = chosen.resolve() if chosen else whole.parent / f"{whole.name}.secret"
    if path.is_relative_to(whole):
        problem = f"It is inside {folder}, where it could be handed out. Keep it somewhere else."
        raise InputError("secret", problem)
    return path


def open_register(folder: Path, path: Path, start: bool = False) -> Register:
    """Read the class's secret file. With `start`, a folder that has no class gets a new secret."""
    if folder.exists() and not folder.is_dir():
        raise InputError(str(folder), "This is a file. Give the name of a folder.")
    about = folder / ABOUT
    try:
        owner = about.is_file() and re.search(rb"^Class: (\w+)", about.read_bytes(), re.M)
        register = Register.model_validate_json(path.read_bytes())
    except FileNotFoundError:
        if owner or (folder / HAND_OUT).exists():
            problem = "The class's secret file is not there. Put it back, or name it with --secret."
            raise InputError(str(path), problem) from None
        if not start:
            problem = "No work has been assigned here. Run ogdenkit course assign first."
            raise InputError(str(folder), problem) from None
        return Register(secret=secrets.token_hex(32))
    except OSError as error:
        raise InputError(str(error.filename), f"It cannot be read: {error.strerror}.") from None
    except ValidationError:
        problem = "This is not a class's secret file, or it is damaged. Put back a good copy."
        raise InputError(str(path), problem) from None
    if owner and owner[1].decode() != register.fingerprint:
        problem = f"This is the secret of another class. Name the one for {folder} with --secret."
        raise InputError(str(path), problem)
    return register
