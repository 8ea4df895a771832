"""The net-power procedure."""

from core.methods.net_power.procedure.sheets import worksheets
from core.methods.net_power.procedure.steps import plan

__all__ = ["plan", "worksheets"]
