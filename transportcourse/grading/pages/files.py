"""Write grades.csv, the class's summary and each student's feedback.

Every page is one file that asks for nothing.
"""

import base64
from collections.abc import Sequence
from urllib.parse import quote

from ..marks.decisions import RUBRIC_IN_FEEDBACK
from ..marks.folder import file_stem, write_atomically
from ..marks.gradebook import Gradebook
from ..marks.mistakes import commonest_mistakes
from ..marks.records import Record
from ..marks.totals import Result, by_item, grades_csv
from ..reading.pictures import media_type
from .markup import environment


def write_outputs(
    book: Gradebook, problems: Sequence[str] = (), notices: Sequence[str] = ()
) -> list[str]:
    """Returns all problems: the book's, the caller's and its own. The caller holds the lock."""
    book.update_sheet()
    sheet = grades_csv(book.results, book.lab, book.dialect)
    found = [*book.problems, *problems, *book.folder.write_sheet("grades.csv", sheet)]
    _write_pages(book, found, [*book.notices, *notices])
    book.folder.remember(published=len(book.journal.entries))
    return found


def feedback_file(record: Record) -> str:
    return f"feedback/{file_stem(record.id)}.html"


def feedback_page(book: Gradebook, result: Result) -> bytes:
    def image(name: str) -> str:
        path = book.folder.plot(name)
        data = base64.b64encode(path.read_bytes()).decode() if path.exists() else ""
        return f"data:{media_type(path.suffix[1:])};base64,{data}"

    template = environment().get_template("feedback.html")
    show_rubric = book.decisions.option(RUBRIC_IN_FEEDBACK)
    page = template.render(
        book=book, lab=result.lab, result=result, image=image, show_rubric=show_rubric
    )
    return page.encode("utf-8", "replace")


def _write_pages(book: Gradebook, problems: list[str], notices: list[str]) -> None:
    results = book.results
    pages = {feedback_file(result.record): result for result in results}
    for name, result in pages.items():
        path, page = book.folder.path / name, feedback_page(book, result)
        if not path.exists() or path.read_bytes() != page:
            write_atomically(path, page)
    for result in results:  # format 1 had a page for each member, with a mark now out of date
        for member in result.record.origin.members:
            if (name := f"feedback/{file_stem(member.id)}.html") not in pages:
                (book.folder.path / name).unlink(missing_ok=True)
    summary = (
        environment()
        .get_template("tutor.html")
        .generate(
            lab=book.lab,
            seed=book.folder.seed,
            results=results,
            items=by_item(results, book.lab),
            mistakes=commonest_mistakes(results),
            problems=problems,
            notices=notices,
            name=lambda record: record.name,
            link=lambda record: quote(feedback_file(record)),
        )
    )
    write_atomically(book.folder.path / "tutor.html", summary)
