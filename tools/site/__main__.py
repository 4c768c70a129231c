"""Write the web site: the book, its PDF, the library as a wheel, and a JupyterLite in lite/."""

import argparse
import os
import shutil
import sys
import tempfile
from pathlib import Path

from tools.site import ROOT, SiteError, book, lite, pyodide, wheel
from tools.site.standalone import SETTING, site_address, with_install_cell

BUILD = ROOT / "_build"
MARK = ".transport-site"


def write_site(
    source: Path,
    html: Path,
    pdf: Path | None,
    hosted: Path | None,
    cache: Path,
    out: Path,
    address: str,
) -> None:
    """Replace the site in `out`, once the new one is complete. It will be served at `address`."""
    if not (html / "index.html").is_file():
        raise SiteError(f"There is no built book in {html}. Run `make book`.")
    if out.exists() and not (out / MARK).is_file() and (out.is_file() or any(out.iterdir())):
        raise SiteError(f"{out} is not a site that this command wrote. Name a new or empty folder.")
    if out.is_relative_to(html):
        raise SiteError(f"{out} is inside the book. Name another folder.")
    for folder in filter(None, (source, html, pdf, hosted, cache)):
        if folder.is_relative_to(out):
            raise SiteError(f"{folder} would be lost when {out} is replaced. Move it elsewhere.")
    lock = pyodide.checked_lock(hosted) if hosted else {}
    notebooks = {
        path: with_install_cell(text, address) for path, text in lite.notebooks(source).items()
    }

    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent) as scratch:
        site = Path(shutil.copytree(html, Path(scratch, "site")))
        book.add_links(site, notebooks, pdf.name if pdf else None)
        wheel.write(source, site)
        if pdf:
            shutil.copyfile(pdf, site / pdf.name)
        lite.build(source, notebooks, hosted is not None, cache, site / "lite")
        if hosted:
            pyodide.copy(hosted, lock, site / "lite" / "pyodide")
        for name in (MARK, ".nojekyll"):  # GitHub's Jekyll would drop _static/
            (site / name).touch()
        if out.exists():
            out.rename(Path(scratch, "old"))
        site.rename(out)


def absolute(path: str) -> Path:
    return Path(path).expanduser().resolve()


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = argparse.ArgumentParser(prog="python -m tools.site", description=__doc__)
    for name, default, meaning in (
        ("source", ROOT, "the folder with labs/, notebooks/ and transportlib/"),
        ("book", BUILD / "html", "what `make book` wrote"),
        ("pdf", BUILD / "pdf" / "transport-equation.pdf", "what `make pdf` wrote"),
        ("pyodide", os.environ.get("PYODIDE") or None, "a copy of Pyodide to host; or set PYODIDE"),
        ("cache", BUILD / "site-cache", "where downloads are kept"),
        ("out", BUILD / "site", "the folder to write"),
    ):
        parser.add_argument(f"--{name}", type=absolute, default=default, help=meaning)
    published = f"where the site will be published; or set {SETTING}"
    parser.add_argument("--address", default=os.environ.get(SETTING, ""), help=published)
    given = parser.parse_args(arguments)
    pdf = given.pdf if given.pdf.is_file() else None
    try:
        address = site_address(given.address)
        write_site(given.source, given.book, pdf, given.pyodide, given.cache, given.out, address)
    except (SiteError, OSError) as error:
        print(error, file=sys.stderr)
        return 1
    origin = "the site itself" if given.pyodide else pyodide.OFFICIAL
    print(f"Wrote {given.out}. Browsers will load Pyodide from {origin}.")
    if address:
        print(f"Downloaded notebooks will install the library from {address}{wheel.NAME}.")
    else:
        print(
            f"{SETTING} is not set, so a downloaded notebook must ask its reader for the site's "
            f"address. Before you publish, run: make site {SETTING}=https://..."
        )
    if not pdf:
        print(f"It has no PDF, because {given.pdf} is missing: run `make pdf` first.")
    print(f'To look at it: python -m http.server --bind 127.0.0.1 --directory "{given.out}"')
    return 0


if __name__ == "__main__":
    sys.exit(main())
