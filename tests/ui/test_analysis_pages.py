import dataclasses

import numpy as np
import pytest

import fdr_explorer as fdr
from fdr_core import Settings, fit_mixture
from fdr_core.adjustment.methods import METHODS
from fdr_core.simulation.density_study import fitters_for
from fdr_core.simulation.faults import SHAPES
from fdr_core.simulation.scenario import Scenario
from fdr_explorer.files.limits import Limits
from fdr_explorer.study.saved import open_study
from fdr_explorer.ui.controls.widgets import as_markdown
from fdr_explorer.ui.state import keys
from tests.containers import ROWS, xlsx
from tests.samples import CASES, DATA, R_CASES, ROOT, TABLES, csv_of, reference_table
from tests.ui.app import checked, go_to, open_page, press, set_to, text, upload

QUESTIONS = ("Does the method matter?", "Why not my gene?", "What do I follow up?")
P = np.random.default_rng(0).random(600) ** 3
STACKED = "\n".join(["gene,cluster,p_val", *(f"g{i % 300},c{i // 300},{p}" for i, p in enumerate(P))]).encode()

AWKWARD = {
    "one value": b"0.03",
    "zeros and ones": b"p\n0\n0\n1\nNA\n",
    "all the same": b"p\n" + b"0.5\n" * 300,
    "underflow": b"gene,beta,p\na,-1,1e-400\nb,2,3e-350\nc,3,0\nd,1,0.2\ne,1,NA\n",
    "z-values": b"z\n-50\n2\nInf\n0.1\n",
    "clashing names": b"Feature,Raw p,rank,p\na,x,y,0.01\nb,x,y,0.3\n",
}


@pytest.mark.parametrize("name", AWKWARD)
def test_every_page_copes_with_awkward_data(name):
    app = open_page(file=("data.txt", AWKWARD[name]), log="true", method="Hommel", pi0="Storey")
    assert any(words in text(app) for words in (" significant at ", " would pass."))
    for page in ("diagnose", "local_fdr", "report", "decide"):
        assert text(go_to(app, page))
    for question in QUESTIONS:
        assert text(set_to(app, question=question))


def test_the_example_is_labelled_and_credited():
    app = open_page()
    assert app.header[0].value == "94 of 3,170 tests are significant at an FDR of 5%."
    assert "Example" in app.main.expander[0].label
    assert "Hedenfalk et al. 2001" in app.sidebar.caption[0].value


def test_pi0_below_one_is_explained():
    shown = text(open_page(pi0="Smoother (qvalue)"))
    assert "lowers the FDR estimates and q-values, not the adjusted p-values; 162 tests have q ≤ 0.05" in shown


@pytest.mark.parametrize(("data", "words"), [(b"", "empty"), (b"%PDF-1.4", "a PDF"), (b"g,p\na,NA\n", "only missing")])
def test_a_bad_file_names_its_cause_and_the_settings_survive(data, words):
    app = open_page(file=("bad", data), method="Holm", threshold="0.2")
    assert words in app.error[0].value
    assert "Holm controls the family-wise error rate at 20%" in text(upload(app, TABLES / "table1.csv"))


def test_a_filtered_list_is_cured_by_its_total_which_other_data_does_not_inherit():
    app = open_page(file=TABLES / "filtered.csv")
    assert "No reliable answer yet" in text(app)
    assert not app.header
    checked(app.number_input(key="total_remedy").set_value(6000).run())
    assert app.header[0].value == "0 of 6,000 tests are significant at an FDR of 5%."
    assert upload(app, TABLES / "table1.csv").header[0].value == "1 of 5 tests is significant at an FDR of 5%."


def test_an_adjusted_column_needs_a_choice_and_then_a_confirmation():
    app = open_page(file=TABLES / "only_adjusted.csv")
    checked(app.selectbox(key="answer").set_value(2).run())
    assert "look already adjusted" in text(app)
    # A critical note is an error box, and only a trusted answer is a large header.
    assert (len(app.error), len(app.header)) == (1, 0)
    assert (len(press(app, "These are raw").error), len(app.header)) == (0, 1)


