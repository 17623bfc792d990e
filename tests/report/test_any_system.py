"""Suggested commands and scripts work in the shells and consoles of Windows too."""

import html
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fdr_explorer.report.scripts import command
from fdr_explorer.report.shell import shell_word, suits_every_shell
from fdr_explorer.study.building import load_study
from fdr_explorer.study.memo import Memo
from tests.command import fdr_explorer
from tests.released import RELEASED
from tests.samples import TABLES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def words_in_any_shell(line):
    """The words of a line, which must hold nothing that the Command Prompt or PowerShell would act on."""
    assert not re.search("[$`%“”„]", line)
    assert not re.search(r"""[<>|&^'"(){};,@#]""", re.sub(r'(?<= )"[^"]*"(?= |$)', "", line))
    return shlex.split(line)


@pytest.mark.skipif(not shutil.which("sh"), reason="Needs a POSIX shell.")
@given(st.lists(st.text("a1 -=<>|&^;,'\"\\$`%!*~#@(){}é“", max_size=6), min_size=1, max_size=8))
def test_a_posix_shell_reads_each_word_as_it_was_meant(words):
    line = " ".join(["printf", r"'%s\n'", *map(shell_word, words)])
    assert subprocess.run(["sh", "-c", line], capture_output=True, encoding="utf-8").stdout.splitlines() == words
    portable = ["x", *filter(suits_every_shell, words)]
    assert words_in_any_shell(" ".join(map(shell_word, portable))) == portable


@pytest.mark.parametrize(("name", "spelled"), [("mean count", '"mean count"'), ("%mean% count", "2")])
def test_a_hint_can_be_pasted_into_any_shell(name, spelled):
    table = pd.read_csv(TABLES / "deseq2.csv").rename(columns={"baseMean": name})
    pd.concat([table] * 8).iloc[:, [0, 1, 5]].to_csv("in.csv", index=False)
    hint = re.search("Hint: (--covariate .*) learns", fdr_explorer("run", "in.csv").stderr)[1]
    assert hint == f"--covariate {spelled}"
    assert "weight" in fdr_explorer("run", "in.csv", *words_in_any_shell(hint)).rows[0]


def commands_of_report(*arguments):
    assert fdr_explorer("report", *arguments, "-o", "out.html", "-o", "out.fdrx").status == 0
    page = Path("out.html").read_text(encoding="utf-8")
    return html.unescape(re.search("<pre>(fdr-explorer .*?)</pre>", page, re.DOTALL)[1]).splitlines()


def test_a_rule_in_the_reports_command_redirects_in_no_shell():
    shutil.copy(TABLES / "deseq2.csv", "R&D results.csv")
    (line,) = commands_of_report("R&D results.csv", "--keep", "baseMean>=10")
    assert fdr_explorer(*words_in_any_shell(line)[1:]).status == 0
    expected = fdr_explorer("run", "R&D results.csv", "--keep", "baseMean>=10").stdout
    assert Path("R_D_results_fdr.csv").read_text(encoding="utf-8") == expected


def test_a_name_that_no_quoting_suits_leaves_the_command_to_the_saved_analysis():
    pd.read_csv(RELEASED / "study.csv").rename(columns={"t": "$t"}).to_csv("in.csv", index=False)
    lines = commands_of_report("in.csv", "--statistic", "t", "--fit-column", "$t")
    Path("out.fdrx").rename("in.fdrx")
    assert [fdr_explorer(*words_in_any_shell(line)[1:]).status for line in lines] == [0, 0]
    expected = fdr_explorer("local-fdr", "in.csv", "--statistic", "t", "--column", "$t")
    written = pd.read_csv("in_local_fdr.csv")["local_fdr"]
    assert written.tolist() == pytest.approx([float(row["local_fdr"] or "nan") for row in expected.rows], nan_ok=True)


def test_the_script_runs_on_a_console_that_lacks_a_names_characters():
    Path("in.csv").write_text("gene,set,p\na,TGFβ,0.01\nb,対照,0.5\n", encoding="utf-8")
    fdr_explorer("report", "in.csv", "--group", "set", "-o", "out.py")
    done = subprocess.run(
        [sys.executable, "out.py"], env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert (done.returncode, rb"TGF\u03b2 1 of 1" in done.stdout) == (0, True)


def test_a_line_too_long_for_the_command_prompt_is_left_to_the_saved_analysis():
    names = [f"{number}{'x' * 200}.csv" for number in range(40)]
    for name in names:
        Path(name).write_text("gene,p\na,0.01\nb,0.5\n", encoding="utf-8")
    assert fdr_explorer("report", *names, "-o", "out.sh").status == 0
    assert names[-1] in Path("out.sh").read_text(encoding="utf-8")
    assert command(load_study(names, {"all": None}, Memo())).startswith("fdr-explorer run all_comparisons.fdrx")
