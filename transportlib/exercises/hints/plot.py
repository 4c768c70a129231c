"""Draw a wrong result beside the right one."""

import base64
import io
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from transportlib.exercises.hints.diagnosis import Diagnosis

RIGHT, YOURS = "#0072B2", "#D55E00"


def plot_failure(diagnosis: Diagnosis, against: str | None) -> Figure | None:
    """An array is drawn entry by entry, and a number or a pair of numbers case by case."""
    shown = diagnosis.shown
    if shown.got is None or shown.is_right:
        return None
    got: Any = shown.got
    expected, label = shown.expected, "index"
    if got.ndim == 0 or (got.ndim == 1 and isinstance(shown.case.expected, list)):
        alike = [one for one in diagnosis.attempts or [shown] if one.got is not None]
        alike = [one for one in alike if bool(one.case.edge) == bool(shown.case.edge)]
        got, expected = (
            np.transpose([a.got for a in alike]),
            np.transpose([a.expected for a in alike]),
        )
        label = "case"
    elif got.ndim > 2:
        got, expected = got.reshape(len(got), -1), expected.reshape(len(got), -1)
    x = np.arange(got.shape[-1])
    if np.shape(shown.case.arguments.get(str(against), 0)) == x.shape and label == "index":
        x, label = shown.case.arguments[str(against)], str(against)
    got = np.where(abs(got) < 1e100, got, np.nan)
    if np.iscomplexobj(expected) and got.ndim == 1:
        panels = {
            "real part": (got.real, expected.real),
            "imaginary part": (got.imag, expected.imag),
        }
    elif got.ndim == 2:
        panels = {f"result[{k}]": (got[k].real, expected[k].real) for k in range(min(len(got), 3))}
    else:  # two curves that differ by a few per cent look the same
        with np.errstate(all="ignore"):
            gap = got.real - expected
        panels = {"result": (got.real, expected), "yours - expected": (gap, 0.0 * x)}
    figure = Figure(figsize=(7, 2.4), layout="constrained")
    order, joined = np.argsort(x), label != "case"
    for k, (name, (yours, right)) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(1, len(panels), k, xlabel=label, ylabel=name)
        axes.plot(
            x[order], right[order], "o" + "-" * joined, c=RIGHT, mfc="none", ms=9, label="expected"
        )
        axes.plot(x[order], yours[order], "x" + "--" * joined, c=YOURS, label="yours")
        axes.locator_params(axis="x", integer=label != against)
    figure.legend(handles=figure.axes[0].lines, loc="outside upper center", ncols=2, frameon=False)
    return figure


def as_picture(figure: Figure) -> dict[str, str]:
    """Display data that need no back end, and so show in every front end."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100, facecolor="white")
    text = "<A plot of your values beside the expected ones>"
    return {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": text}
