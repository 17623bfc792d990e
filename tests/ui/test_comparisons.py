import numpy as np
import pytest

from fdr_explorer.ui.state import keys
from tests.samples import CASES, csv_of
from tests.ui.app import charts, checked, go_to, open_page, press, set_to, text, upload

FILES = [CASES / f"{name}_vs_WT.csv" for name in ("KO", "Drug", "Sham")]
VIEWS = ("Overlaps", "Real in several", "Effects", "Top features")
QUESTIONS = ("Does the method matter?", "Why not my gene?", "What do I follow up?")


@pytest.mark.parametrize("name", ["side_by_side.csv", "sheet_each.xlsx", "two_row_header.xlsx"])
def test_the_question_offers_all_of_them_first(name):
    app = open_page(file=CASES / name)
    assert app.main.button[0].label == "All of them"
    assert press(app, "All of them").header[0].value.startswith("87 of 900 tests in 3 comparisons are significant")


def test_every_page_follows_the_one_picker_also_as_one_family():
    app = press(open_page(file=CASES / "side_by_side.csv"), "All of them")
    checked(app.selectbox(key="group").set_value("Drug_vs_WT").run())
    shown = list(app.dataframe[1].value)
    assert (shown[:2], [name for name in shown if "KO" in name]) == (["Name", "Drug_vs_WT_log2FC"], [])
    assert "81 of 900" in checked(app.selectbox(key="family").set_value("all").run()).header[0].value
    assert "over all comparisons together, and not within each" in text(app)
    for page in ("diagnose", "local_fdr", "decide"):
        assert "In ` Drug_vs_WT `" in text(go_to(app, page))
    assert all("In ` Drug_vs_WT `" in text(set_to(app, question=question)) for question in QUESTIONS)
    assert "as one family across 3 comparisons (KO_vs_WT, Drug_vs_WT, Sham_vs_WT)" in text(go_to(app, "report"))


def test_a_comparison_is_removed_and_another_added():
    app = upload(open_page(), *FILES[:2])
    app.session_state[keys.READING_PANEL] = True
    next(button for button in app.run().button if button.label.startswith("Remove")).click()
    app.session_state[keys.READING_PANEL] = True
    assert "of 300 tests" in checked(app.run()).header[0].value
    go_to(app, "compare").main.file_uploader[0].set_value([(FILES[2].name, FILES[2].read_bytes(), "text/csv")])
    assert checked(app.run()).dataframe[0].value["Comparison"].tolist() == ["Drug_vs_WT", "Sham_vs_WT"]


def test_a_bad_file_among_several_is_named_and_can_be_removed():
    app = upload(open_page(), FILES[0], ("notes.pdf", b"%PDF-1.4"), FILES[1])
    assert "notes.pdf" in app.error[0].value
    assert "in 2 comparisons" in press(app, "Remove").header[0].value


def test_with_one_file_compare_asks_for_another_and_shows_an_example_only_on_request():
    app = open_page("compare", file=FILES[0])
    assert (app.header[0].value, len(app.dataframe)) == ("Add a second table to compare with this one.", 0)
    assert "BCR/ABL" in press(app, "Show an example").dataframe[0].value["Comparison"].tolist()
    assert FILES[0].name not in text(app) + "".join(panel.label for panel in app.main.expander)


def test_in_place_of_an_example_with_one_comparison_compare_shows_the_credited_one():
    app = open_page("compare")
    assert "hedenfalk" not in text(app) + "".join(panel.label for panel in app.main.expander)
    assert "Chiaretti et al. 2004" in text(app)
    overview = app.dataframe[0].value
    assert overview["Comparison"].tolist() == ["BCR/ABL", "ALL1/AF4", "E2A/PBX1"]
    assert (overview["Up"] + overview["Down"]).tolist() == overview["Significant"].tolist()
    assert all(charts(set_to(app, view=view)) for view in VIEWS if view != "Real in several")
    assert "real in at least 2 of the 3" in text(set_to(app, view="Real in several"))
    assert go_to(app, "explore").header[0].value == "94 of 3,170 tests are significant at an FDR of 5%."


@pytest.mark.parametrize(
    "other",
    [b"gene,p\nx,0.9\n", b"gene,z\nPr0001,Inf\nPr0002,NA\n", csv_of(gene=["Pr0002"] * 30, p=np.linspace(0, 0.01, 30))],
)
def test_compare_copes_with_awkward_partners(other):
    app = go_to(upload(open_page(), FILES[0], ("other.csv", other)), "compare")
    assert all("in 2 comparisons" in text(set_to(app, view=view)) for view in VIEWS)


def test_every_listed_overlap_has_as_many_features_as_its_label_says():
    app = open_page("compare")
    labels = app.selectbox(key="intersection_menu").options
    assert labels[0] == "Any two or more (58)"
    for position in (0, 1, len(labels) - 1):
        checked(app.selectbox(key="intersection_menu").set_value(position - 1).run())
        assert labels[position].endswith(f"({len(app.dataframe[1].value)})")


def test_the_panel_picks_a_comparison_and_refuses_a_name_in_use():
    app = set_to(upload(open_page(), *FILES), **{keys.READING_PANEL: True})
    for key, value in (("panel_input", 1), ("input_name", "KO_vs_WT"), ("input_name", "Treated")):
        (app.selectbox if key == "panel_input" else app.text_input)(key=key).set_value(value)
        set_to(app, **{keys.READING_PANEL: True})
        assert bool(app.toast) == (value == "KO_vs_WT")
    assert app.dataframe[1].value["Comparison"].tolist() == ["KO_vs_WT", "Treated", "Sham_vs_WT"]


def test_the_only_plain_name_is_taken_unasked_and_the_other_comparison_is_offered():
    p = np.linspace(0.001, 1, 50)
    app = open_page(file=("ages.csv", csv_of(Young_pvalue=p, Old_pvalue=p[::-1])))
    assert ("of 50 tests" in app.header[0].value, "Old_pvalue" in app.warning[0].value) == (True, True)
    assert "in 2 comparisons" in press(app, "Take them all").header[0].value


def test_the_overview_calls_no_comparison_faultless_that_has_a_warning():
    app = open_page(data="Three leukaemia subtypes (Chiaretti)")
    checked(app.toggle(key="weighted").set_value(True).run())
    overview = go_to(app, "compare").dataframe[0].value.set_index("Comparison")
    assert overview.loc["ALL1/AF4", "Verdict"] == "Has a warning"
