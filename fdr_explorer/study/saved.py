"""The saved analysis: a zip of the input files and a JSON file of choices. docs/saved-analysis.md defines it."""

import io
import json
import re
import zipfile
from collections.abc import Sequence
from dataclasses import asdict, fields, replace
from types import UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

from fdr_core import Settings
from fdr_core.notes import quoted
from fdr_explorer.columns.roles import ColumnChoices
from fdr_explorer.files.containers import ZIP, read_member, unpacking
from fdr_explorer.files.errors import TableError
from fdr_explorer.files.limits import Limits
from fdr_explorer.files.options import FileOptions
from fdr_explorer.study.choices import LocalFdrChoices, Marks, ShortlistChoices
from fdr_explorer.study.definition import AsSaved, Input, InputFile, SavedCount, Study
from fdr_explorer.study.figure_choices import AxisChoices, DraggedLabel, FigureChoices
from fdr_explorer.study.recount import choices_behind
from fdr_explorer.versions import own_version

SUFFIX = ".fdrx"
FORMAT_VERSION = 5

_MANIFEST = "fdr-explorer.json"
_ABOUT_THE_FILE = ("format_version", "saved_by", "files", "counts")
_SECTIONS: dict[str, Any] = {"settings": Settings, "local_fdr": LocalFdrChoices, "shortlist": ShortlistChoices}
_INPUT_SECTIONS: dict[str, Any] = {"options": FileOptions, "roles": ColumnChoices, "marks": Marks}


def save_study(study: Study, counts: Sequence[SavedCount] = ()) -> bytes:
    members = {file: f"input-{number}" for number, file in enumerate(study.all_files, 1)}
    parts = {field.name: getattr(study, field.name) for field in fields(study) if field.name != "as_saved"}
    manifest = {
        "format_version": FORMAT_VERSION,
        "saved_by": f"FDR Explorer {own_version()}",
        "files": {member: {"name": study.file_names[file], "sha256": file.sha256} for file, member in members.items()},
        "counts": list(map(asdict, counts)),
        **{name: asdict(part) if name in _SECTIONS else part for name, part in parts.items()},
        "figures": list(map(asdict, study.figures)),
        "inputs": [
            vars(i)
            | {"file": members[i.file], "null": i.null and members[i.null]}
            | {name: asdict(getattr(i, name)) for name in _INPUT_SECTIONS}
            for i in study.inputs
        ],
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=2, allow_nan=False))
        for file, member in members.items():
            archive.writestr(member, file.data)
    return out.getvalue()


def is_saved_study(data: bytes) -> bool:
    """Whether the bytes are a zip that names our manifest at its start, as we write it, or at its end, if repacked."""
    return data.startswith(ZIP) and _MANIFEST.encode() in data[:100] + data[-1000:]


def saved_among(files: Sequence[InputFile], limits: Limits) -> Study | None:
    """Open the saved analysis among the files, or return None if there is none. It must be the only file."""
    saved = next((file for file in files if is_saved_study(file.data)), None)
    if saved and len(files) > 1:
        raise TableError(f"{quoted(saved.name, 300)} is a saved analysis, which cannot be combined with other files.")
    return open_study(saved.data, limits) if saved else None


