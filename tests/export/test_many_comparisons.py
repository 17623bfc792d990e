"""The work per comparison does not grow with their number. The benchmark `growth` has the times."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest

from fdr_core.analysis.group_result import ChosenTests
from fdr_explorer.columns.reading import Reading
from fdr_explorer.export import delimited, xlsx
from fdr_explorer.study.computed import ComputedStudy
from tests.command import fdr_explorer

N_GENES = 300


def stack(n_groups):
    """A table that is sorted by gene, so that every run of rows mixes all the groups."""
    rng, size = np.random.default_rng(0), n_groups * N_GENES
    genes, groups = np.divmod(np.arange(size), n_groups)
    columns = {"log2FC": rng.normal(size=size).round(3), "p": rng.random(size) ** 3}
    return pd.DataFrame({"gene": [f"g{i}" for i in genes], "set": [f"c{i}" for i in groups], **columns})


def run(table, *flags):
    done = fdr_explorer("run", "-", "--group", "set", *flags, stdin=table.to_csv(index=False).encode())
    assert done.status == 0, done.stderr
    return done


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    for writer in (delimited, xlsx):
        monkeypatch.setattr(writer, "BLOCK_CELLS", 2000)


@pytest.mark.parametrize("flags", [[], ["--wide"], ["--wide", "-o", "out.xlsx"]])
def test_ten_times_the_groups_are_computed_in_ten_times_the_calls(flags):
    counts = []
    for n_groups in (3, 30):
        with mock.patch.object(ChosenTests, "columns", autospec=True, side_effect=ChosenTests.columns) as spy:
            run(stack(n_groups), *flags)
        counts.append(spy.call_count)
    assert 0 < counts[1] <= 10 * counts[0]


def test_the_effects_are_read_once_for_all_groups():
    with mock.patch.object(Reading, "read_effects", autospec=True, side_effect=Reading.read_effects) as spy:
        run(stack(30), "--min-effect", "0.5")
    assert 0 < spy.call_count < 5


def test_the_study_without_weights_is_set_up_once_for_all_groups():
    table = stack(30).assign(prior=lambda table: 1 + table.index % 7)
    with mock.patch.object(ComputedStudy, "__init__", autospec=True, side_effect=ComputedStudy.__init__) as spy:
        assert "In all, the weights gain" in run(table, "--weights", "prior").stderr
    assert spy.call_count < 5


def test_each_value_lands_in_its_row_and_column_across_batches():
    table = stack(30)
    expected = table.groupby("set")["p"].rank().astype(int).astype(str)
    assert [row["rank"] for row in run(table).rows] == expected.tolist()
    wide = {row["feature"]: row for row in run(table, "--wide").rows}
    found = [(float(wide[gene][f"{name}_p"]), wide[gene][f"{name}_rank"]) for gene, name in table.to_numpy()[:, :2]]
    assert found == list(zip(table["p"], expected, strict=True))
