"""Write the made-up class in sample-class/. It works a frozen format, so it stays true."""

import json
import textwrap
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import PythonExporter
from transportcourse.authoring.master import MASTER, folder_of

LAB = "02-freiburg-differences"
MASTER_NOW, FROZEN = folder_of(LAB) / MASTER, folder_of(LAB) / "format2" / MASTER
HERE = Path(__file__).resolve().parent
LABEL = "*A made-up submission, for trying out the grading command.*"

RIGHT = {
    "ftbs_step": "return [0] + [u[j] - mu[j] * (u[j] - u[j - 1]) for j in range(1, len(u))]",
    "pulse": "return 1.0 * ((left - 1e-12 <= x) & (x <= right + 1e-12))",
    "solve_ftbs": """
        for n in range(round(t_end / dt)):
            u0 = np.array(ftbs_step(u0, a(x) * dt / (x[1] - x[0])))
        return u0""",
    "largest_time_step": "return (x[1] - x[0]) / max(a(x)) if min(a(x)) >= 0 else 0.0",
    "solve_ftfs": """
        mu = a(x[:-1]) * dt / (x[1] - x[0])
        for n in range(round(t_end / dt)):
            u0 = np.append(u0[:-1] - mu * np.diff(u0), 0)
        return u0""",
}
IN_PLACE = {
    "ftbs_step": """
        u = u.astype(float)
        u[0] = 0
        for j in range(1, len(u)):
            u[j] -= mu[j] * (u[j] - u[j - 1])
        return u"""
}
NO_MARGIN = {"pulse": "return 1.0 * ((left <= x) & (x <= right))"}
SYNTAX_ERROR = {"largest_time_step": "if min(a(x)) < 0\n    return 0.0\nreturn x[1] / max(a(x))"}
ENDLESS = {"solve_ftfs": "t = 0\nwhile t <= t_end:\n    u0 = np.append(u0[1:], 0)\nreturn u0"}

CAREFUL = {
    "Q1": "At $T = 1$ the pulse has left, so we only compare with zero. At $t = 0.25$ P is exact "
    r"($\mu = 1$), R is smeared ($\mu = 1/2$) and Q blows up, as $\mu = 2 > 1$.",
    "Q2": r"None: we need $\sqrt{5}\,\Delta t / \Delta x \le 1$. R breaks this only for "
    "$x > 0.87$, and looks fine on 40 cells. On 2560 cells it grows near $x = 1$.",
    "Q3": r"No, since $\mu < 0$ for every step. The stencil looks away from where the data are, so "
    "the values on the left stay zero and cannot converge. The inflow end is now $x = 1$.",
    "Q4": r"The foot $x_j - a\,\Delta t$ must lie in $[x_j, x_{j+1}]$, so $-1 \le \mu \le 0$. "
    "FTFS at $a = -1$ is FTBS at $a = 1$ in a mirror. Always difference upwind.",
}
PREDICTIONS = {
    "Q1": "P and R. R should be the more accurate, as its step is smaller.",
    "Q2": "P and Q blow up. The pulse widens, since its front is faster.",
    "Q3": "Half a cell a step, I guess.",
    "Q4": "It will fail for $a = 1$ and work for $a = -1$.",
}
HASTY = {
    "Q1": "P is the best because its error is 0. Q is unstable.",
    "Q2": "R is stable, because the largest value stays at 1.",
    "Q3": "Yes, with a small enough time step every scheme converges.",
}


def _frozen_handout() -> str:
    from tools.make_labs import student_version  # it needs nbgrader

    return nbformat.writes(student_version(nbformat.read(FROZEN, 4)))


def worked(
    code: Mapping[str, str],
    answers: Mapping[str, str],
    cells_in_q2: int = 40,
    handout: str | None = None,
) -> dict[str, Any]:
    """The student notebook, with these function bodies and written answers filled in."""
    notebook: dict[str, Any] = json.loads(
        handout or (HERE.parent / "labs" / f"{LAB}.ipynb").read_bytes()
    )
    for cell in notebook["cells"]:
        role, _, subject = cell["id"].partition("-")
        source = "".join(cell["source"])
        if role == "exercise" and subject in code:
            body = textwrap.indent(textwrap.dedent(code[subject]).strip(), "    ")
            source = source[: source.index("    # YOUR CODE HERE")] + body
        elif role == "answer" and subject in answers:
            source = source.replace("YOUR ANSWER HERE", answers[subject])
        elif role == "prediction" and subject in answers:
            source = source.replace("YOUR PREDICTION HERE", PREDICTIONS[subject])
        elif role == "experiment" and answers is CAREFUL:
            source = source.replace("times=[1.0]", "times=[1.0, 0.25]")
        if role == "experiment" and cells_in_q2 != 40:
            source = source.replace("640])", f"640, {cells_in_q2}])")
        cell["source"] = source
    label = {"cell_type": "markdown", "id": "made-up", "metadata": {}, "source": LABEL}
    notebook["cells"].insert(0, label)
    return notebook


def knocked_about(notebook: dict[str, Any]) -> dict[str, Any]:
    """As it comes back from another editor, with a student's habits."""
    cells = [cell for cell in notebook["cells"] if cell["id"] != "setup"]
    habits = "%matplotlib inline\n!pip install numpy\nname = input('Name? ')"
    own: dict[str, Any] = {
        "cell_type": "code",
        "source": habits,
        "outputs": [],
        "execution_count": None,
    }
    cells.insert(2, own)
    for cell in cells:
        cell.pop("id", None)
        cell["metadata"] = {}
    return {"cells": cells, "metadata": {}, "nbformat": 4, "nbformat_minor": 4}


def sample_class() -> dict[str, str]:
    work = partial(worked, handout=_frozen_handout())
    notebooks = {
        "sample-01.ipynb": work(RIGHT, CAREFUL, cells_in_q2=2560),
        "sample-02.ipynb": work(RIGHT | IN_PLACE | NO_MARGIN, HASTY),
        "sample-03.IPYNB": knocked_about(work(RIGHT, CAREFUL, cells_in_q2=2560)),
        "sample-04.ipynb": work(RIGHT | NO_MARGIN | SYNTAX_ERROR, HASTY),
        "sample-05.ipynb": work(RIGHT | NO_MARGIN | ENDLESS, HASTY),
        "sample-07.ipynb": work({}, {}),
    }
    unfinished = work({k: v for k, v in RIGHT.items() if k != "solve_ftfs"}, HASTY)
    script = PythonExporter().from_notebook_node(nbformat.reads(json.dumps(unfinished), 4))[0]
    files = {name: json.dumps(nb, indent=1, ensure_ascii=False) for name, nb in notebooks.items()}
    return files | {"sample-06.py": script, "sample-08.txt": "Made up: I will send it tomorrow."}


if __name__ == "__main__":
    (HERE / "sample-class").mkdir(exist_ok=True)
    for name, text in sample_class().items():
        (HERE / "sample-class" / name).write_text(text.rstrip("\n") + "\n", encoding="utf-8")
