"""A progress bar that appears only once a run has proved to be long."""

import os
import sys
from collections.abc import Iterable, Iterator
from time import monotonic

PATIENCE = 2.0  # seconds
KERNELS = {"ipykernel", "pyodide_kernel"}


def with_progress(
    steps: Iterable[tuple[float, float]], expected: float, label: str
) -> Iterator[tuple[float, float]]:
    """The same steps. TQDM_DISABLE=1 hides the bar."""
    rest = iter(steps)
    for done, step in enumerate(rest, 1):
        yield step
        if done == 1:  # that step may compile, or load SciPy
            deadline = monotonic() + PATIENCE
        # tqdm itself reads the variable only when it is imported.
        elif monotonic() > deadline and not os.environ.get("TQDM_DISABLE"):
            from tqdm import tqdm  # importing it takes longer than most runs

            # A notebook shows stderr in red, and keeps the red strip when the bar is wiped.
            stream = sys.stdout if KERNELS & sys.modules.keys() else sys.stderr
            total = max(round(expected), done)
            yield from tqdm(rest, label, total, initial=done, leave=False, file=stream)
