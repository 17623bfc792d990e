"""The Python script, the commands and the R lines that reproduce the tables."""

import contextlib
from dataclasses import asdict, replace
from typing import Any, cast

from fdr_core import Settings
from fdr_core.adjustment import METHODS
from fdr_core.declarations import declared
from fdr_core.errors import RefusalError
from fdr_explorer.columns.reading import FINDERS
from fdr_explorer.columns.roles import ROLES, SIDE_ROLES
from fdr_explorer.export.combining import stacked_columns
from fdr_explorer.export.delimited import disarmed
from fdr_explorer.files.cells import MISSING
from fdr_explorer.files.options import ColumnRef
from fdr_explorer.report.shell import LONGEST_LINE, shell_word, suits_every_shell
from fdr_explorer.study import saved
from fdr_explorer.study.building import RunOptions
from fdr_explorer.study.choices import LocalFdrChoices
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import CONJUNCTION_CHOICES, Input
from fdr_explorer.study.local_fdr import reports_fit, statistics_of
from fdr_explorer.study.splitting import split
from fdr_explorer.versions import own_version

_FLAGS = {name: one.flag for table in (RunOptions, LocalFdrChoices) for name, one in declared(table).items()}
_ONLY_FOR_ADJUSTING = {role.key for role in ROLES if role.serves}
_TABLE, _WIDE_TABLE, _FIT_TABLE = "_fdr.csv", "_wide_fdr.csv", "_local_fdr.csv"


def _reader_arguments(computed: ComputedStudy, source: Input) -> dict[str, Any]:
    never_assumed = {role.key for role in SIDE_ROLES if role.key not in FINDERS}
    roles = {k: v for k, v in asdict(computed.reading(source).settled).items() if v or k not in never_assumed}
    if not computed.study.settings.uses_effects:
        roles.pop("se", None)
    # These change no number, so a script states them only if the user has.
    roles |= {role.key: source.roles[role.key] for role in ROLES if role.serves == "plots"}
    roles["effect_scale"] = source.roles.effect_scale
    options = asdict(source.options) | {"sheet": computed.table(source).options.sheet}
    null = {"null": source.null and computed.study.script_paths[source.null]}
    return {name: value for name, value in (roles | options | null).items() if _is_stated(value)}


def _settings_arguments(settings: Settings) -> dict[str, Any]:
    """The main settings, and any other that the user has changed."""
    return {
        name: getattr(settings, name)
        for name, one in declared(Settings).items()
        if one.place == "main" or (one.place and getattr(settings, name) != one.default)
    }


def _conjunction_arguments(computed: ComputedStudy) -> dict[str, Any]:
    """How to test what is real in several comparisons; empty unless the user has asked for that."""
    study, n = computed.study, len(computed.comparisons)
    if not study.asks_conjunction or n < 2:
        return {}
    chosen = {name: value for name in CONJUNCTION_CHOICES if (value := getattr(study, name))}
    return chosen | {"at_least": min(study.at_least, n)}


def _fit_arguments(computed: ComputedStudy) -> dict[str, Any]:
    defaults, choices = asdict(LocalFdrChoices(reported=True)), asdict(replace(computed.study.local_fdr, reported=True))
    statistic = statistics_of(computed, computed.study.inputs[0]).statistic
    return {"statistic": statistic} | {name: value for name, value in choices.items() if value != defaults[name]}


def _fit_column(computed: ComputedStudy, source: Input) -> ColumnRef:
    return computed.table(source).reference(statistics_of(computed, source).column)


def python_script(computed: ComputedStudy) -> str:
    # Users' text enters only through repr, so it can never be code.
    def call(arguments: dict[str, Any], indent: int) -> str:
        return "".join(f"{' ' * indent}{name}={value!r},\n" for name, value in arguments.items())

    def table_input(source: Input) -> str:
        fit = {"fit_column": _fit_column(computed, source)} if with_fit else {}
        name = {"name": study.names[source]} if study.compares else {}
        arguments = call(name | _reader_arguments(computed, source) | fit, 8)
        return f"    table_input(\n        {study.script_paths[source.file]!r},\n{arguments}    ),\n"

    study, with_fit = computed.study, reports_fit(computed)
    checksums = "".join(f"    {name!r}: {file.sha256!r},\n" for file, name in study.script_paths.items())
    fit = f", local_fdr={_fit_arguments(computed)!r}" if with_fit else ""
    family = ", family='all'" if computed.is_pooled else ""
    family += "".join(f", {name}={value!r}" for name, value in _conjunction_arguments(computed).items())
    script = f'''"""Reproduces an analysis made with FDR Explorer {own_version()}. Run it beside the input."""

import hashlib
import sys
from pathlib import Path

from fdr_explorer.processor import prefer_fast_sort

# The app does this too before numpy is loaded, so the last digits agree.
prefer_fast_sort()

from fdr_core import Settings
from fdr_explorer.library import run_study, table_input

# A console may lack some characters of a name.
if hasattr(sys.stdout, "reconfigure"):
    sys.stdout.reconfigure(errors="backslashreplace")

checksums = {{
{checksums}}}
for name, checksum in checksums.items():
    if hashlib.sha256(Path(name).read_bytes()).hexdigest() != checksum:
        print(name, "is not the file that was analysed, so the results may differ.", file=sys.stderr)

inputs = [
{"".join(map(table_input, study.inputs))}]
settings = Settings(
{call(_settings_arguments(study.settings), 4)})
study = run_study(inputs, settings{family}{fit})
'''
    if computed.has_p_values:
        script += f"""
study.write({study.output_name(_TABLE)!r})
for note in study.notes:
    print(note, file=sys.stderr)
for summary in study.summaries:
    print(summary.group or "In all", summary.n_selected, "of", summary.n_tests, "significant")
"""
        if computed.decision.gene:
            script += '    print("  and", summary.n_aggregates_selected, "of", summary.n_aggregates, "genes")\n'
    if _conjunction_arguments(computed):
        script += f"study.write({study.output_name(_WIDE_TABLE)!r}, wide=True)\n"
    if with_fit:
        script += f"""
for note in study.write_local_fdr({study.output_name(_FIT_TABLE)!r}):
    print(note, file=sys.stderr)
"""
    return script


