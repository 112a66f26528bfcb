"""Simulated annealing of the order, and then of the shifts, slots and ports."""
