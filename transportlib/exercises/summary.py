"""`progress`: what is solved, what is unanswered, and what to hand in."""

import json
import os
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from transportlib.exercises.caller import local_call
from transportlib.exercises.catalogue import (
    Lab,
    answer_text,
    load_lab,
    prediction_text,
    read_marker,
)
from transportlib.exercises.judge import Verdict, judge
from transportlib.exercises.notebook import names_in, score
from transportlib.exercises.staleness import why_stale

Cells = list[dict[str, Any]]


def progress(lab: str) -> None:
    """Say which exercises are solved, which questions are unanswered, and what to hand in.

    An exercise counts only if the code that passes is the code that is saved. The answers are read
    from the saved notebook too. This never raises an error, so it
    can end a Run All.
    """
    namespace = names_in(sys._getframe(1))
    try:
        known = load_lab(lab)
        saved = _saved_notebook(known, namespace)
        print(*_exercises(known, namespace, saved), sep="\n", end="\n\n")
        print(*_questions(known, saved), sep="\n", end="\n\n")
    except (Exception, KeyboardInterrupt) as error:
        print(f"The summary could not be completed: {str(error) or type(error).__name__}\n")
    hand_in = (
        "To hand in: restart the kernel and run all cells, save, and submit this one .ipynb file "
        "with its outputs. Grading checks the exercises again with other random numbers, and a "
        "tutor marks the written answers."
    )
    print(textwrap.fill(hand_in, 88))


def _exercises(lab: Lab, namespace: dict[str, Any], saved: tuple[Path, Cells] | None) -> list[str]:
    code = [cell["source"] for cell in saved[1] if cell["cell_type"] == "code"] if saved else None
    rows, total = [], 0.0
    for number, exercise in enumerate(lab.exercises, 1):
        verdict = judge(exercise, local_call(namespace))
        stale = why_stale(exercise.name, namespace, code) if verdict.points else ""
        points, state = (
            (0, f"not counted, since {stale}") if stale else (verdict.points, _state(verdict))
        )
        total += points
        rows.append((f"{number}. {exercise.name}", f"{points:g} of {exercise.points:g}", state))
    return [f"Exercises: {score(total, sum(e.points for e in lab.exercises))}", *_table(rows)]


def _state(verdict: Verdict) -> str:
    if verdict.failure is None:
        return "solved"
    if verdict.points > 0:
        return "half solved: see its check"
    outcome = verdict.failure.outcome
    if outcome.missing:
        return "not defined: its cell must run without an error"
    if outcome.error == "NotImplementedError":
        return "not started, or uses one that is not"
    return "not solved: it does not end" if outcome.stopped else "not solved: see its check"


def _questions(lab: Lab, saved: tuple[Path, Cells] | None) -> list[str]:
    if saved is None:
        heading = "Written questions: the saved notebook was not read, so look these over yourself"
        return [heading, *_table([(f"{q.id}. {q.title}",) for q in lab.questions])]
    path, cells = saved
    roles = {cell.id: (cell.role, cell.subject) for cell in lab.cells}
    written: dict[tuple[str, str], bool] = {}
    for cell in cells:
        source = cell["source"]
        if found := read_marker(source) or roles.get(cell["id"]):
            text = prediction_text(source) if found[0] == "prediction" else answer_text(source)
            written[found] = written.get(found, False) or bool(text)

    def state(question: str) -> str:
        answer = {
            None: f"no cell starts with **Answer {question}.**",
            False: "unanswered: its answer cell is empty",
            True: "answered",
        }[written.get(("answer", question))]
        return answer + ("" if written.get(("prediction", question), True) else "; no prediction")

    rows = [(f"{q.id}. {q.title}", state(q.id)) for q in lab.questions]
    return [f"Written questions, as last saved in {path.name} (save to update)", *_table(rows)]


def _saved_notebook(lab: Lab, namespace: dict[str, Any]) -> tuple[Path, Cells] | None:
    """The file that the front end names, or else the only copy of this lab in the folder.

    A kernel cannot see Markdown cells, and after a renaming it still has the old name.
    """
    if os.environ.get("TRANSPORTLIB_STATIC", "0") not in ("", "0"):
        return None
    told = namespace.get("__vsc_ipynb_file__") or os.environ.get("JPY_SESSION_NAME")
    named = [Path(str(told)), Path(Path(str(told)).name)] if told else []
    for paths in *([path] for path in named), list(Path().glob("*.ipynb")):
        copies = [(path, cells) for path in paths if (cells := _cells_of(lab, path))]
        if len(copies) == 1:
            return copies[0]
    return None


def _cells_of(lab: Lab, path: Path) -> Cells:
    """Each cell's id, type and text; none unless the file is a notebook of this lab."""
    try:
        cells = json.loads(path.read_bytes())["cells"]
        found = [
            {
                "id": str(cell.get("id")),
                "cell_type": cell["cell_type"],
                "source": "".join(cell["source"]),
            }
            for cell in cells
        ]
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return []
    return found if any(f'"{lab.name}"' in cell["source"] for cell in found) else []


def _table(rows: Sequence[tuple[str, ...]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "   ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
