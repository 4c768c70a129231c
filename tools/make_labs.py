"""Generate what students get of each lab from its folder in transportcourse/labs/.

The visible markers in a master are the only source of its structure: see docs/writing-labs.md.
"""

import argparse
import copy
import hashlib
import json
import os
import re
import sys
import traceback
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode
from nbgrader import preprocessors

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from transportcourse.authoring import formats, layout, recording  # noqa: E402
from transportcourse.authoring.master import (  # noqa: E402
    MASTER,
    MasterError,
    Solutions,
    authored_labs,
    exercises_of,
    folder_of,
)
from transportlib.exercises import catalogue  # noqa: E402
from transportlib.exercises.catalogue import Cell  # noqa: E402

LABS = ROOT / "labs"
WORTH = re.compile(r"The lab is worth [\d.]+ points?: [\d.]+ for the functions and [\d.]+ for")

# The steps of `nbgrader generate_assignment` that need no course directory or database.
NBGRADER_STEPS = (
    preprocessors.LockCells,
    preprocessors.ClearSolutions,
    preprocessors.ClearOutput,
    preprocessors.ComputeChecksums,
    preprocessors.CheckCellMetadata,
)


def stamped(name: str, master: NotebookNode) -> NotebookNode:
    """A copy of the master, with the ids and the metadata that its visible markers imply."""
    layout.validate(name, master)
    master = copy.deepcopy(master)
    master.nbformat_minor = 5
    stated = master.metadata.get(catalogue.METADATA_KEY, {}).get("format", 1)
    master.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    points = layout.read_points(master)
    code, written = sum(points.values()), {q.id: q.points for q in layout.read_questions(master)}
    points |= written
    total = f"The lab is worth {sum(points.values()):g} points: {code:g} for the functions and "
    master.cells[0].source = WORTH.sub(
        f"{total}{sum(written.values()):g} for", master.cells[0].source
    )
    seen: Counter[str] = Counter()
    for cell in master.cells:
        role, subject = layout.role_of(cell)
        stem = f"{role}-{subject}" if subject else role
        seen[stem] += 1
        cell.id = stem if seen[stem] == 1 else f"{stem}-{seen[stem]}"
        cell.metadata = {}
        if role in ("setup", "exercise", "check", "answer"):
            cell.metadata.nbgrader = {
                "schema_version": 3,
                "grade_id": cell.id,
                "grade": role in ("check", "answer"),
                "solution": role in ("exercise", "answer"),
                "locked": role in ("setup", "check"),
                "task": False,
            } | ({"points": float(points[subject])} if role in ("check", "answer") else {})
        if cell.cell_type == "code" and role != "setup":
            # Run All goes on after an error here. nbgrader still sees the error, and gives 0.
            cell.metadata.tags = ["raises-exception"]
            cell.metadata.tags += ["nbval-ignore-output"] * any(map(_is_player, cell.outputs))
    number = format_of(name, student_version(master)) or stated
    master.metadata[catalogue.METADATA_KEY] = {"lab": name, "format": number}
    return master


def format_of(name: str, student: NotebookNode) -> int | None:
    """That of the last frozen format, or the next number if the text has changed since; if any."""
    if not (frozen := formats.frozen_folders(name)):
        return None
    last = catalogue.read_lab(name, frozen[max(frozen)] / formats.FROZEN)
    asked, before = ([q.id for q in qs] for qs in (layout.read_questions(student), last.questions))
    if not set(before) <= set(asked):
        raise MasterError(
            f"a released lab keeps its questions {before}, since marks are stored under their ids"
        )
    texts = [catalogue.fingerprint(cell.source) for cell in student.cells]
    return last.format + (texts != [cell.fingerprint for cell in last.cells])


def _is_player(output: NotebookNode) -> bool:
    return bool(output.get("data", {}).get("text/plain", "").startswith("<Player"))


def executed(master: NotebookNode) -> NotebookNode:
    """A copy of the master with fresh outputs: the text that nbval compares, and no pictures."""
    master = copy.deepcopy(master)
    metadata = copy.deepcopy(master.metadata)
    client = NotebookClient(
        master, timeout=300, record_timing=False, coalesce_streams=True, force_raise_errors=True
    )
    client.execute(env=os.environ | {"TRANSPORTLIB_STATIC": "1"})
    master.metadata = metadata
    for cell in master.cells:
        for output in cell.get("outputs", ()):
            if output.get("name") == "stderr":
                raise MasterError(f"the cell {cell.id} warns: {output.text}")
            if "data" in output:
                if "tl-notice" in output.data.get("text/html", ""):
                    raise MasterError(f"the cell {cell.id} says: {output.data['text/plain']}")
                output.data.pop("image/png", None)
                if _is_player(output):
                    del output.data["text/html"]
                output.metadata = {}
    return master


