"""A study's results as HTML: the report, which is one file that opens offline and prints, and a notebook's view."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from importlib.resources import files
from typing import NamedTuple

import jinja2
import numpy as np
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from fdr_core import Settings
from fdr_core.analysis import PROBABILITIES
from fdr_core.arrays import Ints
from fdr_core.declarations import Choice, ChoiceOrNumber, Kind, declared
from fdr_core.errors import RefusalError
from fdr_core.notes import affecting
from fdr_explorer.columns.numbers import read_numbers
from fdr_explorer.figures.canvas import SCREEN
from fdr_explorer.figures.catalog import FIGURES, FOR_EVERY_FILE, as_on_explore, figures_for
from fdr_explorer.figures.comparisons import upset_plot
from fdr_explorer.figures.diagnosis.weights import weight_curve_plot
from fdr_explorer.figures.editing import adjusted, full_caption
from fdr_explorer.figures.effect_sizes import forest_plot, shrinkage_plot, size_title
from fdr_explorer.figures.mixture import mixture_plot
from fdr_explorer.figures.series import places_of
from fdr_explorer.files.table import take
from fdr_explorer.formatting import from_log10, probability
from fdr_explorer.report.scripts import command
from fdr_explorer.study.computed import Comparison, ComputedStudy
from fdr_explorer.study.genes import gene_names, is_named_by_gene
from fdr_explorer.study.local_fdr import fit_of, fittable, reports_fit, statistics_of
from fdr_explorer.study.matching import match_features
from fdr_explorer.study.output_columns import heading, in_order
from fdr_explorer.study.overlap import Question, SideBySide, real_in_several
from fdr_explorer.study.recount import changed_counts
from fdr_explorer.study.shortlist import shortlist_of
from fdr_explorer.versions import all_versions
from fdr_explorer.wording import answer, fit_words, gene_words, shortlist_words, significance, size_words
from fdr_explorer.wording.methods_text import about_tests_counted, methods_text
from fdr_explorer.wording.overview import (
    NO_DIFFERENCE,
    about_matching,
    about_overlap,
    conjunction_sentences,
    overview_rows,
)

_TOP_ROWS = 25
_NOTEBOOK_ROWS = 10
_NARROW = 5
_SEVERITY_TITLES = {"critical": "Do not report this yet", "warning": "Warning", "info": "Note"}
_MOST_GROUPS = 20
_MOST_OVERLAPPED = 50
_LISTED = 200
_PAGE_WIDTH, _PAGE_MM = 680, 180.0
_REPORT = replace(SCREEN, widths=(_PAGE_WIDTH,), grain=3, most_markers=4000)
# At this height, two figures and their captions fit one printed page.
_HALF_PAGE = replace(_REPORT, fixed_height=320)
_WITHOUT_P_VALUES: dict[str, object] = {
    "headline": "Local false discovery rates",
    "understood": [],
    "scope": None,
    "overlaps": None,
    "groups": [],
    "sections": [],
    "settings": {},
}


class _Shown(NamedTuple):
    """A figure in the report, with any caption."""

    json: str
    caption: str = ""


def _render(name: str, **values: object) -> str:
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters["cell"] = _cell
    template = environment.from_string((files(__package__) / name).read_text(encoding="utf-8"))
    return template.render(titles=_SEVERITY_TITLES, **values)


def _cell(value: object) -> object:
    if isinstance(value, float):
        return probability(value)
    return "–" if value is None else f"{value:,}" if isinstance(value, int) else value


def notebook_html(computed: ComputedStudy) -> str:
    """The answer, the notes and the strongest tests, as a piece of HTML without scripts."""
    comparisons, settings = computed.comparisons, computed.study.settings
    groups, tested = overview_rows(computed) if comparisons[1:] else [], [c for c in comparisons if c.result.size]
    n_rows = _NOTEBOOK_ROWS // 2 if groups else _NOTEBOOK_ROWS
    read = dict.fromkeys(f"Read {answer.understood(reading, settings)}." for reading in computed.readings)
    if scope := answer.scope(computed.decision):
        sentences = [scope, *size_words.about_study(computed)]
    else:
        sentences = [*answer.explanation(comparisons[0]), *size_words.about_sizes(comparisons[0])]
    if real := real_in_several(computed):
        sentences += conjunction_sentences(computed, real)
    return _render(
        "notebook.html.j2",
        headline=answer.headline(computed.decision),
        sentences=sentences,
        notes=answer.collapsed(
            affecting(answer.results_in_use(settings), (*changed_counts(computed), *computed.notes))
        ),
        groups={"columns": groups[0], "rows": [row.values() for row in groups[:_MOST_GROUPS]]} if groups else None,
        n_more=max(0, len(groups) - _MOST_GROUPS),
        tops=[(c.name, _listing(c, np.arange(min(n_rows, c.result.size)))) for c in tested[:2]],
        understood=list(read)[:_NOTEBOOK_ROWS],
    )


def html_report(computed: ComputedStudy) -> str:
    return _render(
        "report.html.j2",
        files=computed.study.all_files,
        date=datetime.date.today().isoformat(),
        **(_adjustment(computed) if computed.has_p_values else _WITHOUT_P_VALUES),
        **_local_fdr(computed),
        notes=answer.collapsed((*changed_counts(computed), *(computed.notes if computed.has_p_values else ()))),
        methods=methods_text(computed),
        command=command(computed),
        versions=all_versions(),
        plotly=get_plotlyjs(),
    )


def _adjustment(computed: ComputedStudy) -> dict[str, object]:
    comparisons = computed.comparisons
    return {
        "headline": answer.headline(computed.decision),
        "understood": [
            (
                computed.name_of(i, None) or i.file.safe_name,
                answer.understood(computed.reading(i), computed.study.settings),
            )
            for i in computed.study.inputs
        ],
        "scope": answer.scope(computed.decision),
        "groups": overview_rows(computed) if comparisons[1:] else [],
        "sections": [_section(c) for c in [c for c in comparisons if c.result.size][:_MOST_GROUPS]],
        "overlaps": _overlaps(computed),
        "settings": _labelled(computed),
    }


def _overlaps(computed: ComputedStudy) -> dict[str, object] | None:
    comparisons = computed.comparisons
    if not 1 < len(comparisons) <= _MOST_OVERLAPPED:
        return None
    try:
        both = SideBySide(match_features(comparisons))
    except RefusalError:
        return None
    real = both.real_in(Question.of(computed.study))
    figure = upset_plot(both, [str(comparison.name) for comparison in comparisons])
    return {
        "sentences": [
            about_matching(both.matched),
            *([about_overlap(both)] if both.intersections else []),
            *conjunction_sentences(computed, real),
            NO_DIFFERENCE,
        ],
        "figure": _shown("upset", figure, computed) if both.intersections else None,
    }


def _local_fdr(computed: ComputedStudy) -> dict[str, object]:
    if computed.has_p_values and not reports_fit(computed):
        return {"fits": [], "no_fit": None}
    try:
        return {"fits": [_fit_section(c) for c in fittable(computed)[:_MOST_GROUPS]], "no_fit": None}
    except RefusalError as refusal:
        return {"fits": [], "no_fit": str(refusal)}


def _fit_section(comparison: Comparison) -> dict[str, object]:
    fit, choices = fit_of(comparison), comparison.computed.study.local_fdr
    fitted = fit_words.understood(comparison.reading, statistics_of(comparison.computed, comparison.source))
    return {
        "group": comparison.name,
        "sentences": [
            fit_words.headline(fit, choices.threshold),
            f"The model was fitted to {fitted}.",
            fit_words.about_the_null(fit, choices.design_df),
        ],
        "notes": [note for note in fit.notes if note.severity != "info"],
        "figure": _shown("densities", mixture_plot(fit, design_df=choices.design_df), comparison.computed, comparison),
        "estimates": fit_words.estimate_rows(comparison),
    }


def _labelled(computed: ComputedStudy) -> dict[str, object]:
    """Return the report's table of settings, by label.

    It gives the rule for significance, the tests that were counted, the main settings and any other changed one.
    """
    rows = dict[str, object]()
    for name, one in declared(Settings).items():
        value = getattr(computed.study.settings, name)
        if one.place == "main" or (value != one.default and name not in ("scale", "effect_rule")):
            rows[one.label] = _in_words(one.kind, value)
    rows |= significance.minimum_as_set(computed.decision)
    return {"Rule": significance.in_columns(computed.decision), "Tests counted": about_tests_counted(computed), **rows}


def _in_words(kind: Kind, value: object) -> object:
    if isinstance(value, str) and isinstance(kind, Choice | ChoiceOrNumber):
        return kind.labels[value]
    return "yes" if value is True else f"{value:g}" if isinstance(value, float) else value


def _section(comparison: Comparison) -> dict[str, object]:
    result = comparison.result
    return {
        "group": comparison.name,
        "sentences": [
            *answer.explanation(comparison),
            *answer.cautions(comparison),
            *size_words.about_sizes(comparison),
        ],
        "figures": {
            **dict(_figures(comparison)),
            **{
                title: _shown(name, figure, comparison.computed, comparison)
                for name, title, figure in _asked_for(comparison)
            },
        },
        "genes": _table(gene_words.strongest(comparison, _TOP_ROWS)),
        "top": _listing(comparison, np.arange(min(_TOP_ROWS, result.size))),
        "marked": _listing(comparison, marked) if (marked := places_of(result, comparison.marked)).size else None,
        "shortlist": _shortlist(comparison),
    }


def _figures(comparison: Comparison) -> Iterator[tuple[str, _Shown]]:
    """The title and picture of each figure that fits the comparison, those of its kind of file first."""
    leading = figures_for(comparison)
    for name in dict.fromkeys((*leading, *FOR_EVERY_FILE)):
        kind, draw = FIGURES[name], as_on_explore(name, comparison)
        figure = adjusted(name, draw, comparison.computed.study.figures, comparison, _PAGE_MM)
        if figure is None:
            figure = draw(_REPORT if name in leading else _HALF_PAGE).update_layout(width=_PAGE_WIDTH)
        yield kind.title, _Shown(figure.to_json(), full_caption(kind.caption(comparison, figure), figure))


def _table(columns: Mapping[str, Sequence[object]]) -> dict[str, object] | None:
    return {"columns": list(columns), "rows": list(zip(*columns.values(), strict=True))} if columns else None


def _listing(comparison: Comparison, places: Ints) -> dict[str, object] | None:
    """Return a table of some tests, with their effects and our main columns. A narrow one gets the FDR estimates."""
    reading, result, decision = comparison.reading, comparison.result, comparison.decision
    logs, ours, rows = result.at(places).logarithms(), result.at(places).columns(), result.rows[places]
    columns = {"Name": reading.feature_names(rows)}
    if decision.gene and not is_named_by_gene(comparison):
        columns[decision.gene.capitalize()] = gene_names(comparison, places)
    if reading.effect is not None:
        effects = read_numbers(take(reading.table.columns[reading.effect], rows)).values
        columns["Effect"] = [probability(effect) for effect in effects]
    shown = [key for key, column in in_order(ours).items() if column.shown == "in_brief" and not column.of_gene]
    if len(columns) + len(shown) <= _NARROW:
        shown += PROBABILITIES
    for key, column in in_order(shown).items():
        label = heading(key, decision)
        if column.kind == "yes_or_no":
            columns[label] = ["yes" if value else "no" for value in ours[key]]
        else:
            columns[label] = list(map(from_log10, logs[key]) if key in logs else map(probability, ours[key]))
    return _table(columns)


def _shortlist(comparison: Comparison) -> dict[str, object] | None:
    choices = comparison.computed.study.shortlist
    if choices.rule == "effect" and comparison.reading.effect is None:
        return None
    shortlist = shortlist_of(comparison, choices)
    if (found := shortlist.assessment) is None:
        return None
    sentences = [
        f"It holds {shortlist_words.rule(comparison, choices)}.",
        shortlist_words.headline(comparison, found, choices.confidence),
        shortlist_words.explanation(comparison, found, choices),
    ]
    own = None if choices.rule == "selected" else _listing(comparison, shortlist.places[:_LISTED])
    return {
        "sentences": sentences + ([f"The first {_LISTED} follow."] if own and found.size > _LISTED else []),
        "listing": own,
    }


def _asked_for(comparison: Comparison) -> Iterator[tuple[str, str, go.Figure]]:
    """The name, title and figure of the weights and the effect sizes, where those are used."""
    reading, result = comparison.reading, comparison.result
    weighting, covariate = result.weighting, reading.columns["covariate"]
    if weighting and weighting.curve and covariate is not None:
        yield "weight_curve", "The weights", weight_curve_plot(weighting.curve, reading.table.labels[covariate])
    arguments = comparison.analysis, result, reading.feature_names, size_title(reading)
    if result.settings.intervals and result.n_selected:
        yield "forest", "The strongest effects, with their intervals", forest_plot(*arguments)
    if result.settings.shrink and not result.estimates.origin.shrunk:
        yield "shrinkage", "Shrunken against raw effects", shrinkage_plot(*arguments)


def _shown(name: str, figure: go.Figure, computed: ComputedStudy, comparison: Comparison | None = None) -> _Shown:
    """A figure outside the catalogue, with any adjustments that the user made under this name."""
    own = adjusted(name, lambda canvas: figure, computed.study.figures, comparison, _PAGE_MM)
    if own is None:
        # A plot does not reflow for the printer, so its width is fixed.
        return _Shown(figure.update_layout(width=_PAGE_WIDTH).to_json())
    return _Shown(own.to_json(), full_caption("", own))
