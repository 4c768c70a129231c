"""Run a lab's experiments with its model solutions, and read what they show."""

import importlib
import re
from functools import cache

import matplotlib.pyplot as plt
import numpy as np

from tests.labs.notebooks import definitions, master_notebook
from transportlib.exercises.catalogue import load_lab
from transportlib.exercises.notebook import find_exercise
from transportlib.labtools.experiment import on_arrays
from transportlib.view import allow_unstable
from transportlib.view.stored import StoredPlayer
from transportlib.view.tables import Table

PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


class Worked:
    """A lab with its exercises solved: `lab.pulse` is a solution, `lab.run(...)` an experiment."""

    def __init__(self, name):
        self.__dict__.update(definitions(master_notebook(name)))
        self.lab = load_lab(name)
        self.tools = importlib.import_module(f"transportlib.labtools.lab{name[:2]}")

    def run(self, experiment, **settings):
        """All that the experiment yields: players, figures, and tables as rows of values."""
        tool = getattr(self.tools, experiment).__wrapped__
        names = tool.__code__.co_varnames[: tool.__code__.co_posonlyargcount]
        functions = [on_arrays(getattr(self, n), find_exercise(self.lab, n)) for n in names]
        with allow_unstable(), np.errstate(all="ignore"):
            return [read(result) for result in tool(*functions, **settings)]


worked = cache(Worked)


def read(result):
    """A table's rows, the curves of each scene of a player, or a figure's lines by label."""
    if isinstance(result, StoredPlayer):
        return [[c for panel in panels for c in panel.curves] for panels in result.scenes.values()]
    if isinstance(result, Table):
        lines = result.text.splitlines()[2 if "<caption>" in result.markup else 1 :]
        return [[_value(text) for text in re.split(r"\s{2,}", line.strip())] for line in lines]
    plt.close(result)
    return {line.get_label(): line.get_xydata() for ax in result.axes for line in ax.lines}


def _value(text):
    try:
        return float(text.replace(" × 10", "e").translate(PLAIN))
    except ValueError:
        return text
