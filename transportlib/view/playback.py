"""The frame player: one demo, shown with stored frames or, in a live kernel, with widgets."""

import html
import inspect
import itertools
import json
import math
import unicodedata
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Any

from .encoding import LEVELS, SHADES, Encoder, as_panels
from .notebook import allow_unstable, as_text, is_live, notice
from .panels import Heatmap, Panel

MOST_CHOICES = 256


@dataclass(frozen=True)
class Parameter:
    """One control: a slider for numbers, a menu for anything else."""

    name: str
    label: str
    values: list[Any]
    texts: list[str]
    start: int
    slider: bool


def player(
    demo: Callable[..., Any],
    /,
    *,
    labels: Mapping[str, str] | None = None,
    caption: str = "",
    **parameters: Iterable[Any],
) -> "Player":
    """Show `demo` with a control for each parameter, and for time if anything moves.

    Each keyword lists the values of one of the demo's parameters, or maps names to them. The
    demo's own defaults are chosen first, and its docstring describes the picture to screen
    readers. It returns a `Run`, `Curve`, `Panel` or `Heatmap`, {label: run}, or a list of these.
    """
    signature = inspect.signature(demo)
    try:
        signature.bind(**parameters)
    except TypeError as error:
        raise TypeError(f"The player's parameters do not fit the demo: {error}.") from None
    if unknown := set(labels or ()) - set(parameters):
        raise ValueError(f"labels names {sorted(unknown)}, which the player does not vary.")
    defaults = {name: p.default for name, p in signature.parameters.items()}
    controls = [
        _parameter(name, values, (labels or {}).get(name), defaults.get(name))
        for name, values in parameters.items()
    ]
    if (count := math.prod(len(p.values) for p in controls)) > MOST_CHOICES:
        raise ValueError(
            f"The parameters have {count} combinations, and a page without a kernel stores them "
            f"all: list fewer values, for at most {MOST_CHOICES}."
        )
    return Player(demo, controls, caption)


class Player:
    """A demo and its controls. Leave it as the last line of a cell to show it."""

    opening = 1 / 3
    """How far into the film it opens: here the curves and the choices already differ."""

    def __init__(self, demo: Callable[..., Any], parameters: list[Parameter], caption: str) -> None:
        self.demo, self.parameters, self.caption = demo, parameters, caption
        described = inspect.getdoc(demo) if inspect.isfunction(demo) else None
        self.description = " ".join((described or caption or "Interactive plot").split())

    def __repr__(self) -> str:
        return f"<Player: {self.description}>"

    def html(self) -> str:
        """The player with the frames of every choice, as HTML that needs no kernel or network."""
        choices = itertools.product(*(range(len(p.values)) for p in self.parameters))
        return self._markup(list(choices), self.parameters)

    def widget(self) -> Any:
        """ipywidgets controls that call the demo afresh at each change."""
        import ipywidgets

        key = uuid.uuid4().hex  # lets each new picture resume at the time of the last
        screen = ipywidgets.Output()
        controls = [
            (ipywidgets.SelectionSlider if p.slider else ipywidgets.Dropdown)(
                options=list(zip(p.texts, itertools.count())),
                value=p.start,
                description=p.label,
                style={"description_width": "initial"},
                layout={"width": "26em", "max_width": "95%"},
            )
            for p in self.parameters
        ]

        def redraw(change: object = None) -> None:
            try:
                data = {"text/html": self._markup([[c.value for c in controls]], [], key)}
            except Exception as error:  # raised in a callback, it would go to an unseen log
                data = notice(f"The demo failed. {type(error).__name__}: {error}")
            screen.outputs = ({"output_type": "display_data", "data": data, "metadata": {}},)

        for control in controls:
            control.observe(redraw, names="value")
        redraw()
        return ipywidgets.VBox([*controls, screen])

    def _ipython_display_(self) -> None:
        from IPython.display import display

        if is_live() and self.parameters and _widgets_run_scripts():
            box = self.widget()
            # The first picture is the fallback for viewers that have no kernel.
            data = {**box._repr_mimebundle_(), **box.children[-1].outputs[0]["data"]}
        else:
            data = {"text/html": self.html()}
        display({**data, "text/plain": repr(self)}, raw=True)

    def _panels(self, choice: Sequence[int]) -> list[Panel | Heatmap]:
        arguments = {p.name: p.values[k] for p, k in zip(self.parameters, choice, strict=True)}
        with allow_unstable():
            return as_panels(self.demo(**arguments))

    def _footer(self) -> str:
        return f'<p class="tl-caption">{html.escape(self.caption)}</p>' if self.caption else ""

    def _markup(
        self, choices: Sequence[Sequence[int]], controls: list[Parameter], key: str | None = None
    ) -> str:
        encoder = Encoder()
        scenes = [encoder.scene(self._panels(choice)) for choice in choices]
        data = {
            "key": key,
            "opening": self.opening,
            "description": self.description,
            "levels": LEVELS,
            "shades": SHADES,
            "parameters": [
                {"label": p.label, "texts": p.texts, "start": p.start, "slider": p.slider}
                for p in controls
            ],
            "scenes": scenes,
            "arrays": list(encoder.arrays),
        }
        # With no "<" in the data, no label can close the script element.
        payload = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", r"\u003c")
        return (
            f"<style>{_asset('player.css')}</style>"
            '<div class="tl-player tex2jax_ignore mathjax_ignore" role="group" '
            f'aria-label="{html.escape(self.description)}"><div class="tl-body">'
            f"{html.escape(self.description)} (This player needs JavaScript and, in Jupyter, a "
            f"trusted notebook.)</div>{self._footer()}"
            f'<script type="application/json">{payload}</script>'
            f"</div><script>(()=>{{{_asset('plot.js')}\n{_asset('player.js')}}})()</script>"
        )


def _widgets_run_scripts() -> bool:
    """Under ipywidgets 7, which Colab has, a player inside an `Output` may never start."""
    import ipywidgets

    return not ipywidgets.__version__.startswith("7.")


def _parameter(name: str, given: Iterable[Any], label: str | None, default: object) -> Parameter:
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise TypeError(f"{name} needs a list of values to choose from, not {given!r}.")
    values = list(given.values() if isinstance(given, Mapping) else given)
    texts = [_printed(value) for value in values]
    if isinstance(given, Mapping):
        texts = [str(text) for text in given]
    elif all(map(callable, values)):
        texts = [getattr(value, "__name__", repr(value)) for value in values]
    if len(values) < 2:
        raise ValueError(f"{name} needs at least two values, or its control would do nothing.")
    # Printed forms are compared, so that the default 0.3 finds 0.1 * 3, and an array finds itself.
    start = next((k for k, v in enumerate(values) if _printed(v) == _printed(default)), 0)
    slider = not isinstance(given, Mapping) and all(
        hasattr(value, "real") and not isinstance(value, bool) for value in values
    )
    return Parameter(name, label or _spelt(name), values, texts, start, slider)


def _printed(value: object) -> str:
    return as_text(value, ".6g" if isinstance(value, float) else "")


def _spelt(name: str) -> str:
    try:
        return unicodedata.lookup(f"GREEK SMALL LETTER {name.upper()}")
    except KeyError:
        return name.replace("_", " ")


@cache
def _asset(name: str) -> str:
    lines = files(__package__).joinpath(name).read_text(encoding="utf-8").splitlines()
    return "\n".join(line.strip() for line in lines if not line.lstrip().startswith("//"))
