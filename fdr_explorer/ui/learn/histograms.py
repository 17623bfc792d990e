"""A lesson with a well-behaved histogram of p-values and several distorted ones, each with the app's verdict."""

from streamlit.delta_generator import DeltaGenerator

from fdr_core import analyze
from fdr_core.simulation import SHAPES, Scenario
from fdr_explorer.figures import p_histogram
from fdr_explorer.ui.controls.charts import chart
from fdr_explorer.ui.controls.widgets import IN_URL, menu
from fdr_explorer.ui.learn.stage import Shown, pi0_control, steps
from fdr_explorer.ui.parts.note_display import show_plainly
from fdr_explorer.wording.verdict import verdict


def show(controls: DeltaGenerator, seed: int) -> Shown:
    cells = controls.columns(3, gap="medium")
    with cells[0]:
        shape = SHAPES[
            menu("Shape", {key: shape.label for key, shape in SHAPES.items()}, key="shape_kind", bind=IN_URL)
        ]
    n_tests = steps(cells[1], "Tests", (50, 200, 500, 2000, 10_000), 2000, "shape_tests")
    p, real = shape.draw(Scenario(n_tests=n_tests, pi0=pi0_control(cells[2], "shape_pi0", 0.8)), seed)
    analysis = analyze(p, bins=20)
    chart(
        p_histogram(analysis).update_layout(height=310),
        "lesson_histogram",
        "Histogram of the raw p-values. The dashed line is the height that it would have if every test were null.",
    )
    selected = analysis.columns(slice(None))["selected"]
    takeaway = (
        f"{shape.cause} The app's verdict: **{verdict(analysis.result_of())[0]}** With Benjamini-Hochberg at 5%, "
        f"{selected.sum():,} of {p.size:,} tests are significant, and {(selected & ~real).sum():,} of those are false."
    )
    return Shown(takeaway, p, real, detail=lambda: show_plainly(analysis.notes))
