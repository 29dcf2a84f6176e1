"""The few CKKS operations that the protocol needs. All the cryptography is that of Microsoft SEAL, through TenSEAL.

SEAL refuses parameters below the 128-bit level of the Homomorphic Encryption Standard.
"""

from collections.abc import Iterable
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from survsig.errors import InputError, SurvsigError, TooLargeError
from survsig.util.arrays import Floats

# For each degree of the ring, the most bits of modulus at 128-bit security.
_MOST_BITS = {8192: 218, 16384: 438, 32768: 881}
_SCALES = range(50, 44, -1)
_HEADROOM = 4
_LEAST_KEY_BITS = 30


class Parameters(NamedTuple):
    degree: int
    scale_bits: int
    depth: int

    @property
    def slots(self) -> int:
        return self.degree // 2

    @property
    def ciphertext_bytes(self) -> int:
        return 16 * self.degree * (self.depth + 1)


def parameters_for(depth: int, slots: int) -> Parameters:
    """The smallest ring that allows so many multiplications in a row, with about nine digits left."""
    for degree, most in _MOST_BITS.items():
        for scale in _SCALES:
            if (depth + 1) * scale + _HEADROOM + _LEAST_KEY_BITS <= most and slots <= degree // 2:
                return Parameters(degree, scale, depth)
    raise TooLargeError(f"{depth} types and {slots:,} numbers at once are more than the encryption holds: use fewer")


def _library() -> ModuleType:
    try:
        import tenseal
    except ImportError:
        raise SurvsigError("private evaluation needs TenSEAL: install survsig[private]") from None
    library: ModuleType = tenseal
    return library


class Keys:
    """A public key, with or without its secret key."""

    def __init__(self, context: Any) -> None:
        self._context = context

    @classmethod
    def new(cls, parameters: Parameters) -> "Keys":
        degree, scale, depth = parameters
        bits = [scale + _HEADROOM, *[scale] * depth]
        bits.append(min(_MOST_BITS[degree] - sum(bits), 60))
        context = _library().context(_library().SCHEME_TYPE.CKKS, degree, coeff_mod_bit_sizes=bits, n_threads=1)
        context.global_scale = 2.0**scale
        return cls(context)

    @classmethod
    def from_bytes(cls, content: bytes) -> "Keys":
        try:
            return cls(_library().context_from(content, n_threads=1))
        except (ValueError, RuntimeError) as error:
            raise InputError(f"the key is damaged ({error})") from None

    def to_bytes(self, secret: bool) -> bytes:
        keys = {"save_public_key": not secret, "save_secret_key": secret}
        return bytes(self._context.serialize(**keys, save_galois_keys=False, save_relin_keys=False))

    def encrypt(self, numbers: Floats) -> bytes:
        return bytes(_library().ckks_vector(self._context, numbers.tolist()).serialize())

    def decrypt(self, ciphertext: bytes) -> Floats:
        return np.array(self._vector(ciphertext).decrypt())

    def weighted_sum(self, ciphertexts: Iterable[bytes], weights: Floats) -> bytes:
        """Slot by slot. A fresh encryption of zero is added, or whoever saw the terms could solve for the weights."""
        total = _library().ckks_vector(self._context, [0.0] * weights.shape[1])
        for ciphertext, own in zip(ciphertexts, weights, strict=True):
            vector = self._vector(ciphertext)
            try:
                total = vector * own.tolist() + total
            except (ValueError, RuntimeError) as error:
                raise InputError(f"a ciphertext does not fit the file's description ({error})") from None
        return bytes(total.serialize())

    def _vector(self, ciphertext: bytes) -> Any:
        try:
            return _library().ckks_vector_from(self._context, ciphertext)
        except (ValueError, RuntimeError) as error:
            raise InputError(f"a ciphertext is damaged, or was made with another key ({error})") from None
