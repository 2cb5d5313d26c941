"""The bytes of a .mat file by their position, whether or not they are compressed, in constant memory."""

import os
import zlib
from typing import BinaryIO

PACKED_CHUNK = 1 << 14
SKIPPED_CHUNK = 1 << 20


class Plain:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.size = file.seek(0, os.SEEK_END)

    def read(self, start: int, size: int) -> bytes:
        if not 0 <= start <= start + size <= self.size:
            raise ValueError("it ends too soon")
        self.file.seek(start)
        return self.file.read(size)

    def verify(self) -> None:
        """Plain bytes have no checksum."""


class Compressed:
    """One compressed variable. It is unpacked only as far as it is read, and from its start again to go back."""

    def __init__(self, packed: Plain, start: int, size: int) -> None:
        self.packed, self.start, self.end = packed, start, start + size
        self.is_verified = False
        self.rewind()

    def rewind(self) -> None:
        self.inflater = zlib.decompressobj()
        self.packed_position = self.start
        self.position = 0  # of the first byte of the buffer
        self.buffer = b""

    def read(self, start: int, size: int) -> bytes:
        if start < self.position:
            self.rewind()
        while self.position + len(self.buffer) < start + size:
            passed = min(start - self.position, len(self.buffer))
            missing = start + size - self.position - len(self.buffer)
            more = self._unpack(min(max(missing, PACKED_CHUNK), SKIPPED_CHUNK))
            self.buffer = self.buffer[passed:] + more
            self.position += passed
        return self.buffer[start - self.position : start - self.position + size]

    def verify(self) -> None:
        """Unpacks the rest, since zlib compares the checksum only at the end."""
        if not self.is_verified:
            while not self.inflater.eof:
                self._unpack(SKIPPED_CHUNK)
            self.is_verified = True
            self.rewind()

    def _unpack(self, most: int) -> bytes:
        packed = self.inflater.unconsumed_tail
        if not packed:
            packed = self.packed.read(self.packed_position, min(PACKED_CHUNK, self.end - self.packed_position))
            self.packed_position += len(packed)
        had_ended = self.inflater.eof
        unpacked = self.inflater.decompress(packed, most)
        if had_ended or not (packed or unpacked):
            raise ValueError("a compressed variable ends too soon")
        return unpacked


Bytes = Plain | Compressed
