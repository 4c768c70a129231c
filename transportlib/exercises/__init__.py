"""Exercises that check themselves. A lab notebook needs only `check` and `progress`.

`labs/` holds what was recorded from each lab's model solutions: values, and no code. `judge` gives
the points, here and in the grading command, and `hints` explains a failure. Both reach a student's
function through `caller`, which may run in another process.
"""

from transportlib.exercises.notebook import check
from transportlib.exercises.summary import progress

__all__ = ["check", "progress"]
