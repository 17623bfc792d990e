import json
import runpy
import shlex

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from fdr_core import adjust, empirical_p_values
from tests.command import assert_refused, fdr_explorer
from tests.samples import mixed
from tests.ui.app import charts, checked, open_page, press, text

RNG = np.random.default_rng(0)
T, NULL = mixed(RNG, 400, 0.2, 4)[0], RNG.normal(size=(400, 20))
OBSERVED = pd.DataFrame({"gene": [f"g{i}" for i in range(400)], "mean": RNG.random(400), "t": T})
TWO_SIDED = empirical_p_values(abs(T), abs(NULL))


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    OBSERVED.to_csv("t.csv", index=False)
    pd.DataFrame(NULL).add_prefix("perm").to_csv("null.csv")


def column(done, name):
    return [float(row[name]) for row in done.rows]


@pytest.mark.parametrize(
    ("alternative", "turn", "words"),
    [
        ("two-sided", abs, "Larger absolute values"),
        ("greater", np.positive, "Larger values"),
        ("less", np.negative, "Smaller"),
    ],
)
def test_the_sidedness_says_what_is_extreme(alternative, turn, words):
    done = fdr_explorer("run", "t.csv", "--null", "null.csv", "--alternative", alternative)
    assert_allclose(column(done, "adjusted_p"), adjust(empirical_p_values(turn(T), turn(NULL))))
    assert (words in done.stderr, "8,000 null statistics in 20 columns" in done.stderr) == (True, True)
    assert stats.spearmanr(column(done, "z"), T).statistic > 0.99


@pytest.mark.parametrize(
    "layout",
    [
        pd.DataFrame(NULL).to_csv(header=False, index=False),
        pd.DataFrame(NULL, OBSERVED["gene"]).add_prefix("V").to_csv(sep="\t"),
        "\n".join(map(str, NULL.ravel())),
        pd.DataFrame({"permutation": np.arange(8000) // 400, "score": NULL.ravel()}).to_csv(index=False),
        pd.DataFrame({"n": np.arange(8000), "mean": 0.5, "t": NULL.ravel(), "p": 0.3}).to_csv(index=False),
    ],
    ids=["bare matrix", "named rows", "one list", "long", "like the observed table"],
)
def test_every_layout_of_the_null_gives_the_same(layout, tmp_path):
    (tmp_path / "null.txt").write_text(layout)
    assert_allclose(column(fdr_explorer("run", "t.csv", "--null", "null.txt"), "raw_p"), TWO_SIDED)


def test_everything_else_follows(tmp_path):
    flags = ["--null", "null.csv", "--pi0", "smooth"]
    outputs = [word for ending in ("py", "sh", "txt", "fdrx") for word in ("-o", f"out.{ending}")]
    assert (
        fdr_explorer(
            "report", "t.csv", *flags, "--density", "smooth", "--estimates", *outputs, "--summary", "s.json"
        ).status
        == 0
    )
    expected, fitted = fdr_explorer("run", "t.csv", *flags), fdr_explorer("local-fdr", "out.fdrx")
    assert fdr_explorer("run", "out.fdrx").stdout == expected.stdout
    assert_allclose(column(fitted, "recalibrated_p"), TWO_SIDED)
    lines = [shlex.split(line)[1:] for line in (tmp_path / "out.sh").read_text().splitlines()]
    for reproduce in (lambda: runpy.run_path("out.py"), lambda: [fdr_explorer(*line) for line in lines]):
        reproduce()
        for name, done in (("t_fdr.csv", expected), ("t_local_fdr.csv", fitted)):
            assert (tmp_path / name).read_text() == done.stdout
            (tmp_path / name).unlink()
    paragraph = (tmp_path / "out.txt").read_text(encoding="utf-8")
    assert all(
        words in paragraph for words in ("N = 8,000", "larger absolute values", "doi:10.12688/f1000research.52999.2")
    )
    assert json.loads((tmp_path / "s.json").read_text(encoding="utf-8"))["inputs"][0]["null"] == "null.csv"


def test_a_null_of_another_statistic_is_not_trusted():
    pd.DataFrame(100 * NULL).to_csv("large.csv", index=False, header=False)
    assert fdr_explorer("run", "t.csv", "--null", "large.csv", "--strict").status == 3


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--null", "absent.csv"], "Cannot read"),
        (["--null", "t.csv"], "named twice"),
        (["--null", "words.csv"], "In the null file “words.csv”"),
        (["--null", "mixed.csv"], "on different scales"),
        (["--null", "null.csv", "--all"], "one comparison"),
        (["--null", "null.csv", "--stream"], "cannot be streamed"),
        (["--null", "null.csv", "-o", "null.csv"], "is the input"),
    ],
)
def test_what_cannot_serve_as_a_null_is_refused(flags, words):
    OBSERVED[["gene"]].to_csv("words.csv", index=False)
    pd.DataFrame({"a": NULL[:, 0], "count": 1000 + 100 * NULL[:, 1]}).to_csv("mixed.csv", index=False)
    assert_refused(fdr_explorer("run", "t.csv", *flags), words)


def test_the_app_takes_the_null_as_a_second_upload(tmp_path):
    app = open_page(file=("t.csv", OBSERVED[["gene", "t"]].to_csv(index=False).encode()))
    checked(app.main.file_uploader[0].set_value(("null.csv", (tmp_path / "null.csv").read_bytes(), "text/csv")).run())
    assert f"{(adjust(TWO_SIDED) <= 0.05).sum()} of 400 tests are significant" in text(app)
    assert charts(app)
    assert not charts(press(app, "Remove the null"))
    assert app.session_state["data_sets"]["Your upload"].study.inputs[0].null is None


@pytest.mark.parametrize("index", [False, True])
def test_the_numbered_header_of_a_bare_matrix_is_no_statistic(index):
    pd.DataFrame(NULL).to_csv("bare.csv", index=index)
    assert_allclose(column(fdr_explorer("run", "t.csv", "--null", "bare.csv"), "raw_p"), TWO_SIDED)
