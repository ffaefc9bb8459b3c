"""How likely an encounter is to hit."""

from orbitrisk.probability.plane import pc_foster, pc_rayleigh, total_pc

__all__ = ["pc_foster", "pc_rayleigh", "total_pc"]
