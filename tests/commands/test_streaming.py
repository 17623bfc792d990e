import gzip
import re

import numpy as np
import pandas as pd
import pytest

from fdr_core import Settings, adjust
from fdr_core.adjustment.methods import METHODS
from fdr_core.errors import RefusalError
from fdr_core.pi0.estimators import ESTIMATORS
from fdr_core.simulation.faults import SHAPES
from fdr_core.simulation.scenario import Scenario
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files import blocks
from fdr_explorer.files.options import FileOptions
from fdr_explorer.study import stream
from fdr_explorer.study.definition import Stream
from fdr_explorer.study.saved import save_study
from tests.command import fdr_explorer
from tests.samples import CASES, mixed, two_sided

NEED_EVERY_P = ("fndr", "meinshausen", "smooth", "lbe", "bernstein", "twilight")


@pytest.fixture(scope="module")
def scan(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("scan"), np.random.default_rng(4)
    p = np.where(rng.random(9000) < 0.1, rng.random(9000) ** 12, rng.random(9000).round(3) + 0.0005).clip(max=1)
    p[::97] = np.nan
    frame = pd.DataFrame({"snp": [f"rs{i}" for i in range(p.size)], "beta": rng.normal(size=p.size), "p": p})
    frame.to_csv(folder / "whole.csv", index=False)
    frame[:4000].to_csv(folder / "1.csv", index=False)
    (folder / "2.gz").write_bytes(gzip.compress(frame[4000:].to_csv(index=False, sep="\t").encode()))
    frame.to_parquet(folder / "whole.parquet")
    return folder


def assert_streams_exactly(streamed, whole):
    kept = [row for row in whole.rows if row["raw_p"] and float(row["raw_p"]) <= 0.05]
    assert sum(row["selected"] == "TRUE" for row in kept) > 100
    for got, want in zip(streamed.rows, kept, strict=True):
        unsure = set() if want["selected"] == "TRUE" else {name for name, cell in got.items() if not cell}
        assert unsure <= {"adjusted_p", "fdr", "q_value"}
        for name in want.keys() - unsure - {"snp", "selected"}:
            assert float(got[name]) == pytest.approx(float(want[name]), rel=1e-13), name
        assert (got["snp"], got["selected"]) == (want["snp"], want["selected"])


@pytest.mark.parametrize("method", [method.key for method in METHODS if not (method.adapt or method.uses_pi0)])
def test_streaming_gives_the_in_memory_results(scan, method, monkeypatch):
    monkeypatch.setattr(blocks, "_FIRST_BYTES", 9000)
    streamed = fdr_explorer("run", "--stream", scan / "1.csv", scan / "2.gz", "--method", method)
    assert_streams_exactly(streamed, fdr_explorer("run", scan / "whole.csv", "--method", method))


@pytest.mark.parametrize("pi0", [key for key in ESTIMATORS.keys if key not in NEED_EVERY_P])
def test_a_streamed_pi0_is_the_in_memory_one(scan, pi0, monkeypatch):
    monkeypatch.setattr(blocks, "_PARQUET_ROWS", 700)
    streamed, whole = (fdr_explorer("run", scan / "whole.parquet", "--pi0", pi0, *flag) for flag in (["--stream"], []))
    assert_streams_exactly(streamed, whole)


def test_a_stream_with_no_small_p_value_writes_only_a_header(scan):
    done = fdr_explorer("run", "--stream", scan / "1.csv", "--threshold", "1e-300")
    assert (done.status, done.rows, done.stdout[:16]) == (0, [], "snp,beta,p,raw_p")
    assert "0 of 3,958 tests" in done.stderr


@pytest.mark.parametrize("shape", SHAPES)
def test_a_stream_notes_the_same_faults(shape, tmp_path):
    file = tmp_path / "p.csv"
    pd.DataFrame({"p": SHAPES[shape].draw(Scenario(n_tests=3000, pi0=0.8), 0)[0]}).to_csv(file, index=False)
    streamed, whole = (fdr_explorer("run", file, *flag).stderr.splitlines() for flag in (["--stream"], []))
    assert streamed[1:] == whole


def test_a_stream_reads_padded_text_footnotes_and_a_first_file_without_values(tmp_path):
    (tmp_path / "1").write_text("  SNP    P\n  rs0   NA\n  rs9   NA\n")
    (tmp_path / "2").write_text("  SNP    P\n  rs1   0.001\n  rs2   0.2\n  rs3   0.03\n\nTotal  0.231\n")
    done = fdr_explorer("run", "--stream", tmp_path / "1", tmp_path / "2")
    assert [(row["SNP"], row["adjusted_p"]) for row in done.rows] == [("rs1", "0.003"), ("rs3", "0.045")]


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("untested.diff", []),
        ("zeros_for_missing.csv", []),
        ("rounded.csv", []),
        ("gwas.vcf", []),
        ("top_rows.csv", []),
        ("one_sided.txt", []),
        ("signed.csv", []),
        ("keep.csv", ["--keep", "baseMean>=10"]),
    ],
)
def test_a_stream_reads_a_file_as_a_run_in_memory_does(name, flags):
    streamed, whole = (fdr_explorer("run", CASES / name, *flags, *flag) for flag in (["--stream"], []))
    chosen = [
        [(row["raw_p"], row["z"]) for row in done.rows if row["selected"] == "TRUE"] for done in (streamed, whole)
    ]
    noted = [set(re.findall(r"note\[(\w+)", done.stderr)) for done in (streamed, whole)]
    assert (chosen[0], noted[0], streamed.stderr.splitlines()[2]) == (chosen[1], noted[1], whole.stderr.splitlines()[1])


