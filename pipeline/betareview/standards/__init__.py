"""Editions, models and targets: design a member, then assess it."""
