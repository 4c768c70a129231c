"""Runs inside the browser's kernel: no cell may send the page more than the page can show.

A cell that exceeds its allowance goes on running. The rest of its output is left out but for the
end, which follows when the cell stops: that is where a check puts its verdict and its plot.
"""

import os
import time
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import Any

LINES, CHARACTERS = 500, 50_000  # of the text that a cell prints
DISPLAYS, DISPLAYED_CHARACTERS = 100, 20_000_000  # of its figures, tables and players
LAST_LINES, LAST_DISPLAYS = 20, 3
LONGEST_LINE = 2_000  # characters, among the last lines
LONGEST_DELAY = 0.2  # seconds, for which half a line may wait for its other half
BURST, MESSAGES_PER_SECOND = 1_000, 50
CHARACTERS_PER_MESSAGE = 20_000  # a larger message counts as several
TOO_MUCH = (
    "\n[This cell has too much output, so the rest is left out but for its end.\n"
    " If it never ends, choose Kernel > Restart Kernel. Your code stays.]\n"
)

Send = Callable[[], None]


class Pace:
    """Hold the kernel back when it sends faster than the page can draw, as an animation may."""

    def __init__(self) -> None:
        self.credit, self.time = float(BURST), time.monotonic()

    def has_credit(self) -> bool:
        now = time.monotonic()
        self.credit = min(BURST, self.credit + (now - self.time) * MESSAGES_PER_SECOND)
        self.time = now
        return self.credit > BURST / 2

    def wait(self, characters: int = 0) -> None:
        self.has_credit()
        self.credit -= min(1 + characters / CHARACTERS_PER_MESSAGE, MESSAGES_PER_SECOND)
        if self.credit < 0:
            time.sleep(-self.credit / MESSAGES_PER_SECOND)
            # The page answers for this folder, so on a slow device this waits until it catches up.
            os.path.exists("/drive/.pace")


class Cap:
    """The output of one cell. `send_text` takes the name of a stream, and its text."""

    def __init__(self, send_text: Callable[[str, str], None], pace: Pace) -> None:
        self.send_text, self.pace = send_text, pace
        self.stream, self.unsent, self.last_sent = "stdout", "", 0.0
        self.last_lines: deque[tuple[int, Send]] = deque(maxlen=LAST_LINES)
        self.last_displays: deque[tuple[int, Send]] = deque(maxlen=LAST_DISPLAYS)
        self.forget()

    def forget(self) -> None:
        """Start a new allowance, for an output area that is empty."""
        self.lines = self.characters = self.displays = self.displayed = self.held = 0
        self.exceeded = False
        self.last_lines.clear()
        self.last_displays.clear()

    def write(self, stream: str, text: str) -> None:
        """Gather text into lines, since `print` writes each word by itself."""
        if stream != self.stream:
            self.flush()
        self.stream = stream
        self.unsent += text
        overdue = not self.exceeded and time.monotonic() > self.last_sent + LONGEST_DELAY
        if overdue or "\n" in text or len(self.unsent) > LONGEST_LINE:
            self.flush()

    def flush_on_request(self) -> None:
        """A loop that flushes at every step is not slowed down: its text is gathered."""
        if not self.exceeded and self.pace.has_credit():
            self.flush()

    def flush(self) -> None:
        text, self.unsent = self.unsent, ""
        if text and not self.exceeded:
            text = self._send_what_fits(text)
        if not text:
            return
        self._exceed()
        lines = text[-LAST_LINES * LONGEST_LINE :].splitlines(keepends=True)
        for line in lines[-LAST_LINES:]:
            self._hold(self.last_lines, partial(self.send_text, self.stream, line[-LONGEST_LINE:]))

    def display(self, send: Send, characters: int) -> None:
        self.flush()
        self.displays += 1
        self.displayed += characters
        if self.displays > DISPLAYS or self.displayed > DISPLAYED_CHARACTERS:
            self._exceed()
        if not self.exceeded:
            self.pace.wait(characters)
            send()
        elif characters <= DISPLAYED_CHARACTERS:
            self._hold(self.last_displays, send)

    def finish(self) -> None:
        """Send the end of the output, in its order."""
        self.flush()
        for _, send in sorted([*self.last_lines, *self.last_displays]):
            send()
        self.forget()

    def _send_what_fits(self, text: str) -> str:
        """Return the rest."""
        # A progress bar draws over itself, and takes no more room.
        redraws = text.startswith("\r") and "\n" not in text and len(text) <= LONGEST_LINE
        lines = text[: CHARACTERS - self.characters].split("\n")
        room = LINES - self.lines
        fits = "\n".join(lines) if len(lines) <= room else "\n".join([*lines[:room], ""])
        if not redraws:
            self.lines += fits.count("\n")
            self.characters += len(fits)
        if fits:
            self.pace.wait()
            self.send_text(self.stream, fits)
            self.last_sent = time.monotonic()
        return text[len(fits) :]

    def _exceed(self) -> None:
        if not self.exceeded:
            self.exceeded = True
            self.send_text("stderr", TOO_MUCH)

    def _hold(self, last: deque[tuple[int, Send]], send: Send) -> None:
        self.held += 1
        last.append((self.held, send))


