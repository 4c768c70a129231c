"""Make a lab's master untidy, in the ways in which students' notebooks are."""

import json
import random
import textwrap

import nbformat

from tests.grading.toy import cell
from tests.labs.notebooks import handout_of
from transportcourse.authoring.formats import all_formats, master_of
from transportcourse.grading.reading.statements import bound_names
from transportlib.exercises.catalogue import lab_names, load_lab

# {f} is an exercise, {lab} the lab.
STRAY_CELLS = [
    "%reset -f",
    "%reset_selective -f {f}",
    "get_ipython().run_line_magic('reset', '-f')",
    "globals().pop('{f}', None)",
    "del {f}",
    "%xdel {f}",
    "del np",
    "np = None",
    "import numpy as np",
    "from math import *",
    "from numpy import *",
    "len = range = 5",
    "{f} = 3",
    "{f} = lambda *_: 0",
    "for {f} in range(2): pass",
    "def {f}(*_):\n    return 0",
    "1 / 0\ndef {f}(*_):\n    return 0",
    "def {f}(*_)\n    return 0",
    "%%timeit -n1 -r1\ndef {f}(*_):\n    return 0",
    "if False:\n    def {f}(*_):\n        return 0",
    "'''\ndef {f}(*_):\n    return 0\n'''",
    "kept = {f}\ndel {f}\n{f} = kept",
    "%matplotlib inline\n%load_ext autoreload\n!true",
    "%config InlineBackend.figure_format = 'svg'",
    "{f}?",
    "import sys\nsys.exit()",
    "raise KeyboardInterrupt",
]
FIRST_LINES = [
    "%%time",
    "%%capture",
    "%%timeit -n1 -r1",
    "%%no_such_magic",
    "%no_such_magic",
    "%autosave 0",
    "%reset -f",
    "import no_such_module",
    "print(no_such_name)",
    "Here is my solution:",
    "import asyncio\nawait asyncio.sleep(0)",
    "import ipywidgets\nipywidgets.interact(lambda k=1: print(k))",
    "from IPython.display import clear_output\nclear_output()",
    "check('{lab}', '{f}')",
    "check('{lab}', 'no_such_exercise')",
    "for name in ['{f}']:\n    check('{lab}', name)",
    "try:\n    check('{lab}', '{f}')\nexcept AssertionError:\n    pass",
    "progress('{lab}')",
]
LAST_LINES = ["1 / 0", "print(1", "return 0", "del {f}", "check('{lab}', '{f}')", "%time 1"]
BINDINGS = [
    "{name} = 1",
    "%time {name} = 1",
    "1 / 0\n{name} = 1",
    "{name} = 1\n1 / 0",
    "{name} = np.size(0)",
    "exec('{name} = 1')",
    "def prepare():\n    global {name}\n    {name} = 1\nprepare()",
]


class Untidy:
    """One seed gives one notebook. The exercises in `wrong` have no right definition anywhere."""

    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        labs = [lab for name in lab_names() for lab in all_formats(load_lab(name))]
        self.format = 1 + seed % max(lab.format for lab in labs)
        self.lab = pick.choice([lab for lab in labs if lab.format == self.format])
        self.names = [exercise.name for exercise in self.lab.exercises]
        self.cells = json.loads(master_of(self.lab).read_bytes())["cells"]
        for one in self.cells:
            one["source"] = "".join(one["source"])
        self._leave_out_most_pictures()
        self.wrong = pick.sample(self.names, pick.choice([0, 0, 1]))
        for name in self.wrong:
            self._exercise(name)["source"] = f"def {name}(*_):\n    return 'wrong'"
        habits = [self.stray, self.first_line, self.last_line, self.helper] * 2
        habits += [self.move, self.copy, self.delete, self.merge, self.wrap, self.as_text]
        habits += [self.stub, self.reset_first, self.borrow]
        for habit in pick.choices(habits, k=pick.randint(2, 5)):
            habit()

    @property
    def code(self):
        return [one["source"] for one in self.cells if one["cell_type"] == "code"]

    def stray(self):
        self._insert(cell(self._fill(STRAY_CELLS)))

    def reset_first(self):
        self.cells.insert(0, cell("%reset -f"))

    def first_line(self):
        one = self._exercise()
        one["source"] = f"{self._fill(FIRST_LINES)}\n{one['source']}"

    def last_line(self):
        self._exercise()["source"] += f"\n{self._fill(LAST_LINES)}"

    def wrap(self):
        one, head = self._exercise(), self.random.choice(["", "if __name__ == '__main__':\n"])
        one["source"] = head + textwrap.indent(one["source"], "    ")

    def as_text(self):
        self._exercise()["cell_type"] = self.random.choice(["markdown", "raw"])

    def stub(self):
        handout = handout_of(nbformat.read(master_of(self.lab), 4)).cells
        stubs = [one for one in handout if one["id"].startswith("exercise-")]
        self._insert(cell("".join(self.random.choice(stubs)["source"])))

    def helper(self):
        """A function needs a name from another cell, perhaps one that the lab sets too."""
        name = self.random.choice(["one", *self.random.sample(self._given_names(), 1)])
        self._depend(f"{name} == 1 and type({name}) is int")
        self._insert(cell(self.random.choice(BINDINGS).format(name=name)))

    def borrow(self):
        self._depend(f"[{self.random.choice(self._given_names())}]")

    def move(self):
        self._insert(self.cells.pop(self._code_position()))

    def copy(self):
        self._insert(dict(self.cells[self._code_position()]))

    def delete(self):
        del self.cells[self._code_position()]

    def merge(self):
        position = self._code_position()
        if below := [one for one in self.cells[position + 1 :] if one["cell_type"] == "code"]:
            below[0]["source"] = f"{self.cells.pop(position)['source']}\n{below[0]['source']}"

    def _leave_out_most_pictures(self):
        """They are nearly all of a run's time. What stays has its output saved."""
        roles = {known.id: known.role for known in self.lab.cells}
        dear = ("experiment", "summary")
        self.cells = [
            one
            for one in self.cells
            if not (roles[one["id"]] in dear or "view.player(" in one["source"])
            or self.random.random() < 0.15
        ]

    def _given_names(self):
        given = [one["source"] for one in self.cells if one.get("id", "").startswith("demo")]
        return sorted(set().union({"tl", "view"}, *map(bound_names, given)))

    def _depend(self, condition):
        name = self.random.choice(self.names)
        self._exercise(name)["source"] += (
            f"\ndef {name}(*given, plain={name}):\n"
            f"    return plain(*given) if {condition} else 'wrong'"
        )

    def _exercise(self, name=None):
        """Its cell, or one that is not in the notebook if that has been deleted."""
        wanted = f"exercise-{name or self.random.choice(self.names)}"
        return next((one for one in self.cells if one.get("id") == wanted), cell(""))

    def _code_position(self):
        places = [n for n, one in enumerate(self.cells) if one["cell_type"] == "code"]
        return self.random.choice(places)

    def _insert(self, one):
        self.cells.insert(self.random.randint(0, len(self.cells)), one)

    def _fill(self, texts):
        return self.random.choice(texts).format(f=self.random.choice(self.names), lab=self.lab.name)
