"""Generalised signatures and private evaluation."""

__all__: list[str] = []
