"""The ProofTested model."""

from survsig.components.model import Model


class ProofTested(Model):
    pass
