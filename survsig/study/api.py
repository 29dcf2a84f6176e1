"""Run a study from Python."""


def run_study() -> None:
    raise NotImplementedError
