"""The top of Explore: one answer, the lines that qualify it, and where each note is in sight."""

import numpy as np
import pytest

import fdr_explorer as fdr
from fdr_core import adjust
from fdr_explorer.ui.state import keys
from fdr_explorer.wording import significance
from tests.samples import csv_of, expression_table, mixed, two_sided
from tests.ui.app import checked, go_to, open_page, press, set_to, text

RNG = np.random.default_rng(0)
P = two_sided(mixed(RNG, 3000)[0])
MEAN = 10 ** RNG.uniform(-1, 4, P.size)
GENES = [f"ENSG{i:011}" for i in range(P.size)]
FILTERED = adjust(np.where(MEAN < 1, np.nan, P))
N_OURS, N_THEIRS, N_LOW = (int(mask.sum()) for mask in (adjust(P) <= 0.05, FILTERED <= 0.05, MEAN < 1))


def opened(**columns):
    return open_page(file=("a.csv", csv_of(**columns)))


def in_sight(app):
    """The page's sentences, without those in a popover."""

    def values(block):
        for part in block.children.values():
            if part.type in ("header", "subheader", "markdown", "caption", "warning", "error"):
                yield part.value
            elif part.type != "popover" and hasattr(part, "children"):
                yield from values(part)

    return "\n".join(values(app.main)).replace("\\", "").replace("` ", "").replace(" `", "")


def switch(app, key, on):
    return checked(app.toggle(key=key).set_value(on).run())


def test_one_line_says_why_the_file_differs_and_its_switch_goes_both_ways():
    app = opened(id=GENES, baseMean=MEAN, pvalue=P, padj=FILTERED)
    line = f"The file's padj gives {N_THEIRS}, because it leaves out {N_LOW} low-count genes."
    assert line in in_sight(app)
    assert switch(app, "match_file", True).header[0].value.startswith(f"{N_THEIRS} of {P.size - N_LOW:,}")
    assert f"this analysis leaves out {N_LOW} low-count genes" in in_sight(app)
    assert switch(app, "match_file", False).header[0].value.startswith(f"{N_OURS} of 3,000")
    assert line in in_sight(app)


@pytest.mark.parametrize(
    ("columns", "ending"),
    [
        ({"baseMean": MEAN[::-1], "padj": FILTERED}, f"because it leaves out {N_LOW} rows."),
        ({"AveExpr": MEAN, "padj": FILTERED}, f"because it leaves out {N_LOW} rows with low AveExpr."),
        ({"padj": adjust(P, method="holm")}, "because it uses Holm."),
        ({"padj": np.minimum(1, adjust(P) * np.where(MEAN < 1, 1.3, 0.7))}, "and no usual method reproduces it."),
    ],
)
def test_a_cause_is_named_only_on_evidence(columns, ending):
    assert ending in in_sight(opened(pvalue=P, **columns))


def test_a_file_that_adjusts_within_groups_can_be_followed_and_left_again():
    halves = P[::2], np.random.default_rng(1).uniform(size=1500)
    names, clusters = GENES[:1500] * 2, np.repeat(["a", "b"], 1500)
    p = np.concatenate(halves)
    app = opened(gene=names, cluster=clusters, pvalue=p, padj=np.concatenate([*map(adjust, halves)]))
    assert "because it adjusts within each cluster." in in_sight(app)
    assert "in 2 groups" in switch(app, "match_groups", True).header[0].value
    assert switch(app, "match_groups", False).header[0].value.startswith(f"{sum(adjust(p) <= 0.05)} of 3,000 tests are")


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"min_effect": 1.0, "effect_rule": "filtered"}, "The FDR is not controlled for the tests that the filter"),
        ({"method": "q_value", "pi0": "smooth"}, "The FDR is approximate"),
        ({"n_tests": 5000}, "The list holds 2,000 of the tests"),
    ],
)
def test_what_weakens_the_claim_is_in_sight_and_the_rest_is_not(settings, words):
    app = set_to(opened(**expression_table()), **settings)
    guarantee = significance.control(fdr.run(expression_table(), **settings)._computed.decision)[0]
    assert words in in_sight(app)
    assert (guarantee in text(app), guarantee in in_sight(app)) == (True, False)


def test_a_warning_is_in_sight_only_where_it_qualifies_the_answer():
    names = ["1-Mar", "2-Sep", "3-Sep", *(f"GENE{i}" for i in range(P.size - 3))]
    app = opened(gene=names, pvalue=P)
    warning = "look like dates"
    assert warning in in_sight(app)
    for page in ("decide", "report"):
        assert go_to(app, page).warning
        assert warning not in in_sight(app)


def test_low_counts_are_in_sight_only_where_they_change_a_result():
    app = opened(
        baseMean=MEAN, pvalue=np.where(MEAN < 1, two_sided(0.25 * np.random.default_rng(2).normal(size=3000)), P)
    )

    def pages():
        shown = {page: in_sight(go_to(app, page)) for page in ("explore", "diagnose", "decide", "report")}
        return {page for page, words in shown.items() if "as tests with little data do" in words}

    assert pages() == {"diagnose"}
    set_to(app, pi0="fixed")
    assert pages() == {"diagnose"}
    set_to(app, pi0="smooth")
    assert pages() == {"explore", "diagnose"}


def test_a_critical_note_is_in_sight_on_every_page():
    app = opened(pvalue=np.sort(P)[:200])
    note = app.error[0].value.replace("\\", "")
    assert all(note in in_sight(go_to(app, page)) for page in ("explore", "diagnose", "decide", "report"))


def test_information_is_folded_into_one_control():
    app = opened(pvalue=np.append(P, np.nan), gene=range(P.size + 1))
    (note,) = (caption.value for caption in app.main.caption if ":material/info:" in caption.value)
    assert note.replace("\\", "") not in in_sight(app)
    assert "Details and 1 note" in [part.proto.popover.label for part in app.main.get("popover")]


def test_the_minimum_is_named_as_the_effect_is():
    table = expression_table()
    app = opened(OR=2 ** table["log2FoldChange"], P=table["pvalue"])
    assert app.number_input(key="least_effect").label == "Minimum odds ratio"


def test_a_second_paste_keeps_the_first():
    app = open_page()
    for values in ("0.01 0.5", "0.01 0.5 0.9"):
        set_to(app, **{keys.PASTE_BOX: True}).text_area(key=keys.PASTE).set_value(values)
        press(app, "Analyse")
    assert " of 3 tests" in app.header[0].value
    assert " of 2 tests" in checked(app.selectbox(key=keys.DATA).set_value("Your pasted values").run()).header[0].value
    assert "no longer here" in open_page(data="Your pasted values 2").header[0].value
