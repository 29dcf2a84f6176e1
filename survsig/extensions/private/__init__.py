"""Evaluation under encryption, by parties who keep their own knowledge secret."""
