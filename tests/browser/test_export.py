"""Each figure of the catalogue is edited, and leaves as files with its labels and at its size."""

import io
import itertools
import json
import zipfile
from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect

from fdr_explorer.figures import style
from fdr_explorer.figures.catalog import FIGURES
from fdr_explorer.figures.cloud import NOT_SIGNIFICANT
from tests.pdfs import needs_poppler, pdf_millimetres, pdf_text
from tests.samples import enrichment, expression_table, gwas

pytestmark = [pytest.mark.served, needs_poppler]

EXPRESSION, GWAS = expression_table(600), gwas(600)
TOP = EXPRESSION.sort_values("pvalue")["gene"].tolist()[:10]
TITLE = "TNF-α <i>&</i> π"
FILES = {
    "de.csv": (EXPRESSION, {"rank": [], "z": [], "volcano": TOP, "ma": TOP, "histogram": []}),
    "gwas.csv": (GWAS, {"manhattan": [GWAS["SNP"][GWAS["P"].idxmin()]], "qq": []}),
    "go.csv": (enrichment(), {"terms": []}),
}
"""Each file, its figures, and names that each must show."""
BOXES = "texts => texts.map(text => text.getBoundingClientRect().toJSON()).filter(box => box.width)"


class Editor:
    def __init__(self, tab, figure):
        self.tab, self.dialog = tab, tab.page.get_by_role("dialog")
        tab.plot(figure)
        tab.settle()
        tab.page.locator(f".st-key-export_{figure} button").first.click()
        self.svg = self.dialog.locator(".sheet > svg")
        self.labels = self.svg.locator(".annotation-text")
        self.svg.wait_for()

    def enter(self, label, value):
        self.tab.enter(label, value, self.dialog)

    def open(self, part):
        self.dialog.get_by_role("tab", name=part).click()

    def download(self, label):
        self.tab.settle()
        return self.tab.download(label, self.dialog)

    def close(self):
        self.tab.settle()
        self.dialog.get_by_role("button", name="Close", exact=True).click()
        self.dialog.wait_for(state="detached")

    def assert_legible(self):
        """No text is cut off, and none touches another, as the browser has really drawn them."""
        (frame,), boxes = self.svg.evaluate_all(BOXES), self.svg.locator("text").evaluate_all(BOXES)
        for box in boxes:
            assert frame["left"] - 1 < box["left"] < box["right"] < frame["right"] + 1
            assert frame["top"] - 1 < box["top"] < box["bottom"] < frame["bottom"] + 1
        for a, b in itertools.combinations(boxes, 2):
            across, down = (min(a[e], b[e]) - max(a[s], b[s]) for s, e in (("left", "right"), ("top", "bottom")))
            assert min(across, down) < 1


def opened(open_tab, name):
    tab, table = open_tab(viewport={"width": 1440, "height": 900}), FILES[name][0]
    tab.upload((name, table.to_csv(index=False).encode()))
    tab.sees(f"of {len(table)} ")
    return tab


def texts_of(svg):
    return {"".join(text.itertext()).replace("\u200b", "") for text in svg.iter("{http://www.w3.org/2000/svg}text")}


def test_every_figure_of_the_catalogue_is_exported_here():
    assert {figure for _, figures in FILES.values() for figure in figures} == set(FIGURES)


