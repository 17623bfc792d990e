"""A whole analysis: from a column of p-values to the significant tests and the output columns.

`prepared` checks and sorts the p-values of each group. `ranking` applies a minimum effect and weights, `adjusted` runs
the method, `aggregation` combines tests into genes, and `pooling` adjusts several groups together. `analyzing` leads
through these steps. The outcome is an `Analysis` (in `result`), which has a `GroupResult` for each group.

A test is found by one of three indices, all counted from 0:

- Its *row* is where it stood in the input.
- Its *place* is where it stands in its `GroupResult`, strongest first.
- Its *position* is where it stands in one `SortedPValues`. Only this package turns places into positions.
"""
