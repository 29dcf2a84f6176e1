"""Components of plant in service: repaired, proof-tested, backed by spares, or sharing a load."""
