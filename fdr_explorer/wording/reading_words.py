"""The sentences that say which columns of a table were read, and why each was given its role."""

from fdr_core.notes import quoted
from fdr_core.zvalues import SCALES
from fdr_explorer.columns.reading import Reading
from fdr_explorer.columns.roles import EFFECT_SCALES, ROLES


def in_brief(reading: Reading) -> str:
    """Name the tool that wrote the table, if it is known, and the columns on which the count of tests rests.

    A known tool's only column of p-values goes without saying.
    """
    labels, tests, groups = reading.table.labels, reading.tests, reading.columns["group"]
    parts = [f"{reading.tool.name} results"] if reading.tool else []
    if not reading.tool or reading.near.rivals or tests.n_null or reading.choices["column"] or tests.scale != "p":
        parts.append(f"{'statistics' if tests.n_null else SCALES[tests.scale]} from {quoted(labels[tests.column])}")
    if groups is not None:
        parts.append(f"groups from {quoted(labels[groups], 40)}")
    return ", ".join(parts)


def reasons(reading: Reading) -> dict[str, str]:
    """Return the reason for each automatic choice of a column or scale, keyed by the label of its control."""
    labels, found, scale = reading.table.labels, {}, reading.effect_scale
    for role in ROLES:
        finding = reading.findings[role.key]
        if finding.reason:
            taken = "None" if finding.index is None else quoted(labels[finding.index], 50)
            found[role.label] = f"{taken}, because {finding.reason}."
        if role.key == "effect" and scale and scale.reason and reading.has_effect_sizes:
            verb = "Assumed to be" if scale.is_assumed else "Read as"
            found["Scale of the effects"] = f"{verb} {EFFECT_SCALES[scale.key]}, because {scale.reason}."
    if own := reading.near.own_adjusted:
        found["The file's own adjustment"] = f"{quoted(labels[own[0]], 50)}, because it goes with these p-values."
    return found
