"""The direct-comparison procedure."""

from core.methods.direct_comparison.procedure.sheets import worksheets
from core.methods.direct_comparison.procedure.steps import plan

__all__ = ["plan", "worksheets"]