@pytest.mark.parametrize("name", FILES)
def test_each_figure_leaves_with_its_title_and_labels_at_both_widths(open_tab, name):
    tab = opened(open_tab, name)
    for figure, names in FILES[name][1].items():
        if figure == "histogram":
            tab.go_to("Diagnose")
        elif figure in ("z", "ma", "qq"):
            tab.main.get_by_text(FIGURES[figure].tab, exact=True).click()
        editor = Editor(tab, figure)
        editor.enter("Title", TITLE)
        expect(editor.svg).to_contain_text(TITLE)
        editor.assert_legible()
        svg, png = ElementTree.parse(editor.download("SVG")).getroot(), Image.open(editor.download("PNG"))
        assert {TITLE, *names} <= texts_of(svg)
        assert svg.get("width") == "89mm"
        size = [round(float(svg.get(side).removesuffix("mm")) / 25.4 * 300) for side in ("width", "height")]
        assert (round(png.info["dpi"][0]), list(png.size)) == (300, size)
        assert png.convert("RGBA").getpixel((1, 1)) == (255, 255, 255, 255)
        assert png.convert("L").getextrema()[0] < 50
        editor.dialog.get_by_text("Page, 183 mm").click()
        expect(editor.svg).to_have_attribute("width", "183mm")
        editor.assert_legible()
        pdf = editor.download("PDF")
        assert pdf_millimetres(pdf) == (183, float(editor.svg.get_attribute("height").removesuffix("mm")))
        assert [text for text in (TITLE, *names) if text not in pdf_text(pdf)] == []
        editor.close()


def test_the_volcanos_choices_change_the_file_and_the_caption_and_are_saved(open_tab):
    tab = opened(open_tab, "de.csv")
    editor = Editor(tab, "volcano")
    editor.enter("Or name the top", 2)
    expect(editor.labels).to_have_text(TOP[:2])
    before, leader = editor.labels.first.bounding_box(), editor.svg.locator(".annotation-arrow-g path").first
    path = leader.get_attribute("d")
    tab.page.mouse.move(before["x"] + 5, before["y"] + 5)
    tab.page.mouse.down()
    tab.page.mouse.move(before["x"] + 5, before["y"] + 65, steps=2)
    tab.page.mouse.up()
    expect(leader).not_to_have_attribute("d", path)
    assert editor.labels.first.bounding_box() == pytest.approx(before | {"y": before["y"] + 60}, abs=2)

    editor.open("Series")
    expect(editor.dialog).to_contain_text("Grey circles")
    editor.dialog.locator("label", has_text="Not significant").first.click()
    expect(editor.dialog).not_to_contain_text("Grey circles")
    editor.open("Axes")
    editor.enter("x from", 100)
    expect(editor.dialog).to_contain_text("it must start below its end")
    editor.enter("x from", -20)
    editor.dialog.get_by_text("Adjusted p", exact=True).click()
    expect(editor.svg).to_contain_text("adjusted p")
    texts = texts_of(ElementTree.parse(editor.download("SVG")).getroot())
    assert {"−log10 adjusted p", "log2 fold change", "−20", *TOP[:2]} <= texts
    assert {look.label for look in (style.UP, style.DOWN, NOT_SIGNIFICANT)} - texts == {NOT_SIGNIFICANT.label}
    editor.close()

    tab.go_to("Report")
    with zipfile.ZipFile(io.BytesIO(tab.download("Saved analysis").read_bytes())) as archive:
        (saved,) = json.loads(archive.read("fdr-explorer.json"))["figures"]
    assert (saved["p"], saved["hidden"], saved["x_axis"]["low"]) == ("adjusted", ["Not significant"], -20)
    tab.go_to("Explore")
    editor = Editor(tab, "volcano")
    expect(editor.labels).to_have_text(TOP[:2])
    editor.dialog.get_by_role("button", name="Reset").click()
    expect(editor.labels).to_have_text(TOP)


def test_the_editor_opens_on_the_zoom_and_only_looking_saves_nothing(open_tab):
    tab = opened(open_tab, "de.csv")
    tab.plot("volcano").evaluate("plot => Plotly.relayout(plot, {'xaxis.range': [0, 0.5]})")
    tab.page.wait_for_timeout(500)
    editor = Editor(tab, "volcano")
    n_outside = (~EXPRESSION["log2FoldChange"].between(0, 0.5)).sum()
    expect(editor.dialog).to_contain_text(f"{n_outside} tests lie outside the plotted range")
    editor.close()
    tab.main.get_by_role("button", name="Reset zoom").click()
    tab.page.wait_for_timeout(500)
    editor = Editor(tab, "volcano")
    expect(editor.labels).to_have_text(TOP)
    expect(editor.dialog).not_to_contain_text("outside the plotted range")