def test_a_sheet_is_asked_for_and_can_be_changed():
    app = open_page(file=("book.xlsx", xlsx(Liver=ROWS, Brain=[ROWS[0], ["a", 0.5]])))
    checked(app.selectbox(key="answer").set_value("Liver").run())
    assert "1 of 3" in text(app)
    app.session_state[keys.READING_PANEL] = True
    app.run().selectbox(key="shape_sheet").set_value("Brain")
    app.session_state[keys.READING_PANEL] = True
    assert "0 of 1" in text(checked(app.run()))


def test_stacked_groups_are_split_with_one_click():
    app = press(open_page(file=("markers.csv", STACKED)), "Analyse each")
    assert "in 2 groups" in app.header[0].value
    assert app.dataframe[0].value["Tests"].tolist() == [300, 300]
    checked(app.selectbox(key="group").set_value("c1").run())
    assert set(app.dataframe[1].value["cluster"]) == {"c1"}
    assert "of 300 tests" in text(go_to(app, "local_fdr"))


def test_the_table_searches_sorts_and_shows_tiny_values():
    app = open_page(file=("data.csv", AWKWARD["underflow"].rstrip() + b"".join(b"\nz%d,NA" % i for i in range(30))))

    def first(column, **state):
        return set_to(app, **state).dataframe[0].value[column].tolist()[:5]

    assert first("Raw p") == ["0", "1e-400", "3e-350", "0.2", ""]
    assert first("Name", explore_order=("z", False)) == list("adbce")
    assert first("Name", selected_only=True) == list("abc")
    assert first("Name", search="B") == ["b"]


def test_the_files_own_numbers_are_numbers_and_its_codes_are_not():
    data = csv_of(gene=list("abc"), code=["1.10", "1.1", "007"], mean=["10", "9", "NA"], padj=0.5, p=[0.5, 0.1, 0.3])
    shown = open_page(file=("data.csv", data)).dataframe[0].value
    assert (shown["code"].tolist(), shown["mean"].tolist()[:2]) == (["1.10", "1.1", "007"], [10, 9])
    assert {"Adjusted p (decides)", "padj (in the file)"} <= set(shown)


def test_a_long_table_is_sent_a_page_at_a_time():
    data = "\n".join(map(str, np.random.default_rng(0).random(40_000))).encode()
    app = open_page(file=("long.txt", data))
    assert len(app.dataframe[0].value) == 1000
    assert set_to(app, explore_order=("raw_p", True)).dataframe[0].value["Rank"].iloc[0] == 40_000


def test_diagnose_gives_a_verdict_and_the_fdr_at_a_cut():
    app = open_page("diagnose")
    assert "p ≤ 0.01 takes **265** of the tests, at an estimated FDR of **12%**" in text(app)
    assert "U-shaped" in upload(app, TABLES / "one_sided.csv").header[0].value


def test_values_within_one_offered_as_z_get_a_question():
    app = open_page("local_fdr", file=("x.csv", "\n".join(["z", *map(str, P)]).encode()))
    assert "Are they p-values?" in text(app)
    assert "cannot be trusted" in text(press(app, "They are statistics"))


def test_they_can_then_be_taken_as_p_values():
    app = open_page("local_fdr", file=("x.csv", "\n".join(["z", *map(str, P)]).encode()))
    assert "p-values are taken to be uniform" in text(press(app, "They are p-values"))


def test_a_file_of_correlations_works_on_local_fdr():
    app = open_page("local_fdr", file=("r.csv", "\n".join(["cor", *map(str, R_CASES["r"]["x"])]).encode()))
    expected = [sum(rate < 0.2 for rate in fit["local_fdr"]) for fit in R_CASES["r"]["grenander"].values()]
    assert app.table[0].value["Local FDR < 0.2"].tolist() == list(map(str, expected))
    assert "fewer than your design's 100" in text(set_to(app, design_df=100.0))


