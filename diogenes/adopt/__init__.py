"""Adopting an array: the user's top module in, and a fault-tolerant drop-in for it out."""
