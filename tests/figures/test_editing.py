"""The user's choices apply to any figure, are saved, and reach the report and the library."""

import html
import io
import json
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import fdr_explorer as fdr
from fdr_explorer.figures import style
from fdr_explorer.figures.catalog import FIGURES, as_on_explore
from fdr_explorer.figures.editing import edit, full_caption
from fdr_explorer.figures.labels import named_by
from fdr_explorer.figures.text_size import plain_text
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.figure_choices import AxisChoices, DraggedLabel, FigureChoices, choices_for, with_choices
from fdr_explorer.study.saved import open_study, save_study
from fdr_explorer.wording.figure_key import color_name, left_out
from tests.command import fdr_explorer
from tests.samples import expression_table

TABLE = expression_table(3000)
STUDY = Study.of_file("de.csv", TABLE.to_csv(index=False).encode())
(COMPARISON,) = ComputedStudy(STUDY).comparisons
TOP = TABLE.sort_values("pvalue")["gene"].tolist()
X, Y = "log₂ fold change", "−log₁₀ p"
CHOICES = FigureChoices(
    figure="volcano",
    title="<b>KO</b> & TNF-α",
    x_axis=AxisChoices(of=X, title="Effect₂", low=-1, high=1),
    width_mm=120,
    colors=(("Up", "#00aa00"),),
    hidden=("Down",),
    named=("Gene7",),
    dragged=(DraggedLabel(name="Gene7", x=1, y=2, right=3, up=4),),
)


def edited(name="volcano", comparison=COMPARISON, **choices):
    return edit(as_on_explore(name, comparison), FigureChoices(figure=name, **choices), comparison)


def caption(figure, name="volcano", comparison=COMPARISON):
    return full_caption(FIGURES[name].caption(comparison, figure), figure)


def names(result):
    return [named_by(label) for label in result.labels if label["visible"]]


def test_by_default_a_column_names_the_top_ten():
    result = edited()
    assert (names(result), result.millimetres[0], result.figure.layout.width) == (TOP[:10], 89, 336)


def test_size_and_font_are_in_physical_units():
    layout = edited(width_mm=127, height_mm=50.8, font_pt=9, title="A title").figure.layout
    assert (layout.width, layout.height, layout.font.size) == (480, 192, 12)
    assert "too little room" in edited(height_mm=40, font_pt=16, title="A title").problems[0]


def test_panels_stay_side_by_side():
    panels = style.figure([], {"domain": [0, 0.4]}, {}, xaxis2={"domain": [0.6, 1]})
    layout = edit(lambda canvas: panels, FigureChoices(figure="panels")).figure.layout
    assert (layout.xaxis.domain, layout.xaxis2.domain) == ((0, 0.4), (0.6, 1))


def test_the_caption_follows_colours_and_hidden_series():
    assert "Red circles: significant, up. Blue circles: significant, down" in caption(edited().figure)
    result = edited(colors=(("Up", "#00aa00"),), hidden=("Down", "cutoff"))
    text = caption(result.figure)
    assert "Green circles: significant, up." in text
    assert all(word in caption(edited().figure) and word not in text for word in ("Red", "Blue", "dashed"))
    assert [trace.name for trace in result.figure.data] == ["Not significant", "Up"]
    assert (TABLE.set_index("gene")["log2FoldChange"][names(result)] > 0).all()
    assert [layer.name for layer in result.layers if not layer.is_shown] == ["Down", "cutoff"]


@pytest.mark.parametrize(
    ("color", "name"),
    {"#6b7686": "grey", "#9aa2ae": "grey", "#a07850": "brown", "#dd5f12": "orange", "#8d6ae0": "purple"}.items(),
)
def test_colours_have_their_everyday_names(color, name):
    assert color_name(color) == name


def test_a_range_counts_the_tests_and_names_that_it_cuts_off():
    heights = -np.log10(TABLE.set_index("gene")["pvalue"])
    top = float(heights[TOP[2:4]].mean())
    result = edited(y_axis=AxisChoices(of=Y, high=top))
    assert (result.figure.layout.yaxis.range[1], result.out_of_range) == (top, TOP[:3])
    assert left_out(result.figure.layout.meta) == ["3 tests lie outside the plotted range."]
    assert "3 tests lie outside the plotted range." in caption(result.figure)


def test_the_caption_says_if_points_were_thinned():
    (large,) = ComputedStudy(Study.of_file("de.csv", expression_table(15_000).to_csv(index=False).encode())).comparisons
    figure = edited(comparison=large).figure
    assert f"thinned: {sum(len(trace.x) for trace in figure.data):,} of 15,000" in caption(figure, comparison=large)


def test_a_logarithmic_axis_takes_the_numbers_that_it_shows():
    axis = edited("ma", x_axis=AxisChoices(of="Mean count", low=20, high=500)).figure.layout.xaxis
    assert axis.range == pytest.approx(np.log10([20, 500]))
    assert {"20", "50", "100", "500"} <= set(axis.ticktext)


def test_probabilities_end_just_above_1_when_their_axis_is_shortened():
    choices = FigureChoices(figure="z", y_axis=AxisChoices(of="Probability (log scale)", low=1e-4), hidden=("Shading",))
    figure = edit(as_on_explore("z", COMPARISON, ranks="all"), choices, COMPARISON).figure
    assert figure.layout.yaxis.range == pytest.approx((-4, 0.2))
    assert "Shading" in caption(edited("z").figure, "z")
    assert "Shading" not in caption(figure, "z")


