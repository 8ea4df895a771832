"""The five-tuner reflectometer with its auxiliary arm, an analyser, and a barretter mount."""

from hardware.virtual.setups.mount_efficiency.bench import build

__all__ = ["build"]
