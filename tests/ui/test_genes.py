"""Counting by gene in the app."""

import json

import pytest

import fdr_explorer as fdr
from fdr_explorer.ui.state import keys
from tests.samples import expression_table, numbers_in, transcript_table
from tests.ui.app import checked, go_to, open_page, press, set_to, text, upload

TABLE = transcript_table().assign(baseMean=lambda table: 10 + table.index % 50)
FILE = ("transcripts.csv", TABLE.to_csv(index=False).encode())
RESULT = fdr.run(TABLE, aggregate="gene_id")
COUNTS = f"{RESULT.summary.n_aggregates_selected} of {RESULT.summary.n_aggregates} genes"


def switched(app, on=True):
    return checked(app.toggle(key="by_gene").set_value(on).run())


@pytest.fixture
def app():
    return switched(open_page(file=FILE))


def test_the_switch_is_there_only_where_genes_repeat():
    plain = open_page(file=("genes.csv", expression_table(400).to_csv(index=False).encode()))
    assert "by_gene" not in {toggle.key for toggle in plain.toggle}
    assert upload(open_page(), FILE).toggle(key="by_gene").label == "Count by gene"


def test_it_gives_both_counts_and_offers_nothing_that_would_be_refused(app):
    assert f"{COUNTS} are significant at an FDR of 5%. They hold {RESULT.summary.n_selected} significant" in text(app)
    assert list(app.dataframe[0].value.columns[:2]) == ["Name", "gene_id"]
    set_to(app, pi0="smooth").number_input(key="least_effect").set_value(1.2).run()
    assert "weighted" not in {toggle.key for toggle in checked(app).toggle}
    assert app.toggle(key="intervals_on_page").disabled
    assert not [button.label for button in app.button if "q-value" in button.label]
    assert "meaning" not in {radio.key for radio in app.radio}
    assert numbers_in(switched(app, False).header[0].value)[1] == RESULT.summary.n_tests


@pytest.mark.parametrize(
    "choice", [{"method": "two_stage"}, {"intervals": True}, {"min_effect": 1.0, "effect_rule": "filtered"}]
)
def test_the_switch_is_not_offered_beside_a_choice_that_rules_it_out(choice):
    assert "by_gene" not in {toggle.key for toggle in set_to(open_page(file=FILE), **choice).toggle}


def test_the_significant_genes_can_be_copied(app):
    set_to(app, take_away=True)
    parts = [json.loads(part.proto.json) for part in app._tree if getattr(part, "type", "") == "bidi_component"]
    lists = next(part["buttons"] for part in parts if "Background" in str(part))
    copied = {button["label"].split()[0]: set(button["text"].split()) for button in lists}
    frame = RESULT.to_frame().query("gene_id.str.startswith('G') and pvalue.notna()")
    assert copied["All"] == set(frame.query("aggregate_selected")["gene_id"])
    assert copied["Down"] == set(frame.query("selected and log2FoldChange < 0")["gene_id"])
    assert copied["Background"] == set(frame["gene_id"])


def test_every_page_follows(app):
    assert "counting by gene" in text(go_to(app, "diagnose"))
    assert f"**{RESULT.summary.n_aggregates_selected}** genes" in text(go_to(app, "decide"))
    assert "of the gene" in text(set_to(app, **{keys.QUESTION: "Why not my gene?", keys.FEATURE_QUERY: "G15"}))
    assert "is for the genes" in text(set_to(app, **{keys.QUESTION: "What do I follow up?"}))
    assert "Simes" in text(go_to(app, "report"))
    assert not go_to(app, "local_fdr").error


@pytest.mark.parametrize(("column", "says"), [("gene_id", "genes in 2 comparisons"), ("other", "no column of genes")])
def test_an_added_file_is_counted_by_the_same_column_if_it_has_one(app, column, says):
    other = TABLE.rename(columns={"gene_id": column}).iloc[:, ::-1].to_csv(index=False).encode()
    go_to(app, "compare").main.file_uploader[0].set_value([("other.csv", other, "text/csv")])
    assert says in text(checked(app.run()))


def test_one_switch_serves_all_comparisons():
    app = switched(upload(open_page(), FILE, ("other.csv", FILE[1])))
    assert f"{2 * RESULT.summary.n_aggregates_selected} of" in app.header[0].value
    assert (
        go_to(app, "compare").dataframe[0].value["Significant genes"].tolist()
        == [RESULT.summary.n_aggregates_selected] * 2
    )


def test_a_refusal_offers_the_way_back(app):
    assert "estimates π0" in set_to(app, method="two_stage").error[0].value
    assert not press(app, "Go on without counting by gene").error
    assert app.session_state["method"] == "two_stage"


def test_the_group_sizes_stay_at_hand_beside_a_minimum_effect(app):
    assert "Samples per group" in text(set_to(app, min_effect=1.0, df=4.0))
