"""The steps of a hybrid-mismatch run, and the worksheets that follow from its readings."""

from core.methods.hybrid.procedure.sheets import worksheets
from core.methods.hybrid.procedure.steps import plan

__all__ = ["plan", "worksheets"]