def command(computed: ComputedStudy) -> str:
    """Return the commands that reproduce the tables, one per line, to paste into any shell.

    If flags cannot describe the study in a way that suits every shell, the commands run the saved analysis.
    """
    return _text(_calls(computed, _reader_flags(computed, any_shell=True)))


def shell_script(computed: ComputedStudy) -> str:
    """Return the commands that reproduce the tables, for a POSIX shell, in which any name can be quoted."""
    return _text(_calls(computed, _reader_flags(computed, any_shell=False)))


def needs_saved_study(computed: ComputedStudy, *, any_shell: bool = True) -> bool:
    """Whether the commands need the saved analysis: those of `command`, or with `any_shell=False` of `shell_script`."""
    return _reader_flags(computed, any_shell=any_shell) is None


def _reader_flags(computed: ComputedStudy, *, any_shell: bool) -> dict[str, Any] | None:
    reader = _flags_of_inputs(computed)
    if reader is None or not any_shell:
        return reader
    calls = _calls(computed, reader)
    fit = (len(_text([call])) <= LONGEST_LINE and all(map(suits_every_shell, call)) for call in calls)
    return reader if all(fit) else None


def _text(calls: list[list[str]]) -> str:
    return "".join(" ".join(map(shell_word, call)) + "\n" for call in calls)


def _calls(computed: ComputedStudy, reader: dict[str, Any] | None) -> list[list[str]]:
    """Return each command as a list of words. If the reading flags (`reader`) are None, it runs the saved analysis."""
    study, source = computed.study, computed.study.inputs[0]
    is_saved, reader = reader is None, reader or {}
    files = [study.output_name(saved.SUFFIX)] if is_saved else [study.script_paths[file] for file in study.files]
    calls = []
    if computed.has_p_values:
        family = {"family": "all"} if computed.is_pooled else {}
        arguments = reader | family | _settings_arguments(study.settings)
        calls.append(_words(computed, ["run", *files], arguments, _TABLE))
        if asked := _conjunction_arguments(computed):
            calls.append(_words(computed, ["run", *files], arguments | asked | {"wide": True}, _WIDE_TABLE))
    if reports_fit(computed):
        own: dict[str, Any] = {"alternative": study.settings.alternative}
        reader = {name: value for name, value in reader.items() if name not in _ONLY_FOR_ADJUSTING}
        if not (study.compares or is_saved):
            own["column"] = _fit_column(computed, source)
            if statistics_of(computed, source).column != computed.reading(source).columns["column"]:
                reader = {name: value for name, value in reader.items() if name not in ("scale", "effect")}
        calls.append(_words(computed, ["local-fdr", *files], reader | own | _fit_arguments(computed), _FIT_TABLE))
    return calls


def _flags_of_inputs(computed: ComputedStudy) -> dict[str, Any] | None:
    """Return the flags that make a command read the study's files as the study does, or None if no flags can."""
    study, first = computed.study, computed.study.inputs[0]
    if not study.compares:
        return _reader_arguments(computed, first)
    if any(name not in (file.safe_name, file.name) for file, name in study.script_paths.items()):
        return None
    whole = replace(first.options, sheet=None, block=None), first.roles.changed(column=None, group=None)
    for (options, roles), split_too in (((first.options, first.roles), False), (whole, True)):
        inputs = [Input(file, options, roles) for file in study.files]
        with contextlib.suppress(RefusalError):
            if tuple(part for one in inputs for part in (split(computed, one) if split_too else [one])) == study.inputs:
                given = asdict(roles) | asdict(options) | {"all": split_too}
                return {name: value for name, value in given.items() if _is_stated(value)}
    return None


def _is_stated(value: object) -> bool:
    return value is not None and value is not False and value != ()


