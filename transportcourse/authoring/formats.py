"""A lab in each format in which it was handed out, with the cases that the grader uses.

A released format is frozen in its own folder, format1/ and so on: its master, and as plain data its
cells, questions, points and cases. So no later change to the lab moves the marks of its notebooks.
"""

import json
import secrets
import shutil
from collections.abc import Iterable
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from transportcourse.authoring.master import MASTER, MasterError, Solutions, exercises_of, folder_of
from transportcourse.authoring.recording import case_data, cases_from
from transportlib.exercises import catalogue
from transportlib.exercises.catalogue import Lab

FROZEN = "lab.json"


def frozen_folders(name: str) -> dict[int, Path]:
    """By format, oldest first."""
    folders = (path.parent for path in folder_of(name).glob(f"format*/{FROZEN}"))
    return dict(sorted((int(folder.name.removeprefix("format")), folder) for folder in folders))


def master_of(lab: Lab) -> Path:
    """The master of this format. That of the newest may have had its model answers corrected."""
    is_earlier = lab.format < all_formats(lab)[0].format
    return (frozen_folders(lab.name)[lab.format] if is_earlier else folder_of(lab.name)) / MASTER


def all_formats(lab: Lab) -> tuple[Lab, ...]:
    """The lab in each format in which it was ever handed out, newest first."""
    if lab.name not in catalogue.lab_names():
        return (lab,)
    return _handed_out(lab.name)


def newest(formats: Iterable[Lab]) -> Lab:
    """Of a lab's formats. Where a class has worked several, totals are scaled to this one's."""
    return max(formats, key=lambda lab: lab.format)


def matching_formats(lab: Lab, sources: Iterable[str]) -> tuple[Lab, ...]:
    """The format of the lab that shares most cells with a notebook, judged by their text alone.

    Several, newest first, if the text does not tell: it is then unknown which prompts were seen.
    """
    present = {catalogue.fingerprint(source) for source in sources}
    known = all_formats(lab)
    shared = [len(present & {cell.fingerprint for cell in one.cells}) for one in known]
    return tuple(one for one, count in zip(known, shared, strict=True) if count == max(shared))


def for_grading(lab: Lab, seed: int) -> Lab:
    """The lab with cases that no student has seen. An earlier format has its own already."""
    if lab.name not in catalogue.lab_names() or lab.format < catalogue.load_lab(lab.name).format:
        return lab
    return _changed_since_frozen(lab.name) or _with_fresh_cases(lab.name, seed)


def outline(name: str) -> str:
    """The present format's questions and points, without cases, as `read_lab` reads them."""
    data = _data(name)
    data["exercises"] = [
        {key: one[key] for key in ("name", "points", "allowed")} | {"cases": []}
        for one in data["exercises"]
    ]
    return as_json(data)


def freeze(name: str) -> Path:
    """Keep the lab as it is now generated, and return the folder."""
    data = _data(name)
    data["exercises"] = [
        {"name": one.name, "points": one.points, "allowed": one.allowed}
        | {"cases": list(map(case_data, one.cases))}
        for one in _with_fresh_cases(name, secrets.randbits(63)).exercises
    ]
    folder = folder_of(name) / f"format{data['format']}"
    folder.mkdir(exist_ok=True)
    shutil.copyfile(folder_of(name) / MASTER, folder / MASTER)
    (folder / FROZEN).write_text(as_json(data), encoding="utf-8", newline="\n")
    return folder


def as_json(data: Any, depth: int = 0) -> str:
    """With a line for each cell, question, case and mistake, so that a change is easy to read."""
    indent, is_row = " " * depth, isinstance(data, dict) and depth and "cases" not in data
    if is_row or not data or not isinstance(data, dict | list):
        return json.dumps(data, allow_nan=False)
    if isinstance(data, list):
        return "[" + ",".join(f"\n{indent} {as_json(x, depth + 1)}" for x in data) + f"\n{indent}]"
    rows = (f"\n{indent} {json.dumps(key)}: {as_json(x, depth + 1)}" for key, x in data.items())
    return "{" + ",".join(rows) + f"\n{indent}}}" + "\n" * (not depth)


def _data(name: str) -> Any:
    return json.loads((catalogue.LABS_FOLDER / f"{name}.json").read_bytes())


@cache
def _changed_since_frozen(name: str) -> Lab | None:
    """The present format as it was frozen, if its cases or solutions have been edited since."""
    now = _data(name)
    folder = frozen_folders(name).get(now["format"])
    if folder is None or json.loads((folder / FROZEN).read_bytes()).get("basis") == now["basis"]:
        return None
    return catalogue.read_lab(name, folder / FROZEN)


@lru_cache(maxsize=32)
def _with_fresh_cases(name: str, seed: int) -> Lab:
    lab, defined = catalogue.load_lab(name), exercises_of(name)
    solutions = Solutions.of(name)
    if not {exercise.name for exercise in lab.exercises} <= defined.keys() & solutions.cells.keys():
        raise MasterError(f"Lab {name} has been edited since it was generated. Run `make labs`.")
    fresh = (replace(e, cases=cases_from(defined[e.name], solutions, seed)) for e in lab.exercises)
    return replace(lab, exercises=tuple(fresh))


@cache
def _handed_out(name: str) -> tuple[Lab, ...]:
    now = catalogue.load_lab(name)
    earlier = [folder for number, folder in frozen_folders(name).items() if number < now.format]
    return now, *(catalogue.read_lab(name, folder / FROZEN) for folder in reversed(earlier))
