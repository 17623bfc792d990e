"""Notes on whether a list of p-values can be trusted."""

from fdr_core.arrays import Floats
from fdr_core.checks.already_adjusted import adjusted_note
from fdr_core.checks.inflation import inflated_note
from fdr_core.checks.shape import all_small_note, few_values_note, filtered_note, shape_note, spike_note
from fdr_core.notes import Note
from fdr_core.pi0.sample import Sample

FEWEST_TESTS = 10

BENT_CODES = frozenset({"u_shaped", "conservative", "discrete", "low_information"})
"""The notes under which an estimate of π0 cannot be trusted."""
SHAPE_CODES = frozenset({"u_shaped", "conservative", "discrete", "inflated", "all_small"})
"""The notes that mean nothing for part of a list."""


def check_p_values(sample: Sample, n_tests: int | None = None, known_raw: bool = False) -> tuple[Note, ...]:
    """The faults of a list. A stated total settles whether it is whole, and a partial one has no shape to judge."""
    notes: tuple[Note | None, ...] = ()
    if sample.size >= FEWEST_TESTS:
        spike = spike_note(sample)
        notes = (
            filtered_note(sample) if n_tests is None else None,
            None if known_raw or spike else adjusted_note(sample),
        )
        if not any(notes) and (n_tests or 0) <= sample.size:
            notes = (spike or few_values_note(sample) or shape_note(sample),)
    if not any(notes) and n_tests is None:
        notes = (all_small_note(sample),)
    return tuple(note for note in notes if note)


def check_list(sample: Sample, smallest: Floats, n_tests: int | None, known_raw: bool) -> tuple[Note, ...]:
    """The faults, and for a whole raw list its inflation. `smallest` holds at least the p-values up to 0.05."""
    faults = check_p_values(sample, n_tests, known_raw)
    if (n_tests or 0) > sample.size or any(note.severity == "critical" for note in faults):
        return faults
    return (*faults, note) if (note := inflated_note(sample, smallest)) else faults
