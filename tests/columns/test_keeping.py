import numpy as np
import pytest
from numpy.testing import assert_allclose

from fdr_core import adjust
from fdr_explorer.tables import TableError, read_table
from tests.command import fdr_explorer
from tests.samples import csv_of, mixed, two_sided

RNG = np.random.default_rng(0)
Z = mixed(RNG, 300, 0.3)[0]
P = two_sided(Z)
COUNTS = np.append(RNG.integers(0, 40, 299), np.nan)
KINDS = RNG.choice(["coding", "lnc RNA", "a>=b"], 300)
DATA = csv_of(
    **{"n > 0": COUNTS},
    kind=KINDS,
    logFC=Z,
    stat=Z,
    pvalue=P,
    padj=adjust(P),
    place=P.argsort().argsort(),
    hit=P < 0.05,
)


@pytest.mark.parametrize(
    ("rules", "kept"),
    [
        (["n > 0>=10"], COUNTS >= 10),
        (["N > 0 ≠ 7"], (COUNTS != 7) & ~np.isnan(COUNTS)),
        (["kind == 'LNC rna'", "1<2e1"], (KINDS == "lnc RNA") & (COUNTS < 20)),
        (["kind!=a>=b"], KINDS != "a>=b"),
    ],
)
def test_rows_that_fail_a_rule_stay_in_the_table_untested(rules, kept):
    analysis = read_table(DATA, keep=rules).analyze()
    assert_allclose(analysis.to_frame()["adjusted_p"], adjust(np.where(kept, P, np.nan)))
    assert analysis.summary.trusted


@pytest.mark.parametrize("rule", ["pvalue<0.5", "padj<=0.9", "logFC>0", "stat>-9", "place<100", "hit=True"])
def test_a_rule_on_the_results_is_refused_whatever_its_column_is_called(rule):
    with pytest.raises(TableError, match="leaves the FDR uncontrolled"):
        read_table(DATA, keep=[rule])


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("kind", "needs a column"),
        ("size>3", "no column “size”"),
        ("kind>3", "needs a column of numbers"),
        ("n > 0>__import__('os').getpid()", "and a number"),
        ("kind=none", "No row with a p-value passes"),
    ],
)
def test_a_bad_rule_names_its_fault(rule, words):
    with pytest.raises(TableError, match=words):
        read_table(DATA, keep=[rule]).analyze()


def test_the_methods_paragraph_states_the_rule():
    paragraph = fdr_explorer("report", "-", "--keep", "kind=coding", stdin=DATA).stdout
    assert f"{np.sum(KINDS != 'coding')} rows that did not meet kind=coding did not count as tests" in paragraph
