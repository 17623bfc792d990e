import ast
import re
from pathlib import Path

import pytest

from fdr_core import Note
from fdr_core.notes import NOTE_KINDS, Affects, affecting, merged, without_replaced

ROOT = Path(__file__).parents[2]
CALLS = [
    (path.name, node)
    for folder in ("fdr_core", "fdr_explorer", "pages")
    for path in (ROOT / folder).rglob("*.py")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
    if isinstance(node, ast.Call)
]
RAISED = [call for _, call in CALLS if ast.unparse(call.func) == "Note.of"]


def notes(*codes, seen="Seen."):
    return [Note.of(code, seen) for code in codes]


def codes(found):
    return [note.code for note in found]


def test_every_note_takes_its_severity_from_the_table():
    assert [(file, call.lineno) for file, call in CALLS if ast.unparse(call.func) == "Note"] == []


def test_the_codes_that_are_raised_are_those_of_the_table():
    assert {call.args[0].value for call in RAISED} == NOTE_KINDS.keys()


def test_a_second_severity_is_declared_exactly_where_it_is_used():
    used = {call.args[0].value for call in RAISED if any(keyword.arg == "severity" for keyword in call.keywords)}
    assert used == {code for code, kind in NOTE_KINDS.items() if kind.sometimes}
    assert Note.of("zeros", "Seen.", severity="warning").severity == "warning"
    with pytest.raises(LookupError, match="critical for zeros"):
        Note.of("zeros", "Seen.", severity="critical")


@pytest.mark.parametrize("code", NOTE_KINDS)
def test_an_entry_is_complete(code):
    kind = NOTE_KINDS[code]
    assert all(code not in (other, *NOTE_KINDS[other].replaces) for other in kind.replaces)
    if "critical" in (kind.severity, kind.sometimes) and kind.affects != Affects.LOCAL_FDR:
        assert kind.reason


def test_the_manual_agrees_with_the_table():
    text = (ROOT / "docs" / "notes.md").read_text(encoding="utf-8")
    documented = [
        (code, severity.lower(), affects, set(re.findall(r"`(\w+)`", "".join(re.findall(r"It replaces [^.|]*", rest)))))
        for names, severity, affects, rest in re.findall(r"^\| (`.+?`) \| (.+?) \| (.+?) \|(.*)$", text, re.MULTILINE)
        for code in re.findall(r"`(\w+)`", names)
    ]
    names = {"PI0": "π0", "LOCAL_FDR": "local FDR"}
    declared = [
        (
            code,
            " or ".join(filter(None, (kind.severity, kind.sometimes))),
            ", ".join(names.get(result.name, result.name.lower()) for result in kind.affects),
            set(kind.replaces),
        )
        for code, kind in NOTE_KINDS.items()
    ]
    assert sorted(documented) == sorted(declared)


def test_a_note_is_left_out_beside_one_that_replaces_it():
    found = [*notes("u_shaped", "missing"), None, *notes("low_information")]
    assert codes(without_replaced(found)) == ["missing", "low_information"]


def test_what_the_file_shows_is_kept_in_place_of_what_the_numbers_show():
    known = notes("filtered", seen="The file.")
    assert merged(known, notes("filtered", "inflated", "zeros")) == (*known, *notes("zeros"))


def test_notes_are_chosen_by_the_results_that_they_affect():
    found = notes("dates_as_names", "u_shaped", "few_effects")
    assert codes(affecting(Affects.PI0 | Affects.SHRINKAGE, found)) == ["u_shaped", "few_effects"]