def student_version(master: NotebookNode) -> NotebookNode:
    """The notebook that is handed out, made by nbgrader."""
    notebook = copy.deepcopy(master)
    resources: dict[str, Any] = {}
    for step in NBGRADER_STEPS:
        notebook, resources = step().preprocess(notebook, resources)
    for cell in notebook.cells:
        if "tags" in cell.metadata:
            cell.metadata.tags = [tag for tag in cell.metadata.tags if "nbval" not in tag]
    return notebook


def recorded(name: str, student: NotebookNode) -> dict[str, Any]:
    """What `check` and the grading command know of the lab. It holds no solution."""
    cells = [Cell(c.id, *layout.role_of(c), catalogue.fingerprint(c.source)) for c in student.cells]
    path, solutions = data_path(name), Solutions.of(name)
    # The last digits differ between machines, so values are recorded anew only after a change.
    sources = [folder_of(name) / "exercises.py", *Path(recording.__file__).parent.glob("*.py")]
    texts = [
        *solutions.cells.values(),
        *(file.read_text(encoding="utf-8") for file in sorted(sources)),
    ]
    basis = hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:16]
    before = json.loads(path.read_bytes()) if path.exists() else {}
    points, defined = layout.read_points(student), exercises_of(name)
    if before.get("basis") == basis:
        exercises = before["exercises"]
    else:
        exercises = [recording.record_exercise(defined[one], solutions) for one in points]
    return {
        "format": student.metadata[catalogue.METADATA_KEY]["format"],
        "basis": basis,
        "title": student.cells[0].source.partition("\n")[0].removeprefix("# "),
        "setup": next(cell.source for cell in student.cells if cell.id == "setup"),
        "questions": [asdict(question) for question in layout.read_questions(student)],
        "cells": [asdict(cell) for cell in cells],
        "exercises": [one | {"points": points[one["name"]]} for one in exercises],
    }


def data_path(name: str) -> Path:
    return catalogue.LABS_FOLDER / f"{name}.json"


def generate(name: str, *, run: bool = False) -> dict[Path, str]:
    """The text that the master, the student notebook and the recorded data should have."""
    path = folder_of(name) / MASTER
    if not path.exists():
        raise MasterError(f"there is no master {path}")
    master = stamped(name, nbformat.read(path, as_version=4))
    master = stamped(name, executed(master)) if run else master
    student = student_version(master)
    return {
        path: nbformat.writes(master) + "\n",
        LABS / f"{name}.ipynb": nbformat.writes(student) + "\n",
        data_path(name): formats.as_json(recorded(name, student)),
    }


def stale(files: dict[Path, str]) -> dict[Path, str]:
    """Those that do not have their text yet."""
    return {p: text for p, text in files.items() if not p.exists() or p.read_text("utf-8") != text}


def write(name: str, *, run: bool = False) -> None:
    for path, text in stale(generate(name, run=run)).items():
        path.write_text(text, encoding="utf-8", newline="\n")
        print(f"Wrote {path}")


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labs", nargs="*", metavar="LAB", help="a name or number; default: all")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--run", action="store_true", help="run the masters and store their outputs")
    mode.add_argument("--check", action="store_true", help="write nothing; fail on a stale file")
    mode.add_argument("--freeze", action="store_true", help="keep the format that you hand out")
    options = parser.parse_args(arguments)

    known = sorted({*catalogue.lab_names(), *authored_labs()})
    by_number = {name.partition("-")[0]: name for name in known}
    problems = []
    for name in [by_number.get(lab.zfill(2), lab) for lab in options.labs] or known:
        try:
            if not (options.check or options.freeze):
                write(name)  # first, since the master's checks read the recorded data
                if options.run:
                    write(name, run=True)
            elif paths := stale(generate(name)):
                problems += [f"{path} is stale: run python tools/make_labs.py" for path in paths]
            elif options.freeze:
                print(f"Wrote {formats.freeze(name)}")
        except (ValueError, CellExecutionError) as error:
            problems.append(f"{name}: {error}")
        except Exception as error:  # in the author's own code: its last place says where
            place = traceback.format_exception(error, limit=-1)[1:]
            problems.append(f"{name}:\n{''.join(place).rstrip()}")
    for problem in problems:
        print(problem, file=sys.stderr)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
