"""Other exact solvers of multi-objective integer programs, to measure pymobb against.

Nothing here imports pymobb, so the peers' fronts are independent evidence.
"""
