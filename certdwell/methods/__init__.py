"""One module for each way of finding a proof, and the ledger in which they all put their claims.

Each method has `run(task, modes, ledger, budget) -> Outcome`. Only the ledger and the budget change.
"""
