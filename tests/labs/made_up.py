"""A made-up exercise, recorded as the labs' are, so that these tests give no solution away."""

import json
import linecache

import numpy as np

from transportcourse.authoring import Case, Exercise, Mistake
from transportcourse.authoring.master import Solutions
from transportcourse.authoring.recording import record_exercise
from transportlib.exercises.caller import local_call
from transportlib.exercises.hints.diagnosis import diagnose
from transportlib.exercises.judge import judge
from transportlib.exercises.recorded import read_exercise


def recorded(exercise, header, body, points=2):
    source = f"def {header}:\n    ### BEGIN SOLUTION\n    {body}"
    data = record_exercise(exercise, Solutions({"": "import numpy as np", exercise.name: source}))
    return read_exercise(json.loads(json.dumps(data)) | {"points": points})


def defined(source):
    """The namespace of a notebook in which this cell was run."""
    file, namespace = f"<cell {hash(source)}>", {"__name__": "__main__", "np": np}
    linecache.cache[file] = 0, None, source.splitlines(keepends=True), file
    exec(compile(source, file, "exec"), namespace)
    return namespace


def halve_cases(rng):
    yield Case(u=np.array([1.0, 3, 5, 7]))
    yield Case(u=np.array([2.0, 5, 9]))
    yield Case(u=-rng.uniform(1, 9, 6))
    yield Case(u=np.arange(4), edge="an array of integers")


def blend_cases(rng):
    yield Case(u=np.eye(4)[1], w=0.25, n=1)
    for size, sign, n in (5, 1, 2), (6, -1, 1), (4, 1, 3), (7, -1, 2):
        yield Case(u=rng.uniform(-5, 5, size), w=sign * rng.uniform(0.1, 0.4), n=n)
    yield Case(u=np.arange(4) ** 2, w=0.3, n=2, edge="an array of integers")


HALVE = recorded(Exercise("halve", halve_cases), "halve(u)", "return u / 2")
MISTAKES = (
    Mistake("looks-right", "You look to the right.", {"np.roll(u, 1)": "np.roll(u, -1)"}),
    Mistake("seam", "Only entry 0 is wrong.", wrong_at=lambda u, w, n: [0]),
    Mistake("unpacks", "u is no pair.", raises="^ValueError.*unpack.* in a, b = u"),
)
BLEND = recorded(
    Exercise("blend", blend_cases, mistakes=MISTAKES),
    "blend(u, w, n)",
    "for _ in range(n): u = (1 - w) * u + w * np.roll(u, 1)\n    return u",
)


def explained(function, exercise=HALVE):
    call = local_call({exercise.name: function})
    verdict = judge(exercise, call)
    return verdict, diagnose(verdict, call, ())
