"""The second exact method: variable elimination. It gives a probability alone, at a cost that is known beforehand.

It needs numpy, so import it only where it is used.
"""

from .plan import Plan
from .planner import Limits, plan_for

__all__ = ["Limits", "Plan", "plan_for"]
