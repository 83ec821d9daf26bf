"""Turns states from planes, in which they are stepped, into keys, by which they are told apart, and back."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Bits = NDArray[np.uint8]  # a row for each plane, and a 0 or a 1 in it for each state


def bits_of_planes(planes: Sequence[int], count: int) -> Bits:
    size = (count + 7) // 8
    packed = np.frombuffer(b"".join([plane.to_bytes(size, "little") for plane in planes]), np.uint8)
    return np.unpackbits(packed.reshape(len(planes), size), axis=1, count=count, bitorder="little")


def planes_of_bits(bits: Bits) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(bits, axis=1, bitorder="little")]


def keys_of_bits(bits: Bits) -> list[bytes]:
    packed = np.zeros(((len(bits) + 7) // 8, bits.shape[1]), np.uint8)
    for bit in range(8):  # several times faster than `packbits` down the columns
        rows = bits[bit::8]
        packed[: len(rows)] |= rows * np.uint8(1 << bit)
    keys: list[bytes] = np.ascontiguousarray(packed.T).view(f"V{len(packed)}").ravel().tolist()
    return keys


def bits_of_keys(keys: Sequence[bytes], planes: int) -> Bits:
    packed = np.frombuffer(b"".join(keys), np.uint8).reshape(len(keys), -1)
    return np.ascontiguousarray(np.unpackbits(packed, axis=1, count=planes, bitorder="little").T)
