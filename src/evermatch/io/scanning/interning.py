"""Number distinct byte strings in order of arrival, so that Python need see each only once."""

import os

import cython
import numpy as np
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.io.scanning.spans import Bytes, checked
from cython.cimports.libc.stdint import int64_t, uint32_t, uint64_t
from cython.cimports.libc.string import memcmp, memcpy
from cython.cimports.libcpp.vector import vector

SEED = cython.declare(uint64_t, int.from_bytes(os.urandom(8), "little"))
LOOKAHEAD = cython.declare(cython.int, 8)
# `place` is 0 in an empty slot. Otherwise the key starts there in the store, after its length.
Slot = cython.struct(hash=uint32_t, code=uint32_t, place=cython.size_t)


@cython.final
@cython.cclass
class Interner:
    """A hash table with linear probing, at most half full.

    The hash is multilinear, with multipliers that are drawn anew in each process, so no file can
    choose keys that collide. Codes depend on the order of arrival alone.
    """

    slots: vector[Slot]
    store: vector[cython.uchar]
    count = cython.declare(cython.size_t, visibility="readonly")

    def __cinit__(self) -> None:
        self.slots.resize(64)

    def codes(self, buffer: object, spans: cython.const[cython.int][:, :]) -> tuple:
        """The code of each span, and the positions of the spans that brought a new one."""
        text = checked(buffer, spans)
        size: cython.Py_ssize_t = spans.shape[0]
        codes, fresh = np.empty(size, np.int64), np.empty(size, np.int64)
        code_view: int64_t[::1] = codes
        fresh_view: int64_t[::1] = fresh
        for i in range(size):  # the hashes wait where their codes will be
            code_view[i] = hash_of(text + spans[i, 0], spans[i, 1] - spans[i, 0])
        known = self.count
        for i in range(size):
            if i + 2 * LOOKAHEAD < size:
                prefetch(self.home(code_view[i + 2 * LOOKAHEAD]))
                prefetch(self.store.data() + self.home(code_view[i + LOOKAHEAD]).place)
            before = self.count
            code_view[i] = self.code(text + spans[i, 0], spans[i, 1] - spans[i, 0], code_view[i])
            if self.count > before:
                fresh_view[before - known] = i
        return codes, fresh[: self.count - known]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def home(self, hashed: cython.size_t) -> cython.pointer[Slot]:
        return self.slots.data() + (hashed & (self.slots.size() - 1))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def code(self, key: Bytes, length: uint32_t, hashed: uint32_t) -> int64_t:
        probe: cython.size_t = hashed
        slot = self.home(probe)
        while slot.place:
            stored = self.store.data() + slot.place
            if (
                slot.hash == hashed
                and not memcmp(stored - 4, cython.address(length), 4)
                and not memcmp(stored, key, length)
            ):
                return slot.code
            probe += 1
            slot = self.home(probe)
        if self.count == 1 << 31:
            raise MemoryError
        place = self.store.size() + 4
        self.store.resize(place + length)
        memcpy(self.store.data() + place - 4, cython.address(length), 4)
        memcpy(self.store.data() + place, key, length)
        slot[0] = Slot(hashed, self.count, place)
        self.count += 1
        if 2 * self.count > self.slots.size():
            self.grow()
        return self.count - 1

    @cython.cfunc
    def grow(self) -> cython.int:
        other = cython.declare(vector[Slot])
        other.resize(2 * self.slots.size())
        other.swap(self.slots)
        for slot in other:
            if slot.place:
                probe: cython.size_t = slot.hash
                while self.home(probe).place:
                    probe += 1
                self.home(probe)[0] = slot
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def hash_of(key: Bytes, length: cython.int) -> uint32_t:
    total: uint64_t = mixed(SEED - 1) * length
    word: uint32_t = 0
    whole: cython.int = length - length % 4
    for at in range(0, whole, 4):
        memcpy(cython.address(word), key + at, 4)
        total += mixed(SEED + at) * word
    word = 0
    for at in range(whole, length):
        word = word << 8 | key[at]
    return mixed(total + mixed(SEED + whole) * word) >> 32


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def mixed(x: uint64_t) -> uint64_t:
    """The finaliser of SplitMix64."""
    x = (x ^ x >> 30) * cython.cast(uint64_t, 0xBF58476D1CE4E5B9)
    x = (x ^ x >> 27) * cython.cast(uint64_t, 0x94D049BB133111EB)
    return x ^ x >> 31
