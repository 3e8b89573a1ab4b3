"""The problems that no single cell or setting shows. Each analysis has a module with a ``check``.

A check also runs when cells were refused, so that every problem is listed in one go: such a cell
reads as blank. It does not run when one of its section's tables is ``unreadable``.
"""
