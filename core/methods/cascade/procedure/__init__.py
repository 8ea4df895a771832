"""The cascade-coupler procedure."""

from core.methods.cascade.procedure.sheets import worksheets
from core.methods.cascade.procedure.steps import plan

__all__ = ["plan", "worksheets"]
