"""`array.bundles: auto`: the order, bundles, shifts, slots and ports for the cheapest hardware."""

from diogenes.bundling.planner import bundle, bundle_front

__all__ = ["bundle", "bundle_front"]
