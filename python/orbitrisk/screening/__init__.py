"""What comes close, and when."""

from orbitrisk.screening.search import screen
from orbitrisk.screening.totals import risk_by_object

__all__ = ["risk_by_object", "screen"]
