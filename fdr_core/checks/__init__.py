"""Notes on whether a list of p-values can be trusted."""

from fdr_core.checks.already_adjusted import ADJUSTED_ADVICE, adjusted_note
from fdr_core.checks.association import (
    adjusts,
    agreement_at_equal,
    counts_hits,
    follows_errors,
    follows_p,
    is_overall_spread,
    rank_correlation,
    separation,
    sign_agreement,
    tail_of,
    tracking,
    tracking_on_both_sides,
)
from fdr_core.checks.inflation import inflation_factor, n_significant, shown_factor
from fdr_core.checks.information import LowInformation, low_information
from fdr_core.checks.own_column import Audit, Recipe, as_yekutieli, audit, compared_positions
from fdr_core.checks.precision import ZEROS_ADVICE, rounding_of, step_of
from fdr_core.checks.shape import (
    FILTERED_ADVICE,
    all_small_note,
    few_values_note,
    filtered_note,
    shape_note,
    spike_note,
)
from fdr_core.notes import Note, without_replaced
from fdr_core.pi0.sample import Sample

FEWEST_TESTS = 10


def check_p_values(sample: Sample, n_tests: int | None = None, known_raw: bool = False) -> tuple[Note, ...]:
    """Check a list of p-values, and return a note for each fault.

    If `n_tests` is given, the checks for a filtered list are skipped. If it shows that the list is partial, so are the
    checks of the histogram's shape.
    """
    notes = [all_small_note(sample) if n_tests is None else None]
    if sample.size >= FEWEST_TESTS:
        spike = spike_note(sample)
        notes += [filtered_note(sample) if n_tests is None else None]
        notes += [None if known_raw or spike else adjusted_note(sample)]
        if (n_tests or 0) <= sample.size:
            notes += [spike or few_values_note(sample) or shape_note(sample)]
    return without_replaced(notes)
