"""The lessons' figures of how far estimates fall from the simulated truth."""

from collections.abc import Mapping, Sequence

import numpy as np
import plotly.graph_objects as go

from fdr_core.arrays import Floats
from fdr_core.pi0 import ESTIMATORS
from fdr_core.simulation import EffectsDraw, Pi0Study
from fdr_explorer.figures import style


def _look(key: str) -> style.Look:
    return style.category(ESTIMATORS.keys.index(key), ESTIMATORS[key].label)


def pi0_mean_plot(study: Pi0Study, shown: Sequence[str]) -> go.Figure:
    traces = [style.line(style.THRESHOLD, [0, 1], [0, 1], width=1, showlegend=False, hoverinfo="skip")]
    for key in shown:
        low, high = study.middle_80(key)
        traces.append(style.band(_look(key), study.truths, low, high, "", showlegend=False))
        traces.append(style.line(_look(key), study.truths, study.mean(key), showlegend=False))
    y_axis = style.axis("Mean estimate, and middle 80%", range=[0, 1.02], hoverformat=".3f")
    return style.figure(traces, style.axis("True π0"), y_axis, 320)


def pi0_error_plot(study: Pi0Study, shown: Sequence[str], focus: float) -> go.Figure:
    traces = [style.line(_look(key), study.truths, study.rmse(key), showlegend=True) for key in shown]
    # Near π0 = 0 a fallback to 1 dwarfs every other error.
    top = max((float(study.rmse(key)[study.truths >= 0.3].max()) for key in shown), default=0.1)
    y_axis = style.axis("Typical error (RMSE)", range=[0, 1.25 * top], hoverformat=".3f")
    return style.figure(traces, style.axis("True π0"), y_axis, 320, shapes=[style.upright(focus)])


_GAP = 0.04


def fit_errors_plot(labels: Sequence[str], panels: Mapping[str, tuple[Sequence[Floats], float | None]]) -> go.Figure:
    """Draw box plots of each estimator's results over the simulated experiments.

    `panels` maps each panel's title to the estimators' values and the true value, which is None for errors.
    """
    traces, layout, shapes = [], {}, []
    for i, (title, (values, truth)) in enumerate(panels.items(), 1):
        look = style.FDR if "tail" in title else style.LOCAL_FDR if "local" in title else style.MIXTURE
        box = {"type": "box", "orientation": "h", "xaxis": f"x{i}", "showlegend": False, "hoverinfo": "x"}
        marks = {"marker": {"color": look.color, "size": 3}, "line": {"width": 1.5}}
        traces += [box | marks | {"x": own, "name": label} for label, own in zip(labels, values, strict=True)]
        domain = [(i - 1) / len(panels) + _GAP / 2, i / len(panels) - _GAP / 2]
        layout[f"xaxis{i}"] = style.axis(title, domain=domain, rangemode="tozero" if truth is None else "normal")
        if truth is not None:
            shapes.append(style.upright(truth) | {"xref": f"x{i}"})
    y_axis = {"categoryorder": "array", "categoryarray": labels[::-1], "range": [-0.6, len(labels) - 0.4]}
    margin = {"l": 10, "r": 10, "t": 10, "b": 10}
    return style.figure(
        traces, layout.pop("xaxis1"), y_axis, 100 + 25 * len(labels), shapes=shapes, margin=margin, **layout
    )


_MOST_POINTS = 1000


def winners_curse_plot(draw: EffectsDraw, estimates: Floats, title: str) -> go.Figure:
    """Plot true against estimated effects for the significant tests.

    Signs are flipped so that each observed effect is positive, so a point under the diagonal is an overestimate.
    """
    rows = np.flatnonzero(draw.selected)[:_MOST_POINTS]
    signs = np.sign(draw.effect[rows])
    x, y = estimates[rows] * signs, draw.true[rows] * signs
    top = 1.05 * float(np.abs([draw.effect[rows], y]).max(initial=1))
    traces = [style.line(style.THRESHOLD, [0, top], [0, top], "Exactly right", 1.5, showlegend=False, hoverinfo="skip")]
    for look, name, among in ((style.FDR, "Too large", x > y), (style.ADJUSTED, "Too small", x <= y)):
        traces.append(
            style.with_count(
                style.points(look, x[among], y[among], name, 6, opacity=0.7, hoverinfo="skip"), among.sum()
            )
        )
    y_axis = style.axis("True effect", range=[float(y.min(initial=0)) - 0.05 * top, top])
    return style.figure(traces, style.axis(title, range=[0, top]), y_axis, 320)
