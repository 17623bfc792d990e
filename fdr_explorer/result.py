"""What `fdr_explorer.run` returns."""

import warnings
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fdr_core import Note, Summary
from fdr_core.analysis import add_up
from fdr_core.arrays import one_of
from fdr_core.errors import RefusalError
from fdr_core.notes import affecting, quoted
from fdr_explorer.export.results_table import ResultsTable
from fdr_explorer.export.tables import study_table, wide_table
from fdr_explorer.export.writing import FORMATS, Outputs, refuse_overwriting, save
from fdr_explorer.files.errors import listed
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import InputFile, Study
from fdr_explorer.study.matching import match_features
from fdr_explorer.study.recount import all_notes
from fdr_explorer.wording import answer
from fdr_explorer.wording.methods_text import methods_text

# pandas and Plotly are slow to import, so a script that only writes a table does without them.
if TYPE_CHECKING:
    import pandas as pd
    import plotly.graph_objects as go

    from fdr_explorer.files.frames import UserFrame


class Result:
    """The result of `run`. A notebook shows it as the answer, the notes and the strongest tests.

    Attributes
    ----------
    selected
        The names of the significant tests, in the order of the input.
    notes, trusted
        What was seen in the data, most urgent first; and whether none of it is critical.
    summary, summaries
        The counts for all tests, and for each comparison with its name in `group`.
    """

    def __init__(self, computed: ComputedStudy, frames: "Mapping[InputFile, UserFrame]", wide: bool = False) -> None:
        self._computed, self._frames, self._wide = computed, frames, wide

    def __reduce__(self) -> tuple[Any, ...]:
        # The data and the choices are enough, and far smaller than what was computed from them.
        return _unpickle, (type(self), self._computed.study, self._frames, self._wide)

    def __repr__(self) -> str:
        notes = answer.collapsed(affecting(answer.results_in_use(self._computed.study.settings), self.notes))
        return "\n".join((f"<Result: {answer.headline(self._computed.decision)}>", *map(str, notes)))

    def _repr_html_(self) -> str:
        from fdr_explorer.report.html_report import notebook_html

        return notebook_html(self._computed)

    @property
    def notes(self) -> tuple[Note, ...]:
        return all_notes(self._computed)

    @property
    def trusted(self) -> bool:
        return self._computed.decision.trusted

    @property
    def summary(self) -> Summary:
        return add_up(self.summaries)

    @property
    def summaries(self) -> list[Summary]:
        return self._computed.summaries

    @property
    def selected(self) -> list[Any] | dict[str, list[Any]]:
        """A list of names; or for comparisons or groups, a dict with the list of each.

        The names are a DataFrame's index. If that only numbers the rows, they come from the column of names.
        """
        from fdr_explorer.export.data_frames import significant_names

        comparisons = self._computed.comparisons
        if comparisons[0].name is None:
            return significant_names(comparisons[0], self._frames)
        return {str(comparison.name): significant_names(comparison, self._frames) for comparison in comparisons}

    def to_frame(self, *, wide: bool | None = None) -> "pd.DataFrame":
        """The input's rows, index and columns, followed by ``adjusted_p``, ``selected`` and our other columns.

        Several comparisons stand under each other, with their names in the column ``comparison``. With `wide`, they
        stand side by side, with one row per feature.
        """
        from fdr_explorer.export.data_frames import results_frame, wide_frame

        return wide_frame(self._table(True)) if self._is_wide(wide) else results_frame(self._computed, self._frames)

    def plot(self, name: str = "rank", comparison: str | None = None, **options: Any) -> "go.Figure":
        """A Plotly figure: ``"rank"``, ``"z"``, ``"histogram"``, ``"qq"``, or one that the table has the columns for.

        Those are ``"volcano"``, ``"ma"``, ``"manhattan"`` and ``"terms"``, the dot plot of an enrichment table.

        `comparison` names the comparison or group to draw, by default the first. The `options` are those of the
        figure's own function, such as ``log=True`` for the rank plot or ``n_labelled=10`` and ``p="adjusted"`` for
        the volcano plot. A figure that was adjusted in the app and saved with the analysis comes as adjusted.
        """
        from fdr_explorer.figures.catalog import FIGURES, as_on_explore
        from fdr_explorer.figures.editing import adjusted
        from fdr_explorer.figures.style import titled

        name = one_of("figure", name, tuple(FIGURES))
        kind, by_name = FIGURES[name], {c.name: c for c in self._computed.comparisons}
        chosen = next(iter(by_name.values())) if comparison is None else by_name.get(str(comparison))
        if chosen is None:
            known = f"They are {listed([n for n in by_name if n])}." if any(by_name) else "There is only one."
            raise RefusalError(f"There is no comparison {quoted(comparison)}. {known}")
        if missing := kind.lacks(chosen):
            raise RefusalError(
                answer.in_group(chosen.name, f"The figure {quoted(name)} needs {missing}, and the table has none.")
            )
        own = adjusted(name, as_on_explore(name, chosen, **options), self._computed.study.figures, chosen)
        if own is not None:
            return own
        figure = kind.draw(chosen, **options)
        return figure if chosen.name is None else titled(figure, chosen.name)

    def methods(self, *, references: bool = False) -> str:
        """The methods paragraph for a paper; with `references`, followed by the list of what it cites."""
        text = methods_text(self._computed)
        return text.plain if references else text.paragraph

    def write(self, path: str | PathLike[str], *, wide: bool | None = None) -> None:
        """Write the table or the document that the path's ending names.

        The table is ``.csv``, ``.tsv``, ``.xlsx`` or ``.parquet``, and `wide` is as for `to_frame`. The documents are
        ``.html`` (the report), ``.txt`` (the methods), ``.bib``, ``.json`` (the summary), ``.fdrx`` (the saved
        analysis) and the scripts ``.py``, ``.sh`` and ``.R``. A ``.py`` or ``.sh`` script reads files, so each table
        that came from memory is written beside it as Parquet.
        """
        path, study = Path(path), self._computed.study
        refuse_overwriting([path], [file.name for file in study.all_files if file not in self._frames])
        if path.suffix.lower().lstrip(".") in (*FORMATS, "tab"):
            save(self._table(wide), path)
            return
        contents = self._documents(path)
        with Outputs() as outputs:
            for place, content in contents.items():
                with outputs.open(place) as out:
                    out.write(content)

    def _is_wide(self, wide: bool | None) -> bool:
        return self._wide if wide is None else wide

    def _table(self, wide: bool | None) -> ResultsTable:
        computed = self._computed
        return (
            wide_table(computed, match_features(computed.comparisons)) if self._is_wide(wide) else study_table(computed)
        )

    def _documents(self, path: Path) -> dict[Path, bytes]:
        """The document for a path, and the tables from memory if it is a script that reads them."""
        from fdr_explorer.report.documents import DOCUMENTS, document_for, missing_for

        computed, ending = self._computed, path.suffix.lower()
        if (document := document_for(path)) is None:
            endings = ", ".join((*(f".{kind}" for kind in FORMATS), *DOCUMENTS))
            raise RefusalError(f"The ending of {quoted(path.name)} names no table or document. Use {endings}.")
        contents = {path: document.to_bytes(computed)}
        if remark := missing_for(path, computed):
            warnings.warn(remark, stacklevel=3)
        elif ending in (".py", ".sh"):
            for file in self._frames:
                place = path.with_name(computed.study.script_paths[file])
                if place.exists() and not (place.is_file() and place.read_bytes() == file.data):
                    raise RefusalError(
                        f"The script needs your table as {quoted(place, 300)}, but another file has that name. "
                        "Move that file, or write the script to another folder."
                    )
                contents[place] = file.data
        return contents


def _unpickle(kind: type[Result], study: Study, frames: "Mapping[InputFile, UserFrame]", wide: bool) -> Result:
    return kind(ComputedStudy(study), frames, wide)
