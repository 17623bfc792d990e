"""Notes on whether a list of p-values can be trusted."""

from fdr_core.checks.already_adjusted import adjusted_note
from fdr_core.checks.shape import all_small_note, few_values_note, filtered_note, shape_note, spike_note
from fdr_core.notes import Note, without_replaced
from fdr_core.pi0.sample import Sample

FEWEST_TESTS = 10


def check_p_values(sample: Sample, n_tests: int | None = None, known_raw: bool = False) -> tuple[Note, ...]:
    """The faults of a list. A stated total settles whether it is whole, and a partial one has no shape to judge."""
    notes = [all_small_note(sample) if n_tests is None else None]
    if sample.size >= FEWEST_TESTS:
        spike = spike_note(sample)
        notes += [filtered_note(sample) if n_tests is None else None]
        notes += [None if known_raw or spike else adjusted_note(sample)]
        if (n_tests or 0) <= sample.size:
            notes += [spike or few_values_note(sample) or shape_note(sample)]
    return without_replaced(notes)
