"""The app without a browser."""

import json
from functools import cache

from streamlit.components.v2 import manifest_scanner
from streamlit.testing.v1 import AppTest

from fdr_explorer.locations import FRAME, PAGES
from tests.samples import HEDENFALK

# Every AppTest searches all installed packages for components, which takes longer than most pages.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)


def open_page(name="explore", file=None, data=HEDENFALK, **link):
    app = AppTest.from_file(FRAME, default_timeout=120)
    if name != "explore":
        # A page can be named only after a run, and a link is read only by the first.
        app._page_hash = _page_hash(name)
    app.query_params.update(link | ({"data": data} if data and name != "learn" else {}))
    app.run()
    return checked(app) if file is None else upload(app, file)


@cache
def _page_hash(name):
    return AppTest.from_file(FRAME, default_timeout=120).run().switch_page(str(PAGES / f"{name}.py"))._page_hash


def go_to(app, name):
    return checked(app.switch_page(str(PAGES / f"{name}.py")).run())


def upload(app, file, *more):
    pairs = [one if isinstance(one, tuple) else (one.name, one.read_bytes()) for one in (file, *more)]
    checked(app.sidebar.file_uploader[0].set_value([(*pair, "application/octet-stream") for pair in pairs]).run())
    return press(app, "Replace") if any(button.label == "Replace" for button in app.button) else app


def press(app, label):
    return checked(next(button for button in app.button if button.label.startswith(label)).click().run())


def set_to(app, **values):
    for key, value in values.items():
        app.session_state[key] = value
    return checked(app.run())


def checked(app):
    assert not app.exception, "\n".join([*app.exception[0].stack_trace, app.exception[0].message])
    return app


def charts(app):
    """What each plot on the page is sent, by its key."""
    plots = (element.proto for element in app.get("bidi_component") if element.proto.component_name == "plot")
    return {plot.id.split("-", 2)[2]: json.loads(plot.json) for plot in plots}


def text(app):
    kinds = ("header", "subheader", "markdown", "caption", "text", "info", "warning", "error")
    return "\n".join(element.value for kind in kinds for element in getattr(app.main, kind)).replace("\\", "")
