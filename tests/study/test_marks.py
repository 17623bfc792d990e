from dataclasses import replace

import pytest

from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.study.choices import Marks
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Study
from fdr_explorer.study.saved import open_study, save_study
from fdr_explorer.study.splitting import split_all
from tests.containers import rewritten
from tests.samples import DATA


def results_of(name):
    return ComputedStudy(Study.of_file(name, (DATA / "cases" / name).read_bytes()))


def with_marks(computed, *rows):
    source = computed.study.inputs[0]
    marked = replace(source, marks=Marks.of(computed.table(source), rows))
    return ComputedStudy(computed.study.with_input(source, marked), computed.memo)


def marked(computed):
    return [comparison.marked for comparison in computed.comparisons]


def test_a_mark_computes_nothing_again():
    computed = results_of("KO_vs_WT.csv")
    before = computed.group_results[0]
    assert with_marks(computed, 3).group_results[0] is before


@pytest.mark.parametrize("name", ["sheet_each.xlsx", "blocks.xlsx", "side_by_side.csv", "stacked.csv"])
def test_marks_are_saved_with_their_own_comparison(name):
    computed = with_marks(ComputedStudy(split_all(results_of(name))), 7, 0)
    first, *others = marked(ComputedStudy(open_study(save_study(computed.as_read()), Limits())))
    assert (first, set(others)) == ((7, 0), {()})


def test_marks_never_pass_to_the_rows_of_another_table():
    assert set(marked(ComputedStudy(split_all(with_marks(results_of("blocks.xlsx"), 2))))) == {()}
    study = with_marks(ComputedStudy(split_all(results_of("sheet_each.xlsx"))), 2).study
    first, second, *_ = study.inputs
    assert marked(ComputedStudy(Study(inputs=(replace(first, options=second.options),)))) == [()]


@pytest.mark.parametrize("row", [b"300", b"-1", b"1.5", b'"a"'])
def test_a_saved_mark_that_is_no_row_is_damage(row):
    saved = save_study(with_marks(results_of("KO_vs_WT.csv"), 123).study)
    damaged = rewritten(saved, "fdr-explorer.json", lambda text: text.replace(b" 123\n", row))
    with pytest.raises(TableError, match="damaged"):
        open_study(damaged, Limits())
