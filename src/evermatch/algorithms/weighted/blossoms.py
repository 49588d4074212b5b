"""Edmonds' primal-dual state: a matching, nested blossoms, and the duals of both.

A blossom is an odd cycle of nodes, its children, each a vertex or a smaller blossom. Neighbours on
the cycle are joined by tight edges, the links. Every other link is matched, so that only the base
child, and in it only the base vertex, is left to be matched outside. Rotating the cycles can make
any member the base without changing the weight, which is why a search may treat a blossom as one
vertex.

A vertex has the dual y and a blossom the dual z; its record holds z / 2. A search moves all the y
in an outermost node together, so they are stored as differences from one member, the leader. A new
blossom keeps the leader of its largest child, and so making or splitting it costs only the sizes
of the other children.

A dummy vertex (see `dummies`) is the only child of a blossom, whose z is that of its odd set.
"""

import cython
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.libc.string import memset


def add_vertices(blossoms: Blossoms, count: cython.int) -> cython.int:
    """Add free vertices, each with y = 0."""
    return lay_out(blossoms, blossoms.lowest, count)


def forget_all(blossoms: Blossoms) -> cython.int:
    """Forget the matching, the blossoms and the duals."""
    count = blossoms.count
    blossoms.vertex_store.clear()
    blossoms.place_store.clear()
    blossoms.member_store.clear()
    blossoms.records.clear()
    blossoms.unused.clear()
    blossoms.touched.clear()
    blossoms.odd_sets.clear()
    blossoms.unchecked.clear()
    blossoms.history.clear()
    blossoms.suspects.clear()
    blossoms.unused_dummies.clear()
    blossoms.lowest = blossoms.count = 0
    return lay_out(blossoms, 0, count)


def multiply_duals(blossoms: Blossoms, bits: cython.int) -> cython.void:
    """By 2**bits. Nothing may be labelled."""
    factor: Wide = cython.cast(Wide, 1) << bits
    for i in range(blossoms.vertex_store.size()):
        blossoms.vertex_store[i].dual *= factor
    for i in range(blossoms.records.size()):
        blossoms.records[i].dual *= factor if blossoms.records[i].size else 0
    blossoms.history.clear()
    for i in range(blossoms.odd_sets.size()):
        for v in blossoms.odd_sets[i].members:
            blossoms.exit_gains[v] *= factor


def lay_out(blossoms: Blossoms, lowest: cython.int, count: cython.int) -> cython.int:
    """Extend the range of vertices at both ends."""
    below: cython.size_t = blossoms.lowest - lowest
    vertex = cython.declare(Vertex)
    memset(cython.address(vertex), 0, cython.sizeof(Vertex))
    vertex.mate = vertex.dummy = NONE
    spot = cython.declare(Place)
    memset(cython.address(spot), 0, cython.sizeof(Place))
    spot.parent = NONE
    blossoms.vertex_store.insert(blossoms.vertex_store.begin(), below, vertex)
    blossoms.place_store.insert(blossoms.place_store.begin(), below, spot)
    blossoms.member_store.insert(blossoms.member_store.begin(), below, 0)
    blossoms.vertex_store.resize(count - lowest, vertex)
    blossoms.place_store.resize(count - lowest, spot)
    blossoms.member_store.resize(count - lowest)
    blossoms.vertices = blossoms.vertex_store.data() - lowest
    blossoms.places = blossoms.place_store.data() - lowest
    blossoms.next_member = blossoms.member_store.data() - lowest
    for v in range(lowest, blossoms.lowest):
        blossoms.vertices[v].leader = blossoms.vertices[v].top = v
    for v in range(blossoms.count, count):
        blossoms.vertices[v].leader = blossoms.vertices[v].top = v
    blossoms.lowest, blossoms.count = lowest, count
    return 0


def new_dummy(blossoms: Blossoms) -> cython.int:
    """A free vertex with y = 0 and no members yet, or NONE if there are too many."""
    used: cython.int = blossoms.odd_sets.size()
    if blossoms.unused_dummies.empty():
        if used >= MOST_DUMMIES:
            return NONE
        blossoms.odd_sets.resize(max(2 * used, 1))
        lay_out(blossoms, FIRST_DUMMY + 1 - blossoms.odd_sets.size(), blossoms.count)
        for dummy in range(blossoms.lowest, FIRST_DUMMY + 1 - used):
            blossoms.vertices[dummy].dummy = dummy
            set_of(blossoms, dummy).blossom = set_of(blossoms, dummy).taken = NONE
            blossoms.unused_dummies.push_back(dummy)
    dummy = blossoms.unused_dummies.back()
    blossoms.unused_dummies.pop_back()
    return dummy


