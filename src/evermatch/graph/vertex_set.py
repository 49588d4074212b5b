"""A set of vertices kept as a packed array: O(1) add, discard, lookup and random member.

Up to six members live inside the 32-byte record, so most vertices of a sparse graph cost one
cache line and no allocation. Larger sets own a block of `capacity` members. Up to 128 are
searched by a scan that the compiler vectorises. Beyond that, the block goes on with a hash
index of 2 * capacity slots, probed linearly. A slot holds 0, or a member's position plus one,
negated if that is not the member's home slot. The sign saves most reads of other members.

The index starts with Fibonacci hashing, under which the vertices of a dense graph hardly ever
collide. At its first long probe it changes to a hash with a secret salt, which the lowest bit of
`capacity` records. So no choice of vertices slows it down by more than a constant, and the order
of the members depends on neither hash.

Blocks double when full and halve when a quarter full, so the costs are amortised and memory
follows the size. The owner of a set calls `clear_members` before dropping it. Equal sets with an
index may share their block (`twins.pxd`).
"""

import os

import cython
from cython.cimports.evermatch.graph.probing import fibonacci_hash, slot_for
from cython.cimports.evermatch.graph.random import mixed
from cython.cimports.evermatch.graph.twins import (
    SALTED,
    SHARED,
    block_bytes,
    leave_block,
    room_of,
    unshare,
)
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libc.stdint import uint64_t
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy, memset

FIRST_CAPACITY = cython.declare(cython.int, 16)
LONGEST_PROBE = cython.declare(cython.uint, 24)
SALT = cython.declare(uint64_t, int.from_bytes(os.urandom(8), "little"))


def position_of(vertices: cython.pointer[VertexSet], v: cython.int) -> cython.int:
    """Where `v` stands in `members(vertices)`, or NONE."""
    if vertices.capacity > LARGEST_UNINDEXED:
        home = home_slot(vertices, v)
        slot = slot_of(vertices, v, home)
        position: cython.int = abs(index_of(vertices)[slot]) - 1
        note_probe(vertices, wrapped(vertices, slot - home))
        return position
    packed = members(vertices)
    found: cython.int = 0
    for i in range(vertices.size):  # no early exit: it would stop the vectoriser
        found |= (i + 1) if packed[i] == v else 0
    return found - 1


def add_member(vertices: cython.pointer[VertexSet], v: cython.int) -> cython.int:
    """Append `v`, which must not be a member."""
    own_block(vertices)
    if vertices.size == (room_of(vertices) or INLINE_CAPACITY):
        reallocate(vertices, 2 * room_of(vertices) or FIRST_CAPACITY)
    members(vertices)[vertices.size] = v
    vertices.size += 1
    if vertices.capacity > LARGEST_UNINDEXED:
        note_probe(vertices, enter_in_index(vertices, vertices.size - 1))
    return 0


def add_members(
    vertices: cython.pointer[VertexSet], given: cython.p_const_int, count: cython.int
) -> cython.int:
    """Append the given vertices, up to the first that is a member. Returns how many that was."""
    if not count or position_of(vertices, given[0]) != NONE:
        return 0
    own_block(vertices)
    capacity = room_of(vertices) or FIRST_CAPACITY
    while capacity - vertices.size < count:
        capacity *= 2
    if capacity != room_of(vertices):
        reallocate(vertices, capacity)
    for i in range(count):
        if capacity > LARGEST_UNINDEXED:
            home = home_slot(vertices, given[i])
            slot = slot_of(vertices, given[i], home)
            if index_of(vertices)[slot]:
                return i
            vertices.storage.block[vertices.size] = given[i]
            index_of(vertices)[slot] = entry_for(vertices.size, slot == home)
            vertices.size += 1
            note_probe(vertices, wrapped(vertices, slot - home))
        elif position_of(vertices, given[i]) == NONE:
            add_member(vertices, given[i])
        else:
            return i
    return count


