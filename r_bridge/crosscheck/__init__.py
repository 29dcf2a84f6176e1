"""Compare r_bridge with ReliabilityTheory: ``python -m r_bridge.crosscheck``."""
