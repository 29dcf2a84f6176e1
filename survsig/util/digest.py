"""The hash by which stored files know what they were made from."""

import hashlib
import json


def digest(description: object) -> str:
    """SHA-256 of JSON data, which may hold numpy arrays."""
    text = json.dumps(description, default=lambda array: array.tolist())
    return hashlib.sha256(text.encode()).hexdigest()
