"""A chain of WR-90 couplers between an amplifier and a load."""

from hardware.virtual.setups.cascade.chain import build

__all__ = ["build"]
