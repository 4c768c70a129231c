"""Find a lab's folder, and read the solutions in its master."""

import ast
import importlib
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from types import ModuleType
from typing import Any

from transportcourse import labs
from transportcourse.authoring.definition import Exercise, Function
from transportlib.exercises.catalogue import read_marker

LABS = Path(labs.__file__).resolve().parent
MASTER = "master.ipynb"
TOKEN = re.compile(r"(\w+)|(\S)")


class MasterError(ValueError):
    """A lab's folder breaks a rule that students and the grading command rely on."""


def authored_labs() -> list[str]:
    """The names of the labs that have a folder, such as "02-freiburg-differences"."""
    folders = (path.parent.name for path in LABS.glob(f"lab*/{MASTER}"))
    return sorted(name.removeprefix("lab").replace("_", "-") for name in folders)


def folder_of(lab: str) -> Path:
    """Where the lab is defined. The name is one that Python can import."""
    return LABS / ("lab" + lab.replace("-", "_"))


def module_of(lab: str, name: str) -> ModuleType:
    """One of the Python files in the lab's folder."""
    return importlib.import_module(f"{labs.__name__}.{folder_of(lab).name}.{name}")


def exercises_of(lab: str) -> dict[str, Exercise]:
    """Each `Exercise` in the folder's exercises.py, by name."""
    found = vars(module_of(lab, "exercises")).values()
    return {exercise.name: exercise for exercise in found if isinstance(exercise, Exercise)}


@dataclass(frozen=True)
class Solutions:
    """The code of a master's exercises by their names, and under "" that of its set-up cell."""

    cells: Mapping[str, str]

    @classmethod
    def of(cls, lab: str) -> "Solutions":
        """As the lab is now."""
        cells = {}
        for cell in json.loads((folder_of(lab) / MASTER).read_bytes())["cells"]:
            source = "".join(cell["source"])
            role, name = read_marker(source) or ("", "")
            if cell["cell_type"] == "code" and (
                role == "exercise" or source.startswith("# Set-up")
            ):
                cells[name] = source
        return cls(cells)

    def function(self, name: str, edits: Mapping[str, str] | None = None) -> Function:
        """An exercise's solution, with pieces of its text replaced, whatever their spacing."""
        text = self.cells[name]
        start = text.index("BEGIN SOLUTION")
        body = text[start:]
        for old, new in (edits or {}).items():
            tokens = (
                rf"\b{word}\b" if word else re.escape(sign) for word, sign in TOKEN.findall(old)
            )
            pattern = r"\s*".join(tokens)
            body, count = re.subn(pattern, new.replace("\\", r"\\"), body)
            if not count:
                raise MasterError(f"exercises.py edits {old!r}, which the solution of {name} lacks")
        return replace(self, cells={**self.cells, name: text[:start] + body}).run()[name]

    def run(self) -> dict[str, Any]:
        """The names that the cells define."""
        code = "\n".join(source for name, source in self.cells.items() if name)
        words, namespace = set(re.findall(r"\w+", code)), {"__name__": "__main__"}
        # The imports that only the experiments need would cost the grader a second.
        for node in ast.parse(self.cells[""]).body:
            names = {one.asname or one.name.partition(".")[0] for one in getattr(node, "names", ())}
            if not names or names & {*words, "*"}:
                exec(ast.unparse(node), namespace)
        for name, source in self.cells.items():
            exec(compile(source, f"the cell of {name}", "exec") if name else "", namespace)
        return namespace
