"""The bubblewrap sandbox: an empty file system, into which only Python and the library are put."""

import os
import py_compile
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import transportcourse
import transportlib

from ..errors import GradingError
from ..limits import Limits

LIBRARY = Path(transportlib.__file__).resolve().parent
PACKAGES = (LIBRARY, Path(transportcourse.__file__).resolve().parent)
SYSTEM = [
    *(f"{root}/{name}" for root in ("", "/usr") for name in ("bin", "lib", "lib32", "lib64")),
    "/etc/alternatives",
    "/etc/ld.so.cache",
    "/nix/store",
]
ADVICE = """\
Student code runs only inside bubblewrap, which needs Linux (on Windows: WSL 2).
  Install it:    sudo apt install bubblewrap      (Fedora: sudo dnf install bubblewrap)
  Ubuntu 24.04:  AppArmor must allow it user namespaces; see "The sandbox" in docs/grading.md
  In Docker:     start the container with --privileged, or grade outside it
Or pass --no-sandbox, and the students' code can read and change all that you can."""
# Fails unless a kernel could start; also builds the font list that each kernel would build anew.
PROBE = "import IPython, matplotlib_inline, transportlib, matplotlib.font_manager"


class Sandbox:
    """Makes the command that runs Python for one student.

    `stage` is an empty folder for what all kernels share. `visible` are the files of `PACKAGES`
    that students may see. `private` paths stay hidden even if they lie inside Python's folders.
    """

    def __init__(
        self,
        stage: Path,
        visible: Iterable[Path],
        private: Iterable[Path],
        limits: Limits,
        enabled: bool = True,
    ) -> None:
        self.stage, self.limits, self.enabled = stage, limits, enabled
        self.mounts = _mounts([Path.home(), *PACKAGES, LIBRARY.parent / "labs", stage, *private])
        self.bwrap = _bubblewrap(limits, self.mounts) if enabled else []
        for source in visible:
            root = next(package.parent for package in PACKAGES if package in source.parents)
            _stage_module(source, stage / "lib" / source.relative_to(root))
        (stage / "fonts").mkdir()
        self._probe()

    def inside(self, name: str) -> str:
        """Where a kernel finds a folder of the stage."""
        return f"/course/{name}" if self.enabled else str(self.stage / name)

    def home(self, scratch: Path) -> str:
        """A kernel's home and working folder: in memory, or without a sandbox `scratch`."""
        return "/home/student" if self.enabled else str(scratch)

    def command(self, arguments: Sequence[str], *, writable_fonts: bool = False) -> list[str]:
        python = [sys.executable, "-s", *arguments]
        if not self.enabled:
            return python
        command = [*self.bwrap, *self.mounts]
        command += ["--ro-bind", str(self.stage / "lib"), self.inside("lib")]
        command += ["--bind" if writable_fonts else "--ro-bind"]
        command += [str(self.stage / "fonts"), self.inside("fonts")]
        command += ["--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/home/student"]
        return [*command, "--", *python]

    def environment(self, scratch: Path) -> dict[str, str]:
        """Nothing of the teacher's environment goes in: it may hold tokens."""
        needed = () if self.enabled else ("SYSTEMROOT", "LD_LIBRARY_PATH")
        threads = ("OMP", "OPENBLAS", "MKL", "NUMBA")
        return {
            **{name: os.environ[name] for name in needed if name in os.environ},
            **{f"{library}_NUM_THREADS": "1" for library in threads},
            "HOME": self.home(scratch),
            "USERPROFILE": self.home(scratch),
            "PATH": "/usr/bin:/bin",
            "LANG": "C.UTF-8",
            "PYTHONPATH": os.pathsep.join([self.inside("lib"), *map(str, _site_folders())]),
            "PYTHONHASHSEED": "0",
            "MALLOC_ARENA_MAX": "1",  # or each thread's reserve counts against the memory limit
            "MPL_IGNORE_SYSTEM_FONTS": "1",
            "TRANSPORTLIB_STATIC": "1",
        }

    def _probe(self) -> None:
        environment = self.environment(self.stage) | {"MPLCONFIGDIR": self.inside("fonts")}
        command = self.command(["-c", PROBE], writable_fonts=True)
        if cause := _failure(command, environment, self.stage):
            if self.enabled:
                raise GradingError(f"The sandbox does not start: {cause}\n{ADVICE}")
            raise GradingError(f"Python cannot start a kernel: {cause}")