def pop_member(vertices: cython.pointer[VertexSet], v: cython.int) -> cython.int:
    """Remove `v` and move the last member to its position, which is returned; or NONE."""
    if vertices.capacity & SHARED and position_of(vertices, v) == NONE:
        return NONE
    own_block(vertices)
    if vertices.capacity > LARGEST_UNINDEXED:
        position = pop_indexed(vertices, v)
    elif (position := position_of(vertices, v)) != NONE:
        vertices.size -= 1
        members(vertices)[position] = members(vertices)[vertices.size]
    if position != NONE and vertices.size < vertices.capacity // 4:
        reallocate(vertices, room_of(vertices) // 2 if vertices.capacity > FIRST_CAPACITY else 0)
    return position


def clear_members(vertices: cython.pointer[VertexSet]) -> cython.void:
    """Empty the set and free its block."""
    if vertices.capacity and not leave_block(vertices):
        free(vertices.storage.block)
    vertices.size = vertices.capacity = 0


@cython.cfunc
def reallocate(vertices: cython.pointer[VertexSet], capacity: cython.int) -> cython.void:
    old_members = members(vertices)
    old_block: cython.p_int = old_members if vertices.capacity else cython.NULL
    word: cython.size_t = cython.sizeof(cython.int)
    if capacity == 0:
        memcpy(vertices.storage.inside, old_block, word * vertices.size)
    else:
        block = cython.cast(cython.p_int, malloc(block_bytes(capacity)))
        if block == cython.NULL:
            raise MemoryError
        memcpy(block, old_members, word * vertices.size)
        vertices.storage.block = block
    free(old_block)
    if capacity > LARGEST_UNINDEXED:
        vertices.capacity = capacity | (vertices.capacity & SALTED)
        build_index(vertices)
    else:
        vertices.capacity = capacity


@cython.cfunc
@cython.exceptval(check=False)
def build_index(vertices: cython.pointer[VertexSet]) -> cython.void:
    memset(index_of(vertices), 0, cython.sizeof(cython.int) * 2 * room_of(vertices))
    for position in range(vertices.size):
        if note_probe(vertices, enter_in_index(vertices, position)):
            return


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def note_probe(vertices: cython.pointer[VertexSet], length: cython.uint) -> cython.bint:
    """True if it was so long that the index has been built again, salted. That happens once."""
    if length <= LONGEST_PROBE or vertices.capacity & SALTED:
        return False
    # Whoever is reading the members can go on in the former block, since a twin keeps it.
    if vertices.capacity & SHARED and not unshare(vertices):
        return False
    vertices.capacity |= SALTED
    build_index(vertices)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def own_block(vertices: cython.pointer[VertexSet]) -> cython.int:
    if vertices.capacity & SHARED and not unshare(vertices):
        raise MemoryError
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def index_of(vertices: cython.pointer[VertexSet]) -> cython.p_int:
    return vertices.storage.block + room_of(vertices)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def home_slot(vertices: cython.pointer[VertexSet], v: cython.int) -> cython.uint:
    scrambled: cython.uint = fibonacci_hash(v)
    if vertices.capacity & SALTED:
        scrambled = mixed(SALT ^ scrambled)
    return slot_for(scrambled, room_of(vertices))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def wrapped(vertices: cython.pointer[VertexSet], slot: cython.uint) -> cython.uint:
    return slot & (2 * cython.cast(cython.uint, room_of(vertices)) - 1)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def entry_for(position: cython.int, is_at_home: cython.bint) -> cython.int:
    return position + 1 if is_at_home else ~position


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def slot_of(vertices: cython.pointer[VertexSet], v: cython.int, home: cython.uint) -> cython.uint:
    """From the home slot of `v`: the slot that points at it, or the empty one that ends the run."""
    index, packed = index_of(vertices), vertices.storage.block
    if not index[home] or (index[home] > 0 and packed[index[home] - 1] == v):
        return home
    slot = wrapped(vertices, home + 1)
    while index[slot] > 0 or (index[slot] and packed[~index[slot]] != v):
        slot = wrapped(vertices, slot + 1)
    return slot


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def enter_in_index(vertices: cython.pointer[VertexSet], position: cython.int) -> cython.uint:
    """Returns the length of the probe."""
    index = index_of(vertices)
    slot = home = home_slot(vertices, vertices.storage.block[position])
    while index[slot]:
        slot = wrapped(vertices, slot + 1)
    index[slot] = entry_for(position, slot == home)
    return wrapped(vertices, slot - home)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def pop_indexed(vertices: cython.pointer[VertexSet], v: cython.int) -> cython.int:
    index, packed = index_of(vertices), vertices.storage.block
    home = home_slot(vertices, v)
    slot = slot_of(vertices, v, home)
    position: cython.int = abs(index[slot]) - 1
    if position != NONE:
        vertices.size -= 1
        last = packed[vertices.size]
        moved = slot_of(vertices, last, home_slot(vertices, last))
        index[moved] = entry_for(position, index[moved] > 0)
        packed[position] = last
        slot = vacate_slot(vertices, slot)
    note_probe(vertices, wrapped(vertices, slot - home))
    return position


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def vacate_slot(vertices: cython.pointer[VertexSet], hole: cython.uint) -> cython.uint:
    """Pull later entries back over the hole, in place of a tombstone. Returns the run's end."""
    index = index_of(vertices)
    slot = wrapped(vertices, hole + 1)
    while index[slot]:
        if index[slot] < 0:
            home = home_slot(vertices, vertices.storage.block[~index[slot]])
            if wrapped(vertices, slot - home) >= wrapped(vertices, slot - hole):
                index[hole] = entry_for(~index[slot], hole == home)
                hole = slot
        slot = wrapped(vertices, slot + 1)
    index[hole] = 0
    return slot
