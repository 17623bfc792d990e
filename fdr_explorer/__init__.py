"""FDR Explorer from Python. `run` analyses a DataFrame, an array or a file; docs/python.md describes the rest."""

from importlib import import_module

# Each name is imported when it is first used, so that a command can still choose numpy's sort before numpy is loaded.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from fdr_core import (
        Settings,
        adjust,
        analyze,
        empirical_p_values,
        estimate_pi0,
        false_discovery_bound,
        fdr_at_cut,
        fit_mixture,
        lower_bound,
        qvalues,
        shrink_effects,
    )
    from fdr_explorer.files.errors import AmbiguousTableError, TableError
    from fdr_explorer.library import UnreliableResultWarning, read_table, run
    from fdr_explorer.result import Result

    __version__: str
else:

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("fdr_explorer.versions").own_version()
        for home in ("fdr_core", "fdr_explorer.tables", "fdr_explorer.library") if name in __all__ else ():
            if hasattr(module := import_module(home), name):
                return getattr(module, name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


__all__ = [
    "AmbiguousTableError",
    "Result",
    "Settings",
    "TableError",
    "UnreliableResultWarning",
    "adjust",
    "analyze",
    "empirical_p_values",
    "estimate_pi0",
    "false_discovery_bound",
    "fdr_at_cut",
    "fit_mixture",
    "lower_bound",
    "qvalues",
    "read_table",
    "run",
    "shrink_effects",
]
