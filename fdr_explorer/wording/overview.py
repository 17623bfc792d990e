"""The overview table of several comparisons, and the sentences on the features that they share."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fdr_core.errors import RefusalError
from fdr_core.notes import counted, quoted
from fdr_core.references import BENJAMINI_HELLER, WANG
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.matching import Matched
from fdr_explorer.study.overlap import Intersection, RealInSeveral, SideBySide, real_in_several
from fdr_explorer.wording import significance
from fdr_explorer.wording.citing import Citations
from fdr_explorer.wording.verdict import brief_verdict

NO_DIFFERENCE = (
    "Being significant in one comparison and not in another is no evidence of a difference: the other may have just "
    "missed the threshold."
)
NEEDS_RELIABLE = "What is real in several comparisons cannot be told until all of them are reliable."


def overview_rows(computed: ComputedStudy) -> list[dict[str, Any]]:
    """A row for each comparison. Up and down are left out if none has a direction."""
    rows, title = [], computed.kind.capitalize()
    for comparison in computed.comparisons:
        result, decision = comparison.result, comparison.decision
        up, down = decision.counts.directions or (None, None)
        counts = {"Tests": result.n_tests, "Significant": result.n_selected, "Up": up, "Down": down}
        if decision.gene:
            genes = f"{computed.decision.gene}s"
            counts = {
                genes.capitalize(): decision.counts.n_units,
                f"Significant {genes}": decision.counts.n_found,
            } | counts
        about = {
            "Verdict": brief_verdict(result) if decision.trusted or decision.n_faulty else "Unreliable: faulty family",
            "p-value cutoff": None if decision.log10_cutoff is None else result.p_cut,
            "π0": result.pi0.value,
        }
        rows.append({title: comparison.name, **counts, **about})
    unsigned = all(row["Up"] is None for row in rows)
    return [{name: cell for name, cell in row.items() if not (unsigned and name in ("Up", "Down"))} for row in rows]


def about_matching(matched: Matched) -> str:
    n, in_all = len(matched.comparisons), matched.n_in_all
    where = "both" if n == 2 else f"all {n:,}"
    if in_all == matched.size:
        return f"All {counted(in_all, 'feature')} matched in {where}."
    sentence = f"Of {counted(matched.size, 'feature')}, {in_all:,} matched by name in {where}"
    sentence += "." if n == 2 else f", and {matched.n_in_several:,} in at least two."
    if matched.n_ambiguous:
        example = f", such as {quoted(matched.ambiguous_example)}" if matched.ambiguous_example else ""
        rows = counted(matched.n_ambiguous, "row has", "rows have")
        sentence += f" {rows} an empty or repeated name{example}; each stands alone, and is never merged."
    return sentence


def members_of(intersection: Intersection, names: Sequence[str], most: int = 4) -> str:
    """Name the comparisons of an intersection, as in "Only A and B" or "All 4"."""
    chosen = [names[member] for member in intersection.members]
    if len(chosen) == len(names):
        return "Both" if len(names) == 2 else f"All {len(names):,}"
    if len(chosen) > most:
        return f"Only {', '.join(chosen[:most])} and {len(chosen) - most:,} more"
    return f"Only {' and '.join(chosen)}"


def about_overlap(both: SideBySide) -> str:
    """How many features are significant in several comparisons, and which ways those go."""
    n_anywhere, n_shared = sum(one.features.size for one in both.intersections), both.in_several.size
    sentence = (
        f"Of the {counted(n_anywhere, 'feature')} that {'is' if n_anywhere == 1 else 'are'} significant anywhere, "
        f"{counted(n_shared, 'is', 'are')} significant in more than one comparison."
    )
    up, down, opposite = (features.size for features in both.by_direction(both.in_several).values())
    if not up + down + opposite:
        return sentence
    n_unknown = n_shared - up - down - opposite
    unknown = f" For {n_unknown:,}, a direction is not known." if n_unknown else ""
    return (
        f"{sentence} Of those, {counted(up, 'goes', 'go')} only up, {down:,} only down, and {opposite:,} in opposite "
        f"directions.{unknown}"
    )


def _where(real: RealInSeveral) -> str:
    r, n = real.at_least, real.n_comparisons
    return ("both" if n == 2 else f"all {n:,}") if r == n else f"at least {r:,} of the {n:,}"


def _up_and_down(real: RealInSeveral) -> str:
    return " and ".join(f"{features.size:,} {way}" for way, features in real.by_direction().items())


def conjunction_headline(real: RealInSeveral) -> str:
    if np.isnan(real.p).all():
        return f"No feature was tested in {_where(real)} comparisons."
    count = real.features.size
    same = "" if real.direction is None else ", in the same direction" + (f": {_up_and_down(real)}" if count else "")
    return f"{counted(count, 'feature is', 'features are')} shown to be real in {_where(real)} comparisons{same}."


def _of_raw(computed: ComputedStudy) -> str:
    is_changed = computed.decision.is_weighted or computed.decision.minimum
    return " of the raw p-values, without weights or a minimum effect" if is_changed else ""


def about_conjunction(computed: ComputedStudy, real: RealInSeveral) -> str:
    """Describe the partial conjunction test, the error rate that it controls, and any choice that it had to ignore."""
    question, settings = real.question, real.question.settings
    procedure = f"AdaFilter ({WANG.short})" if real.by_adafilter else real.method.label
    sentences = [
        f"This is a partial conjunction test ({BENJAMINI_HELLER.short}){_of_raw(computed)}, adjusted by {procedure}, "
        f"so {significance.promise(real.method, settings.threshold, 'these features')}"
        f"{', provided that the comparisons share no samples' if real.by_adafilter else ''}."
    ]
    if settings.alternative != "two-sided":
        sentences.append("The tests are one-sided, so every finding is in the direction that they test.")
    elif real.direction is None and real.at_least > 1:
        lacking = "Not every comparison gives its tests a direction, so their" if question.same_direction else "Their"
        sentences.append(f"{lacking} effects may go in opposite directions.")
    if question.separate_samples and not real.by_adafilter and real.at_least > 1:
        sentences.append(f"AdaFilter was not used, since it does not control what {real.method.label} controls.")
    return " ".join(sentences)


def conjunction_sentences(computed: ComputedStudy, real: RealInSeveral) -> list[str]:
    """All that the terminal, a report and a workbook say of the features that are real in several comparisons."""
    if not computed.decision.trusted:
        return [NEEDS_RELIABLE]
    return [conjunction_headline(real), about_conjunction(computed, real), *(note.text for note in real.notes)]


def conjunction_methods(computed: ComputedStudy, cite: Citations) -> Iterator[str]:
    """The methods paragraph's sentences on what is real in several comparisons, if the user has asked for that."""
    try:
        if (real := real_in_several(computed)) is None:
            return
    except RefusalError as refusal:
        yield f"[What is real in several comparisons could not be tested: {refusal}]"
        return
    if np.isnan(real.p).all():
        yield f"[{conjunction_headline(real)} Check that the comparisons name their features alike.]"
        return
    same, method, threshold = real.direction is not None, real.method, real.question.settings.threshold
    effect = "an effect in the same direction" if same else "an effect"
    yield (
        f"Each feature was tested for {effect} in {_where(real)} comparisons by a "
        f"Bonferroni partial conjunction test{_of_raw(computed)} {cite(BENJAMINI_HELLER)}."
    )
    if same:
        yield "That test was applied to the one-sided p-values for each direction, and the smaller result was doubled."
    procedure = (
        f"AdaFilter {cite(WANG)}, as the comparisons shared no samples,"
        if real.by_adafilter
        else f"the {method.label} procedure"
    )
    count = real.features.size
    ways = f" ({_up_and_down(real)})" if same and count else ""
    n_listed, rate = np.count_nonzero(~np.isnan(real.p)), significance.rate(method)
    among = f", as the best of {real.n_tests:,}," if real.n_tests > n_listed and not real.by_adafilter else ""
    aim = f"to control the {rate} at" if computed.decision.trusted else "at a nominal level of"
    yield (
        f"These {n_listed:,} p-values{among} were adjusted by {procedure} {aim} {threshold:g}, and "
        f"{counted(count, 'feature was', 'features were')} significant{ways}."
    )
    if real.notes:
        yield "[Check that the comparisons share no samples: even their weak features are correlated.]"
