"""The array around the fabric: its PEs, side signals, controller and test logic."""
