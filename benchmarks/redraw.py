"""How long does a student wait for a lab's experiment, and for a live player to redraw?

    python -m benchmarks.redraw [LAB ...] [--rounds 5]

An experiment is timed as its cell stands, with the model solutions: the processor time to check
them, to compute every setting, and to make the output. Its sliders then need no kernel.

Live players are those of the chapters, and of the labs of format 1, whose demos are timed here.
A redraw is what the kernel does when a control moves: it calls the demo, with the model solutions,
and encodes the picture. The message to the browser and the drawing there are not counted. Each
setting of the controls is reached `--rounds` times, and its median is taken. "First" is the cell's
first picture, which may include imports. The run fails if a setting takes 200 ms or more.
"""

import argparse
import contextlib
import io
import itertools
import os
import statistics
import sys
import time
from collections.abc import Iterator
from typing import Any

import matplotlib
import nbformat
from IPython.core.interactiveshell import InteractiveShell
from IPython.core.pylabtools import select_figure_formats

from transportcourse.authoring.master import MASTER, folder_of
from transportlib.exercises.catalogue import lab_names
from transportlib.view.playback import Player

TARGET_MS = 200


def players(lab: str) -> Iterator[Player]:
    """Run a master's cells in order, and stop at each player that has controls."""
    shell = InteractiveShell.instance()
    shell.reset()
    for cell in nbformat.read(folder_of(lab) / "format1" / MASTER, as_version=4).cells:
        if cell.cell_type == "code":
            before, marker, after = cell.source.rpartition("\nview.player(")
            with contextlib.redirect_stdout(io.StringIO()):
                shell.run_cell(before if marker else cell.source, silent=True).raise_error()
            if marker and (player := shell.ev(marker + after)).parameters:
                yield player
            elif not marker and "view.player(" in cell.source:
                raise ValueError(f"{lab}, {cell.id}: the player must be the last statement.")


def experiments(lab: str, rounds: int) -> dict[str, float]:
    """The median seconds of each experiment in a master."""
    shell = InteractiveShell.instance()
    shell.reset()
    formatter: Any = shell.display_formatter
    formatter.active_types = ["text/plain", "text/html", "image/png"]
    select_figure_formats(shell, {"png"})
    seconds = {}
    for cell in nbformat.read(folder_of(lab) / MASTER, as_version=4).cells:
        if cell.id.startswith(("setup", "exercise", "experiment")):
            samples = []
            for _ in range(rounds):
                start = time.process_time()
                with contextlib.redirect_stdout(io.StringIO()):
                    shell.run_cell(cell.source, silent=True).raise_error()
                samples.append(time.process_time() - start)
            seconds[cell.id] = statistics.median(samples)
    return {name: value for name, value in seconds.items() if name.startswith("experiment")}


def redraws(box: Any, rounds: int) -> dict[tuple[int, ...], float]:
    """The median milliseconds that it takes to reach each setting of a player's controls."""
    *controls, screen = box.children
    times: dict[tuple[int, ...], list[float]] = {}
    settings = list(itertools.product(*(range(len(c.options)) for c in controls)))
    for setting in settings * rounds:
        for control, value in zip(controls, setting, strict=True):
            if control.value == value:
                continue
            start = time.perf_counter()
            control.value = value
            elapsed = 1000 * (time.perf_counter() - start)
            times.setdefault(tuple(c.value for c in controls), []).append(elapsed)
            if failure := screen.outputs[0]["data"].get("text/plain"):
                raise RuntimeError(failure)
    return {setting: statistics.median(samples) for setting, samples in times.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("labs", nargs="*", metavar="LAB", help="a name or number; default: all")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    known = {key: name for name in lab_names() for key in (name, name[:2])}
    if unknown := [lab for lab in options.labs if lab.zfill(2) not in known]:
        parser.error(f"there is no lab {unknown[0]}, only {', '.join(lab_names())}")
    if options.rounds < 2:
        parser.error("--rounds must be 2 or more, so that every setting is reached")
    matplotlib.use("agg")
    os.environ["TQDM_DISABLE"] = "1"

    labs = [known[lab.zfill(2)] for lab in options.labs] or lab_names()
    print("| Lab | Experiments | Median (s) | Slowest (s) |\n|---|--:|--:|--:|")
    for lab in labs:
        waits = experiments(lab, options.rounds).values()
        print(f"| {lab} | {len(waits)} | {statistics.median(waits):.2f} | {max(waits):.2f} |")

    print("\n| Lab | Demo | Settings | First (ms) | Median (ms) | Slowest setting (ms) |")
    print("|---|---|--:|--:|--:|--:|")
    slowest = 0.0
    for lab in (lab for lab in labs if (folder_of(lab) / "format1" / MASTER).exists()):
        for player in players(lab):
            start = time.perf_counter()
            box = player.widget()
            first = 1000 * (time.perf_counter() - start)
            times = redraws(box, options.rounds).values()
            slowest = max(slowest, *times)
            print(
                f"| {lab} | `{player.demo.__name__}` | {len(times)} | {first:.0f} "
                f"| {statistics.median(times):.0f} | {max(times):.0f} |",
                flush=True,
            )
    print(f"\nThe slowest redraw takes {slowest:.0f} ms; the target is under {TARGET_MS} ms.")
    return 0 if slowest < TARGET_MS else 1


if __name__ == "__main__":
    sys.exit(main())
