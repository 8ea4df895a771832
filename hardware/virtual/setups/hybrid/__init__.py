"""A hybrid junction with its balancing arm, a joint, a fitting and three terminations."""

from hardware.virtual.setups.hybrid.bench import build

__all__ = ["build"]
