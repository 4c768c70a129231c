"""The model answers, read from the masters at each start and stored nowhere."""

import re
from pathlib import Path

from transportcourse.authoring.formats import all_formats, master_of
from transportlib.exercises.catalogue import Lab, read_marker

from ..errors import GradingError, Ungradable
from ..limits import Limits
from ..reading.notebooks import read_notebook

SOLUTION = re.compile(r"<!-- BEGIN\s+SOLUTION -->(.*?)<!-- END\s+SOLUTION -->", re.DOTALL)


def model_answers(lab: Lab, own: Path | None) -> dict[int, dict[str, str]]:
    """By format and question. The tutor's `own` master, or folder of them, replaces the lab's."""
    masters = {one.format: master_of(one) for one in all_formats(lab)}
    found = {number: _read(master, lab) for number, master in masters.items()}
    if own:
        master = own if own.is_file() else own / f"{lab.name}.ipynb"
        found[lab.format] = _read(master, lab)
        if not found[lab.format]:
            raise GradingError(f"{master} holds no model answers to {lab.name}, or does not exist.")
    return found


def _read(master: Path, lab: Lab) -> dict[str, str]:
    if not master.is_file():
        return {}
    try:
        notebook = read_notebook(str(master), master.read_bytes(), Limits())
    except Ungradable as error:
        raise GradingError(f"The model answers are {error}.") from error
    found = {}
    for cell in notebook.cells if notebook.lab in ("", lab.name) else []:
        marker, solution = read_marker(cell.source), SOLUTION.search(cell.source)
        if marker and marker[0] == "answer" and solution:
            found[marker[1]] = solution[1].strip()
    return found
