"""The site, built once for all test processes. Run `make book` first."""

import fcntl
import shutil
from contextlib import contextmanager

import pytest
from playwright.sync_api import sync_playwright

from tests.site import stand_in
from tests.site.student import FLAGS, PHONE, Student, host
from tests.support import ROOT, require
from tools.pages import find_chromium
from tools.site.__main__ import main

BOOK = ROOT / "_build" / "html"
CACHE = ROOT / "_build" / "site-cache"


@contextmanager
def in_turn():
    require((BOOK / "index.html").is_file(), "the book is not built: run `make book`")
    CACHE.mkdir(exist_ok=True)
    with (CACHE / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@pytest.fixture(autouse=True, scope="session")
def no_setting_of_the_teachers():
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("PYODIDE", raising=False)
        yield


@pytest.fixture(scope="session")
def distribution():
    require(shutil.which("npm"), "npm is not installed")
    with in_turn():
        return stand_in.assemble(CACHE)


@pytest.fixture(scope="session")
def site(tmp_path_factory, worker_id):
    """What `make site` writes. The PDF is a token, since only the link to it matters here."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared if worker_id == "master" else shared.parent
    with in_turn():
        if not (shared / "site").is_dir():
            (pdf := shared / "transport-equation.pdf").write_bytes(b"%PDF")
            assert main(["--out", str(shared / "site"), "--pdf", str(pdf)]) == 0
    return shared / "site"


@pytest.fixture(scope="module")
def chromium():
    with sync_playwright() as playwright:
        path = find_chromium(playwright)
        require(path, "Chromium is not installed")
        browser = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def www(site, tmp_path):
    """The root of a host that has the site under course/."""
    (tmp_path / "www").mkdir()
    (tmp_path / "www" / "course").symlink_to(site)
    return tmp_path / "www"


@pytest.fixture
def student(chromium, www, distribution):
    with host(www) as address:
        student = Student(chromium, address, distribution)
        yield student
        student.profile.close()


@pytest.fixture
def writer(student):
    """A student who runs no cell. Python is not downloaded, which saves most of a test's time."""
    student.official = None
    return student


@pytest.fixture
def phone(chromium, www, distribution):
    with host(www) as address:
        student = Student(chromium, address, distribution, **PHONE)
        yield student
        student.profile.close()
