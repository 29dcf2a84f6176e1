"""Learning components and structure from what whole systems did."""

__all__: list[str] = []
