import base64
import json
import re
import zlib
from types import SimpleNamespace

import numpy as np
import pytest

import transportlib as tl
from transportlib import view
from transportlib.view import notebook

X = np.linspace(0, 1, 5)


def payload(markup):
    return json.loads(re.search(r'application/json">(.*?)</script>', markup)[1])


def panels_of(result):
    return payload(view.player(lambda: result).html())["scenes"][0]["panels"]


def values(data, scene=0):
    panel = data["scenes"][scene]["panels"][0]
    packed = zlib.decompress(base64.b64decode(data["arrays"][panel["curves"][0]["y"]]))
    codes = np.frombuffer(packed, "<i2").cumsum(dtype=np.int16)
    low, high = panel["ylim"]
    return low + (high - low) * codes / data["levels"]


def box_demo(mu=0.8):
    grid = tl.Grid(0, 1, 200)
    times = view.frame_times(1, mu * grid.dx, frames=60)
    return tl.solve(tl.Advection(1), tl.box(0.2, 0.4), grid, t_end=1, courant=mu, save_at=times)


def test_stored_frames_are_accurate_and_light():
    markup = view.player(box_demo, mu=[0.5, 0.8, 1.0, 1.1]).html()
    data = payload(markup)
    np.testing.assert_allclose(values(data, scene=1), box_demo().frames.ravel(), atol=5e-4)
    assert data["parameters"] == [
        {"label": "μ", "texts": ["0.5", "0.8", "1", "1.1"], "start": 1, "slider": True}
    ]
    assert len(markup) < 80_000


@pytest.mark.parametrize(("dt", "steps"), [(1 / 65, 65), (0.004, 250), (0.3, 4)])
def test_frame_times_add_no_step(dt, steps):
    times = view.frame_times(1, dt)
    run = tl.solve(tl.Advection(0.1), np.sin, tl.Grid(0, 1, 10), t_end=1, dt=dt, save_at=times)
    assert run.steps == steps and len(times) <= 41 and times[-1] == 1


def test_a_system_gets_a_panel_for_each_component():
    waves = tl.LinearSystem([[0, 1], [1, 0]])
    run = tl.solve(waves, np.eye(2, 8), tl.Grid(0, 1, 8), t_end=0.1, courant=0.5)
    assert [panel["ylabel"] for panel in panels_of(run)] == ["u[0]", "u[1]"]


def test_plane_runs_share_one_colour_scale():
    grids = tl.Grid(0, 1, 6), tl.Grid(0, 1, 4)
    runs = {
        str(height): tl.solve(
            tl.Advection((0, 0)), height * np.eye(6, 4), grids, t_end=1, dt=1, save_at=[0, 1]
        )
        for height in (1, 3)
    }
    maps = [panel["map"] for panel in panels_of(runs)]
    assert [m["limits"] for m in maps] == [[0, 3], [0, 3]] and maps[0]["shape"] == [2, 4, 6]


def test_a_gap_is_no_failure_but_nan_is():
    gap, failed = view.Curve(X, np.ma.masked_less(X, 0.3)), view.Curve(X, X * np.nan)
    curves = panels_of([gap, failed])[0]["curves"]
    assert curves[0]["off"] == {} and "NaN" in curves[1]["off"]["0"]


def test_a_logarithmic_axis_takes_zero_and_huge_values():
    panel = panels_of(view.Panel(view.Curve(X, [0, 1e-16, 1, 1e100, 1e300]), logy=True))[0]
    assert panel["ylim"][0] < -16 and panel["ylim"][1] > 300 and panel["curves"][0]["off"] == {}


def test_a_constant_curve_gets_an_axis_of_some_length():
    low, high = panels_of(view.Curve(X, 0 * X))[0]["ylim"]
    assert low < 0 < high


def test_live_controls_call_the_demo_afresh():
    calls = []

    def demo(height=2):
        calls.append(height)
        return view.Curve(X, 6 / height * X)

    slider, screen = view.player(demo, height=[0, 2, 3]).widget().children
    slider.index = 2
    data = payload(screen.outputs[0]["data"]["text/html"])
    np.testing.assert_allclose(values(data), 2 * X, atol=1e-3)
    assert calls == [2, 3] and data["parameters"] == []
    slider.index = 0
    assert "ZeroDivisionError" in screen.outputs[0]["data"]["text/html"]


@pytest.mark.parametrize(
    ("static", "version", "widgets"),
    [("1", "8.1.9", False), ("", "7.7.1", False), ("", "8.1.9", True)],
)
def test_unattended_kernels_and_colab_get_no_widget(monkeypatch, static, version, widgets):
    shown = []
    monkeypatch.setattr("ipywidgets.__version__", version)
    monkeypatch.setenv("TRANSPORTLIB_STATIC", static)
    monkeypatch.setattr(notebook, "get_ipython", lambda: SimpleNamespace(kernel=True))
    monkeypatch.setattr("IPython.display.display", lambda data, raw: shown.append(data))
    view.player(lambda k: view.Curve(X, k * X), k=[1, 2])._ipython_display_()
    assert ("application/vnd.jupyter.widget-view+json" in shown[0]) == widgets
    assert len(payload(shown[0]["text/html"])["scenes"]) == (1 if widgets else 2)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda: view.player(box_demo, nu=[1, 2]), "do not fit"),
        (lambda: view.player(box_demo, mu=0.5), "list of values"),
        (lambda: view.player(box_demo, mu=[0.5]), "at least two"),
        (lambda: view.player(box_demo, mu=range(300)), "300 combinations"),
        (lambda: view.player(box_demo, labels={"nu": "ν"}), "does not vary"),
        (lambda: panels_of(None), "must return"),
        (lambda: panels_of([box_demo(0.8), box_demo(0.7)]), "same times"),
        (lambda: view.Curve(X, X[1:]), "same number of points"),
        (lambda: view.Curve(X, [X, X], times=[0, 1, 2]), "or in 3"),
        (lambda: view.Curve(X, [X, X], times=[1, 0]), "must increase"),
        (lambda: view.Curve(X, 1j * X), "complex"),
        (lambda: view.Curve(X, X, style="wavy"), "Unknown style"),
        (lambda: view.Panel(view.Curve(X, X), logy=True, ylim=(0, 1)), "positive"),
        (lambda: view.Heatmap(np.eye(3), X, X), "shape"),
    ],
)
def test_mistakes_are_explained(mistake, words):
    with pytest.raises((TypeError, ValueError), match=words):
        mistake()


@pytest.mark.parametrize(
    ("default", "choices"),
    [
        (np.pi / 2, {"π/4": np.pi / 4, "π/2": np.pi / 2}),
        (0.3, [0.1, 0.1 * 3]),
        (1, np.array([0.5, 1.0])),
        (np.cos, [np.sin, np.cos]),
        ("mc", ["upwind", "mc"]),
    ],
)
def test_the_default_is_chosen_first(default, choices):
    assert view.player(lambda value=default: None, value=choices).parameters[0].start == 1
