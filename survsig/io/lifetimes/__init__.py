"""Read test results and field records. docs/records.md describes the layouts."""

from survsig.io.lifetimes.read import read_lifetimes

__all__ = ["read_lifetimes"]
