"""Converts a figure's SVG to a PDF whose text can be selected and edited."""

from xml.etree import ElementTree

from fdr_core.errors import RefusalError

_SVG = "{http://www.w3.org/2000/svg}"
_ELEMENTS = {"svg", "g", "defs", "clipPath", "path", "rect", "circle", "line", "text", "tspan", "image"}
_ELEMENTS |= {"linearGradient", "stop"}
_LONGEST = 30_000_000
_DEEPEST = 30


def svg_to_pdf(svg: str, millimetres: tuple[float, float]) -> bytes:
    """Return a PDF of one page with this width and height, with the fonts embedded."""
    # It is large, and only this button needs it.
    import vl_convert

    if len(svg) > _LONGEST:
        raise RefusalError("This figure is too large for a PDF. Save it as SVG or PNG.")
    try:
        if "<!" in svg:
            raise ValueError("An entity could expand without limit.")
        root = _only_drawing(ElementTree.fromstring(svg))
        # The converter takes one unit of the SVG for one point.
        root.attrib |= {
            side: f"{mm * 72 / 25.4:.3f}" for side, mm in zip(("width", "height"), millimetres, strict=True)
        }
        # A browser keeps the spaces that indent a text, and the converter does so only if told.
        root.set("xml:space", "preserve")
        return vl_convert.svg_to_pdf(ElementTree.tostring(root, encoding="unicode"))
    except (ElementTree.ParseError, RuntimeError, ValueError):
        raise RefusalError("This figure could not be converted to a PDF. Save it as SVG or PNG.") from None


def _only_drawing(element: ElementTree.Element, depth: int = 0) -> ElementTree.Element:
    """Keep shapes, text and embedded PNG images. The SVG comes from a browser, and a link in it could name a file."""
    if depth > _DEEPEST:
        raise ValueError("No figure of ours is nested so deeply.")
    for name, value in list(element.attrib.items()):
        if name.endswith("href") and not value.startswith("data:image/png;base64,"):
            del element.attrib[name]
    element[:] = [_only_drawing(child, depth + 1) for child in element if child.tag.removeprefix(_SVG) in _ELEMENTS]
    return element
