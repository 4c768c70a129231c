"""The cell that installs the library, and its wheel. tests/install/ runs them with a real pip."""

import importlib.util
import subprocess
import zipfile
from email import message_from_bytes
from importlib.machinery import ModuleSpec

import nbformat
import pytest
from packaging.requirements import Requirement

from tests.support import ROOT
from tools.site import SiteError, wheel
from tools.site.standalone import site_address, with_install_cell

SITE = "https://example.invalid/course/"
# Notebooks that students have downloaded ask for this name.
WHEEL = "transport_course-0-py3-none-any.whl"


def run_cell(address):
    empty = nbformat.writes(nbformat.v4.new_notebook())
    names = {}
    exec(nbformat.reads(with_install_cell(empty, address), 4).cells[0].source, names)
    return names.keys() - {"__builtins__"}


@pytest.fixture
def pip(monkeypatch):
    """The commands that were run. Each fails."""
    commands = []

    def fail(command, **options):
        commands.append(command)
        return subprocess.CompletedProcess(command, 1, "", "HTTP error 404")

    monkeypatch.setattr(subprocess, "run", fail)
    return commands


@pytest.mark.parametrize("address", [SITE, ""])
def test_with_the_library_it_does_nothing(address, pip, capsys):
    # The grader leaves the cell out, so a student's code must not come to rely on its imports.
    assert run_cell(address) == {"_install_course"}
    assert pip == [] and capsys.readouterr() == ("", "")


def test_without_the_library_it_asks_pip_for_the_sites_wheel_alone(pip, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match="does not know the address"):
        run_cell("")
    assert pip == []
    with pytest.raises(ImportError, match="404\nCould not install"):
        run_cell(SITE)
    assert [command[1:] for command in pip] == [["-m", "pip", "install", "--quiet", SITE + WHEEL]]


def test_another_package_of_the_same_name_is_pointed_out(pip, monkeypatch, tmp_path):
    other = ModuleSpec("transportlib", None, origin=str(tmp_path / "__init__.py"))
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: other)
    with pytest.raises(ImportError, match="is not the course's library"):
        run_cell(SITE)
    assert pip == []


def test_every_notebook_stays_valid_and_otherwise_the_same():
    paths = [*ROOT.glob("labs/*.ipynb"), *ROOT.glob("notebooks/*.ipynb")]
    assert len(paths) > 30
    for path in paths:
        published = nbformat.reads(with_install_cell(path.read_text(encoding="utf-8"), SITE), 4)
        assert nbformat.validator.isvalid(published), path
        assert published.cells.pop(0).source.endswith(f'_install_course("{SITE}")')
        assert published == nbformat.read(path, 4)


def test_the_wheel_is_content_with_colabs_versions(tmp_path):
    wheel.write(ROOT, tmp_path)
    with zipfile.ZipFile(tmp_path / WHEEL) as archive:
        folders = {name.partition("/")[0] for name in archive.namelist()}
        about = message_from_bytes(archive.read("transport_course-0.dist-info/METADATA"))
    assert folders == {"transportlib", "transport_course-0.dist-info"}
    pins = (ROOT / "tests/install/colab.txt").read_text(encoding="utf-8").splitlines()[1:]
    colab = dict(pin.split("==") for pin in pins)
    needed = [Requirement(line) for line in about.get_all("Requires-Dist")]
    assert [need for need in needed if colab[need.name] not in need.specifier] == []


@pytest.mark.parametrize(
    ("setting", "address"),
    [
        (" https://ada.github.io/course\n", "https://ada.github.io/course/"),
        ("https://example.org:8443/~ada/a%20b/", "https://example.org:8443/~ada/a%20b/"),
        ("http://127.0.0.1:8000", "http://127.0.0.1:8000/"),
        ("", ""),
    ],
)
def test_an_address_is_tidied(setting, address):
    assert site_address(setting) == address


@pytest.mark.parametrize(
    "setting",
    [
        "ada/course",
        "http://example.org/",
        "https://ada:secret@example.org/",
        "https://example.org/index.html",
        "https://example.org/?a=1",
        'https://example.org/"',
    ],
)
def test_an_address_that_the_cell_cannot_use_is_refused(setting):
    with pytest.raises(SiteError, match="TRANSPORT_SITE"):
        site_address(setting)
