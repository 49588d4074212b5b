cimport cython
from libcpp.vector cimport vector

from evermatch.graph.vertex cimport Edge
from evermatch.graph.wide cimport Wide

# A node is a vertex or a blossom. Blossoms are numbered from FIRST_BLOSSOM.
cdef enum:
    GROUND = -2
    FIRST_BLOSSOM = 0x60000000

# The label of an outermost node: UNLABELLED, or EVEN or ODD plus the number of its tree.
cdef enum:
    UNLABELLED = 0
    EVEN = 2
    ODD = 4

cdef struct Vertex:
    Wide dual  # a leader's: y less its label's drift; any other's: y less that of its leader
    int leader  # the first member of the outermost node that contains this vertex
    int mate
    int top  # in a leader: that outermost node
    unsigned char label  # in a leader: that node's label
    unsigned char on_path  # in a leader: a mark of the search for a common ancestor
    unsigned char touched

cdef struct Place:
    int parent  # the blossom that the node is a child of, or NONE
    int following  # in the parent's ring
    int preceding
    Edge link  # to the following child; in an outermost odd node, from its parent in the tree
    unsigned char matched_forward  # whether the child is matched to the following one

cdef struct Blossom:
    Wide dual  # z / 2, plus its label's drift if it is outermost
    Place place
    int base
    int base_child
    int first  # of its members, which follow each other in `next_member`
    int last
    int size  # 0 while the record is unused

@cython.final
cdef class Blossoms:
    cdef Vertex* vertices  # these three can be indexed from GROUND
    cdef Place* places
    cdef int* next_member
    cdef vector[Vertex] vertex_store
    cdef vector[Place] place_store
    cdef vector[int] member_store
    cdef int count

    cdef vector[Blossom] records
    cdef vector[int] unused
    cdef Wide drift[6]  # by label: what the search has added to y

    cdef int floor_blossom  # the ground and the nodes that stand on it, or NONE
    cdef int floor_count  # the vertices that existed when it was made

    cdef vector[int] touched  # vertices whose mate may have changed
    cdef vector[int] children  # of the blossom that was split last
    cdef vector[Edge] rebasing  # (blossom, its new base)
    cdef vector[int] spent
    cdef long long shrunk

    cdef void grow(self, int count)
    cdef void clear(self)
    cdef int shrink(self, int base_child) except -1
    cdef int split(self, int b) except -1
    cdef int dissolve(self, int b) except -1
    cdef int drop_if_spent(self, int b) except -1
    cdef int rebase(self, int node, int v) except -1
    cdef int turn_ring(self, int b, int child) except -1
    cdef int pair_children(self, int child) except -1
    cdef int common_blossom(self, int u, int v, bint* on_ring) noexcept
    cdef Wide shared_dual(self, int u, int v) noexcept

cdef inline bint is_blossom(int node) noexcept:
    return node >= FIRST_BLOSSOM

cdef inline Blossom* record(Blossoms nest, int b) noexcept:
    return &nest.records[b - FIRST_BLOSSOM]

cdef inline Place* place(Blossoms nest, int node) noexcept:
    return &record(nest, node).place if is_blossom(node) else &nest.places[node]

cdef inline int base_of(Blossoms nest, int node) noexcept:
    return record(nest, node).base if is_blossom(node) else node

cdef inline int first_of(Blossoms nest, int node) noexcept:
    return record(nest, node).first if is_blossom(node) else node

cdef inline int size_of(Blossoms nest, int node) noexcept:
    return record(nest, node).size if is_blossom(node) else 1

cdef inline Vertex* leader_of(Blossoms nest, int v) noexcept:
    return &nest.vertices[nest.vertices[v].leader]

cdef inline int top_of(Blossoms nest, int v) noexcept:
    return leader_of(nest, v).top

cdef inline Wide dual_of(Blossoms nest, int v) noexcept:
    """y of a vertex."""
    cdef Vertex* leader = leader_of(nest, v)
    cdef Wide y = leader.dual + nest.drift[leader.label]
    return y if leader == &nest.vertices[v] else y + nest.vertices[v].dual

cdef inline void relabel(Blossoms nest, Vertex* leader, int label) noexcept:
    """Label an outermost node. Its duals keep their values, and from now on drift differently."""
    cdef Wide change = nest.drift[leader.label] - nest.drift[label]
    leader.dual += change
    leader.label = label
    if is_blossom(leader.top):
        record(nest, leader.top).dual -= change

cdef inline int touch(Blossoms nest, int v) except -1:
    if not nest.vertices[v].touched:
        nest.vertices[v].touched = True
        nest.touched.push_back(v)
    return 0

cdef inline int set_mate(Blossoms nest, int v, int mate) except -1:
    """Write one half of a pair."""
    nest.vertices[v].mate = mate
    return touch(nest, v)

cdef inline void join(Blossoms nest, int child, int following, int u, int v) noexcept:
    """Make `following` the next node on a ring, by the edge from u in `child` to v in it."""
    cdef Place* here = place(nest, child)
    here.following = following
    here.link.u = u
    here.link.v = v
    place(nest, following).preceding = child
