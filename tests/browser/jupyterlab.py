"""A real JupyterLab on loopback, and what a reader does in it."""

import json
import secrets
import subprocess
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass

import nbformat
from playwright.sync_api import expect

from tests.labs.notebooks import master_notebook, student_notebook

LAB = "01-characteristics"
PATIENCE = 180_000  # milliseconds
NOTEBOOK = ".jp-NotebookPanel:not(.lm-mod-hidden)"


@dataclass
class Server:
    url: str
    token: str


@contextmanager
def serve(command, root, scratch, environment):
    """Start `command`, a JupyterLab that shows `root` and keeps its own state in `scratch`."""
    environment = {k: v for k, v in environment.items() if k != "TRANSPORTLIB_STATIC"}
    for name in ("JUPYTER_RUNTIME_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR"):
        environment[name] = str(scratch / name.lower())
    environment["IPYTHONDIR"] = str(scratch / "ipython")
    environment["JUPYTER_TOKEN"] = token = secrets.token_hex(16)
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--port=0",
        "--expose-app-in-browser",
    ]
    log = scratch / "jupyterlab.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, *options, f"--ServerApp.root_dir={root}"],
            cwd=root,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while b"is running at" not in log.read_bytes():
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.5)
        (record,) = (scratch / "jupyter_runtime_dir").glob("jpserver-*.json")
        yield Server(json.loads(record.read_bytes())["url"], token)
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(timeout=20)
        process.kill()  # Jupyter sometimes hangs after its clean-up
        process.wait()


@contextmanager
def opened(browser, server, path, kernel=True):
    """The file, reached as a Binder button reaches it, once its kernel is ready."""
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    page.set_default_timeout(PATIENCE)
    page.route(lambda url: not url.startswith((server.url, "data:", "blob:")), lambda r: r.abort())
    workspace = secrets.token_hex(4)  # or the last test's files would open too
    page.goto(f"{server.url}lab/workspaces/{workspace}/tree/{path}?token={server.token}")
    page.locator(".jp-Document").wait_for()
    assert page.locator(NOTEBOOK).count() == 1, f"{path} did not open as a notebook"
    if kernel:
        page.wait_for_function(
            "window.jupyterapp.shell.currentWidget?.sessionContext?.kernelDisplayStatus === 'idle'"
        )
    try:
        yield page
    finally:
        page.close()


def run_all(page):
    """Run every cell, as the Run menu does, and return the outputs."""
    return page.evaluate("""async () => {
      const panel = jupyterapp.shell.currentWidget;
      await jupyterapp.commands.execute("notebook:run-all-cells");
      // The command returns at the first error, while the kernel may have more cells to run.
      await panel.sessionContext.session.kernel.requestKernelInfo();
      return panel.model.toJSON().cells.flatMap((cell) => cell.outputs ?? []);
    }""")


def scroll_to(page, text):
    """Bring the first cell with this text into view: JupyterLab draws no others."""
    page.evaluate(
        """async (text) => {
          const notebook = jupyterapp.shell.currentWidget.content;
          const cell = notebook.widgets.find((c) => c.model.sharedModel.getSource().includes(text));
          await notebook.scrollToCell(cell, "start");
        }""",
        text,
    )


def menus(page):
    return page.locator("#jp-MainMenu .lm-MenuBar-itemLabel").all_inner_texts()


def write_worked_lab(path, **instead):
    """The student notebook, with the model solutions typed in, or these cells in their place."""
    notebook = student_notebook(LAB)
    solved = {cell.id: cell.source for cell in master_notebook(LAB).cells}
    for cell in notebook.cells:
        if cell.id.startswith("exercise-"):
            cell.source = instead.get(cell.id.removeprefix("exercise-"), solved[cell.id])
    nbformat.write(notebook, path)
    return sum(cell.id.startswith("check-") for cell in notebook.cells)


def assert_lab_works(page, checks):
    """All checks pass, and the first experiment answers its slider."""
    outputs = run_all(page)
    assert [o for o in outputs if o["output_type"] == "error" or o.get("name") == "stderr"] == []
    assert sum(" is right: " in "".join(o.get("text", "")) for o in outputs) == checks
    assert_experiment_plays(page)


def assert_experiment_plays(page):
    scroll_to(page, "# Experiment for Q1")
    player = page.locator(f"{NOTEBOOK} .tl-player[data-state=ready]").first
    curve = player.locator(".tl-stage .tl-curve path").first
    before = curve.get_attribute("d")
    player.get_by_label("speed a").press("ArrowRight")
    expect(curve).not_to_have_attribute("d", before, timeout=PATIENCE)


def assert_slider_redraws(page):
    """A chapter's first live slider makes the kernel draw another picture."""
    scroll_to(page, "view.player(")
    player = page.locator(f"{NOTEBOOK} .widget-vbox:has(.noUi-handle)").first
    curve = player.locator(".tl-player[data-state=ready] .tl-stage .tl-curve path").first
    before = curve.get_attribute("d")
    value = player.locator(".widget-readout").first
    start = value.inner_text()
    player.locator(".noUi-handle").first.press("ArrowRight")
    expect(value).not_to_have_text(start, timeout=PATIENCE)
    page.wait_for_function(
        """([player, before]) => {
          const curve = player.querySelector("[data-state=ready] .tl-stage .tl-curve path");
          return curve?.getAttribute("d") && curve.getAttribute("d") !== before;
        }""",
        arg=[player.element_handle(), before],
    )
