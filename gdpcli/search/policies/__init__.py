"""What a strategy decides within the tree: relaxation, tightening and branching.

They use the nodes and the run, and know no worker. Start at `auto` or `two_level`.
"""
