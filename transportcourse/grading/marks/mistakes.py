"""Mistakes, each told once however many exercises it has cost points in."""

from collections import Counter
from dataclasses import dataclass

from .records import Record
from .totals import Result

NOT_STARTED = "not-started"
# Hints that say too little for two of them to be one mistake.
VAGUE = {"wrong-values", "exception", "stopped", "not-defined", "wrong-type", "wrong-shape"}


@dataclass(frozen=True)
class CommonMistake:
    exercise: str
    hint: str
    students: list[Record]
    also: list[str]  # other exercises in which it cost some of them points


def causes(record: Record) -> dict[str, str]:
    """For each exercise that has lost points, the exercise in which to look for the mistake.

    That is a failing function that it calls, or an earlier one with the same diagnosis, or itself.
    """
    failed = {name: score for name, score in record.scores.items() if score.mistake}
    found: dict[str, str] = {}
    for name, score in failed.items():
        helpers = [
            other for other in score.calls if other in failed and name not in failed[other].calls
        ]
        alike = [
            other
            for other in found
            if (failed[other].mistake, failed[other].hint) == (score.mistake, score.hint)
            and score.mistake not in (*VAGUE, NOT_STARTED)
            and name not in failed[other].calls
        ]
        found[name] = next(iter(helpers + alike), name)
    for name in found:
        for _ in found:  # bounded, whatever the student's functions call
            found[name] = found[found[name]]
    return found


def commonest_mistakes(results: list[Result]) -> list[CommonMistake]:
    """Most frequent first. An exercise that was never started is no mistake to discuss."""
    made: dict[tuple[str, str], list[Record]] = {}
    also: dict[tuple[str, str], dict[str, None]] = {}
    for record in (result.record for result in results):
        for exercise, cause in causes(record).items():
            mistake = cause, record.scores[cause].mistake
            if exercise != cause:
                also.setdefault(mistake, {})[exercise] = None
            elif mistake[1] != NOT_STARTED:
                made.setdefault(mistake, []).append(record)
    mistakes = [
        CommonMistake(
            name,
            Counter(record.scores[name].hint for record in who).most_common(1)[0][0],
            who,
            list(also.get((name, kind), ())),
        )
        for (name, kind), who in made.items()
    ]
    return sorted(mistakes, key=lambda mistake: -len(mistake.students))
