"""The two ways in which grading fails."""


class GradingError(Exception):
    """Something the teacher has to put right. The message gives the cause and the remedy."""


class Ungradable(Exception):
    """One submission cannot be graded. The message becomes its status, and the batch goes on."""


class Ambiguous(Ungradable):
    """Several of a student's files could be the lab. `candidates` are their names."""

    def __init__(self, message: str, candidates: list[str]) -> None:
        super().__init__(message)
        self.candidates = candidates
