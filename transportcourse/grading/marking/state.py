"""What every page needs: the gradebook, the tutor, and the chosen view of the class."""

import re
import threading
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from flask import abort, current_app, request

from ..errors import GradingError
from ..marks.gradebook import Gradebook
from ..marks.records import File, Record
from ..marks.totals import Result
from ..tables import parse_number, show

SHARE = re.compile(r"([1-9]\d?)of([1-9]\d?)")
LONGEST_TEXT = 20_000


class Refused(GradingError):
    """What the tutor entered cannot be taken. Nothing has changed."""


@dataclass
class AppState:
    book: Gradebook
    tutor: str
    model_answers: dict[int, dict[str, str]]  # by lab format and question
    lock: threading.Lock = field(default_factory=threading.Lock)
    messages: list[str] = field(default_factory=list)  # for the next page


@dataclass(frozen=True)
class View:
    """Kept in the address, so that each tab has its own."""

    pending: bool = False
    hide: bool = False
    share: str = ""  # such as 1of2

    @property
    def arguments(self) -> dict[str, str | None]:
        flags = {"pending": "1" * self.pending, "hide": "1" * self.hide, "share": self.share}
        return {name: value or None for name, value in flags.items()}

    def students(self, book: Gradebook) -> dict[str, Result]:
        """A share depends on the id alone, so it is the same on every computer and every day."""
        part, parts = map(int, (self.share or "1of1").split("of"))
        handles = sorted(book.students) if self.hide else book.students
        return {one: book.students[one] for one in handles if int(one, 16) % parts == part - 1}

    def name(self, record: Record) -> str:
        return f"Student {state().book.handle(record)[:5]}" if self.hide else record.name

    def file_name(self, file: File | str, record: Record) -> str:
        name, names = getattr(file, "name", str(file)), [one.name for one in record.files]
        if not (self.hide and name):
            return name
        suffix = PurePosixPath(name).suffix
        number = names.index(name) + 1 if name in names else 1
        return f"file-{number}{suffix if re.fullmatch(r'[.][A-Za-z0-9]{1,5}', suffix) else ''}"

    def anonymise(self, text: str, record: Record) -> str:
        """One of the grader's sentences, which may name files, and so their author."""
        names = sorted({record.file, *(f.name for f in record.files)} - {""}, key=len, reverse=True)
        if not (self.hide and names):
            return text
        pattern = "|".join(map(re.escape, names))
        return re.sub(pattern, lambda name: self.file_name(name[0], record), text)


def is_share(text: str) -> bool:
    return bool((share := SHARE.fullmatch(text)) and int(share[1]) <= int(share[2]))


def state() -> AppState:
    return current_app.extensions["state"]


def view() -> View:
    share = request.args.get("share", "")
    if share and not is_share(share):
        abort(404, f"'{share}' is not a share of the class, as 1of2 is.")
    return View(bool(request.args.get("pending")), bool(request.args.get("hide")), share)


def student(handle: str) -> Result:
    return state().book.students.get(handle) or abort(404, "This student is not in the folder.")


def form_points(least: float, most: float) -> float | None:
    """None if the field is blank."""
    typed = request.form.get("points", "").strip().replace("−", "-")
    points = parse_number(typed)
    if typed and (points is None or not least <= points <= most):
        raise Refused(f"'{typed[:20]}' is not a number from {show(least)} to {show(most)}.")
    return None if points is None else round(points, 4)


def form_text(name: str) -> str:
    text = re.sub(r"\r\n?", "\n", request.form.get(name, "")).strip()
    if len(text) > LONGEST_TEXT:
        raise Refused(f"The text is longer than {LONGEST_TEXT} characters.")
    return text


def form_replaces(*keys: str) -> list[str]:
    """The entries that the page showed. Any made since are not replaced, and so are not lost."""
    shown = request.form.get("replaces", "").split()
    return [entry.id for entry in state().book.journal.history(*keys) if entry.id in shown]
