"""Mutate the model solutions, and list the wrong mutants that `check` lets pass.

    python -m tools.mutation [LAB ...]

The output quotes the solutions, so keep it from students. See docs/writing-labs.md.
"""

import argparse
import sys

import numpy as np

from tools.mutation.trial import Tally, try_exercise
from transportlib.exercises.catalogue import lab_names, load_lab


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status: 1 if a mutant survives."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labs", nargs="*", metavar="LAB", help="a lab's number; by default all")
    parser.add_argument(
        "--seeds", type=int, default=10, help="grading seeds, besides the notebook's"
    )
    parser.add_argument("--inputs", type=int, default=500, help="valid inputs for each exercise")
    parser.add_argument("--equivalent", action="store_true", help="list the equivalent mutants too")
    options = parser.parse_args(arguments)
    for start in options.labs:
        if not any(lab.startswith(start) for lab in lab_names()):
            parser.error(f"there is no lab {start}; the labs are {', '.join(lab_names())}")
    if options.seeds < 0 or options.inputs < 1:
        parser.error("give at least 0 seeds and 1 input")
    seeds = np.random.default_rng(1).integers(2**63, size=options.seeds).tolist()

    print(f"{'':20}{'mutants':>9}{'caught':>9}{'equivalent':>12}{'doubtful':>10}{'survive':>9}")
    whole = Tally()
    for lab in (lab for lab in lab_names() if lab.startswith(tuple(options.labs) or "")):
        for exercise in load_lab(lab).exercises:
            tally = try_exercise(lab, exercise.name, seeds, options.inputs, both_ways=True)
            _print_row(exercise.name, tally)
            for mutant, case in tally.survivors:
                print(f"  SURVIVES {mutant.change}\n    wrong for {case}")
            for mutant, case in tally.doubtful:
                print(f"  doubtful {mutant.change}\n    fails {case}")
            for mutant in tally.equivalent if options.equivalent else ():
                print(f"  equivalent {mutant.change}")
            whole.caught += tally.caught
            whole.equivalent += tally.equivalent
            whole.doubtful += tally.doubtful
            whole.survivors += tally.survivors
    _print_row("all", whole)
    return 1 if whole.survivors else 0


def _print_row(name: str, tally: Tally) -> None:
    counts = f"{tally.total:9}{tally.caught:9}{len(tally.equivalent):12}{len(tally.doubtful):10}"
    print(f"{name:20}{counts}{len(tally.survivors):9}", flush=True)


if __name__ == "__main__":
    with np.printoptions(precision=17, linewidth=1000, threshold=30):
        sys.exit(main())
