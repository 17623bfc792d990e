"""What a script can rely on in a figure, a workbook and a summary. The records were made with these same functions."""

import openpyxl


def looks_of(figure):
    """All that a saved adjustment can change, without the positions of the points."""
    layout = figure.layout

    def color(trace):
        found = trace.marker.color if trace.marker.color is not None else trace.line.color
        return found if isinstance(found, str) else sorted(set(found))

    return {
        "title": layout.title.text,
        "size": [layout.width, layout.height, round(layout.font.size, 2)],
        "axes": [
            [axis.title.text, axis.range and [round(end, 3) for end in axis.range]]
            for axis in (layout.xaxis, layout.yaxis)
        ],
        "series": [[trace.name, color(trace)] for trace in figure.data],
        "lines": [shape.name for shape in layout.shapes if shape.visible is not False],
        "labels": [label.text for label in layout.annotations],
    }


def sheets_of(path):
    """Each sheet's title and header, in their order."""
    return [[sheet.title, [cell.value for cell in sheet[1]]] for sheet in openpyxl.load_workbook(path)]


def fields_of(value, prefix=""):
    """The path of every field in a JSON document."""
    if isinstance(value, list):
        return sorted({field for item in value for field in fields_of(item, prefix)})
    items = value.items() if isinstance(value, dict) else ()
    return sorted(field for key, inner in items for field in (prefix + key, *fields_of(inner, f"{prefix}{key}.")))
