"""The labs' notebooks, and their solutions."""

import nbformat

from tests.support import ROOT
from transportcourse.authoring.master import MASTER, folder_of


def master_notebook(lab):
    return nbformat.read(folder_of(lab) / MASTER, as_version=4)


def student_notebook(lab):
    return nbformat.read(ROOT / "labs" / f"{lab}.ipynb", as_version=4)


def definitions(notebook):
    """Run the set-up and exercise cells alone, as the grading command does."""
    namespace = {"__name__": "__main__"}
    for cell in notebook.cells:
        if cell.id == "setup" or cell.id.startswith("exercise-"):
            exec(cell.source, namespace)
    return namespace
