"""Missions whose structure changes from phase to phase."""
