import io
import json
import runpy
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

from fdr_explorer.cli import cli
from tests.command import fdr_explorer
from tests.released import RELEASED, recorded
from tests.released.looks import fields_of, sheets_of

FLAGS, TABLES, OUTPUTS = recorded("flags"), recorded("tables"), recorded("outputs")
CORRECTED = {"local-fdr study.csv --density twilight": 0.1}
"""Calls whose numbers were wrong, with how far they may differ. The search of twilight stopped too early."""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(RELEASED, tmp_path / "files"))
    return tmp_path / "files"


@pytest.mark.parametrize("name", FLAGS)
def test_every_flag_remains(name):
    command = cli.commands[name] if name else cli
    now = {
        flag: bool(option.is_flag) for option in command.params if hasattr(option, "is_flag") for flag in option.opts
    }
    assert FLAGS[name].items() <= now.items()


@pytest.mark.parametrize("call", TABLES)
def test_a_call_gives_the_table_that_it_gave(call, folder):
    """Also from each saved analysis. Weighting by the row number makes a sum notice a changed order."""
    done, want = fdr_explorer(*call.split()), TABLES[call]
    table = pd.read_csv(io.StringIO(done.stdout))
    assert (done.status, list(table), len(table)) == (0, want["header"], want["rows"])
    sums = {name: np.nansum(table[name].astype(float) * np.arange(1, len(table) + 1)) for name in want["sums"]}
    assert sums == pytest.approx(want["sums"], rel=CORRECTED.get(call, 1e-6))


@pytest.mark.parametrize(
    ("release", "table", "printed"),
    [
        (".", "study_fdr.csv", "of 498 selected"),
        ("b29dbe9", "all_comparisons_fdr.csv", "of 300 selected"),
        ("8d6efa1", "transcripts_fdr.csv", "of 191 genes"),
    ],
)
def test_the_scripts_that_a_release_wrote_still_run(release, table, printed, folder, capsys, monkeypatch):
    monkeypatch.chdir(folder := folder / release)
    runpy.run_path("script.py.txt")
    by_python = (folder / table).read_bytes()
    assert printed in capsys.readouterr().out
    (folder / table).unlink()
    assert fdr_explorer(*shlex.split((folder / "script.sh").read_text())[1:]).status == 0
    assert (folder / table).read_bytes() == by_python


@pytest.mark.parametrize("call", OUTPUTS)
def test_a_workbook_keeps_its_sheets_and_headers_and_a_summary_its_fields(call, folder):
    assert fdr_explorer(*call.split(), "-o", "out.xlsx", "--summary", "out.json").status == 0
    sheets, fields = OUTPUTS[call]["sheets"], OUTPUTS[call]["summary"]
    assert sheets_of("out.xlsx")[: len(sheets)] == sheets
    assert set(fields) <= set(fields_of(json.loads((folder / "out.json").read_bytes())))


def test_every_ending_is_still_written(folder):
    documents = [f"out.{ending}" for ending in ("html", "txt", "bib", "py", "sh", "R", "fdrx")]
    fdr_explorer("report", "study.csv", *(word for name in documents for word in ("-o", name)))
    tables = [f"out.{ending}" for ending in ("csv", "tsv", "xlsx", "parquet")]
    for name in tables:
        fdr_explorer("run", "study.csv", "--output", name)
    assert all((folder / name).stat().st_size > 100 for name in documents + tables)


def test_notes_and_exit_statuses():
    cut = fdr_explorer("run", "-", stdin="\n".join(map(str, np.linspace(0.001, 0.05, 100))).encode())
    assert (cut.status, "\nnote[filtered]: " in cut.stderr) == (0, True)
    assert fdr_explorer("run", "-", stdin=b"p\n0.1\n7\n").status == 2
