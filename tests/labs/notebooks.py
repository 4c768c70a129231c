"""The labs' notebooks, and their solutions."""

import importlib.util

import nbformat

from tests.support import ROOT, require
from transportcourse.authoring.master import MASTER, folder_of


def master_notebook(lab):
    return nbformat.read(folder_of(lab) / MASTER, as_version=4)


def student_notebook(lab):
    return nbformat.read(ROOT / "labs" / f"{lab}.ipynb", as_version=4)


def handout_of(master):
    """The student notebook of any format."""
    require(importlib.util.find_spec("nbgrader"), "nbgrader is not installed")
    return importlib.import_module("tools.make_labs").student_version(master)


def definitions(notebook):
    """Run the set-up and exercise cells alone, as the grading command does."""
    namespace = {"__name__": "__main__"}
    for cell in notebook.cells:
        if cell.id == "setup" or cell.id.startswith("exercise-"):
            exec(cell.source, namespace)
    return namespace
