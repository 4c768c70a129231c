"""What a lab's author writes with, and what makes the students' data of it."""

from transportcourse.authoring.definition import Case, Exercise, Mistake, Sample, right, wrong
from transportlib.exercises.plain import Formula

__all__ = ["Case", "Exercise", "Formula", "Mistake", "Sample", "right", "wrong"]
