"""Run a model solution and its wrong relatives, and keep their results as plain data."""

import inspect
import zlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from itertools import combinations
from typing import Any

import numpy as np

from transportcourse.authoring.alterations import altered_arguments
from transportcourse.authoring.definition import Case, Exercise, Function, Mistake, Variant
from transportcourse.authoring.master import MasterError, Solutions
from transportlib.exercises.attempt import Attempt, as_numbers
from transportlib.exercises.caller import Outcome, fresh_arguments, quietly
from transportlib.exercises.hints.diagnosis import survey
from transportlib.exercises.hints.known import RIGHT, known_mistake, trace
from transportlib.exercises.hints.relations import relation
from transportlib.exercises.hints.weights import matrix_of
from transportlib.exercises.plain import decode, encode
from transportlib.exercises.recorded import RecordedCase, RecordedMistake
from transportlib.exercises.time_limit import TimeLimit

NOTEBOOK_SEED, SPARE_SEED = 0, 1
SECONDS = 1.0  # for one call of a wrong solution
MOST_COLUMNS = 16  # of a matrix


def record_cases(
    exercise: Exercise, model: Function, seed: int, other: Function | None = None
) -> list[RecordedCase]:
    """The cases for a seed, whichever other exercises there are. `other` is a second solution."""
    rng = np.random.default_rng([seed, zlib.crc32(exercise.name.encode())])
    parameters, recorded = list(inspect.signature(model).parameters), []
    for case in sorted(exercise.cases(rng), key=lambda case: bool(case.edge)):
        if list(case.arguments) != parameters:
            raise MasterError(
                f"{exercise.name} takes {parameters}, but a case has {list(case.arguments)}"
            )
        arguments = {n: decode(encode(v), formulas=True) for n, v in case.arguments.items()}
        with np.errstate(all="ignore"):
            expected = decode(encode(model(*fresh_arguments(arguments))))
            second = other and as_numbers(other(*fresh_arguments(arguments)))
        numbers = as_numbers(expected)
        if expected is None or (numbers is not None and np.isnan(numbers).all()):
            raise MasterError(f"the solution of {exercise.name} returns {expected} for {arguments}")
        recorded.append(
            RecordedCase(arguments, expected, _margin(exercise, expected, case), case.edge, second)
        )
    return recorded


def cases_from(exercise: Exercise, solutions: Solutions, seed: int) -> list[RecordedCase]:
    """With the values of a master's solutions."""
    other = _variant(exercise, solutions, exercise.or_else) if exercise.or_else else None
    return record_cases(exercise, solutions.function(exercise.name), seed, other)


def record_exercise(exercise: Exercise, solutions: Solutions) -> dict[str, Any]:
    """What `read_exercise` reads, except the points."""
    cases, spare = (cases_from(exercise, solutions, seed) for seed in (NOTEBOOK_SEED, SPARE_SEED))
    drawn = [
        case
        for case, first in zip(spare, cases, strict=True)
        if case_data(case) != case_data(first)
    ]
    if all(case.edge for case in drawn):
        raise MasterError(
            f"an ordinary case of {exercise.name} must depend on rng, or its answers can be copied"
        )
    return {
        "name": exercise.name,
        "allowed": list(exercise.allowed),
        "plot_against": exercise.plot_against,
        "cases": list(map(case_data, cases)),
        "spare_cases": list(map(case_data, drawn)),
        "mistakes": [
            {key: value for key, value in asdict(mistake).items() if value}
            for mistake in record_mistakes(exercise, solutions, cases)
        ],
        "weights": _weights(solutions.function(exercise.name), cases),
    }


def case_data(case: RecordedCase) -> dict[str, Any]:
    """As it stands in a lab's JSON file."""
    data = {"arguments": {name: encode(value) for name, value in case.arguments.items()}}
    data |= {"expected": encode(case.expected), "margin": encode(case.margin)}
    extras = {"edge": case.edge, "or_else": encode(case.or_else)}
    return data | {key: value for key, value in extras.items() if value}


