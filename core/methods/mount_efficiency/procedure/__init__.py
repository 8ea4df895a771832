"""The mount-efficiency procedure."""

from core.methods.mount_efficiency.procedure.sheets import worksheets
from core.methods.mount_efficiency.procedure.steps import plan

__all__ = ["plan", "worksheets"]
