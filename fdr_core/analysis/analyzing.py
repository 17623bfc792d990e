"""`analyze` and its steps: check the p-values, estimate π0, adjust, and collect the notes."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fdr_core.adjustment.methods import METHODS
from fdr_core.analysis.adjusted import Adjustment
from fdr_core.analysis.aggregation import aggregate_tests, aggregation_notes, check_can_aggregate
from fdr_core.analysis.group_result import GroupResult
from fdr_core.analysis.prepared import Companions, GeneLabels, Prepared, negative_signs, prepare
from fdr_core.analysis.ranking import rank_tests
from fdr_core.analysis.result import Analysis
from fdr_core.analysis.settings import Settings
from fdr_core.analysis.sizes import size_notes
from fdr_core.analysis.sorted_p import SortedPValues
from fdr_core.arrays import Floats
from fdr_core.caching import cached
from fdr_core.checks import check_p_values
from fdr_core.checks.association import follows_errors, is_overall_spread
from fdr_core.checks.inflation import inflated_note, inflation_of, n_significant
from fdr_core.checks.precision import ZEROS_ADVICE, few_permutations_note, step_of
from fdr_core.declarations import declared, keywords_of, same_as
from fdr_core.notes import Affects, Note, affecting, by_urgency, counted, merged
from fdr_core.pi0.sample import Pi0Estimate, Sample
from fdr_core.weights.weight_notes import spread_note, unused_blocks_note


@dataclass(frozen=True, eq=False)
class _Arguments(Settings):
    """The arguments of `analyze`: the settings, and the data, which has an entry per test."""

    values: ArrayLike
    _: KW_ONLY
    pi0: float | str | Pi0Estimate = same_as(Settings, "pi0")  # type: ignore[assignment]
    sign: ArrayLike | None = None
    groups: ArrayLike | None = None
    weights: ArrayLike | None = None
    covariate: ArrayLike | None = None
    blocks: ArrayLike | None = None
    effect: ArrayLike | None = None
    se: ArrayLike | None = None
    aggregate: ArrayLike | None = None


@keywords_of(_Arguments)
def analyze(values: ArrayLike, **keywords: Any) -> Analysis:
    """Adjust p-values, find the significant tests, estimate each test's FDR, and check the list for faults.

    Parameters
    ----------
    values
        One number per test. A missing one keeps its row and is not counted.
    sign
        Signed effects, which give two-sided z-values their direction.
    groups
        A label per test. Each group is analysed as its own family.
    weights, covariate
        Weights that were fixed without these results; or a number or label per test, such as the mean count, to
        learn them from. It must be independent of the p-value where there is no effect.
    blocks
        A label per test, such as its chromosome, that correlated tests share. With a `covariate`, each block's weights
        are then learnt from other blocks only.
    effect, se
        Signed effects, a ratio as its log2, and their standard errors. Errors that are missing, or that do not
        reproduce the p-values, are derived from those. The effects also serve as `sign`.
    aggregate
        A gene for each transcript, exon, peptide or SNP. The error rate is then controlled over the genes, and the
        significant tests are picked within the significant genes. A test without a label is a gene of its own.
    **settings
        Any field of `Settings`, such as `method`, `threshold` or `pi0`, which also takes what `estimate_pi0` returns.

    Returns
    -------
    An `Analysis`: ``.to_frame()`` has a row per value, ``.summary`` the counts, and ``.notes`` the faults.

    References
    ----------
    Benjamini and Hochberg (1995), Journal of the Royal Statistical Society B 57, 289-300.
    Murray and Blume (2021), F1000Research 10, 441.

    Examples
    --------
    Table 1 of Murray and Blume. At 0.07 four features are significant, but the FDR estimates of
    two of them exceed 0.07.

    >>> result = analyze([0.005, 0.049, 0.05, 0.051, 0.7], threshold=0.07)
    >>> result.summary.n_selected, result.summary.n_fdr_above_threshold
    (4, 2)
    >>> result.to_frame()["fdr"].round(2).tolist()
    [0.02, 0.12, 0.08, 0.06, 0.7]
    """
    given = _Arguments(values, **keywords)
    settings = Settings(**{name: getattr(given, name) for name in declared(Settings)})
    beside = given.weights, given.covariate, given.blocks, given.effect, given.se
    companions = Companions.checked(values, *beside) if any(other is not None for other in beside) else Companions()
    if given.aggregate is not None:
        companions = replace(companions, genes=GeneLabels.checked(given.aggregate, values))
    prepared = prepare(
        values,
        scale=settings.scale,
        alternative=settings.alternative,
        companions=companions,
        negative=negative_signs(given.effect if given.sign is None else given.sign, values),
        groups=given.groups,
    )
    notes = (unused_blocks_note(),) if given.blocks is not None and given.covariate is None else ()
    if given.effect is not None and _weighs_by_spread(prepared):
        notes = (spread_note("The covariate rises with the standard errors, so it seems to be"),)
    return analyze_prepared(prepared, settings, lambda raw: Circumstances(notes=notes))


def _weighs_by_spread(prepared: Prepared) -> bool:
    """Whether the covariate is a measure of spread on which the null p-values depend, as the effects show."""
    covariate, raw = prepared.companions.covariate, max(prepared.by_group, key=lambda raw: raw.size)
    if covariate is None or covariate.labels is not None:
        return False
    some, (effects, errors, _) = slice(None, None, 1 + raw.size // 2000), prepared.companions.read_effects()
    rows, p = raw.rows[some], raw.p[some]
    values, effects, errors = covariate.values[rows], effects[rows], None if errors is None else errors[rows]
    return follows_errors(values, effects, p) and not is_overall_spread(values, effects, p, errors)


@dataclass(frozen=True, kw_only=True)
class Circumstances:
    """What is known of a group besides its p-values, such as from the other columns of its file."""

    notes: tuple[Note, ...] = ()
    """They take the place of any note with the same code that the p-values would get."""
    known_raw: bool = False
    n_tests: int | None = None
    """The group's total number of tests, which is used if the settings give none."""
    is_whole: bool = False
    """Whether no test can have been left out, as in a full matrix."""
    is_checked: bool = False
    """Whether `notes` already hold the faults of the p-values, because a stream has checked all of them."""