def record_mistakes(
    exercise: Exercise, solutions: Solutions, cases: Sequence[RecordedCase]
) -> list[RecordedMistake]:
    """The author's, then those that are derived, then the author's that know only a place."""
    found, model = [], solutions.function(exercise.name)
    for mistake in exercise.mistakes:
        if mistake.raises:
            found.append(RecordedMistake(mistake.id, mistake.text, raises=mistake.raises))
        for form in mistake.gives if isinstance(mistake.gives, Sequence) else [mistake.gives]:
            attempts = survey(cases, partial(_run, _variant(exercise, solutions, form)))
            if all(attempt.is_right or attempt.outcome.error for attempt in attempts):
                errors = "".join(
                    {f" ({a.outcome.message})" for a in attempts[:1] if a.outcome.error}
                )
                raise MasterError(
                    f"the mistake {mistake.id} of {exercise.name} is never wrong{errors}"
                )
            found.append(_recorded(mistake, attempts))
    alike: dict[str, list[RecordedMistake]] = {}
    for mistake in altered_arguments(cases[0].arguments):
        attempts = survey(cases, partial(_run, _bound(mistake.gives, model)))  # type: ignore[arg-type]
        if _tells_something(attempts, cases) and not known_mistake(found, attempts):
            recorded = _recorded(mistake, attempts)
            alike.setdefault(str(recorded.traces), []).append(recorded)
    for group in alike.values():
        conditions = ", or if ".join(one.text for one in group[:3])
        text = f"In every case tried, you return what would be right if {conditions}."
        found.append(replace(group[0], text=text))
    for mistake in exercise.mistakes:
        if mistake.wrong_at:
            places = [_places(case, mistake.wrong_at) for case in cases]
            found.append(
                RecordedMistake(mistake.id, f"Judging by the cases tried: {mistake.text}", places)
            )
    return found


def _tells_something(attempts: list[Attempt], cases: Sequence[RecordedCase]) -> bool:
    """Whether the results are wrong, yet particular enough to be recognised by."""
    usable = all(one.got is not None and np.isfinite(one.got[one.wrong]).all() for one in attempts)
    if not usable or len(attempts) < sum(not case.edge for case in cases):
        return False
    varied = len({trace(attempt) for attempt in attempts} - {RIGHT}) > 1
    return varied and not relation(attempts)


def _recorded(mistake: Mistake, attempts: list[Attempt]) -> RecordedMistake:
    return RecordedMistake(mistake.id, mistake.text, list(map(trace, attempts)))


def _places(case: RecordedCase, wrong_at: Function) -> list[int]:
    places = np.arange(np.size(case.expected)).reshape(np.shape(case.expected))
    index = wrong_at(**dict(zip(case.arguments, fresh_arguments(case.arguments), strict=True)))
    return sorted(set(np.ravel(places[index]).tolist()))


def _variant(exercise: Exercise, solutions: Solutions, form: Variant) -> Function:
    if isinstance(form, Mapping):
        return solutions.function(exercise.name, form)
    return _bound(form, solutions.function(exercise.name))


def _bound(gives: Function, model: Function) -> Function:
    """A function that is called by position, as a student's is."""
    names = list(inspect.signature(model).parameters)
    extra = {"model": model} if "model" in inspect.signature(gives).parameters else {}
    return lambda *values: gives(**extra, **dict(zip(names, values, strict=True)))


def _run(function: Function, arguments: Mapping[str, Any]) -> Outcome:
    try:
        with quietly(), TimeLimit(SECONDS):
            return Outcome(decode(encode(function(*fresh_arguments(arguments)))))
    except Exception as error:
        return Outcome(error=type(error).__name__, message=str(error))
    return Outcome(stopped="It does not end.")


def _margin(exercise: Exercise, expected: Any, case: Case) -> Any:
    if exercise.margin:
        return exercise.margin(as_numbers(expected), case)
    return float(f"{exercise.tolerance * _largest(expected) + 1e-13:.3g}")


def _largest(value: Any) -> float:
    if (numbers := as_numbers(value)) is None:
        return max(map(_largest, value), default=0.0) if isinstance(value, list) else 0.0
    return float(np.abs(numbers[np.isfinite(numbers)]).max(initial=0.0))


def _weights(model: Function, cases: Sequence[RecordedCase]) -> list[dict[str, Any]]:
    """The matrices of the first small cases, for the most arguments that they are all linear in."""
    arrays = [name for name, value in cases[0].arguments.items() if isinstance(value, np.ndarray)]
    for names in (some for k in range(len(arrays), 0, -1) for some in combinations(arrays, k)):
        found = []
        for number, case in enumerate(cases[:4]):
            entries = [(name, k) for name in names for k in _free_places(name, case, cases)]
            if isinstance(case.expected, np.ndarray) and len(entries) <= MOST_COLUMNS:
                found.append((number, entries, matrix_of(partial(_run, model), case, entries)))
        if len(found) > 1 and all(matrix is not None for _, _, matrix in found):
            return [
                {"case": k, "entries": e, "matrix": encode(m.round(12))} for k, e, m in found[:3]
            ]
    return []


def _free_places(name: str, case: RecordedCase, cases: Sequence[RecordedCase]) -> list[int]:
    """All but an end that is 0 in every case: that is a boundary value."""
    size = case.arguments[name].size
    fixed = [k % size for k in (0, -1) if not any(one.arguments[name].flat[k] for one in cases)]
    return [k for k in range(size) if k not in fixed]
