"""Simulate plant in service."""


def simulate_availability() -> None:
    raise NotImplementedError
