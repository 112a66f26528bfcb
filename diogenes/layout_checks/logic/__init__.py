"""Proving that a netlist of cells does what the RTL does."""
