"""What the deadline means for one submission."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Penalty:
    """`share` of the points earned is taken off. `reason` is a sentence for the student.

    While `unsettled`, the work may be late but its date is unknown, so its total is not final.
    """

    share: float = 0.0
    reason: str = ""
    unsettled: bool = False
    excused: bool = False

    def deduction(self, earned: float) -> float:
        return round(earned * self.share, 2)