def test_local_fdr_opens_on_smooth_and_compares_the_others_when_asked():
    p, app = reference_table("hedenfalk")["p"], open_page("local_fdr")
    counts = [fit_mixture(p, density=key).count_below(0.2) for key in fitters_for("p")]
    assert (f"{counts[0]} of 3,170" in text(app), len(app.table)) == (True, 0)
    assert set_to(app, estimators_panel=True).table[0].value["Local FDR < 0.2"].tolist() == list(map(str, counts))
    assert f"from {min(counts)} to {max(counts)} under" in text(app)
    assert "own density 'Smooth'" in text(
        checked(go_to(app, "report").toggle(key="fit_reported").set_value(True).run())
    )


def test_diagnose_leads_with_one_estimator():
    app = open_page("diagnose")
    assert ("recommended estimator puts π0 at **0.68**" in text(app), "Nettleton" in text(app)) == (True, False)
    assert "Nettleton" in text(set_to(app, pi0_panel=True))


def test_every_method_is_compared_and_mine_is_marked():
    table = open_page("decide", method="Holm").table[0].value
    assert len(table) == sum(not method.uses_pi0 for method in METHODS)
    assert table["Significant"].tolist()[0] == "94"
    assert [name for name in table["Method"] if "report this" in name] == ["**Holm** :blue-badge[report this]"]


def test_why_not_my_gene_names_the_test_that_set_its_value():
    app = open_page("decide", data="Five p-values (Murray and Blume)")
    shown = text(set_to(app, question=QUESTIONS[1], feature_query="feature 2"))
    assert "is not significant: its adjusted p-value, 0.0637, is above 0.05" in shown
    assert "requires p ≤ 0.02, and it has 0.049" in shown
    assert "set by ` Feature 4 `, at rank 4" in shown


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({}, "With 95% confidence, at least 22 of these 94 are real."),
        ({"rule": "top", "top": 20}, "of these 20"),
        (
            {"rule": "identifiers", "identifiers": "gene 1413\nGene 543\nNOSUCH"},
            "Not found, or not tested: ` NOSUCH `",
        ),
    ],
)
def test_shortlists(choices, words):
    app = open_page("decide")
    app.session_state[keys.DATA_SETS]["Breast cancer (Hedenfalk)"].choose("shortlist", **choices)
    assert words in text(set_to(app, question=QUESTIONS[2]))


def test_a_version_1_analysis_restores_every_control():
    study = open_study((DATA / "saved_v1.fdrx").read_bytes(), Limits())
    app = open_page("local_fdr", file=DATA / "saved_v1.fdrx")
    assert "local FDR under 0.3" in text(app)
    script = go_to(app, "report").code[0].value
    assert all(
        f"{name}={value!r}" in script
        for name, value in dataclasses.asdict(study.settings).items()
        if name != "scale" and value != getattr(Settings(), name)
    )
    assert "90% confidence" in text(set_to(go_to(app, "decide"), question=QUESTIONS[2]))


def test_a_users_text_becomes_a_code_span_whatever_it_holds():
    assert as_markdown("In “a `b` ``c``”: *x*") == "In ``` a `b` ``c`` ```: \\*x\\*"


def test_decide_gives_no_advice_on_a_filtered_list():
    app = open_page("decide", file=TABLES / "filtered.csv")
    for question in QUESTIONS:
        shown = text(set_to(app, question=question))
        assert "No reliable answer yet" in shown
        assert not app.header
    # No method is marked as the one to report.
    marked = [
        any(":blue-badge" in method for method in set_to(page, question=next(iter(QUESTIONS))).table[0].value["Method"])
        for page in (app, open_page("decide"))
    ]
    assert marked == [False, True]


def test_a_total_that_is_too_small_can_be_corrected_beside_its_error():
    app = open_page(file=TABLES / "filtered.csv")
    assert "holds 300 p-values" in checked(app.number_input(key="total_remedy").set_value(100).run()).error[0].value
    assert "0 of 6,000" in text(checked(app.number_input(key="total_remedy").set_value(6000).run()))


