"""The Standby model."""

from survsig.components.model import Model


class Standby(Model):
    pass
