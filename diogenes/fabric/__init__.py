"""The line of sites: bundles, roles, control codes and repair."""
