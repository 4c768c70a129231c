# On Colab or your own Python, run this first: it installs the course's library.
def _install_course(site: str) -> None:
    import importlib.util
    import pathlib
    import subprocess
    import sys

    found = importlib.util.find_spec("transportlib")
    if found and found.origin:
        if pathlib.Path(found.origin).with_name("schemes").is_dir():
            return
        raise ImportError(
            f"{found.origin} is not the course's library. If it came from PyPI, run "
            "`%pip uninstall -y transportlib`. Then restart the kernel."
        )
    if not site:
        raise ImportError(
            "The course's library is missing, and this notebook does not know the address of the "
            "course's site. Copy that of any of its pages, less chapters/... or labs/..., between "
            "the quotes in this cell's last line, and run the cell again. "
            "Do not ask pip for transportlib by name: that is an unrelated package."
        )
    had_widgets = importlib.util.find_spec("ipywidgets")
    wheel = site.rstrip("/") + "/transport_course-0-py3-none-any.whl"
    print(f"Installing {wheel}")
    command = [sys.executable, "-m", "pip", "install", "--quiet", wheel]
    pip = subprocess.run(command, capture_output=True, errors="replace")
    if pip.returncode:
        raise ImportError(
            f"{pip.stderr[-1500:]}\nCould not install the course's library. Check your connection, "
            "and that this cell's last line has the address of the course's site."
        )
    importlib.invalidate_caches()
    ready = importlib.util.find_spec("transportlib")  # not if pip had to make a new folder for it
    print("Done." if ready else "Done. Now restart the kernel.")
    if not had_widgets:
        print("Save the notebook and reload this page, or the figures will lack their sliders.")


_install_course("")
