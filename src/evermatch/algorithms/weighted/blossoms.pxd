from libcpp.vector cimport vector

from evermatch.graph.vertex cimport NONE, Edge
from evermatch.graph.wide cimport Wide

cdef extern from *:
    """
    #ifdef _MSC_VER
    #define EVERMATCH_HALF_LINE
    #else
    #define EVERMATCH_HALF_LINE __attribute__((aligned(32)))
    #endif
    typedef evermatch_wide evermatch_leading_wide EVERMATCH_HALF_LINE;
    """
    ctypedef Wide LeadingWide "evermatch_leading_wide"  # keeps its record within one cache line

# A node is a vertex or a blossom. Blossoms are numbered up from FIRST_BLOSSOM, and the vertices
# that are dummies down from FIRST_DUMMY.
cdef enum:
    FIRST_DUMMY = -2
    MOST_DUMMIES = 1 << 14
    FIRST_BLOSSOM = 0x60000000

# The label of an outermost node: UNLABELLED, or EVEN or ODD plus the number of its tree.
cdef enum:
    UNLABELLED = 0
    EVEN = 2
    ODD = 4

# The bits of `history`.
cdef enum:
    WAS_MEMBER = 1
    CURRENT = 2

cdef struct Vertex:
    LeadingWide dual  # a leader's: y less its label's drift; any other's: y less that of its leader
    int leader  # the first member of the outermost node that contains this vertex
    int mate
    int top  # in a leader: that outermost node
    short dummy  # of the odd set that the vertex is a member of, or NONE
    unsigned char label  # in a leader: that node's label
    unsigned char touched

cdef struct Place:
    int parent  # the blossom that the node is a child of, or NONE
    int following  # in the parent's cycle
    int preceding
    Edge link  # to the following child; in an outermost odd node, from its parent in the tree
    unsigned char matched_forward  # whether the child is matched to the following one
    unsigned char on_path  # a mark of the search for a common ancestor

cdef struct Blossom:
    Wide dual  # z / 2, plus its label's drift if it is outermost
    Place place
    int base
    int base_child
    int first  # of its members, which follow each other in `next_member`
    int last
    int size  # 0 while the record is unused
    int dummy  # if that is its only child; else NONE

# What belongs to a dummy: see `dummies`.
cdef struct OddSet:
    int blossom  # of the dummy alone; NONE while the dummy is unused
    int taken  # the vertex outside that the dummy's mate is paired with, or NONE
    vector[int] members  # the vertices that the dummy is joined to

# The vertices and the blossoms over them. It is no class, so that it can be used without the GIL.
cdef struct BlossomState:
    Vertex* vertices  # these three can be indexed from `lowest`
    Place* places
    int* next_member
    vector[Vertex] vertex_store
    vector[Place] place_store
    vector[int] member_store
    int lowest
    int count

    vector[Blossom] records
    vector[int] unused
    Wide drift[6]  # by label: what the search has added to y

    vector[OddSet] odd_sets  # see `set_of`
    vector[int] unused_dummies
    vector[Wide] exit_gains  # by member: the gain of its edge to the dummy
    vector[unsigned char] history  # by vertex, but it may be shorter: see `listing`
    vector[int] unchecked  # dummies whose exit may have changed
    long long released  # dummies, so far

    vector[int] suspects  # every root is among them, unless it is waiting for the next round
    vector[int] touched  # vertices whose mate may have changed
    vector[int] children  # of the blossom that was split last
    vector[Edge] rebasing  # (blossom, its new base)
    vector[int] spent
    long long shrunk

ctypedef BlossomState* Blossoms

cdef int add_vertices(Blossoms blossoms, int count) except -1 nogil
cdef int forget_all(Blossoms blossoms) except -1 nogil
cdef void multiply_duals(Blossoms blossoms, int bits) noexcept nogil
cdef int lay_out(Blossoms blossoms, int lowest, int count) except -1 nogil
cdef int new_dummy(Blossoms blossoms) except 0 nogil
cdef int release_dummy(Blossoms blossoms, int dummy) except -1 nogil
cdef int give_back(Blossoms blossoms, int dummy) except -1 nogil
cdef int make_blossom(Blossoms blossoms, int base_child) except -1 nogil
cdef int split(Blossoms blossoms, int b) except -1 nogil
cdef int dissolve(Blossoms blossoms, int b) except -1 nogil
cdef int drop_if_spent(Blossoms blossoms, int b) except -1 nogil
cdef int rebase(Blossoms blossoms, int node, int v) except -1 nogil
cdef int rotate_cycle(Blossoms blossoms, int b, int child) except -1 nogil
cdef int pair_children(Blossoms blossoms, int child) except -1 nogil
cdef Edge siblings(Blossoms blossoms, int u, int v) noexcept nogil
cdef int cycle_of(Blossoms blossoms, int u, int v) noexcept nogil
cdef Wide shared_dual(Blossoms blossoms, int u, int v) noexcept nogil