def shortened(text: str, most: int) -> str:
    if len(text) <= most:
        return text
    return f"{text[: most // 2]} [{len(text) - most:,} characters left out] {text[-most // 2 :]}"


def size_of(value: object) -> int:
    """Roughly, the characters of a message."""
    if isinstance(value, dict):
        return sum(map(size_of, value.values()))
    if isinstance(value, list | tuple):
        return sum(map(size_of, value))
    return len(value) if isinstance(value, str | bytes) else 1


def with_short_text(data: dict[str, Any]) -> dict[str, Any]:
    """A display, whose plain text the page would otherwise lay out at any length."""
    text = data.get("text/plain")
    return data | {"text/plain": shortened(text, CHARACTERS)} if isinstance(text, str) else data


def cap_output(shell: Any) -> None:
    """Lead everything that the kernel sends to the page through one `Cap`."""
    import pyodide_kernel

    streams = {"stdout": pyodide_kernel.stdout_stream, "stderr": pyodide_kernel.stderr_stream}
    writers = {name: stream.write for name, stream in streams.items()}
    cap = Cap(lambda name, text: writers[name](text), Pace())
    for name, stream in streams.items():
        stream.write, stream.flush = partial(cap.write, name), cap.flush_on_request
    _cap_displays(shell, cap)
    _pace_widgets(pyodide_kernel.comm.Comm, shell.kernel.comm_manager, cap)
    _finish_after_cells(shell.kernel, cap)


def _cap_displays(shell: Any, cap: Cap) -> None:
    publisher, hook = shell.display_pub, shell.displayhook
    publish, clear, finish = publisher.publish, publisher.clear_output, hook.finish_displayhook

    def publish_capped(data: dict[str, Any], *more: Any, **options: Any) -> None:
        data = with_short_text(data)
        if options.get("update") and size_of(data) <= DISPLAYED_CHARACTERS:
            cap.pace.wait(size_of(data))  # it takes the place of another
            publish(data, *more, **options)
        else:
            cap.display(partial(publish, data, *more, **options), size_of(data))

    def clear_and_forget(wait: bool = False) -> None:
        cap.flush()
        cap.pace.wait()
        clear(bool(wait))  # the page ignores the message if this is 1
        cap.forget()

    def show_result() -> None:
        data, metadata = with_short_text(hook.data), hook.metadata

        def send() -> None:
            hook.data, hook.metadata = data, metadata
            finish()

        cap.display(send, size_of(data))

    publisher.publish, publisher.clear_output = publish_capped, clear_and_forget
    hook.finish_displayhook = show_result


def _pace_widgets(comm: Any, manager: Any, cap: Cap) -> None:
    """A widget's messages cannot be left out. Its callbacks have an allowance like a cell's."""
    publish, receive = comm.publish_msg, manager.comm_msg

    def publish_paced(self: Any, kind: str, data: object = None, *more: Any, **keys: Any) -> None:
        cap.flush()  # an Output widget takes the text between two of its messages
        cap.pace.wait(size_of(data))
        publish(self, kind, data, *more, **keys)

    def receive_and_finish(*message: Any) -> None:
        try:
            receive(*message)
        finally:
            cap.finish()

    comm.publish_msg, manager.comm_msg = publish_paced, receive_and_finish


def _finish_after_cells(kernel: Any, cap: Cap) -> None:
    run = kernel.run

    async def run_cell(code: str) -> dict[str, Any]:
        try:
            result: dict[str, Any] = await run(code)
        finally:
            cap.finish()
        if result["status"] == "error":
            result["evalue"] = shortened(result["evalue"], CHARACTERS)
            result["traceback"] = [shortened("\n".join(result["traceback"]), CHARACTERS)]
        return result

    kernel.run = run_cell
