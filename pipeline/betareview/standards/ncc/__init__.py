"""The NCC Verification Method for structural reliability: the capacity factor of a product.

The code's values (action models, targets, limits, load factors) are arguments, never constants.
"""
