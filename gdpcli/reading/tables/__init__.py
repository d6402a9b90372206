"""Sets and the values of parameters, from lists in the file, from CSV and from workbooks.

`delimited` and `spreadsheets` make a `Grid` of a file. `description` says once what each of its rows is,
and `sets` and `parameters` read from that. It uses `formulas`, and is used by `sections`. Start at
`references`.
"""