@pytest.mark.parametrize(
    ("name", "axis", "words"),
    [
        ("volcano", AxisChoices(of=X, low=2, high=1), "from 2 to 1: it must start below its end"),
        ("volcano", AxisChoices(of=X, low=500), "it must start below its end"),
        ("volcano", AxisChoices(of=X, low=-1e308, high=1e308), "too wide or too narrow"),
        ("ma", AxisChoices(of="Mean count", low=0), "must be above 0"),
    ],
)
def test_a_range_that_cannot_be_drawn_is_explained_and_not_used(name, axis, words):
    result = edited(name, x_axis=axis)
    assert words in result.problems[0]
    assert result.figure.layout.xaxis.range == edited(name).figure.layout.xaxis.range


def test_a_title_a_range_and_a_dragged_label_lapse_when_the_axis_shows_something_else():
    first = edited().labels[0]
    dragged = (DraggedLabel(name=TOP[0], x=first["x"], y=first["y"], right=-np.sign(first["x"]) * 44, up=-33),)
    choices = {"y_axis": AxisChoices(of=Y, title="Mine", high=500), "dragged": dragged}
    raw, adjusted = edited(**choices), edited(p="adjusted", **choices)
    assert (raw.figure.layout.yaxis.title.text, abs(raw.labels[0]["ax"]), raw.labels[0]["ay"]) == ("Mine", 44, 33)
    assert adjusted.figure.to_json() == edited(p="adjusted").figure.to_json()
    assert plain_text(adjusted.figure.layout.yaxis.title.text) == "−log₁₀ adjusted p"


def test_names_are_chosen_by_name_or_number_and_none_is_lost_in_silence():
    typed = edited(named=("gene7", "Nonesuch"))
    assert (names(typed), typed.unknown) == (["Gene7"], ["Nonesuch"])
    assert "Marked" not in [trace.name for trace in typed.figure.data]
    assert (names(edited(n_named=3)), names(edited(n_named=0)), names(edited(named=()))) == (TOP[:3], [], [])
    crowded = edited(n_named=40, width_mm=45, height_mm=45)
    assert crowded.without_room
    assert sorted(names(crowded) + crowded.without_room) == sorted(TOP[:40])


def test_another_comparison_takes_the_look_but_not_the_titles_or_ranges():
    saved = with_choices((), replace(CHOICES, comparison="KO"))
    other = choices_for(saved, "volcano", "WT")
    assert (other.colors, other.width_mm, other.named) == (CHOICES.colors, 120, ("Gene7",))
    assert (other.title, other.x_axis, other.dragged) == ("", AxisChoices(), ())
    assert choices_for(saved, "ma", "KO").is_default
    assert with_choices(saved, FigureChoices(figure="volcano", comparison="KO")) == ()


def test_choices_keep_the_cached_analysis():
    computed = ComputedStudy(STUDY)
    changed = ComputedStudy(replace(STUDY, figures=(CHOICES,)), computed.memo)
    assert changed.comparisons[0].analysis is computed.comparisons[0].analysis
    assert changed.cache_key == computed.cache_key


def test_saved_choices_reach_the_report_and_the_library(tmp_path):
    saved, report = tmp_path / "de.fdrx", tmp_path / "de.html"
    saved.write_bytes(save_study(replace(STUDY, figures=(CHOICES,))))
    assert open_study(saved.read_bytes(), Limits()).figures == (CHOICES,)
    layout = fdr.run(saved).plot("volcano").layout
    assert layout.title.text == "<b>&lt;b&gt;KO&lt;/b&gt; &amp; TNF-α</b>"
    assert (layout.xaxis.title.text, layout.xaxis.range, layout.width) == ("Effect<sub>2</sub>", (-1, 1), 454)
    fdr_explorer("report", saved, "-o", report)
    text = report.read_text(encoding="utf-8")
    assert json.loads(html.unescape(text.split('data-figure="')[1].split('"')[0]))["layout"] == layout.to_plotly_json()
    assert "tests lie outside the plotted range" in text


@pytest.mark.parametrize(
    "damage",
    [
        {"title": 5},
        {"width_mm": 1e6},
        {"colors": [["Up", "url(x)"]]},
        {"colors": [["Up"]]},
        {"hidden": "Up"},
        {"named": [1]},
        {"p": "Adjusted"},
        {"n_named": 2.5},
        {"x_axis": {"low": float("nan")}},
        {"dragged": [{"name": "Gene7"}]},
    ],
)
def test_damaged_choices_are_refused(damage):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(save_study(STUDY))) as old, zipfile.ZipFile(out, "w") as new:
        manifest = json.loads(old.read("fdr-explorer.json"))
        new.writestr("fdr-explorer.json", json.dumps(manifest | {"figures": [{"figure": "volcano"} | damage]}))
        new.writestr("input-1", old.read("input-1"))
    with pytest.raises(TableError, match="damaged"):
        open_study(out.getvalue(), Limits())


def test_a_series_keeps_its_name_whatever_its_count_and_all_its_traces_follow_it():
    def draw(canvas):
        lines = [style.line(style.RAW, [0, 1], [y, y], "Range", showlegend=not y) for y in (0, 1)]
        return style.figure([*lines, style.with_count(style.points(style.UP, [0], [0], "KO (2)"), 1200)], {}, {})

    result = edit(draw, FigureChoices(figure="other", colors=(("Range", "#00aa00"),)))
    assert [(layer.name, layer.color) for layer in result.layers] == [("Range", "#00aa00"), ("KO (2)", style.UP.color)]
    assert [trace.line.color for trace in result.figure.data[:2]] == ["#00aa00"] * 2


def test_a_name_is_no_template_for_plotly():
    assert "%{" not in style.plot_text("50%{meta}")
    assert plain_text(style.plot_text("50%{meta}")) == "50%{meta}"
