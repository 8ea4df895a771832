"""The hybrid-mismatch procedure."""

from core.methods.hybrid.procedure.sheets import worksheets
from core.methods.hybrid.procedure.steps import plan

__all__ = ["plan", "worksheets"]
