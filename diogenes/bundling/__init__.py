"""`array.bundles: auto`: the order, bundles, shifts, slots and ports for the cheapest hardware."""

from diogenes.bundling.bounds import hardware_bounds
from diogenes.bundling.goal import Figures
from diogenes.bundling.hint import saving_hint
from diogenes.bundling.planner import bundle, bundle_front
from diogenes.bundling.together import bundle_together

__all__ = ["Figures", "bundle", "bundle_front", "bundle_together", "hardware_bounds", "saving_hint"]
