# cython: nonecheck=False
"""List the members of an odd set (`dummies`), and find their exit gains (`exits`).

Any union of matched nodes and the root's node would be correct. The one that pays is what the
root's tree would swallow: the matched nodes that near edges lead to.

A large set is much the same from one dummy to the next, so `history` keeps it, and the next listing
looks only at edges of vertices that have changed. Where `history` says CURRENT, `exit_gains` holds
a former member's exit gain, and another vertex's y, such that the former is at least the gain of
each edge between the two, less the latter.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    CURRENT,
    WAS_MEMBER,
    dual_of,
    is_exposed,
    mate_of,
    set_of,
    size_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.problem import (
    edges_at,
    gain_of,
    lower_bound,
    next_even,
)
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.libcpp.vector import vector


def list_afresh(listing: cython.pointer[Listing], root: cython.int) -> cython.int:
    """False if it gave up, since another set is adjacent, or near exits are too many."""
    enlist(listing, root)
    return follow_members(listing, 0, True)


def list_as_before(listing: cython.pointer[Listing], root: cython.int) -> cython.int:
    """Keep the former members whose y is near the root's. There may be no other set. O(n)."""
    blossoms, members = (
        listing.blossoms,
        cython.address(set_of(listing.blossoms, listing.dummy).members),
    )
    blossoms.history.resize(blossoms.count)
    blossoms.exit_gains.resize(blossoms.count)
    history, gains = blossoms.history.data(), blossoms.exit_gains.data()
    lowest: Wide = dual_of(blossoms, root) - listing.reach
    highest: Wide = dual_of(blossoms, root) + listing.reach
    inside = cython.declare(vector[cython.int])  # these two list the vertices that have changed
    outside = cython.declare(vector[cython.int])
    vertices, reach, count = blossoms.vertices, listing.reach, blossoms.count
    for v in range(count):
        if vertices[v].mate == NONE and history[vertices[v].leader] & WAS_MEMBER:
            history[vertices[v].leader] = 0
    members.resize(count)
    kept: cython.p_int = members.data()
    for v in range(count):
        leader = vertices[v].leader
        y: Wide = dual_of(blossoms, v)
        if history[leader] & WAS_MEMBER and lowest <= vertices[leader].dual <= highest:
            if history[v] == WAS_MEMBER | CURRENT and y - gains[v] > reach:
                vertices[v].dummy = listing.dummy
                kept[0] = v
                kept += 1
            else:
                inside.push_back(v)
        else:
            if history[v] != CURRENT or y < gains[v]:
                outside.push_back(v)
            gains[v] = y
    members.resize(kept - members.data())
    unchanged = members.size()
    for v in inside:
        add_member(listing, v)
    enlist(listing, root)
    for a in outside:
        if blossoms.vertices[a].dummy == NONE:
            history[a] = CURRENT
            follow_from_outside(listing, a)
    follow_members(listing, unchanged, False)
    for v in (members.data() + unchanged)[: members.size() - unchanged]:
        history[v] = WAS_MEMBER | CURRENT
    return 0


def remember(listing: cython.pointer[Listing]) -> cython.int:
    """Make a set that was listed afresh the one that `history` keeps."""
    blossoms = listing.blossoms
    blossoms.history.assign(blossoms.count, 0)
    for v in set_of(blossoms, listing.dummy).members:
        blossoms.history[v] = WAS_MEMBER | CURRENT
    return 0


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def follow_members(
    listing: cython.pointer[Listing], first: cython.size_t, may_give_up: cython.bint
) -> cython.int:
    """Follow the near edges of the members from that position on, and set their exit gains."""
    blossoms, members = (
        listing.blossoms,
        cython.address(set_of(listing.blossoms, listing.dummy).members),
    )
    exits = cython.declare(vector[Exit])  # some of them lead to later members
    done = first
    while done < members.size():
        allowance: cython.longlong = max(listing.allowance, listing.edges // 2)
        if may_give_up and SCANS_PER_NEAR_EXIT * listing.near_exits > allowance:
            return False
        u: cython.int = members[0][done]
        done += 1
        edges = edges_at(listing.problem, u)
        listing.edges += edges.count
        listing.scans += edges.count
        for i in range(edges.count):
            v: cython.int = edges.ends[i]
            if blossoms.vertices[v].dummy == NONE:
                gain: Wide = gain_of(listing.problem, u, v, edges.weights[i]) - dual_of(blossoms, v)
                if belongs(listing, u, v, gain):
                    enlist(listing, v)
                else:
                    exits.push_back(Exit(gain, u, v))
            elif blossoms.vertices[v].dummy != listing.dummy:
                return False
    blossoms.exit_gains.resize(blossoms.count)
    for i in range(first, members.size()):
        blossoms.exit_gains[members[0][i]] = lower_bound(listing.problem, members[0][i])
    for found in exits:
        if blossoms.vertices[found.outside].dummy == NONE:
            note_exit(listing, found.inside, found.gain)
    return True


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def follow_from_outside(listing: cython.pointer[Listing], a: cython.int) -> cython.int:
    """Note the exits to a, unless it turns out to belong to the set."""
    blossoms, edges = listing.blossoms, edges_at(listing.problem, a)
    listing.scans += edges.count
    for i in range(edges.count):
        u: cython.int = edges.ends[i]
        if blossoms.vertices[u].dummy != NONE:
            gain: Wide = gain_of(listing.problem, u, a, edges.weights[i]) - dual_of(blossoms, a)
            if belongs(listing, u, a, gain):
                return enlist(listing, a)
            note_exit(listing, u, gain)
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def belongs(
    listing: cython.pointer[Listing], u: cython.int, v: cython.int, gain: Wide
) -> cython.bint:
    """Whether v is near to the member u, and no exit. `gain` is their edge's, less y(v)."""
    blossoms = listing.blossoms
    if dual_of(blossoms, u) - gain > listing.reach:
        return False
    is_exit = is_exposed(blossoms, top_of(blossoms, v))
    listing.near_exits += is_exit
    return not is_exit


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def note_exit(listing: cython.pointer[Listing], u: cython.int, gain: Wide) -> cython.void:
    blossoms = listing.blossoms
    blossoms.exit_gains[u] = max(blossoms.exit_gains[u], next_even(gain))


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def enlist(listing: cython.pointer[Listing], v: cython.int) -> cython.int:
    """Add the outermost node of v, and that of its mate."""
    blossoms = listing.blossoms
    while v != NONE and blossoms.vertices[v].dummy == NONE:
        node, member = top_of(blossoms, v), blossoms.vertices[v].leader
        for _ in range(size_of(blossoms, node)):
            add_member(listing, member)
            member = blossoms.next_member[member]
        v = mate_of(blossoms, node)
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1)
def add_member(listing: cython.pointer[Listing], v: cython.int) -> cython.int:
    blossoms = listing.blossoms
    blossoms.vertices[v].dummy = listing.dummy
    listing.near_exits += dual_of(blossoms, v) - lower_bound(listing.problem, v) <= listing.reach
    if v < blossoms.history.size():
        blossoms.history[v] = 0
    set_of(blossoms, listing.dummy).members.push_back(v)
    return 0
