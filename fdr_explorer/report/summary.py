"""The outcome of a command as JSON, for a pipeline. docs/command-line.md defines its fields."""

import json
from dataclasses import asdict
from typing import Any

from fdr_core import MixtureFit
from fdr_core.analysis import add_up
from fdr_core.notes import by_urgency
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input
from fdr_explorer.study.local_fdr import fit_of, fittable
from fdr_explorer.study.overlap import real_in_several
from fdr_explorer.study.recount import all_notes, changed_counts
from fdr_explorer.versions import own_version


def summary_json(computed: ComputedStudy, *, adjustment: bool = True, fit: bool = False) -> tuple[str, bool]:
    """Return the summary as JSON text, and whether the results can be trusted."""
    notes = list(all_notes(computed) if adjustment else changed_counts(computed))
    trusted = computed.decision.trusted if adjustment else True
    document: dict[str, Any] = {
        "version": own_version(),
        "inputs": [_about_input(computed, source) for source in computed.study.inputs],
    }
    if adjustment:
        summaries = computed.summaries
        document["settings"] = asdict(computed.comparisons[0].analysis.settings) | {
            "n_tests": computed.study.settings.n_tests
        }
        document["family"] = computed.study.family
        document["counts"] = {k: v for k, v in asdict(add_up(summaries)).items() if k.startswith("n_")}
        document["comparisons"] = [_named(asdict(summary)) for summary in summaries]
        if real := real_in_several(computed):
            document["real_in_several"] = {
                "at_least": real.at_least,
                "same_direction": real.direction is not None,
                "adafilter": real.by_adafilter,
                "n_tests": real.n_tests,
                "n_selected": real.features.size,
            }
    if fit:
        choices, fits = computed.study.local_fdr, {c: fit_of(c) for c in fittable(computed)}
        document["local_fdr"] = asdict(choices) | {"fits": [_about_fit(c.name, f, choices) for c, f in fits.items()]}
        notes += [note for one in fits.values() for note in one.notes]
        trusted = trusted and all(one.trusted for one in fits.values())
    document["notes"] = [_named(asdict(note), "comparison") for note in by_urgency(notes)]
    return json.dumps({"trusted": trusted, **document}, indent=2, ensure_ascii=False, allow_nan=False) + "\n", trusted


def _named(fields: dict[str, Any], key: str = "name") -> dict[str, Any]:
    return {key: fields.pop("group"), **fields}


def _about_input(computed: ComputedStudy, source: Input) -> dict[str, Any]:
    reading = computed.reading(source)
    columns = {role: None if index is None else reading.table.labels[index] for role, index in reading.columns.items()}
    choices = {name: value for name, value in asdict(reading.settled).items() if name not in columns}
    return {
        "file": source.file.name,
        "name": computed.name_of(source, None),
        "null": source.null and source.null.name,
        "sheet": reading.table.options.sheet,
        "columns": columns,
        **choices,
    }


def _about_fit(name: str | None, fit: MixtureFit, choices: LocalFdrChoices) -> dict[str, Any]:
    numbers = {field: getattr(fit, field) for field in ("statistic", "n_tests", "pi0", "center", "scale", "trusted")}
    return {"name": name, "n_selected": fit.count_below(choices.threshold), **numbers}
