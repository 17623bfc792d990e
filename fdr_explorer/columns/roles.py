"""The roles that a column can have. The reader, the panel, the flags, the scripts and the saved file read this."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from fdr_explorer.columns.choices import ColumnChoices
from fdr_explorer.columns.finding.effects import find_effect
from fdr_explorer.columns.finding.identifiers import find_identifier
from fdr_explorer.columns.tests import Tests
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.files.table import Table


@dataclass(frozen=True, kw_only=True)
class Role:
    key: str
    """Its name as a flag, as an argument of `read_table` and in a saved analysis."""
    label: str
    help: str
    find: Callable[[Table, Tests | None], int | None] | None = None
    """Works the column out. Without this, the role is never assumed."""
    belongs_to_tests: bool = False
    """Whether another column of tests makes the choice void."""


TESTS = Role(key="column", label="p-value column", help="The column of raw, unadjusted p-values.")

SIDE_ROLES = (
    Role(
        key="identifier",
        label="Names",
        help="The column that names each test, for plots and searches.",
        find=find_identifier,
    ),
    Role(
        key="effect",
        label="Effects",
        help="A signed effect, which gives z its direction and the volcano plot its axis.",
        find=find_effect,
        belongs_to_tests=True,
    ),
    Role(key="group", label="Groups", help="Analyse each value of this column, such as a cluster, as its own family."),
)
"""The roles that a table may lack."""

ROLES = (TESTS, *SIDE_ROLES)


def flattened(choices: ColumnChoices) -> dict[str, Any]:
    """Every choice under its own name, as `ColumnChoices.changed` takes them."""
    others = {name: value for name, value in vars(choices).items() if name != "assigned"}
    return {role.key: choices[role.key] for role in ROLES} | others


def with_other_tests(choices: ColumnChoices, column: ColumnRef | None) -> ColumnChoices:
    """The choices for another column of tests, without those that were about the old one."""
    kept = {role.key: choices[role.key] for role in SIDE_ROLES if not role.belongs_to_tests}
    return ColumnChoices(keep=choices.keep).changed(column=column, **kept)


def settle_role(role: Role, table: Table, chosen: ColumnRef | None, tests: Tests | None) -> int | None:
    if chosen is None:
        return role.find(table, tests) if role.find else None
    return None if chosen not in table.names and set(str(chosen)) == {"0"} else table.find(chosen)
