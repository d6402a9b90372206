"""What a person or a script is shown: progress, answers, and result files.

It reads results and models, never the solver, and alone uses rich. Start at `answer`.
"""
