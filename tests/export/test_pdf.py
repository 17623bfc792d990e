import base64

import pytest
from PIL import Image

from fdr_core.errors import RefusalError
from fdr_explorer.export.pdf import svg_to_pdf
from tests.pdfs import needs_poppler, pdf_millimetres, pdf_text, poppler


def svg(content):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'<svg {spaces} width="89mm" height="50mm" viewBox="0 0 336 189">{content}</svg>'


@needs_poppler
def test_the_text_is_live_and_embedded_on_a_page_of_the_right_size(tmp_path):
    path, text = tmp_path / "a.pdf", "−5 π TNF-α IL-1β"
    style = "font-family: Arial, Helvetica, sans-serif"
    path.write_bytes(svg_to_pdf(svg(f'<text x="10" y="50" style="{style}">{text}</text>'), (89, 50)))
    assert (pdf_text(path).strip(), pdf_millimetres(path)) == (text, (89, 50))
    assert [line.split()[-5] for line in poppler("pdffonts", path).splitlines()[2:]] == ["yes"]


@pytest.mark.parametrize("attribute", ["href", "xlink:href"])
def test_an_image_is_drawn_only_if_it_is_inside_the_svg(tmp_path, attribute):
    Image.new("RGB", (4, 4), "red").save(picture := tmp_path / "private.png")
    inside = f"data:image/png;base64,{base64.b64encode(picture.read_bytes()).decode()}"
    pdfs = [svg_to_pdf(svg(f'<image width="9" height="9" {attribute}="{to}"/>'), (89, 50)) for to in (inside, picture)]
    assert [b"/Subtype /Image" in pdf or b"/Subtype/Image" in pdf for pdf in pdfs] == [True, False]


@pytest.mark.parametrize(
    "text", ["no picture", "<html/>", '<!DOCTYPE svg [<!ENTITY a "b">]>' + svg(""), svg("<g>" * 99 + "</g>" * 99)]
)
def test_what_is_not_one_of_our_figures_is_refused(text):
    with pytest.raises(RefusalError, match="could not be converted"):
        svg_to_pdf(text, (89, 50))