@pytest.mark.parametrize("page", ["explore", "report", "compare"])
def test_lost_data_shows_no_result_until_the_user_chooses(page):
    app = set_to(open_page(page, data="Your upload"), threshold=0.1)
    assert ([header.value for header in app.header], "tests" in text(app)) == (["Your data is no longer here."], False)
    for chosen in (press(app, "Show an example"), upload(open_page(page, data="Your upload"), TABLES / "table1.csv")):
        assert not chosen.session_state[keys.LOST_DATA]
        assert [header.value for header in chosen.header] != ["Your data is no longer here."]


def test_the_report_takes_the_fit_on_request_or_when_it_is_all_there_is():
    app = open_page("report")
    plain = fdr.run(ROOT / "assets/examples/hedenfalk.csv").methods()
    assert app.text[0].value == plain
    assert "from 3,170 p-values" in text(checked(app.toggle(key="fit_reported").set_value(True).run()))
    assert METHODS["bh"].label in app.text[0].value
    assert "write_local_fdr" in app.code[0].value
    upload(app, ("r.csv", "\n".join(["cor", *map(str, R_CASES["r"]["x"])]).encode()))
    assert "correlations under the two-groups model" in text(app)
    assert METHODS["bh"].label not in app.text[0].value


def test_one_click_counts_the_tests_as_the_file_does():
    app = open_page("decide", file=CASES / "top_rows.csv")
    shown = text(set_to(app, question=QUESTIONS[1], feature_query="Zq0005"))
    assert "In all, that column makes 3 significant, and this analysis 10." in shown
    assert (
        press(go_to(app, "explore"), "Count as the").header[0].value
        == "3 of 6,000 tests are significant at an FDR of 5%."
    )
    assert "match_file=True" in go_to(app, "report").code[0].value


def test_one_click_sets_the_sidedness():
    app = press(open_page(file=CASES / "one_sided.txt"), "Set to one-sided")
    assert (app.session_state["alternative"], "are one-sided" in text(app)) == ("greater", False)


def test_a_group_shows_its_own_notes_and_the_promise_is_for_each():
    data = csv_of(
        set=["whole"] * 100 + ["cut"] * 100, p=np.append(np.linspace(0, 1, 101)[1:], np.linspace(0.001, 0.05, 100))
    )
    app = open_page(file=("sets.csv", data))
    data_set = app.session_state[keys.DATA_SETS]["Your upload"]
    data_set.assign(data_set.study.inputs[0], group="set")
    shown = text(checked(app.run()))
    assert all(words in shown for words in ("in 1 of the groups", "each group, and not for their total", "warnings on"))
    assert not app.error
    assert "would reach nearly 1" in checked(app.selectbox(key="group").set_value("cut").run()).error[0].value


def test_diagnose_always_gives_the_inflation_factor():
    app = open_page("diagnose")
    assert "The inflation factor is 2.36" in text(app)
    assert "means nothing unless the list is whole" in text(upload(app, TABLES / "filtered.csv"))


@pytest.mark.parametrize(
    ("shape", "n_tests", "reliable"),
    [("sound", 3000, True), ("sound", 100, False), ("u_shaped", 3000, False), ("already_adjusted", 3000, False)],
)
def test_diagnose_offers_only_a_pi0_that_it_calls_reliable(shape, n_tests, reliable):
    p = SHAPES[shape].draw(Scenario(n_tests=n_tests, pi0=0.7), 1)[0]
    app = set_to(open_page("diagnose", file=("p.csv", csv_of(pvalue=p))), **{keys.PI0_PANEL: True})
    offered = {button.label for button in app.main.button} & {"Use this π0", "Use"}
    assert "estimators put π0" in text(app)
    assert ("unreliable for this list" in text(app), len(offered)) == (not reliable, 2 * reliable)