def _words(computed: ComputedStudy, call: list[str], arguments: dict[str, Any], suffix: str) -> list[str]:
    source, roles = computed.study.inputs[0], {role.key for role in ROLES}
    words = ["fdr-explorer", *(f"./{word}" if word.startswith("-") else word for word in call)]
    for argument, value in arguments.items():
        flag = _FLAGS[argument]
        if isinstance(value, int) and argument in roles and str(value) in computed.table(source).names:
            # A leading zero keeps a position from being taken for the column of that name.
            value = f"0{value}"
        for one in value if isinstance(value, tuple) else [value]:
            words += [flag] if one is True else [flag, str(one)]
    return [*words, "-o", computed.study.output_name(suffix)]


def r_lines(computed: ComputedStudy) -> str:
    """Return R code that checks the results table against p.adjust, or refuse if p.adjust cannot check it."""
    study, settings = computed.study, computed.study.settings
    method = METHODS[settings.method]
    if not computed.has_p_values:
        raise RefusalError("R's p.adjust needs p-values, and this study has none.")
    if method.r_name is None:
        raise RefusalError(f"R's p.adjust does not have the method {method.label}.")
    if computed.decision.is_weighted and method.step == "down":
        raise RefusalError(f"R's p.adjust does not have the weighted steps of {method.label}.")
    totals = {group.settings.n_tests for group in computed.group_results if group.size}
    if computed.is_pooled:
        totals = {computed.group_results[0].family_size}
    if len(totals) > 1 and not computed.decision.gene:
        raise RefusalError("These lists have different totals, which one call of R's p.adjust cannot check.")
    total = "" if totals == {None} or computed.decision.gene else f", n = {totals.pop()}"
    group = computed.reading(study.inputs[0]).columns["group"]
    group = 0 if study.compares else group
    adjusted = (
        "adjust(p)" if group is None or computed.is_pooled else f"ave(p, trimws(results[[{group + 1}]]), FUN = adjust)"
    )
    p = f"as.numeric(results${'tested_p' if computed.decision.tests_minimum else 'raw_p'})"
    if computed.decision.is_weighted:
        p += """
weight <- ifelse(results$weight == "", 1, as.numeric(results$weight))
p <- ifelse(weight == 0 & !is.na(p), 1, pmin(1, p / weight))"""
    before_filter = "# The count before the filter on the effects.\n" if computed.decision.filters else ""
    opening = f"""# Checks the downloaded table against R's own p.adjust.
file <- "{study.output_name(_TABLE)}"
results <- read.csv(file, check.names = FALSE, colClasses = "character", na.strings = character())
p <- {p}
adjust <- function(p) p.adjust(p, method = "{method.r_name}"{total})
"""
    if computed.decision.gene:
        return opening + _r_by_gene(computed, group)
    return f"""{opening}adjusted <- {adjusted}
stopifnot(all.equal(adjusted, as.numeric(results$adjusted_p)))
{before_filter}sum(adjusted <= {settings.threshold!r} * (1 + 1e-12), na.rm = TRUE)
"""


def _r_by_gene(computed: ComputedStudy, group: int | None) -> str:
    """Return R code that checks both steps of counting by gene. `group` is the index of the grouping column, if any."""
    columns = {reading.columns["aggregate"] for reading in computed.readings}
    if computed.study.compares:
        layouts = stacked_columns(computed)
        names = ["comparison", *dict.fromkeys(name for layout in layouts for name in layout)]
        pairs = zip(layouts, computed.readings, strict=True)
        columns = {names.index(n, 1) for own, r in pairs for n, i in own.items() if i == r.columns["aggregate"]}
    if len(columns) > 1:
        raise RefusalError("These comparisons have their genes in columns of different names, so R cannot check them.")
    lists = "rep(1, nrow(results))" if group is None else f"trimws(results[[{group + 1}]])"
    missing = ", ".join(f'"{word}"' for word in sorted({*MISSING, *map(disarmed, MISSING)}))
    return f"""threshold <- {computed.study.settings.threshold!r}
tested <- !is.na(p)
p <- p[tested]
group <- as.integer(factor({lists}))[tested]
family <- {"rep(1, length(p))" if computed.is_pooled else "group"}
results <- results[tested, ]
label <- trimws(results[[{cast(int, columns.pop()) + 1}]], whitespace = "[\\\\h\\\\v]")
# A test without a label is a gene of its own.
missing <- c({missing})
gene <- ifelse(label %in% missing, seq_along(p), paste(group, label))
within <- ave(p, gene, FUN = function(p) p.adjust(p, method = "BH"))
first <- !duplicated(gene)
of_gene <- match(gene, gene[first])
adjusted <- ave(ave(within, gene, FUN = min)[first], family[first], FUN = adjust)
stopifnot(all.equal(adjusted[of_gene], as.numeric(results$aggregate_adjusted_p)))
genes <- adjusted <= threshold * (1 + 1e-12)
share <- ave(as.numeric(genes), family[first])
tests <- genes[of_gene] & within <= threshold * share[of_gene] * (1 + 1e-12)
stopifnot(tests == as.logical(results$selected))
c(genes = sum(genes), tests = sum(tests))
"""
