import operator
import pickle
import weakref
from dataclasses import replace
from unittest import mock

import pytest

from fdr_core import Settings
from fdr_explorer.study import computed as stages
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.coordinates import effect_against_p
from fdr_explorer.study.definition import Input, InputFile, Study
from fdr_explorer.study.local_fdr import fit_of
from fdr_explorer.study.memo import Memo
from tests.released import RELEASED
from tests.samples import expression_table

STUDY = Study.of_file("study.csv", (RELEASED / "study.csv").read_bytes())


def test_a_changed_choice_recomputes_only_what_depends_on_it():
    memo, (source,) = Memo(), STUDY.inputs
    first = ComputedStudy(STUDY, memo)
    table, tests = first.table(source), first.sorted_tests(source)
    other = ComputedStudy(replace(STUDY, settings=Settings(method="holm")), memo)
    assert (other.sorted_tests(source) is tests, other.group_results[0].method.key) == (True, "holm")
    grouped = ComputedStudy(STUDY.with_input(source, source.with_roles(group="tissue")), memo)
    assert [comparison.name for comparison in grouped.comparisons] == ["liver", "brain"]
    assert grouped.comparisons[0].reading.table is table


@pytest.mark.parametrize("roles", [{}, {"weights": "baseMean"}])
def test_a_new_threshold_neither_pools_nor_fits_nor_places_the_points_again(roles):
    table = expression_table(400).assign(half=["a", "b"] * 200)
    study, memo = Study.of_file("genes.csv", table.to_csv(index=False).encode()), Memo()
    study = replace(study.with_input(study.inputs[0], study.inputs[0].with_roles(group="half", **roles)), family="all")

    def slow_parts(**changes):
        comparison = ComputedStudy(replace(study, **changes), memo).comparisons[0]
        return comparison.result.adjustment.tests, fit_of(comparison), effect_against_p(comparison), comparison.result

    first = slow_parts()
    assert list(map(operator.is_, first, slow_parts(at_least=1))) == [True] * 4
    assert list(map(operator.is_, first, slow_parts(settings=Settings(threshold=0.1)))) == [True, True, True, False]
    assert slow_parts(local_fdr=LocalFdrChoices(density="kernel"))[1] is not first[1]


def test_results_can_be_pickled_with_all_that_they_have_computed():
    computed = ComputedStudy(replace(STUDY, settings=Settings(pi0="smoother", method="holm")))
    frame, fit = computed.comparisons[0].analysis.to_frame(), fit_of(computed.comparisons[0])
    again = pickle.loads(pickle.dumps(computed))
    assert again.comparisons[0].analysis.to_frame().equals(frame)
    assert (fit_of(again.comparisons[0]).pi0, again.notes) == (fit.pi0, computed.notes)


def test_a_fit_shares_the_reading_of_the_analysis():
    with mock.patch.object(stages, "interpret", wraps=stages.interpret) as interpret:
        (comparison,) = ComputedStudy(replace(STUDY, local_fdr=LocalFdrChoices(from_p=True))).comparisons
        assert comparison.result.n_tests == fit_of(comparison).n_tests == 498
    assert interpret.call_count == 1


def test_inputs_with_the_same_choices_keep_their_own_results():
    files = [InputFile("same.csv", data) for data in (b"p\n0.001\n", b"p\n0.9\n")]
    computed = ComputedStudy(Study(inputs=tuple(map(Input, files))))
    assert [comparison.result.n_selected for comparison in computed.comparisons] == [1, 0]


def test_what_an_input_held_is_let_go_with_it():
    memo = Memo()
    table = weakref.ref(ComputedStudy(STUDY, memo).table(STUDY.inputs[0]))
    assert table() is not None
    ComputedStudy(Study.of_file("other.csv", b"0.5"), memo)
    assert table() is None


@pytest.mark.parametrize(
    ("name", "stem"), [("../../a b.csv.gz", "a_b"), ("C:\\x\\..", "results"), ('-"\n.txt', "results")]
)
def test_download_names_are_safe(name, stem):
    assert Study.of_file(name, b"").output_name(".csv") == f"{stem}.csv"
