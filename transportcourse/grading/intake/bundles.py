"""Copy each student's files into a bundle: zips unpacked, attempts apart, within the limits."""

import itertools
import os
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..errors import GradingError, Ungradable
from ..limits import MB, Limits
from ..platforms.base import Claim
from ..platforms.origin import Origin, Student
from ..wording import listed
from .archives import Entry, open_zip, zip_entries
from .kinds import is_work, is_zip
from .owners import Found


@dataclass
class Bundle:
    """What one student handed in. Contents wait on disk, so a large class needs no more memory."""

    student: Student
    files: list[tuple[str, Path]] = field(default_factory=list)
    other_files: list[str] = field(default_factory=list)
    unreadable: list[str] = field(default_factory=list)
    refusal: str = ""
    size: int = 0
    entries: int = 0
    origin: Origin = Origin()
    attachments: list[tuple[str, Path]] = field(default_factory=list)  # copies of `other_files`
    earlier: list["Bundle"] = field(default_factory=list)  # attempts in the download, oldest first


class Packer:
    """Files that are only kept for the tutor have allowances of their own, and cost no mark."""

    def __init__(self, spool: Path, limits: Limits) -> None:
        self.limits = limits
        self.spooled = (spool / str(number) for number in itertools.count())
        self.size = self.attached = 0
        self.labels: set[str] = set()  # of the attempt in hand
        self.allowance = 0  # for its attachments

    @contextmanager
    def unzip(self, found: Found) -> Iterator[list[Found]]:
        """A zip that belongs to no known student may be a platform's download, put in a folder."""
        limits, entry, copy = self.limits, found.entry, next(self.spooled)
        with ExitStack() as stack:
            stack.callback(copy.unlink, missing_ok=True)
            entries: list[Entry] = []
            try:
                if entry.open is not None and found.depth < limits.zip_depth:
                    entry.copy(copy, limits.student_size if found.depth else limits.class_size)
                    self._count(copy)
                    stack.callback(self._count, copy, -1)
                    archive = stack.enter_context(open_zip(copy, entry.path, limits.class_entries))
                    entries += zip_entries(archive)
            except Ungradable:
                pass  # it fails again as one student's zip, and is reported as that
            yield [Found(inner.parts, inner, found.depth + 1) for inner in entries]

    def student(self, claimed: list[tuple[Found, Claim]], notices: list[str]) -> Bundle:
        """The last attempt that has a notebook, with whatever was handed in after it."""
        known = max((claim for _, claim in claimed), key=lambda claim: claim.origin.platform)
        by_attempt = defaultdict(list)
        for found, claim in claimed:  # a file that the teacher put beside them comes last
            is_beside = known.attempt and not claim.origin.platform
            by_attempt["~" if is_beside else claim.attempt].append((found, claim))
        attempts = [self._attempt(known, by_attempt[key]) for key in sorted(by_attempt)]
        worked = [n for n, one in enumerate(attempts) if one.files or one.unreadable or one.refusal]
        last = max(worked, default=len(attempts) - 1)
        bundle, later = attempts[last], attempts[last + 1 :]
        bundle.earlier = attempts[:last]
        for number, attempt in enumerate(later, last + 2):
            bundle.other_files += [f"attempt {number}/{name}" for name in attempt.other_files]
            bundle.attachments += [(f"attempt {number}/{n}", p) for n, p in attempt.attachments]
        if later:
            files = listed([name for attempt in later for name in attempt.other_files])
            notices.append(
                f"{known.owner.name}'s last attempt has {f'only {files}' if files else 'nothing'}"
                f", so attempt {last + 1} of {len(attempts)} is graded, with its date."
            )
        return bundle

    def _attempt(self, known: Claim, claimed: list[tuple[Found, Claim]]) -> Bundle:
        origins = [claim.origin for _, claim in claimed]
        origin = replace(
            known.origin,
            handed_in=max(origin.handed_in for origin in origins),
            flagged_late=any(origin.flagged_late for origin in origins),
        )
        bundle = Bundle(known.owner, origin=origin)
        self.labels, self.allowance = set(), self.limits.student_size
        for found, claim in claimed:
            if claim.label:
                self._add(bundle, found.entry, claim.label, found.depth)
        autosaved = [file for file in bundle.files if "-checkpoint.ipynb" in file[0].lower()]
        if any(file not in autosaved and not file[0].endswith(".py") for file in bundle.files):
            bundle.files = [file for file in bundle.files if file not in autosaved]
            bundle.other_files += [label for label, _ in autosaved]
            bundle.attachments += autosaved
        return bundle

    def _add(self, bundle: Bundle, entry: Entry, label: str, depth: int) -> None:
        bundle.entries += 1
        if bundle.entries > (most := self.limits.student_entries):
            bundle.refusal = bundle.refusal or f"too large: more than {most} files"
            return
        if entry.is_folder:
            return
        label = self._unique(label)
        try:
            if bundle.refusal or entry.refusal:
                raise Ungradable(entry.refusal)
            if is_zip(entry):
                self._add_zip(bundle, entry, label, depth)
            elif is_work(entry):
                bundle.files.append((label, self._copy(bundle, entry, self.limits.file_size)))
            else:
                self._attach(bundle, entry, label)
        except Ungradable as error:
            bundle.refusal = bundle.refusal or str(error)
            bundle.other_files.append(label)

    def _unique(self, label: str) -> str:
        """A zip can hold a name twice, and so can two downloads."""
        stem, suffix = os.path.splitext(label)
        names = itertools.chain([label], (f"{stem} ({n}){suffix}" for n in itertools.count(2)))
        label = next(name for name in names if name not in self.labels)
        self.labels.add(label)
        return label

    def _add_zip(self, bundle: Bundle, entry: Entry, label: str, depth: int) -> None:
        limits = self.limits
        copy = self._copy(bundle, entry, limits.student_size)
        if depth >= limits.zip_depth:
            raise Ungradable(f"too large: zip files nested more than {limits.zip_depth} deep")
        if not zipfile.is_zipfile(copy):
            bundle.unreadable.append(f"unreadable: {label} is not a complete zip file")
            bundle.other_files.append(label)
            bundle.attachments.append((label, copy))
            return
        with open_zip(copy, label, limits.student_entries) as archive:
            entries = list(zip_entries(archive))
            for inner in entries:
                self._add(bundle, inner, f"{label}/{inner.path}", depth + 1)
        if all(inner.is_folder for inner in entries):
            bundle.other_files.append(label)
        copy.unlink()

    def _copy(self, bundle: Bundle, entry: Entry, limit: int) -> Path:
        copy = next(self.spooled)
        try:
            entry.copy(copy, limit)
        except Ungradable:
            copy.unlink(missing_ok=True)
            raise
        bundle.size += self._count(copy)
        if bundle.size > self.limits.student_size:
            raise Ungradable(f"too large: over {self.limits.student_size // MB} MB when unpacked")
        return copy

    def _attach(self, bundle: Bundle, entry: Entry, label: str) -> None:
        """A file that is too large or damaged is still named."""
        bundle.other_files.append(label)
        limits, copy = self.limits, next(self.spooled)
        try:
            entry.copy(
                copy, min(limits.file_size, self.allowance, limits.class_size - self.attached)
            )
        except Ungradable:
            copy.unlink(missing_ok=True)
            return
        self.attached += copy.stat().st_size
        self.allowance -= copy.stat().st_size
        bundle.attachments.append((label, copy))

    def _count(self, copy: Path, sign: int = 1) -> int:
        size = copy.stat().st_size
        self.size += sign * size
        if self.size > self.limits.class_size:
            raise GradingError(
                f"The submissions unpack to more than {self.limits.class_size // MB} MB. "
                "Grade them in parts, into the same folder."
            )
        return size
