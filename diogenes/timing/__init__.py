"""Extraction, timing analysis and the sign-off files of a layout of cells."""
