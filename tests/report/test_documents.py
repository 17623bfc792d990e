import csv
import io
import os
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.command import fdr_explorer
from tests.released import RELEASED

COLUMN = "-p \"raw\" 'x'\n$(touch pwned) `id` \\ ''' \"\"\""
FLAGS = [
    "--column",
    COLUMN,
    "--group",
    "set",
    "--method",
    "by",
    "--pi0",
    "jiang",
    "--bins",
    "7",
    "--n-tests",
    "500",
    "--ties",
    "random",
    "--seed",
    "3",
]


@pytest.fixture
def exported(tmp_path, monkeypatch):
    """A folder with an awkward input and its documents; and the table that they must reproduce."""
    monkeypatch.chdir(tmp_path)
    rng, out = np.random.default_rng(0), io.StringIO()
    rows = (
        [f"</script><img src=x>{i}", ["1.1", "1.10", "NA", ""][i % 4], round(rng.random() ** 9, 7), 0.5]
        for i in range(300)
    )
    csv.writer(out).writerows([["gene", "set", COLUMN, "0"], *rows])
    name = "./-it's $HOME & <b>.csv" if sys.platform != "win32" else "./-it's $HOME &.csv"
    (tmp_path / name).write_text(out.getvalue(), newline="")
    outputs = [word for ending in ("py", "sh", "R", "html", "fdrx") for word in ("-o", f"out.{ending}")]
    assert fdr_explorer("report", name, *FLAGS, *outputs).status == 0
    return tmp_path, fdr_explorer("run", name, *FLAGS).stdout.encode()


def written_table(folder):
    (table,) = folder.glob("*_fdr.csv")
    return table.read_bytes()


def test_the_script_reproduces_the_table(exported):
    folder, table = exported
    done = subprocess.run([sys.executable, "out.py"], check=True, capture_output=True, text=True)
    assert written_table(folder) == table
    # Only a changed input gets a line more, which names it.
    (source,) = (file for file in folder.glob("*.csv") if not file.name.endswith("_fdr.csv"))
    source.write_bytes(source.read_bytes() + b"\n")
    changed = subprocess.run([sys.executable, "out.py"], check=True, capture_output=True, text=True)
    (warning,) = set(changed.stderr.splitlines()) - set(done.stderr.splitlines())
    assert source.name in warning


def test_the_command_reproduces_the_table(exported, monkeypatch):
    folder, table = exported
    if shell := shutil.which("sh"):
        monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
        subprocess.run([shell, "out.sh"], check=True, capture_output=True)
    else:
        fdr_explorer(*shlex.split((folder / "out.sh").read_text())[1:])
    assert written_table(folder) == table
    assert not (folder / "pwned").exists()


def test_the_saved_analysis_reproduces_the_table(exported):
    assert fdr_explorer("run", "out.fdrx").stdout.encode() == exported[1]


@pytest.mark.skipif(not shutil.which("Rscript"), reason="Needs R.")
def test_the_r_lines_confirm_the_table(exported):
    folder, table = exported
    fdr_explorer(*shlex.split((folder / "out.sh").read_text())[1:])
    done = subprocess.run(["Rscript", "out.R"], check=True, capture_output=True, text=True)
    assert done.stdout == f"[1] {table.count(b',TRUE')}\n"


def test_users_text_stays_text_in_the_report(exported):
    page = (exported[0] / "out.html").read_text(encoding="utf-8").partition("<script>")[0]
    assert "&lt;/script&gt;&lt;img src=x&gt;" in page
    assert "<img" not in page
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("file", "flags"),
    [
        ("study.csv", ["--statistic", "t", "--cutoff", "pct0", "--group", "tissue"]),
        ("study.csv", ["--from-p", "--density", "spline", "--center"]),
        ("t.csv", ["--design-df", "20"]),
    ],
)
def test_the_write_up_covers_a_local_fdr_fit(file, flags, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(RELEASED / "study.csv", tmp_path)
    pd.read_csv("study.csv")[["probe", "t"]].to_csv("t.csv", index=False)
    outputs = [word for ending in ("py", "sh", "html", "txt") for word in ("-o", f"out.{ending}")]
    assert fdr_explorer("report", file, *flags, *outputs).status == 0
    expected, table = fdr_explorer("local-fdr", file, *flags), tmp_path / file.replace(".csv", "_local_fdr.csv")
    count = sum(row["selected"] == "TRUE" for row in expected.rows)
    assert f"{count} tests had a local FDR under 0.2" in (tmp_path / "out.txt").read_text(encoding="utf-8")
    assert "a local FDR under 0.2." in (tmp_path / "out.html").read_text(encoding="utf-8")
    runpy.run_path("out.py")
    assert table.read_text(encoding="utf-8") == expected.stdout
    table.unlink()
    fdr_explorer(*shlex.split((tmp_path / "out.sh").read_text().splitlines()[-1])[1:])
    assert table.read_text(encoding="utf-8") == expected.stdout