def release_dummy(blossoms: Blossoms, dummy: cython.int) -> cython.int:
    """Detach it from its members. Both ends of the exit are then free."""
    give_back(blossoms, dummy)
    odd_set = set_of(blossoms, dummy)
    for v in odd_set.members:
        blossoms.vertices[v].dummy = NONE
    odd_set.members.clear()
    odd_set.members.shrink_to_fit()
    odd_set.blossom = NONE
    if (mate := blossoms.vertices[dummy].mate) != NONE:
        set_mate(blossoms, mate, NONE)
        blossoms.suspects.push_back(mate)
        blossoms.vertices[dummy].mate = NONE
    blossoms.unused_dummies.push_back(dummy)
    blossoms.released += 1
    return 0


def give_back(blossoms: Blossoms, dummy: cython.int) -> cython.int:
    """Free the vertex that an odd set has taken, if there is one."""
    odd_set = set_of(blossoms, dummy)
    if odd_set.taken != NONE:
        set_mate(blossoms, odd_set.taken, NONE)
        blossoms.suspects.push_back(odd_set.taken)
        blossoms.unchecked.push_back(dummy)
        odd_set.taken = NONE
    return 0


def make_blossom(blossoms: Blossoms, base_child: cython.int) -> cython.int:
    """Make a blossom, unlabelled and with z = 0, of outermost nodes joined in a cycle."""
    if blossoms.unused.empty():
        blossoms.unused.push_back(FIRST_BLOSSOM + blossoms.records.size())
        blossoms.records.resize(blossoms.records.size() + 1)
    b: cython.int = blossoms.unused.back()
    blossoms.unused.pop_back()
    blossoms.shrunk += 1

    largest = child = base_child
    while place(blossoms, child).parent == NONE:
        place(blossoms, child).parent = b
        relabel(blossoms, cython.address(blossoms.vertices[first_of(blossoms, child)]), UNLABELLED)
        if size_of(blossoms, child) > size_of(blossoms, largest):
            largest = child
        child = place(blossoms, child).following

    blossom = record(blossoms, b)
    blossom.dual = 0
    blossom.place.parent = blossom.dummy = NONE
    blossom.base = base_of(blossoms, base_child)
    blossom.base_child = base_child
    blossom.first = first_of(blossoms, largest)
    blossom.last = last_of(blossoms, largest)
    blossom.size = size_of(blossoms, largest)
    blossoms.vertices[blossom.first].top = b
    child = place(blossoms, largest).following
    while child != largest:
        blossoms.next_member[blossom.last] = first_of(blossoms, child)
        blossom.last = last_of(blossoms, child)
        blossom.size += size_of(blossoms, child)
        follow(blossoms, child, blossom.first)
        child = place(blossoms, child).following
    return b


def split(blossoms: Blossoms, b: cython.int) -> cython.int:
    """Undo `make_blossom` for an unlabelled outermost blossom. Its cycle stays readable."""
    blossom = record(blossoms, b)
    blossoms.children.clear()
    child = blossom.base_child
    while place(blossoms, child).parent == b:
        place(blossoms, child).parent = NONE
        if first_of(blossoms, child) != blossom.first:
            lead(blossoms, child, blossom.first)
        blossoms.vertices[first_of(blossoms, child)].top = child
        blossoms.children.push_back(child)
        child = place(blossoms, child).following
    blossom.size = 0
    blossoms.unused.push_back(b)
    return 0 if blossom.dummy == NONE else release_dummy(blossoms, blossom.dummy)


def dissolve(blossoms: Blossoms, b: cython.int) -> cython.int:
    """Split an outermost blossom, adding z / 2 to the y of its members.

    No edge inside changes its slack. Those that leave it gain z / 2, so the base must be free.
    """
    blossoms.vertices[record(blossoms, b).first].dual += record(blossoms, b).dual
    return split(blossoms, b)


def drop_if_spent(blossoms: Blossoms, b: cython.int) -> cython.int:
    """Split an outermost blossom if z = 0, and then its children likewise."""
    blossoms.spent.push_back(b)
    while not blossoms.spent.empty():
        node: cython.int = blossoms.spent.back()
        blossoms.spent.pop_back()
        if is_blossom(node) and record(blossoms, node).dual == 0:
            split(blossoms, node)
            blossoms.spent.insert(
                blossoms.spent.end(), blossoms.children.begin(), blossoms.children.end()
            )
    return 0


