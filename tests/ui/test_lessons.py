import re

import pytest

from fdr_explorer.ui.learn import LESSONS, texts
from tests.released import recorded
from tests.ui.app import charts, checked, open_page, press, set_to, text

RELEASED_LABELS = sorted({label for link in recorded("links") for label in link["menus"].get("lesson", ())})


def lesson(title, **link):
    return open_page("learn", lesson=next(label for label in LESSONS if title in label), **link)


def rate_and_margin(cell):
    return map(float, cell.split(" ± "))


def takeaway(app):
    return app.info[0].value


def bold_numbers(app):
    return [float(number) for number in re.findall(r"\*\*(\d+(?:\.\d+)?)", takeaway(app))]


@pytest.mark.parametrize("label", sorted({*RELEASED_LABELS, *LESSONS}))
def test_a_link_opens_its_lesson_and_draw_whatever_number_the_lesson_had(label):
    app = open_page("learn", lesson=label, draw="3", weights_tests="300")
    opened = LESSONS[app.sidebar.radio(key="lesson").value]
    assert opened.title in label
    assert (app.header[0].value, app.session_state["draw"]) == (opened.question, 3)


def test_after_an_old_link_the_menu_still_leads_on():
    app = press(open_page("learn", lesson="7 Reading a histogram"), "Next")
    assert checked(app.run()).session_state["lesson"] == "3 Step by step"


def test_the_terms_are_defined_before_the_controls_and_each_exercise_has_its_answer():
    for one in LESSONS.values():
        assert len(texts.exercises(one.text)) == 3
        assert not re.search("null|π0", one.question + one.answer)
    app = lesson("Why correct at all?")
    assert app.main.caption[0].value.startswith("A **null** is")
    second = texts.exercises("why.md")[1]
    shown = text(set_to(app, **{"exercise_why.md": 2}))
    assert (second.task in shown, second.answer in shown) == (True, True)


@pytest.mark.parametrize("draw", ["1", "2"])
def test_the_weights_lesson_repeats_enough_to_show_that_the_fdr_is_controlled(draw):
    plain, learnt, cheating = lesson("Weights", draw=draw).table[0].value["FDR, %"]
    assert max(sum(rate_and_margin(plain)), sum(rate_and_margin(learnt))) < 5
    assert next(rate_and_margin(cheating)) > 10


def test_with_no_real_effects_every_uncorrected_finding_is_false():
    app = lesson("Why correct at all?")
    assert "of the 100 real effects" in takeaway(app)
    checked(app.slider(key="why_pi0").set_value(1.0).run())
    assert re.search(r"\*\*(\d+) of \1\*\* findings are false \(100%\)", takeaway(app))


def test_adding_a_small_p_value_makes_another_a_discovery():
    app = lesson("Step by step")
    assert "**0 of 4** are significant" in takeaway(app)
    checked(app.selectbox(key="steps_preset").set_value("The same four, and 0.001").run())
    assert "p = 0.014 is within its cutoff of 0.02" in takeaway(app)
    assert "**2 of 5** are significant" in takeaway(app)
    assert takeaway(press(app, "First step")).startswith("Step 1: at rank 5, p = 0.16 is above")


@pytest.mark.parametrize(
    ("preset", "method", "count"),
    [("A tie", "holm", "1 of 4"), ("A tie", "hochberg", "4 of 4"), ("1,000 from 0.01 to 0.05", "bh", "1,000 of 1,000")],
)
def test_the_other_presets(preset, method, count):
    app = set_to(lesson("Step by step"), steps_method=method)
    assert f"**{count}** are significant" in takeaway(
        checked(app.selectbox(key="steps_preset").set_value(preset).run())
    )


def test_a_typing_error_in_the_p_values_is_named():
    assert "1.5" in set_to(lesson("Step by step"), steps_p="0.1, 1.5, 0.2").error[0].value


def test_the_threshold_moves_through_table_1():
    app = lesson("Not an FDR")
    assert bold_numbers(app) == [4, 2, 12.8]
    checked(app.slider(key="fdr_threshold").set_value(0.05).run())
    assert bold_numbers(set_to(app, fdr_odds=0.1)) == [1, 0, 59.4]


def test_the_fdr_follows_pi0_and_meets_the_fwer_at_the_global_null():
    app = lesson("On average")
    checked(app.slider(key="average_pi0").set_value(0.5).run())
    assert bold_numbers(app)[0] == pytest.approx(2.5, abs=0.2)
    checked(app.slider(key="average_pi0").set_value(1.0).run())
    table = app.table[0].value
    assert table["FDR"].tolist() == table["FWER"].tolist()


def test_the_histograms_lesson_labels_its_menu():
    assert lesson("Reading a histogram").selectbox(key="shape_kind").label == "Shape"


def test_more_tests_give_better_estimates_of_pi0():
    app = lesson("Estimating π0")
    worst = bold_numbers(app)[1]
    checked(app.select_slider(key="pi0_tests").set_value(1000).run())
    assert bold_numbers(app)[1] < 0.75 * worst


def test_local_and_tail_fdr_and_the_wrong_null():
    app = set_to(lesson("Local and tail FDR"), local_model="Model 3: uniform up to 0.2")
    assert bold_numbers(app) == [44, 44]
    checked(app.slider(key="local_p").set_value(0.4).run())
    assert bold_numbers(app) == [62, 100]
    assert "to 0.90;" in takeaway(set_to(app, local_view="The corridor", local_pi0=0.9))
    assert bold_numbers(set_to(app, local_view="Estimates and truth"))[0] == pytest.approx(0.8, abs=0.06)
    theory, fitted = bold_numbers(set_to(app, local_model="z-scores, null twice as wide"))
    assert theory > 10 * fitted


def test_each_histogram_gets_its_verdict():
    app = lesson("Reading a histogram")
    verdicts = {
        "sound": "look sound",
        "already_adjusted": "already adjusted",
        "u_shaped": "U-shaped",
        "discrete": "are discrete",
    }
    for shape, words in {**verdicts, "conservative": "are conservative", "filtered": "looks filtered"}.items():
        assert words in takeaway(checked(app.selectbox(key="shape_kind").set_value(shape).run()))
    assert "2,000 of 2,000 tests are significant" in takeaway(app)


def test_a_covariate_finds_more_unless_it_is_useless():
    app = checked(lesson("Weights").select_slider(key="weights_tests").set_value(1000).run())
    weighted, plain = bold_numbers(app)
    assert weighted > 1.2 * plain
    weighted, plain = bold_numbers(set_to(app, weights_shape="useless"))
    assert weighted == pytest.approx(plain, abs=3)


def test_shrinkage_undoes_the_winners_curse():
    estimated, true, shrunken = bold_numbers(lesson("The winner's curse"))
    assert estimated > 1.15 * true
    assert shrunken == pytest.approx(true, rel=0.05)


def test_a_wrong_null_ranks_last_among_the_estimators():
    app = lesson("Which estimator?", fits_model="z-scores, null twice as wide")
    best, worst = bold_numbers(app)
    assert ("that of Smooth" in takeaway(app), worst > 3 * best) == (True, True)


@pytest.mark.parametrize("label", LESSONS)
def test_each_lesson_draws_again_and_opens_in_explore(label):
    app = lesson(label)
    before = [chart["figure"] for chart in charts(app).values()], takeaway(app)
    assert ([chart["figure"] for chart in charts(press(app, "Draw again")).values()], takeaway(app)) != before
    assert "simulated.csv" in "".join(panel.label for panel in press(app, "Open in Explore").expander) + text(app)
    assert set(app.dataframe[0].value["truth"]) == {"real effect", "no effect"}
