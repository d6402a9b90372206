"""Why a gap is open: where the relaxation is loose, and whether the point and the bound still move.

Start at `survey.py`. Nothing here changes the search or counts as its work.
"""
