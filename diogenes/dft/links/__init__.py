"""The fabric's own test: configurations and patterns for its wires and switches."""
