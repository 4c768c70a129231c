"""Bring another tutor's marks into a folder."""

from pathlib import Path

from ..errors import GradingError
from .folder import Folder
from .gradebook import Gradebook


def merge_from(book: Gradebook, other: Path) -> list[str]:
    """`other` is a copy of the folder, which is only read, or a file of marks. Returns a report."""
    if not other.is_dir():
        if not other.exists():
            raise GradingError(f"{other} does not exist.")
        return merge_file(book, other.read_bytes(), other.name)
    folder = Folder.existing(other)
    if folder.lab != book.lab.name:
        raise GradingError(f"{other} holds marks for {folder.lab}, not for {book.lab.name}.")
    theirs = Gradebook(folder, book.lab, read_only=True)
    faults = theirs.journal.problems + theirs.sheet.problems
    return merge_file(book, theirs.journal.export(), str(other)) + [
        f"In {other}: {fault}" for fault in faults
    ]


def merge_file(book: Gradebook, data: bytes, name: str) -> list[str]:
    if not data.removeprefix(b"\xef\xbb\xbf").startswith(b'{"format"'):
        raise GradingError(
            f"{name} is not a file of marks. Give the file that 'Download the marks' saves in "
            "transport-mark, or a copy of the grading folder."
        )
    entries, faults = book.journal.parse(data + b"\n", name)
    if faults:
        raise GradingError(f"{name} is damaged or cut short, so nothing was merged. Copy it again.")
    new = book.merge(entries)
    conflicts = sum(flag.is_conflict for result in book.results for flag in result.flags)
    report = [f"Merged {name}. New entries: {len(new)}. Conflicts to settle: {conflicts}."]
    known = book.keys()
    strays = {
        entry.key for entry in entries if entry.key.startswith(("mark/", "overrule/"))
    } - known
    if strays:
        report.append(
            f"{len(strays)} of its marks are for work that is not in this folder, or looks "
            "different here. They are kept, and count once the same work has been graded into it."
        )
    return report