def analyze_prepared(
    prepared: Prepared,
    settings: Settings,
    circumstances: Callable[[SortedPValues], Circumstances] = lambda raw: Circumstances(),
    n_left_out: int = 0,
) -> Analysis:
    """Analyse each group as its own family. `n_left_out` rows without a p-value already have a note that says why."""
    if prepared.scale == "z" and prepared.alternative != settings.alternative:
        raise ValueError("These z-values were converted for another alternative. Prepare them again.")
    settings = replace(settings, scale=prepared.scale)
    results = tuple(_analyze_group(prepared, f, settings, circumstances(f)) for f in prepared.by_group)
    found = (note for result in results for note in result.notes)
    cells = (*missing_note(prepared.n_missing - n_left_out), *_zeros_note(prepared))
    return Analysis(prepared, settings, results, by_urgency((*found, *cells)))


@cached
def faults_of(raw: SortedPValues, n_tests: int | None, known_raw: bool) -> tuple[Note, ...]:
    """The notes on what the p-values themselves show to be wrong with them."""
    return check_p_values(raw.sample, n_tests, known_raw)


def _analyze_group(prepared: Prepared, raw: SortedPValues, settings: Settings, known: Circumstances) -> GroupResult:
    if settings.n_tests is None and known.n_tests is not None:
        settings = replace(settings, n_tests=known.n_tests)
    total = settings.n_tests or (raw.size if known.is_whole else None)
    faults: tuple[Note, ...] = ()
    if not known.is_checked:
        faults = (*faults_of(raw, total, known.known_raw), *inflation_notes(raw.sample, raw.p, settings))
    filtered = any(note.code == "filtered" for note in (*known.notes, *faults))
    check_can_aggregate(prepared, raw.size, settings)
    ranking = rank_tests(prepared, raw, settings)
    aggregation = aggregate_tests(prepared, raw, ranking, settings.method)
    pi0 = ranking.tests.pi0(settings.pi0, settings.tuning, settings.n_tests, filtered)
    others = (
        *pi0_notes(pi0, settings, merged(known.notes, faults)),
        *(ranking.weighting.notes if ranking.weighting else ()),
        *size_notes(prepared, raw, settings),
        *aggregation_notes(aggregation),
    )
    found = merged(faults, others)
    result = GroupResult(
        group=raw.label,
        size=raw.size,
        n_listed=raw.size,
        n_tests=settings.n_tests or raw.size,
        prepared=prepared,
        raw=raw,
        weighting=ranking.weighting,
        settings=settings,
        pi0=pi0,
        ranking=ranking,
        aggregation=aggregation,
        adjustment=Adjustment.run(ranking.tests, settings, pi0.value),
        notes=by_urgency(merged(known.notes, (replace(note, group=raw.label) for note in found))),
    )
    # Tests that tie for the first place are rare, and only they need their significance to be worked out here.
    if raw.size > 1 and raw.p[0] == raw.p[1] and result.cuts_by_p and not result.n_selected:
        note = few_permutations_note(raw.p, result.n_tests, settings.threshold, result.method.controls == "FDR")
        return replace(result, notes=by_urgency((*result.notes, replace(note, group=raw.label)))) if note else result
    return result