def rebase(blossoms: Blossoms, node: cython.int, v: cython.int) -> cython.int:
    """Rematch the inside of a node so that its member `v` is the base. v's mate is left."""
    if not is_blossom(node):
        return 0
    blossoms.rebasing.push_back(Edge(node, v))
    while not blossoms.rebasing.empty():
        node, v = blossoms.rebasing.back().u, blossoms.rebasing.back().v
        blossoms.rebasing.pop_back()
        if base_of(blossoms, node) == v:
            continue
        child = v
        while child != node:
            b = place(blossoms, child).parent
            rotate_cycle(blossoms, b, child)
            record(blossoms, b).base = v
            child = b
    return 0


def rotate_cycle(blossoms: Blossoms, b: cython.int, child: cython.int) -> cython.int:
    """Make `child` the base child, by flipping the even path between the two."""
    former = record(blossoms, b).base_child
    record(blossoms, b).base_child = child
    if place(blossoms, child).matched_forward:
        while child != former:
            pair_children(blossoms, place(blossoms, child).following)
            child = place(blossoms, place(blossoms, child).following).following
    else:
        while child != former:
            child = place(blossoms, place(blossoms, child).preceding).preceding
            pair_children(blossoms, child)
    return 0


def pair_children(blossoms: Blossoms, child: cython.int) -> cython.int:
    """Match the link from `child` to the following one, and have both rebased to its ends."""
    here = place(blossoms, child)
    here.matched_forward = True
    place(blossoms, here.following).matched_forward = False
    set_mate(blossoms, here.link.u, here.link.v)
    set_mate(blossoms, here.link.v, here.link.u)
    if is_blossom(child):
        blossoms.rebasing.push_back(Edge(child, here.link.u))
    if is_blossom(here.following):
        blossoms.rebasing.push_back(Edge(here.following, here.link.v))
    return 0


def siblings(blossoms: Blossoms, u: cython.int, v: cython.int) -> Edge:
    """For two vertices of one leader: the largest nodes that hold each without the other."""
    while place(blossoms, u).parent != place(blossoms, v).parent:
        if size_of(blossoms, place(blossoms, u).parent) < size_of(
            blossoms, place(blossoms, v).parent
        ):
            u = place(blossoms, u).parent
        else:
            v = place(blossoms, v).parent
    return Edge(u, v)


def cycle_of(blossoms: Blossoms, u: cython.int, v: cython.int) -> cython.int:
    """The blossom that has this edge as a link, or NONE."""
    if blossoms.vertices[u].leader != blossoms.vertices[v].leader:
        return NONE
    children = siblings(blossoms, u, v)
    there, back = place(blossoms, children.u).link, place(blossoms, children.v).link
    if (there.u == u and there.v == v) or (back.u == v and back.v == u):
        return place(blossoms, children.u).parent
    return NONE


def shared_dual(blossoms: Blossoms, u: cython.int, v: cython.int) -> Wide:
    """The sum of z over the blossoms that hold both vertices. Not for use in a search."""
    shared: Wide = 0
    if blossoms.vertices[u].leader == blossoms.vertices[v].leader:
        b = place(blossoms, siblings(blossoms, u, v).u).parent
        while b != NONE:
            shared += 2 * record(blossoms, b).dual
            b = place(blossoms, b).parent
    return shared


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def last_of(blossoms: Blossoms, node: cython.int) -> cython.int:
    return record(blossoms, node).last if is_blossom(node) else node


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def follow(blossoms: Blossoms, node: cython.int, leader: cython.int) -> cython.void:
    """Hand the members of a node from their own leader to another."""
    v = first_of(blossoms, node)
    difference: Wide = blossoms.vertices[v].dual - blossoms.vertices[leader].dual
    blossoms.vertices[v].dual = 0
    for _ in range(size_of(blossoms, node)):
        blossoms.vertices[v].dual += difference
        blossoms.vertices[v].leader = leader
        v = blossoms.next_member[v]


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def lead(blossoms: Blossoms, node: cython.int, former: cython.int) -> cython.void:
    """The inverse of `follow`: the node's first member is their leader again."""
    leader = v = first_of(blossoms, node)
    difference: Wide = blossoms.vertices[leader].dual
    for _ in range(size_of(blossoms, node)):
        blossoms.vertices[v].dual -= difference
        blossoms.vertices[v].leader = leader
        v = blossoms.next_member[v]
    blossoms.vertices[leader].dual = blossoms.vertices[former].dual + difference
