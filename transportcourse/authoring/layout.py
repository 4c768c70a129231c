"""Read a master's structure from its visible markers, and refuse one that breaks the layout."""

import ast
import re
from itertools import pairwise

from nbformat import NotebookNode

from transportcourse.authoring.master import MasterError, exercises_of
from transportlib.exercises import catalogue
from transportlib.exercises.catalogue import Question, Role, RubricItem

MOST_PARTS = 3
LONGEST_GIVEN_CELL = 10  # lines
PREDICT = "**Predict.**"
WORTH = r"\((?P<points>[\d.]+) points?\)"
QUESTION = re.compile(
    rf"### (?P<id>Q\d+)\. (?P<title>[^\n]+) {WORTH}\n(?P<prompt>.+)\n\*Marking:\* (?P<rubric>.+)",
    re.DOTALL,
)
EXERCISE_HEADING = re.compile(rf"^### Exercise \d+\. .+ {WORTH}$", re.MULTILINE)
CHECK = re.compile(r'check\("(?P<lab>[^"]+)", "(?P<exercise>\w+)"\)')
PART = re.compile(r"^\*\*\(([a-z])\)\*\*", re.MULTILINE)
ITEM = re.compile(r"\((?P<id>[a-z])\) (?P<points>[\d.]+) for (?P<text>.+?)(?:; (?=\([a-z]\) )|\.$)")


def role_of(cell: NotebookNode) -> tuple[Role, str]:
    """What a master's cell is for, and the exercise or question that it belongs to."""
    if marker := catalogue.read_marker(cell.source):
        return marker
    if cell.cell_type != "code":
        return "text", ""
    if match := CHECK.fullmatch(cell.source.strip()):
        return "check", match["exercise"]
    if cell.source.startswith("progress("):
        return "summary", ""
    return ("setup" if cell.source.startswith("# Set-up") else "demo"), ""


def read_questions(master: NotebookNode) -> list[Question]:
    """The written questions, each from the cell that starts with its heading."""
    asked = {
        role_of(cell)[1]: before.source.removeprefix(PREDICT).strip()
        for before, cell in pairwise(master.cells)
        if role_of(cell)[0] == "prediction" and before.source.startswith(PREDICT)
    }
    matches = (QUESTION.fullmatch(cell.source.strip()) for cell in master.cells)
    return [_question(match, asked.get(match["id"], "")) for match in matches if match]


def read_points(master: NotebookNode) -> dict[str, float]:
    """Each exercise's points, from the heading before its cell."""
    points, stated = {}, []
    for cell in master.cells:
        role, name = role_of(cell)
        stated += EXERCISE_HEADING.findall(cell.source) if role == "text" else []
        if role == "exercise":
            if len(stated) != 1:
                raise MasterError(
                    f"{name} needs one heading like '### Exercise 1. Title (2 points)'"
                )
            points[name] = float(stated.pop())
    return points


def _question(match: re.Match[str], prediction: str) -> Question:
    name, prompt, rubric = match["id"], match["prompt"].strip(), " ".join(match["rubric"].split())
    items = tuple(RubricItem(m["id"], m["text"], float(m["points"])) for m in ITEM.finditer(rubric))
    parts, paid = PART.findall(prompt), [item.id for item in items]
    if parts != paid or not 1 <= len(parts) <= MOST_PARTS:
        raise MasterError(
            f"{name} asks for the parts {parts} and pays for {paid}: start 1 to {MOST_PARTS} "
            "paragraphs with '**(a)**' and so on, "
            "and mark them as in '(a) 0.5 for this; (b) 0.5 for that.'"
        )
    points = float(match["points"])
    try:
        return Question(name, match["title"], prompt, points, rubric, items, prediction)
    except ValueError as error:
        raise MasterError(str(error)) from None


def _binds_a_name(source: str) -> bool:
    """Whether a cell is more than a row of expressions, which leave the student's names alone."""
    tree = ast.parse(source, source.partition("\n")[0])
    assigns = any(isinstance(node, ast.NamedExpr) for node in ast.walk(tree))
    return assigns or not all(isinstance(statement, ast.Expr) for statement in tree.body)


def validate(name: str, master: NotebookNode) -> None:
    """Raise MasterError unless the master agrees with the lab's module and with itself."""
    defined, questions = exercises_of(name), read_questions(master)
    roles = [role_of(cell) for cell in master.cells]

    def require(condition: object, problem: str) -> None:
        if not condition:
            raise MasterError(problem)

    def subjects(wanted: Role) -> list[str]:
        return [subject for role, subject in roles if role == wanted]

    require(len(subjects("setup")) == 1, "exactly one code cell must start with '# Set-up'")
    names = subjects("exercise")
    require(
        sorted(names) == sorted(defined),
        f"the exercise cells are for {names}, but exercises.py has {list(defined)}",
    )
    require(subjects("check") == names, f"each of {names} needs one check cell, in that order")
    ids = [question.id for question in questions]
    require(
        ids == subjects("answer") == [f"Q{n + 1}" for n in range(len(ids))],
        f"the questions are {ids} and the answer cells {subjects('answer')}: number them from Q1, "
        "start a question's cell with '### Q1. Title (1 point)' and end it with '*Marking:* ...'",
    )
    require(set(subjects("experiment")) <= set(ids), "an experiment names an unknown question")
    predicted = [question.id for question in questions if question.prediction]
    require(
        subjects("prediction") == predicted,
        f"a question has at most one prediction cell, after a cell that starts with {PREDICT}",
    )
    for question in predicted:
        earlier = roles[: roles.index(("prediction", question))]
        require(
            ("experiment", question) in roles and ("experiment", question) not in earlier,
            f"the prediction for {question} must come before its experiments",
        )
    last = f'progress("{name}")'
    require(master.cells[-1].source == last, f"end with {last}, and no empty cell after it")
    for cell, (role, _) in zip(master.cells, roles, strict=True):
        start = cell.source.partition("\n")[0]
        regions = cell.source.count("BEGIN SOLUTION")
        require(regions == cell.source.count("END SOLUTION"), f"unclosed solution in {start!r}")
        require(
            bool(regions) == (role in ("exercise", "answer")),
            f"exercise and answer cells need a solution region, and no other has one: {start!r}",
        )
        require(
            (cell.cell_type == "code") != (role in ("text", "prediction", "answer")),
            f"this cell has the wrong type, {cell.cell_type}: {start!r}",
        )
        given = re.sub(r"(?s)<!-- BEGIN SOLUTION -->.*?<!-- END SOLUTION -->", "", cell.source)
        require(
            role != "answer" or not catalogue.answer_text(given),
            f"students would get the text that lies outside the solution region of {start!r}",
        )
        require(role != "check" or f'"{name}"' in start, f"{start} names another lab")
        if role in ("demo", "experiment"):
            require(not _binds_a_name(cell.source), f"given code binds a name: {start!r}")
            require(
                len(cell.source.splitlines()) <= LONGEST_GIVEN_CELL,
                f"move this long cell's code into transportlib/labtools: {start!r}",
            )