def looks_filtered(result: GroupResult) -> bool:
    """Whether the list seems to lack its large p-values, so that π0 cannot be estimated from it."""
    return any(note.code == "filtered" for note in result.notes)


def inflation_notes(sample: Sample, smallest: Floats, settings: Settings) -> Iterator[Note]:
    """Yield a note if the list is complete and its p-values are inflated (too small throughout).

    `smallest` holds its ascending p-values, at least up to the threshold.
    """
    if (settings.n_tests or 0) > sample.size or not (factor := inflation_of(sample)):
        return
    usual, widened = (n_significant(smallest, sample.size, settings.threshold, by) for by in (1.0, factor))
    pi0 = "the estimate of π0" if isinstance(settings.pi0, str) else "a π0 under 1"
    in_use = ([pi0] if settings.pi0 != 1 else []) + (["the shrinkage"] if settings.shrink else [])
    advice = "A batch effect or population structure would make the adjusted p-values too small as well."
    if in_use:
        advice = f"Here {' and '.join(in_use)} {'take' if in_use[1:] else 'takes'} it for real effects."
    counted_are = f"that Benjamini-Hochberg finds significant at {settings.threshold:g}"
    yield inflated_note(factor, counted_are, (usual, widened), advice, rests_on_it=bool(in_use))


def pi0_notes(pi0: Pi0Estimate, settings: Settings, faults: Iterable[Note]) -> Iterator[Note]:
    """The notes on the estimate of π0, and on the use that the method makes of it."""
    yield from pi0.notes
    if not METHODS[settings.method].uses_pi0:
        return
    if settings.pi0 == 1:
        seen = "At π0 = 1 the q-values are the adjusted p-values of Benjamini-Hochberg."
        yield Note.of("pi0_unused", seen, "Choose an estimator of π0 to gain from them.")
    elif pi0.method != "fixed" and pi0.value < 1 and affecting(Affects.HISTOGRAM, faults):
        seen = "This result rests on an estimate of π0 from a distorted histogram, so the FDR may not be controlled."
        yield Note.of("shaky_pi0", seen, "Remove the cause of the distortion, or use Benjamini-Hochberg.")


def missing_note(n_missing: int) -> Iterator[Note]:
    if n_missing > 0:
        seen = f"{counted(n_missing, 'row has', 'rows have')} no p-value."
        yield Note.of("missing", seen, "Such rows stay in the table and do not count as tests.")


@cached
def _rounding_step(raw: SortedPValues) -> float | None:
    return step_of(raw.p)


def _zeros_note(prepared: Prepared) -> Iterator[Note]:
    counts = [int(np.isneginf(raw.exact_log10).sum()) for raw in prepared.by_group]
    if not any(counts):
        return
    raw, seen = prepared.by_group[int(np.argmax(counts))], counted(sum(counts), "p-value is", "p-values are")
    if step := _rounding_step(raw):
        seen += f" 0 in a list with steps of {step:.3g}. A 0 is always significant, so these may well be false."
        yield Note.of("zeros", seen, ZEROS_ADVICE, severity="warning")
    else:
        seen += " exactly 0, and so always significant. That is harmless if they were too small to compute."
        yield Note.of("zeros", seen, "If 0 stands for a missing value, empty those cells.")
