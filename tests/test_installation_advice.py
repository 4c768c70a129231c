"""On PyPI `transportlib` is an unrelated package, and `transport-course` is not ours either."""

import re

import pytest

from tests.support import ROOT
from tools.find_solutions import read_folder

NAME = r"""["']?transport[-_]?(?:lib|course)(?![\w/.-]|(?:\[[\w,]*\])?\s*@)"""
BY_NAME = re.compile(rf"(?:pip[3x]?|conda) install (?:[-\w.=]+ +)*{NAME}")
FOLDERS = ".ci .github _ext benchmarks chapters docs examples labs tools".split()  # noqa: SIM905
FOLDERS += ["transportcourse", "transportlib"]


@pytest.mark.parametrize(
    ("arguments", "by_name"),
    [
        ("transportlib", True),
        ("-U numpy 'transport-course[grading]'", True),
        ("'transport-course[grading] @ git+https://example.org/course'", False),
        ("'.[grading]'", False),
    ],
)
def test_the_pattern_tells_a_name_from_an_address(arguments, by_name):
    assert bool(BY_NAME.search(f"pip install {arguments}")) == by_name


def test_nothing_installs_the_package_by_name():
    files = {name: (ROOT / name).read_bytes() for name in ("README.md", "Makefile")}
    for folder in FOLDERS:
        files |= {f"{folder}/{name}": text for name, text in read_folder(ROOT / folder).items()}
    assert [name for name, text in files.items() if BY_NAME.search(text.decode("latin-1"))] == []
    for path in [ROOT / "constraints.txt", *ROOT.glob("requirements*.txt")]:
        assert not re.search(rf"^{NAME}", path.read_text(encoding="utf-8"), re.MULTILINE)
