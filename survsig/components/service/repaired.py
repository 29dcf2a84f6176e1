"""The Repaired model."""

from survsig.components.model import Model


class Repaired(Model):
    pass