def open_study(data: bytes, limits: Limits) -> Study:
    with unpacking("saved analysis"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        try:
            manifest = _upgraded(json.loads(read_member(archive, archive.getinfo(_MANIFEST), Limits(unpacked_mb=64))))
            limits.check_unpacked(sum(archive.getinfo(member).file_size for member in manifest["files"]))
            files = {
                member: _checked(InputFile(about["name"], read_member(archive, archive.getinfo(member), limits)))
                for member, about in manifest["files"].items()
            }
            intact = all(files[member].sha256 == about["sha256"] for member, about in manifest["files"].items())
            study = _study_from(manifest, files)
        except TableError:
            raise
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
            raise TableError("The saved analysis is damaged: its choices cannot be read.") from None
    if not intact:
        raise TableError("The saved analysis is damaged: its data does not match its checksum.")
    return study


def _upgraded(manifest: dict[str, Any]) -> dict[str, Any]:
    """Convert an older manifest to the current format. A missing field or section just takes its default later."""
    version = manifest["format_version"]
    if not isinstance(version, int) or version < 1:
        raise TypeError
    if version > FORMAT_VERSION:
        raise TableError(
            f"This analysis was saved by a newer FDR Explorer, in format version {version}; this one reads up to "
            f"version {FORMAT_VERSION}. Update FDR Explorer to open it."
        )
    if version == 1:
        source = {"file": "input", "options": manifest.pop("shape"), "roles": manifest.pop("roles")}
        source["fit_column"] = manifest["local_fdr"].pop("column")
        manifest |= {
            "files": {"input": manifest.pop("input")},
            "inputs": [source],
            "shown": manifest.pop("shown_group"),
        }
    for roles in (source.get("roles", {}) for source in manifest["inputs"]):
        # Files saved before weights had blocks must give the same weights. A note warns if blocks are needed.
        if roles.get("covariate"):
            roles.setdefault("blocks", 0)
    return manifest


def _study_from(manifest: dict[str, Any], files: dict[str, InputFile]) -> Study:
    parts = {name: part for name, part in manifest.items() if name not in _ABOUT_THE_FILE}
    parts |= {name: _section(kind, parts[name]) for name, kind in _SECTIONS.items() if name in parts}
    parts["inputs"] = tuple(_input_from(saved, files) for saved in manifest["inputs"])
    parts["figures"] = tuple(map(_figure_from, manifest.get("figures", ())))
    if not parts["inputs"]:
        raise TypeError
    study = _section(Study, parts)
    if not (counts := tuple(_section(SavedCount, count) for count in manifest.get("counts", ()))):
        return study
    version = re.fullmatch(r"FDR Explorer ([\w.+]{1,40})", manifest["saved_by"])
    return replace(
        study, as_saved=AsSaved(version[1] if version else "(version unknown)", counts, choices_behind(study))
    )


def _input_from(saved: dict[str, Any], files: dict[str, InputFile]) -> Input:
    parts = {name: _section(kind, saved.get(name, {})) for name, kind in _INPUT_SECTIONS.items()}
    parts |= {"file": files[saved["file"]], "null": files[saved["null"]] if saved.get("null") else None}
    return _section(Input, saved | parts)


def _figure_from(saved: dict[str, Any]) -> FigureChoices:
    parts = {name: _section(AxisChoices, saved.get(name, {})) for name in ("x_axis", "y_axis")}
    parts["dragged"] = tuple(_section(DraggedLabel, label) for label in saved.get("dragged", ()))
    return _section(FigureChoices, saved | parts)


def _section(kind: Any, saved: dict[str, Any]) -> Any:
    """Rebuild one dataclass. A field that it does not know is refused, since ignoring it could change the results."""
    if unknown := saved.keys() - {field.name for field in fields(kind)}:
        raise TableError(
            f"This analysis has the setting {quoted(min(unknown))}, which this FDR Explorer does not know. "
            "It may have been saved by a newer one: update FDR Explorer to open it."
        )
    return _checked(kind(**saved))


def _checked(section: Any) -> Any:
    """Return the dataclass, or raise TypeError if a field lacks its declared type. JSON does not ensure the types."""
    hints = get_type_hints(type(section))
    for field in fields(section):
        hint = hints[field.name]
        kinds = get_args(hint) if get_origin(hint) in (Union, UnionType) else (hint,)
        allowed = tuple(tuple if get_origin(kind) in (tuple, Sequence) else kind for kind in kinds)
        if not isinstance(getattr(section, field.name), (*allowed, int) if float in allowed else allowed):
            raise TypeError
    return section