def _bubblewrap(limits: Limits, mounts: list[str]) -> list[str]:
    program = shutil.which("bwrap")
    if program is None:
        raise GradingError(f"There is no sandbox: bwrap was not found.\n{ADVICE}")
    command = [
        program,
        *("--unshare-all", "--unshare-user", "--uid", "1000", "--gid", "1000"),
        *("--cap-drop", "ALL", "--hostname", "sandbox", "--die-with-parent", "--new-session"),
        "--as-pid-1",  # so that all ends with the kernel, and no orphan is left to reap
        *("--proc", "/proc", "--dev", "/dev"),
    ]

    def works(*options: str) -> bool:
        trial = [*command, *options, *mounts, "--", sys.executable, "-I", "-S", "-c", ""]
        return not _failure(trial)

    # Old versions lack these two options. A setuid one lists them in its help, and refuses them.
    size = ["--size", str(limits.scratch)]
    size *= works(*size, "--tmpfs", "/tmp")
    command += ["--disable-userns"] * works("--disable-userns")
    writable = ("/tmp", "/dev/shm", "/home/student")
    return [*command, *(word for folder in writable for word in (*size, "--tmpfs", folder))]


def _failure(
    command: list[str], environment: dict[str, str] | None = None, folder: Path | None = None
) -> str:
    """Run a command, and return its last words if it fails."""
    # Not a pipe: a bubblewrap that fails can leave a child behind, which would hold it open.
    with tempfile.TemporaryFile() as log:
        code = subprocess.call(
            command, env=environment, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log
        )
        log.seek(0)
        said = log.read().decode(errors="replace").strip().splitlines()
    return (said or [f"exit code {code}"])[-1] if code else ""


def _stage_module(source: Path, staged: Path) -> None:
    """Copy a file and compile it once, as kernels cannot save bytecode in a read-only folder."""
    staged.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy2(source, staged)
    if source.suffix == ".py":
        py_compile.compile(str(staged), quiet=2)


def _site_folders() -> list[Path]:
    """Where packages are installed. An editable install's checkout is not among them."""
    folders = [Path(entry).absolute() for entry in sys.path]
    return [f for f in folders if f.name in ("site-packages", "dist-packages") and f.is_dir()]


def _links(path: Path) -> Iterator[tuple[Path, Path]]:
    """Each step from a venv's `python` to the real program."""
    while path.is_symlink():
        target = Path(os.path.normpath(path.parent / path.readlink()))
        yield path, target
        path = target


def _mounts(private: Iterable[Path]) -> list[str]:
    """Bubblewrap's arguments to show Python and hide the rest.

    A prefix is never shown whole: it may be the teacher's home, or the checkout.
    """
    prefixes = {sys.prefix, sys.base_prefix, sys.exec_prefix, sys.base_exec_prefix}
    wanted = {Path(p, name) for p in prefixes for name in ("lib", "lib64", "pyvenv.cfg")}
    wanted |= {*map(Path, SYSTEM), *_site_folders(), Path(sys.executable).resolve()}
    wanted = {path for path in wanted if path.exists()}
    wanted |= {path.resolve() for path in wanted}
    shown = sorted(p for p in wanted if not wanted.intersection(p.parents))

    steps = [(path, ["--ro-bind", str(path), str(path)]) for path in shown]
    for link, _ in _links(Path(sys.executable)):
        if not wanted.intersection([link, *link.parents]):
            steps.append((link, ["--symlink", os.path.realpath(link), str(link)]))
    hidden = {
        view / secret.relative_to(view.resolve())
        for secret in {path.resolve() for path in private if path.exists()}
        for view in shown
        if view.resolve() in secret.parents
    }
    covered = sorted(path for path in hidden if path.is_dir())
    steps += [(path, ["--tmpfs", str(path)]) for path in covered]
    steps += [(path, ["--ro-bind", os.devnull, str(path)]) for path in hidden if path.is_file()]
    steps += [
        (path, ["--ro-bind", str(path), str(path)])
        for path in wanted
        if hidden.intersection(path.parents)
    ]
    ordered = [word for _, words in sorted(steps, key=lambda step: step[0]) for word in words]
    return ordered + [word for path in covered for word in ("--remount-ro", str(path))]
