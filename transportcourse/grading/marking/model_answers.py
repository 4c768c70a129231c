"""The model answers, read from the teacher's master at each start and stored nowhere."""

import re
from itertools import product
from pathlib import Path

from transportcourse.lab_formats import all_formats
from transportlib.exercises.catalogue import Lab, read_marker

from ..errors import GradingError, Ungradable
from ..limits import Limits
from ..reading.notebooks import read_notebook

SOLUTION = re.compile(r"<!-- BEGIN\s+SOLUTION -->(.*?)<!-- END\s+SOLUTION -->", re.DOTALL)
CHECKOUT = Path(__file__).resolve().parents[3]
USUAL_FOLDERS = [root / "labs/solutions" for root in (Path(), CHECKOUT)]


def model_answers(lab: Lab, solutions: Path | None) -> dict[str, str]:
    """By question. Without `solutions`, from labs/solutions here or in the checkout, if any."""
    places = [solutions] if solutions else USUAL_FOLDERS
    masters = [place if place.is_file() else place / f"{lab.name}.ipynb" for place in places]
    found = {}
    if master := next(filter(Path.is_file, masters), None):
        try:
            notebook = read_notebook(str(master), master.read_bytes(), Limits())
        except Ungradable as error:
            raise GradingError(f"The model answers are {error}.") from error
        for cell in notebook.cells if notebook.lab in ("", lab.name) else []:
            marker, solution = read_marker(cell.source), SOLUTION.search(cell.source)
            if marker and marker[0] == "answer" and solution:
                found[marker[1]] = solution[1].strip()
    if solutions and not found:
        raise GradingError(f"{masters[0]} holds no model answers to {lab.name}, or does not exist.")
    return found


def earlier_model_answers(lab: Lab, solutions: Path | None) -> dict[int, dict[str, str]]:
    """By format and question, from the folders format1/, ... beside the master."""
    found: dict[int, dict[str, str]] = {}
    for earlier, folder in product(
        all_formats(lab)[1:], [solutions] if solutions else USUAL_FOLDERS
    ):
        beside = folder.parent if folder.is_file() else folder
        if (master := beside / f"format{earlier.format}" / f"{lab.name}.ipynb").is_file():
            found.setdefault(earlier.format, model_answers(earlier, master))
    return found
