"""Files that other tools read and write: .nl, .sol, .lp, .mps, and the flat problem file.

It uses `minlp`. Start at `nl_reader` or `minlp_files`.
"""
