"""How often `check(..., hint=1)` names the cause, on attempts that were not used to build it.

A label judges one text. Where a hint has changed since, it counts as "unlabelled": `--show` prints
those, to be labelled anew in attempts/labels.json.
"""

import argparse
import hashlib
import json
import linecache
import statistics
import time
import tomllib
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

from transportcourse.authoring.master import Solutions
from transportlib.exercises.caller import quietly
from transportlib.exercises.catalogue import lab_names

ATTEMPTS = Path(__file__).with_name("attempts")
LABELS = "cause", "line", "narrows", "vague", "false", "passes", "unlabelled"


def attempts() -> Iterator[dict[str, Any]]:
    for lab in lab_names():
        if (path := ATTEMPTS / f"{lab[:2]}.toml").exists():
            for number, attempt in enumerate(tomllib.loads(path.read_text("utf-8"))["attempt"]):
                yield attempt | {"lab": lab, "id": f"{lab[:2]}.{number}"}


def hinted(attempt: dict[str, Any]) -> dict[str, Any]:
    """With the hint that it gets among right solutions of the other exercises, and its seconds."""
    namespace: dict[str, Any] = {"__name__": "__main__"}
    exec("\n".join(Solutions.of(attempt["lab"]).cells.values()), namespace)
    file, code = f"<{attempt['id']}>", attempt["code"]
    linecache.cache[file] = 0, None, code.splitlines(keepends=True), file
    exec(compile(code, file, "exec"), namespace)
    start, hint = time.perf_counter(), ""
    try:
        with quietly():
            exec(f"check({attempt['lab']!r}, {attempt['exercise']!r}, hint=1)", namespace)
    except AssertionError as failure:
        hint = str(failure)
    digest = hashlib.sha256(hint.encode()).hexdigest()[:8]
    return attempt | {"hint": hint, "digest": digest, "seconds": time.perf_counter() - start}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--show", action="store_true", help="print the unlabelled hints as JSON")
    show, labels = parser.parse_args().show, json.loads((ATTEMPTS / "labels.json").read_bytes())
    counts: dict[str, Counter[str]] = {k: Counter() for k in ("usual", "rare", "right")}
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(hinted, attempts()))
    for one in results:
        label = (
            labels.get(f"{one['id']} {one['digest']}", "unlabelled") if one["hint"] else "passes"
        )
        counts[one["kind"]][label] += 1
        if show and label == "unlabelled":
            print(json.dumps(one))
    print(f"| Attempts | All | {' | '.join(LABELS)} |\n|---|{'--:|' * (len(LABELS) + 1)}")
    for kind, count in counts.items():
        print(f"| {kind} | {count.total()} | {' | '.join(str(count[k]) for k in LABELS)} |")
    seconds = [one["seconds"] for one in results if one["hint"]]
    print(f"\nA hint takes {statistics.median(seconds):.1f} s, and at most {max(seconds):.0f} s.")


if __name__ == "__main__":
    main()
