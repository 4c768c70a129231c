"""Runs inside the browser's kernel as it starts, so that notebooks behave as in JupyterLab."""

import hashlib
import importlib
import io
import os
import sys
import sysconfig
import warnings
import zipfile
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from typing import Any

import js
import pyodide_js
from IPython.core.getipython import get_ipython
from pyodide.ffi import JsException
from transport_output_cap import cap_output

DRIVE = Path("/drive")  # where JupyterLite mounts the browser's files


class FetchOnImport:
    """Download a large package when it is first imported.

    Pyodide fetches what a cell imports, but cannot see an import inside the library. Its own
    loader cannot serve here: it is asynchronous, and `import` does not wait.
    """

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self.names:
            return None
        install(name)
        importlib.invalidate_caches()
        return PathFinder.find_spec(name)


def install(name: str) -> None:
    """Unpack a package of Pyodide's lock file, after those that it depends on."""
    entry = getattr(pyodide_js.lockfile.packages, name)
    if hasattr(pyodide_js.loadedPackages, entry.name):
        return
    for dependency in entry.depends:
        install(dependency)
    address = pyodide_js.lockfileBaseUrl + entry.file_name
    content = download(address)
    if hashlib.sha256(content).hexdigest() != entry.sha256:
        raise ImportError(
            f"Could not download {name} from {address}. Check your connection, "
            "and run the cell again."
        )
    zipfile.ZipFile(io.BytesIO(content)).extractall(sysconfig.get_path("purelib"))
    setattr(pyodide_js.loadedPackages, entry.name, "default channel")


def download(address: str) -> bytes:
    """What the address answers, or nothing if it cannot be reached."""
    request = js.XMLHttpRequest.new()
    request.open("GET", address, False)
    request.responseType = "arraybuffer"
    try:
        request.send()
    except JsException:
        return b""
    return request.response.to_bytes()


def go_on_after_expected_errors(kernel: Any) -> None:
    """Honour the tag `raises-exception`: JupyterLite ends Run All at any error it hears of."""
    run = kernel.run

    async def run_cell(code: str) -> dict[str, Any]:
        result = await run(code)
        if result["status"] == "ok" or kernel.get_parent()["content"].get("stop_on_error", True):
            return result
        print("\n".join(result["traceback"]), file=sys.stderr)
        return {"status": "ok", "payload": result["payload"]}

    kernel.run = run_cell


def name_notebook(kernel: Any) -> None:
    """Keep JPY_SESSION_NAME at the notebook's present file, which running.js saves and names."""
    run, has_drive = kernel.run, DRIVE.is_dir()

    async def run_cell(code: str) -> dict[str, Any]:
        if notebook := kernel.get_parent()["metadata"].pop("transport_notebook", None):
            path = DRIVE / notebook["path"]
            os.environ["JPY_SESSION_NAME"] = str(path)
            if not has_drive:  # it needs a service worker, which some private windows refuse
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_text(notebook["text"], encoding="utf-8")
        return await run(code)

    kernel.run = run_cell


def set_up() -> None:
    sys.meta_path.append(FetchOnImport(os.environ["TRANSPORT_ON_DEMAND"].split()))
    warnings.filterwarnings("ignore", "tqdm:disabling monitor")  # there are no threads
    shell: Any = get_ipython()
    go_on_after_expected_errors(shell.kernel)
    name_notebook(shell.kernel)
    cap_output(shell)
