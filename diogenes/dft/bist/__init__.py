"""The PEs' built-in self-test: its patterns, its signature, its coverage and its hardware."""
