"""Finds every comparison in an input: its sheets, their blocks, their columns of tests, and their groups."""

from dataclasses import replace
from typing import Any

from fdr_explorer.columns.evidence.headers import distinction
from fdr_explorer.columns.evidence.identifiers import stacking_column
from fdr_explorer.files.errors import AmbiguousTableError
from fdr_explorer.study.computed import ComputedStudy
from fdr_explorer.study.definition import Input, Study


def split_all(computed: ComputedStudy) -> Study:
    """The study with each input replaced by all the comparisons that it holds."""
    study = computed.study
    return replace(study, inputs=tuple(part for source in study.inputs for part in split(computed, source)))


def split(computed: ComputedStudy, source: Input) -> list[Input]:
    """Split an input into its comparisons, each with a distinct name. A sheet or column that the user chose stays."""
    parts = [source]
    for step in (_by_table, _by_table, _by_block, _by_column):
        parts = [piece for part in parts for piece in step(computed, part)]
    parts = [_by_group(computed, part) for part in parts]
    if len(parts) > 1 or source.name is not None:
        return parts
    return [replace(parts[0], name="" if computed.reading(parts[0]).groups else source.file.stem)]


def _named(source: Input, name: str, **changes: Any) -> Input:
    return replace(source, name=f"{source.name or ''} {name}".strip(), **changes)


def _by_table(computed: ComputedStudy, source: Input) -> list[Input]:
    """Return one input for each sheet or, if the sheet is already chosen, for each table on that sheet."""
    answers: dict[str, Any]
    try:
        field, answers = "header_row", dict(computed.table(source).sections)
    except AmbiguousTableError as question:
        field, answers = question.field, question.options
    options: Any = source.options
    return [_named(source, title, options=replace(options, **{field: a})) for title, a in answers.items()] or [source]


def _by_block(computed: ComputedStudy, source: Input) -> list[Input]:
    blocks = enumerate(computed.table(source).blocks, 1)
    return [_named(source, block.title, options=replace(source.options, block=n)) for n, block in blocks] or [source]


def _by_column(computed: ComputedStudy, source: Input) -> list[Input]:
    reading = computed.reading(source)
    question, table = reading.tests_or_refusal, reading.table
    if isinstance(question, AmbiguousTableError) and question.several:
        columns = [int(position) - 1 for position in question.options.values()]
    elif reading.has_tests and reading.tests.passed_over:
        columns = sorted((reading.tests.column, *reading.tests.passed_over))
    else:
        return [source]
    titles = [distinction(table, index) for index in columns]
    if not all(titles) or len(set(titles)) < len(titles):
        titles = [table.labels[index] for index in columns]
    return [
        _named(source, title, roles=source.roles.changed(column=table.reference(index)))
        for index, title in zip(columns, titles, strict=True)
    ]


def _by_group(computed: ComputedStudy, source: Input) -> Input:
    reading = computed.reading(source)
    stack = stacking_column(reading.table, reading.identifier) if source.roles["group"] is None else None
    return source if stack is None else source.with_roles(group=reading.table.reference(stack))


def holds_more(computed: ComputedStudy, source: Input) -> bool:
    """Whether an input is one of several sheets, blocks or columns of tests in its file."""
    reading = computed.reading(source)
    table, has_other_columns = reading.table, reading.has_tests and reading.near.rivals
    return bool(table.sheets[1:] or table.blocks or source.options.block or has_other_columns)