cdef inline bint is_blossom(int node) noexcept nogil:
    return node >= FIRST_BLOSSOM

cdef inline bint is_dummy(int v) noexcept nogil:
    return v <= FIRST_DUMMY

cdef inline OddSet* set_of(Blossoms blossoms, int dummy) noexcept nogil:
    return &blossoms.odd_sets[FIRST_DUMMY - dummy]

cdef inline int dummies_in_use(Blossoms blossoms) noexcept nogil:
    return blossoms.odd_sets.size() - blossoms.unused_dummies.size()

cdef inline bint crosses(Blossoms blossoms, int u, int v) noexcept nogil:
    """Whether the edge leaves an odd set."""
    return blossoms.vertices[u].dummy != blossoms.vertices[v].dummy

cdef inline bint is_taken(Blossoms blossoms, int v) noexcept nogil:
    """Whether v is the far end of an exit. Its mate is then that set's dummy."""
    return is_dummy(blossoms.vertices[v].mate) and blossoms.vertices[v].dummy == NONE

cdef inline Blossom* record(Blossoms blossoms, int b) noexcept nogil:
    return &blossoms.records[b - FIRST_BLOSSOM]

cdef inline Place* place(Blossoms blossoms, int node) noexcept nogil:
    return &record(blossoms, node).place if is_blossom(node) else &blossoms.places[node]

cdef inline int base_of(Blossoms blossoms, int node) noexcept nogil:
    return record(blossoms, node).base if is_blossom(node) else node

cdef inline int first_of(Blossoms blossoms, int node) noexcept nogil:
    return record(blossoms, node).first if is_blossom(node) else node

cdef inline int size_of(Blossoms blossoms, int node) noexcept nogil:
    return record(blossoms, node).size if is_blossom(node) else 1

cdef inline Vertex* leader_of(Blossoms blossoms, int v) noexcept nogil:
    return &blossoms.vertices[blossoms.vertices[v].leader]

cdef inline int top_of(Blossoms blossoms, int v) noexcept nogil:
    return leader_of(blossoms, v).top

cdef inline int mate_of(Blossoms blossoms, int node) noexcept nogil:
    """The mate of a node's base."""
    return blossoms.vertices[base_of(blossoms, node)].mate

cdef inline bint is_exposed(Blossoms blossoms, int node) noexcept nogil:
    """Whether a search ends at the node: it is free, or can be taken from an odd set."""
    cdef int base = base_of(blossoms, node)
    return blossoms.vertices[base].mate == NONE or is_taken(blossoms, base)

cdef inline Wide dual_of(Blossoms blossoms, int v) noexcept nogil:
    """y of a vertex."""
    cdef Vertex* leader = leader_of(blossoms, v)
    cdef Wide follows = -<long long>(blossoms.vertices[v].leader != v)  # a branch would often miss
    return leader.dual + blossoms.drift[leader.label] + (blossoms.vertices[v].dual & follows)

cdef inline void relabel(Blossoms blossoms, Vertex* leader, int label) noexcept nogil:
    """Label an outermost node. Its duals keep their values, and from now on drift differently."""
    cdef Wide change = blossoms.drift[leader.label] - blossoms.drift[label]
    leader.dual += change
    leader.label = label
    if is_blossom(leader.top):
        record(blossoms, leader.top).dual -= change

cdef inline void outdate(Blossoms blossoms, int v) noexcept nogil:
    """An edge or the bound of v gains more than when the last odd set was listed."""
    if <size_t>v < blossoms.history.size():
        blossoms.history[v] &= WAS_MEMBER

cdef inline int touch(Blossoms blossoms, int v) except -1 nogil:
    if not blossoms.vertices[v].touched:
        blossoms.vertices[v].touched = True
        blossoms.touched.push_back(v)
    return 0

cdef inline int set_mate(Blossoms blossoms, int v, int mate) except -1 nogil:
    """Write one half of a pair."""
    blossoms.vertices[v].mate = mate
    return touch(blossoms, v)

cdef inline void join(Blossoms blossoms, int child, int following, int u, int v) noexcept nogil:
    """Make `following` the next node on a cycle, by the edge from u in `child` to v in it."""
    cdef Place* here = place(blossoms, child)
    here.following = following
    here.link.u = u
    here.link.v = v
    place(blossoms, following).preceding = child
