"""Labs as they were handed out in earlier formats, whose frozen outlines lie in format1/, ...

Each is read into the same `Lab` as the present format, so no other code knows how they differ.
"""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from transportlib.exercises import catalogue
from transportlib.exercises.catalogue import Lab


def all_formats(lab: Lab) -> tuple[Lab, ...]:
    """The lab in each format in which it was ever handed out, newest first."""
    if lab.name not in catalogue.lab_names():
        return (lab,)
    return tuple(lab if one.format == lab.format else one for one in _handed_out(lab.name))


def matching_formats(lab: Lab, sources: Iterable[str]) -> tuple[Lab, ...]:
    """The format of the lab that shares most cells with a notebook, judged by their text alone.

    Several, newest first, if the text does not tell: it is then unknown which prompts were seen.
    """
    present = {catalogue.fingerprint(source) for source in sources}
    known = all_formats(lab)
    shared = [len(present & {cell.fingerprint for cell in one.cells}) for one in known]
    return tuple(one for one, count in zip(known, shared, strict=True) if count == max(shared))


@cache
def _handed_out(name: str) -> tuple[Lab, ...]:
    file = catalogue.outline_path(name).name
    folders = [Path(__file__).with_name(f"format{n}") for n in range(catalogue.FORMAT - 1, 0, -1)]
    earlier = [catalogue.read_lab(name, one / file) for one in folders if (one / file).exists()]
    return catalogue.load_lab(name), *earlier
