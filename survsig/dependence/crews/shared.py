"""The SharedCrews class."""


class SharedCrews:
    pass
