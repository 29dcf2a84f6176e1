"""The LoadSharing model."""

from survsig.components.model import Model


class LoadSharing(Model):
    pass