@pytest.fixture(scope="module")
def low_counts(tmp_path_factory):
    """A table as DESeq2 writes it: the genes with low counts distort the histogram, and have no adjusted value."""
    rng, file = np.random.default_rng(2), tmp_path_factory.mktemp("counts") / "genes.csv"
    mean = np.exp(rng.normal(2, 2.5, 20_000))
    p = np.where(mean < 1, rng.uniform(0.93, 1, mean.size), two_sided(mixed(rng, mean.size)[0]))
    frame = pd.DataFrame({"baseMean": mean, "pvalue": p, "padj": adjust(np.where(mean < 1, np.nan, p))})
    frame.sort_values("baseMean", ascending=False).to_csv(file, index=False)
    return file


def notes_of(*arguments):
    return dict(re.findall(r"note\[(\w+)\]: (.*)", fdr_explorer("run", *arguments).stderr))


def test_a_stream_gives_the_notes_that_need_other_columns(low_counts, monkeypatch):
    monkeypatch.setattr(blocks, "_FIRST_BYTES", 30_000)
    streamed, whole = notes_of("--stream", low_counts), notes_of(low_counts)
    assert list(streamed) == list(whole) == ["low_information", "differs_from_input"]
    assert streamed["low_information"] == whole["low_information"]
    assert streamed["differs_from_input"].split(". It is")[0] == whole["differs_from_input"].split(". It is")[0]


def test_a_long_stream_finds_the_weak_rows_among_random_ones_and_states_no_count(low_counts, monkeypatch):
    monkeypatch.setattr(blocks, "_FIRST_BYTES", 30_000)
    monkeypatch.setattr(stream, "_DRAWN_BYTES", 200_000)
    assert notes_of("--stream", low_counts)["low_information"].startswith("The tests with “baseMean” under 1 ")


def test_a_stream_counts_the_dropped_rows_that_the_files_q_values_make_significant(tmp_path):
    p = np.append(np.linspace(1e-4, 0.1, 900), np.linspace(0.1, 1, 100))
    pd.DataFrame({"pvalue": p, "qvalue": 0.2 * adjust(p)}).to_csv(file := tmp_path / "q.csv", index=False)
    n_by_q = np.count_nonzero(0.2 * adjust(p) <= 0.05)
    assert n_by_q > np.count_nonzero(p <= 0.05)
    assert (
        f" {n_by_q:,} significant, and this analysis"
        in notes_of("--stream", file, "--n-tests", "1000")["differs_from_input"]
    )


def test_a_stream_cannot_be_saved_as_if_it_were_an_empty_file(low_counts):
    study = stream.streamed_study(Stream((low_counts,), 0.05, print), FileOptions(), ColumnChoices(), Settings())
    with pytest.raises(RefusalError, match="not held in memory"):
        save_study(study)


def test_a_column_that_is_a_little_stricter_than_any_method_does_not_make_a_stream_look_filtered(tmp_path):
    p = np.append(np.geomspace(1e-9, 1e-3, 40), np.linspace(0.002, 1, 960))
    strict = np.minimum(1, p * np.linspace(1300, 900, p.size) / np.arange(1, p.size + 1) ** 0.7)
    pd.DataFrame({"pvalue": p, "padj": np.maximum.accumulate(strict)}).to_csv(file := tmp_path / "a.csv", index=False)
    assert list(notes_of("--stream", file)) == list(notes_of(file)) == ["differs_from_input"]
