"""Read a parts sheet."""


def read_parts() -> None:
    raise NotImplementedError
