import json
import re

from benchmarks.simulated.t_tests import TTestsDraw
from fdr_core import analyze
from tests.samples import DATA, csv_of, expression_table
from tests.ui.app import charts, checked, go_to, open_page, press, set_to, text

TABLE = expression_table()
T_TESTS = TTestsDraw.of(0, n_tests=2000)
FILE = ("genes.csv", TABLE.to_csv(index=False).encode())


def count(**arguments):
    return analyze(TABLE["pvalue"], effect=TABLE["log2FoldChange"], **arguments).summary.n_selected


def switch_on(app, key):
    return checked(app.toggle(key=key).set_value(True).run())


def test_a_bare_list_is_offered_nothing_but_q_values():
    app = open_page()
    assert not {"weighted", "intervals_on_page", "least_effect"} & {
        control.key for control in (*app.toggle, *app.number_input)
    }
    assert "162 of 3,170 tests are significant" in text(press(set_to(app, pi0="smoother"), "Use q-values"))
    assert "take it as approximate" in text(app)


def test_weights_are_offered_and_follow_to_every_page():
    app = switch_on(open_page(file=FILE), "weighted")
    assert f"{count(covariate=TABLE['baseMean'])} of 2,000" in text(app)
    assert f"against {count()} without them" in text(app)
    assert {"strata", "weight_curve"} <= charts(go_to(app, "diagnose")).keys()
    assert "Hommel" not in go_to(app, "decide").table[0].value["Method"].tolist()
    assert re.search(r"Its weight is [\d.]+, where the average is 1", text(set_to(app, question="Why not my gene?")))
    assert "covariate baseMean" in text(go_to(app, "report"))
    assert "not known to control its error rate" in text(set_to(app, method="hommel"))
    assert "Hommel procedure" in text(press(app, "Go on without weights"))


def test_the_qq_plot_colours_the_tests_that_explore_counts():
    app = set_to(open_page(file=FILE), min_effect=1.0)
    n_significant = int(app.header[0].value.split()[0])
    traces = json.loads(charts(go_to(app, "diagnose"))["qq"]["figure"])["data"]
    assert 0 < next(len(trace["x"]) for trace in traces if trace["name"] == "Significant") <= n_significant < 150


def test_a_minimum_fold_change_shows_both_meanings():
    app = checked(open_page(file=FILE).number_input(key="least_effect").set_value(2.0).run())
    tested, filtered = (count(min_effect=1, effect_rule=rule) for rule in ("tested", "filtered"))
    assert f"{tested} of 2,000" in text(app)
    assert app.radio(key="meaning").options == [
        f"{tested} significantly above 2-fold",
        f"{filtered} significant and estimated above 2-fold (the usual filter)",
    ]
    assert f"{filtered} of 2,000" in text(checked(app.radio(key="meaning").set_value("filtered").run()))
    assert "truly exceed" not in text(app)
    assert "truly exceed 2-fold" in text(go_to(app, "decide"))
    assert "not controlled" in text(go_to(app, "report"))
    assert "Add a second table" in text(go_to(app, "compare"))
    assert "94 of 3,170" in text(
        go_to(app, "explore").selectbox(key="data").set_value("Breast cancer (Hedenfalk)").run()
    )


def test_intervals_and_shrinkage_add_their_plots_and_columns():
    app = switch_on(switch_on(open_page(file=FILE), "intervals"), "shrink")
    assert {"forest", "shrinkage"} <= charts(app).keys()
    assert {"Interval from", "s-value"} <= set(app.dataframe[0].value)
    assert "needs the whole list" in text(set_to(app, n_tests=5000))
    assert "of 5,000 tests" in text(press(app, "Go on without shrinkage"))


def asks_for_group_sizes(app):
    return "group_sizes_0" in {field.key for field in app.number_input}


def t_tests(**more):
    return "t.csv", csv_of(log2FC=T_TESTS.effect, pvalue=T_TESTS.p, **more)


def test_the_group_sizes_are_asked_for_only_when_they_would_help():
    app = open_page(file=t_tests())
    assert not asks_for_group_sizes(app)
    assert asks_for_group_sizes(switch_on(app, "intervals"))
    assert not asks_for_group_sizes(switch_on(open_page(file=t_tests(se=T_TESTS.error)), "intervals"))


def test_the_group_sizes_give_the_degrees_of_freedom():
    def enter(key, value):
        return text(checked(app.number_input(key=key).set_value(value).run()))

    app = open_page(file=t_tests())
    without, exact = (f"{T_TESTS.columns(min_effect=1, df=df)['selected'].sum()} of 2,000 " for df in (None, 4))
    assert enter("least_effect", 2.0).startswith(without)
    assert enter("group_sizes_0", 2).startswith(without)
    assert enter("group_sizes_1", 4).startswith(exact)
    assert "t distribution (4 degrees of freedom)" in text(go_to(app, "report"))
    assert go_to(app, "explore").number_input(key="group_sizes_1").value == 4
    # The line on the degrees of freedom ends with their number, and so has no reservation.
    assert any(caption.value.endswith(": 4") for caption in app.caption)
    assert enter("group_sizes_1", None).startswith(without)


def test_degrees_of_freedom_from_a_link_are_shown_and_can_be_cleared():
    app = set_to(open_page(file=t_tests()), df=1.0, intervals=True)
    assert "which do not fit this table and are not used" in text(app)
    assert press(app, "Clear").session_state["df"] is None


def test_effects_that_are_shrunk_already_get_no_plot_of_shrinkage():
    app = open_page(file=("shrunk.csv.gz", (DATA / "effect_tables" / "deseq2_shrunk.csv.gz").read_bytes()))
    assert "seem to be shrunk already" in text(switch_on(app, "shrink"))
    assert "shrinkage" not in charts(app)
    assert not asks_for_group_sizes(app)
