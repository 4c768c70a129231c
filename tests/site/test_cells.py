"""What happens around a running cell: the save before it, the cap on its output, and its plot."""

import json

from playwright.sync_api import expect

from tests.browser.jupyterlab import PATIENCE
from tests.site.student import NO_LOCKS_OR_WORKERS, PANEL

NAME = "02-freiburg-differences"
LAB = f"labs/{NAME}.ipynb"
EXERCISE, CHECK, ANSWER = "exercise-ftbs_step", "check-ftbs_step", "answer-Q1"
READ_ANSWER = f"""import json, os
path = os.environ["JPY_SESSION_NAME"]
cells = json.load(open(path, encoding="utf-8"))["cells"]
print(path, "ends with", next(c["source"] for c in cells if c["id"] == "{ANSWER}").split()[-1])"""
FLOODS = {
    "print": "for i in range(10**5): print(i)",
    "stderr": "for i in range(10**5): print(i, file=sys.stderr)",
    "both streams": "for i in range(10**4): print(i); print(i, file=sys.stderr)",
    "dots": "for i in range(10**6): print(end='.', flush=True)",
    "warnings": "for i in range(10**4): warnings.warn(str(i))",
    "display": "for i in range(3000): display(i)",
    "figures": "for i in range(1000): display(picture, raw=True)",
    "one line": "print('x' * 10**8)",
    "one display": "display('x' * 10**7)",
    "animation": "for i in range(600): clear_output(); print(*range(i, i + 9), sep='\\n')",
}


def sees(area, text):
    expect(area).to_contain_text(text, timeout=PATIENCE)


def outputs(student, cell_id):
    cell = f"[...{PANEL}.model.cells].find((cell) => cell.id === id)"
    return student.page.evaluate(f"(id) => {cell}.outputs.toJSON()", cell_id)


def test_the_kernel_reads_the_notebook_as_it_is_now(student):
    student.open(LAB)
    student.stop_autosave()
    student.type(ANSWER, " μ-one")
    sees(student.run(EXERCISE, READ_ANSWER), f"{LAB} ends with μ-one")

    student.rename(f"{NAME}.ipynb", "ada.ipynb")
    student.wait_for(None, "labs/ada.ipynb")
    student.type(ANSWER, " two")
    student.menu("Run", "Run All Cells")
    sees(student.cell(EXERCISE), "labs/ada.ipynb ends with two")

    student.rename("ada.ipynb", f"{NAME}.ipynb")
    student.wait_for("ready", LAB)
    student.page.get_by_role("button", name="Fresh copy").click()
    student.wait_for("starting")
    student.wait_for("ready", LAB)
    assert "not defined" in student.execute("cells")
    student.type(ANSWER, " three")
    sees(student.run(EXERCISE, READ_ANSWER), f"{LAB} ends with three")

    student.page.get_by_role("button", name="Open it").click()
    student.wait_for("ready", f"labs/mine-1-{NAME}.ipynb")
    sees(student.run(EXERCISE), f"labs/mine-1-{NAME}.ipynb ends with two")


def test_the_kernel_reads_the_notebook_without_a_service_worker(student):
    student.profile.add_init_script(NO_LOCKS_OR_WORKERS)
    student.open(LAB)
    student.type(ANSWER, " μ-one")
    sees(student.run(EXERCISE, READ_ANSWER), f"{LAB} ends with μ-one")


def test_an_endless_loop_that_prints_costs_no_work(student):
    loop = "t = 0\nwhile t < 1: print(t)"
    student.open(LAB)
    student.stop_autosave()
    sees(student.run(EXERCISE, loop), "too much output")
    assert student.files_with("while t < 1: print(t)") == [LAB]
    student.page.on("dialog", lambda leaving: leaving.accept())
    student.page.reload()
    student.wait_for("ready", LAB)
    assert student.sources()[EXERCISE] == loop

    # An animation has no cap, since it takes no more room. It must leave the page its turn.
    animation = (
        "from IPython.display import clear_output\nwhile True: clear_output(1); print(6 * 7)"
    )
    sees(student.run(EXERCISE, animation), "42")
    student.type("exercise-pulse", "  # Typed meanwhile.")
    student.wait_until_stored("Typed meanwhile.", LAB)
    student.menu("Kernel", "Restart Kernel…")
    student.press("Restart")
    student.wait_for("starting")


def test_every_kind_of_flood_is_capped_and_its_end_is_shown(student):
    student.open(LAB)
    student.execute("import sys, warnings; from IPython.display import clear_output")
    student.execute("""picture = {"image/svg+xml": "<svg xmlns='http://www.w3.org/2000/svg'/>"}""")
    for number, (kind, flood) in enumerate(FLOODS.items()):
        sees(student.run(EXERCISE, f"{flood}\nprint('end', {number})"), f"end {number}")
        shown = outputs(student, EXERCISE)
        assert len(shown) < 600 and len(json.dumps(shown)) < 100_000, kind
    for end, huge in (("result", "{}"), ("error", "raise ValueError({})")):
        sees(student.run(EXERCISE, huge.format(f"'x' * 10**7 + '{end}'")), f"xxx{end}")
        assert len(json.dumps(outputs(student, EXERCISE))) < 200_000

    student.run(EXERCISE, "for i in range(500): print(i, end=' '); print(i)")
    sees(student.cell(EXERCISE), "499 499")
    (whole,) = outputs(student, EXERCISE)
    assert whole["text"] == "".join(f"{i} {i}\n" for i in range(500))


def test_a_failed_check_shows_its_plot_and_then_its_hint(student):
    student.open(LAB)
    shown = student.cell(CHECK).locator(".jp-OutputArea-output")
    for start, hint, has_plot in (
        ("pass", "is not right yet", True),
        ("while True: print(mu[0])", "stopped after 5 seconds", False),
        ("for i in range(2000): print(i)", "Work it through by hand", True),
    ):
        student.type(EXERCISE, f"def ftbs_step(u, mu):\n    {start}\n    return u", replace=True)
        student.menu("Run", "Run All Cells")
        sees(shown.last, hint)
        if has_plot:
            expect(shown.nth(-2).locator("img")).to_be_visible(timeout=PATIENCE)
        assert len(student.cell(CHECK).inner_text().splitlines()) < 600


def test_a_progress_bar_leaves_no_red_strip(student):
    student.open(LAB)
    student.run("setup")
    code = "import transportlib.solver.progress as p; p.PATIENCE = -1\nlab02.refine(cells=[40])"
    area = student.run(EXERCISE, code)
    sees(area, "largest |U|")
    assert "stream" in [output["output_type"] for output in outputs(student, EXERCISE)]
    assert area.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count() == 0


def test_a_hint_finds_the_line_and_the_last_cell_counts_only_what_is_saved(student):
    student.open(LAB)
    right = "def pulse(x, left, right):\n    return (x >= left - 1e-12) & (x <= right + 1e-12)"

    def run_all(code):
        student.type("exercise-pulse", code, replace=True)
        student.menu("Run", "Run All Cells")

    run_all(right)
    sees(student.cell("summary"), "Exercises: 1 of")
    run_all(right.replace("):", ")"))
    sees(student.cell("summary"), "the cell of pulse has a syntax error")
    sees(student.cell("summary"), "Exercises: 0 of")

    asking = 'check("02-freiburg-differences", "pulse", hint=2)'
    area = student.run("exercise-pulse", f"{right.replace('&', '|')}\n{asking}")
    sees(area, "One change makes your function pass every case")
    sees(area, "`|` is the wrong operator")
