"""Many files, or one at many points of a sweep, in worker processes.

It runs any of `tasks`. Start at `running`.
"""
