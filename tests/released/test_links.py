import re

import pytest

from fdr_explorer.locations import FRAME
from fdr_explorer.ui.learn import current_label
from tests.released import recorded
from tests.samples import HEDENFALK
from tests.ui.app import open_page


@pytest.mark.parametrize("link", recorded("links"), ids=lambda link: link["page"])
def test_a_link_sets_what_it_set(link):
    """A menu stands in a link by its label, so every label must still be there."""
    app = open_page(link["page"], **{"data": None} | link["query"])
    if link["page"] != "learn" and link["query"]:
        link["values"].setdefault("data", HEDENFALK)
    if link["page"] == "learn":
        # Lessons are renumbered, and test_lessons.py opens each by its old label.
        link["values"]["lesson"] = current_label(link["values"]["lesson"])
        link["menus"].pop("lesson", None)
    assert {key: app.session_state[key] for key in link["values"]} == link["values"]
    kinds = ("selectbox", "select_slider", "radio", "button_group")
    menus = {menu.key: menu.options for kind in kinds for menu in app.get(kind)}
    # A label that is gone leaves its menu at the default, which is what this one stood for.
    menus["range"] = [*menus.get("range", ()), "Near the cut"]
    assert all(set(labels) <= set(menus[key]) for key, labels in link["menus"].items())


def test_the_default_range_opens_by_its_old_label():
    assert open_page(range="Near the cut").session_state["range"] == open_page().session_state["range"]


def test_every_page_keeps_its_address():
    pages = re.findall(r'st\.Page\(PAGES / "(\w+)\.py"(?:.*url_path="(.*?)")?', FRAME.read_text(encoding="utf-8"))
    released = {"explore", "diagnose", "local-fdr", "compare", "decide", "learn", "report"}
    assert {path or name for name, path in pages} >= released
