"""The steps of a mount-efficiency run, and the worksheets that follow from its readings."""

from core.methods.mount_efficiency.procedure.sheets import worksheets
from core.methods.mount_efficiency.procedure.steps import plan

__all__ = ["plan", "worksheets"]
