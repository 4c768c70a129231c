"""Build one page of the book alone, list its faults, and take screenshots of it in slices."""

import argparse
import io
import re
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from tools import JUPYTER_BOOK  # noqa: E402
from tools.pages import DESKTOP, PHONE, Visit, find_chromium, visit  # noqa: E402

SLICE = 1500  # pixels of the page in one picture, or in one of a phone picture's four columns
ELSEWHERE = re.compile(
    r"undefined label|reference target not found|unknown document|equation not found"
    r"|label '.*' not found|Unknown source document"
)


def build(page: Path, out: Path) -> tuple[list[str], list[str]]:
    """Build a book of this page alone. Returns its faults, and references that lead off it."""
    source = out / "source"
    skipped = shutil.ignore_patterns("__pycache__", ".ipynb_checkpoints")
    for folder in {"_ext", "_static", "chapters", "transportlib", "benchmarks", page.parts[0]}:
        if (ROOT / folder).is_dir():
            shutil.copytree(ROOT / folder, source / folder, ignore=skipped, dirs_exist_ok=True)
    for file in ("_config.yml", page):
        shutil.copy2(ROOT / file, source / file)
    has_own = "{bibliography}" in (ROOT / page).read_text(encoding="utf-8")
    references = "" if has_own else "```{bibliography}\n```\n"
    (source / "preview.md").write_text(f"# Preview\n\n{references}")
    entry = page.with_suffix("").as_posix()
    (source / "_toc.yml").write_text(
        f"format: jb-book\nroot: preview\nchapters:\n- file: {entry}\n"
    )
    command = [*JUPYTER_BOOK, "build", str(source), "--path-output", str(out), "-n", "-q"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    log = re.sub(r"\x1b\[[0-9;]*m", "", done.stderr).replace(f"{source}/", "")
    lines = [line for line in log.splitlines() if line.strip()]
    if done.returncode:
        sys.exit("\n".join(["The build failed:", *lines]))
    elsewhere = [line for line in lines if ELSEWHERE.search(line)]
    return [line for line in lines if line not in elsewhere], elsewhere


def screenshot(opened: Visit, stem: Path, columns: int) -> list[Path]:
    """Save the article from top to bottom, with `columns` slices side by side in each picture."""
    for old in stem.parent.glob(f"{stem.name}-[0-9][0-9].png"):
        old.unlink()
    page = opened.page
    floating = ".bd-header-article, #pst-back-to-top, .skip-link { display: none !important }"
    page.add_style_tag(content=floating + "html { scroll-behavior: auto !important }")
    page.set_viewport_size({"width": PHONE if columns > 1 else DESKTOP, "height": SLICE})
    opened.settle()
    box = page.locator("article.bd-article").bounding_box()
    assert box is not None
    left, width = (0, PHONE) if columns > 1 else (int(box["x"]), int(box["width"]) + 16)
    slices = []
    for top in range(0, int(box["y"] + box["height"]), SLICE):
        hidden = top - int(page.evaluate("top => (scrollTo(0, top), scrollY)", top))
        shot = Image.open(io.BytesIO(page.screenshot()))
        slices.append(shot.crop((left, hidden, left + width, SLICE)))
    paths = []
    for number, first in enumerate(range(0, len(slices), columns), start=1):
        group = slices[first : first + columns]
        sheet = Image.new("RGB", (len(group) * (width + 10) - 10, group[0].height), "grey")
        for k, part in enumerate(group):
            sheet.paste(part, (k * (width + 10), 0))
        paths.append(stem.with_name(f"{stem.name}-{number:02}.png"))
        sheet.save(paths[-1])
    return paths


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path, help="for example chapters/01-classification.md")
    parser.add_argument("--dark", action="store_true", help="use the dark theme")
    parser.add_argument("--phone", action="store_true", help=f"use a screen {PHONE} px wide")
    parser.add_argument("--open", action="store_true", help="open all folded code and solutions")
    parser.add_argument("--no-shots", action="store_true", help="only build; start no browser")
    parser.add_argument("--out", type=Path, help="the folder to use (default: _build/preview/NAME)")
    arguments = parser.parse_args()
    page = arguments.page.resolve()
    if not (page.is_file() and page.is_relative_to(ROOT) and page.suffix in (".md", ".ipynb")):
        parser.error(f"{arguments.page} is not a .md or .ipynb file in this repository")
    arguments.page = page.relative_to(ROOT)
    arguments.out = (arguments.out or ROOT / "_build" / "preview" / page.stem).resolve()
    return arguments


def main() -> int:
    arguments = parse_arguments()
    faults, elsewhere = build(arguments.page, arguments.out)
    built = arguments.out / "_build" / "html" / arguments.page.with_suffix(".html")
    for line in elsewhere:
        print("not on this page:", line)
    print(*faults, f"page: {built}", sep="\n")
    if not arguments.no_shots:
        with sync_playwright() as playwright:
            chromium = find_chromium(playwright)
            if chromium is None:
                sys.exit("No Chromium found: install it, or pass --no-shots.")
            browser = playwright.chromium.launch(executable_path=chromium)
            opened = visit(browser, built, PHONE if arguments.phone else DESKTOP)
            theme = "dark" if arguments.dark else "light"
            opened.set_theme(theme)
            if arguments.open:
                opened.open_folds()
            stem = arguments.out / f"{'phone' if arguments.phone else 'desktop'}-{theme}"
            print(*screenshot(opened, stem, columns=4 if arguments.phone else 1), sep="\n")
            opened.open_folds()
            opened.resize(DESKTOP)
            for formula in opened.scrolling_formulas():
                print("too long for a line even on a desktop:", formula)
            opened.resize(PHONE)
            seen = [f"FAULT {kind}: {detail}" for kind, detail in opened.faults()]
            print(*seen, f"weight: {opened.weight() / 1e6:.2f} MB", sep="\n")
            faults += seen
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
