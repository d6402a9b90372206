"""`--report`: a page of HTML that holds all it needs, with no scripts and no links to fetch.

It uses the rest of `reporting`. Start at `answer`.
"""
