"""The availability function."""


class Availability:
    pass


def availability() -> Availability:
    raise NotImplementedError
