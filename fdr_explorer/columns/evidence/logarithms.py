"""The evidence for whether a column holds p-values as they are or as logarithms, and to which base."""

import numpy as np

from fdr_core.arrays import TINY, Floats
from fdr_core.caching import cached
from fdr_core.checks import rounding_of
from fdr_core.notes import quoted
from fdr_core.zvalues import LN10
from fdr_explorer.columns.evidence.headers import COMPARED_COLUMNS, headers, nearest
from fdr_explorer.columns.evidence.profiles import profile
from fdr_explorer.files.errors import AmbiguousTableError, TableError
from fdr_explorer.files.table import Table

_ENOUGH_TO_TELL = 50


def is_logarithm(table: Table, index: int) -> bool:
    """Whether a column holds logarithms. LN_pvalue does not, if its many values all lie between 0 and 1."""
    base, values = headers(table).names[index].logarithm, profile(table, index)
    return bool(base) and not (base == "ln" and values.n_distinct >= _ENOUGH_TO_TELL and values.share_in_unit == 1)


@cached
def logarithm_columns(table: Table) -> list[int]:
    return [i for i in headers(table).holding("p") if is_logarithm(table, i)]


def scale_of(table: Table, index: int) -> str:
    """The scale of a column of p-values, such as "p" or "neg_log10", judged by its name and values.

    It raises an `AmbiguousTableError` if the base of a logarithm is unclear.
    """
    found = headers(table)
    name, listing, label = found.names[index], found.listings.get(index), quoted(table.labels[index])
    if name.quantity not in ("p", "adjusted") or not is_logarithm(table, index):
        return "z" if name.quantity == "z" and name.is_plain else "signed_p" if "signed" in name.modifiers else "p"
    if name.logarithm == "log2":
        raise TableError(f"Column {label} is a logarithm to the base 2. Convert it first.")
    plain = (i for i in nearest(found.holding("p"), index, COMPARED_COLUMNS) if not is_logarithm(table, i))
    if scale := next(filter(None, (scale_beside(table, index, other) for other in plain)), None):
        return scale
    if listing and listing.role == "p" and listing.tool.p_scale != "p":
        return listing.tool.p_scale
    if (
        name.logarithm == "log"
        and profile(table, index).has_negatives
        and not (profile(table, index).numbers > 0).any()
    ):
        message = f"Column {label} holds log p rather than −log10 p. To which base: e (ln) or 10 (neg_log10)?"
        raise AmbiguousTableError(message, "scale", {"The natural logarithm": "ln", "Base 10": "neg_log10"})
    return "ln" if name.logarithm == "ln" else "neg_log10"


def scale_beside(table: Table, logarithms: int, p_column: int) -> str | None:
    """The scale, "neg_log10" or "ln", on which a column of logarithms agrees with a column of p-values, or None.

    It allows for p-values that are coarsely rounded.
    """
    p, logs = profile(table, p_column).values, np.abs(profile(table, logarithms).values)
    decades, stated = 1.05 if is_cut_to_powers_of_ten(p) else 0.05, headers(table).names[logarithms].logarithm
    known = (p > TINY) & (p <= 1) & np.isfinite(logs)
    p, logs = p[known], logs[known]
    for scale, log10_p in (("neg_log10", -logs), ("ln", -logs / LN10))[:: -1 if stated == "ln" else 1]:
        close = (np.abs(np.log10(p) - log10_p) <= decades) | (np.abs(p - 10.0**log10_p) <= 1.01 * rounding_of(p))
        if close.all() and (stated != "log" or (p < 1).any()):
            return scale
    return None


def is_cut_to_powers_of_ten(p: Floats) -> bool:
    logs = np.log10(p[p > 0])
    return np.unique(logs).size > 2 and bool(np.allclose(logs, np.rint(logs), rtol=0, atol=1e-9))
