"""One module for each way of finding a proof.

Each has `run(search)`, which puts its claims for a common dwell time in the ledger and returns an `Attempt` with
which other dwell times can be tried. The search's modes are known to be stable by then.
"""
