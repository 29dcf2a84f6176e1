"""Which components matter most."""
