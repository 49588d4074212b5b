# cython: nonecheck=False
"""An odd set with a dummy vertex, in place of a giant blossom. This is an idea of our own.

In a part of the graph that is matched almost perfectly, the few vertices at which a lone search
could end are far away. Its tree shrinks into one giant blossom, which the next update has to
dissolve and build again. But all that the proof needs of that blossom is that the part is odd.

So when a lone search drags on, the matched nodes that it could reach become an *odd set*, which has
a z but no cycle. As in the reduction to perfect matching, it gets a dummy vertex, with an edge to
each member that stands for leaving the set there (`exits`). The dummy starts with y = 0, alone in a
blossom: that has the same cut as the set, and so its z serves as the set's. A second tree grows
from it, and the two meet halfway. What remains is a few small blossoms around the dummy, where
there would have been a giant one around the root, and updates seldom touch them.

Within the set the dummy is a vertex like any other and every outermost node must be matched, so
roots come in pairs. A dummy goes when its z is spent, a member loses its last edge, or an exit
gains more than the duals cover. There may be many sets, but no edge joins two of them.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    WAS_MEMBER,
    dissolve,
    dual_of,
    dummies_in_use,
    join,
    make_blossom,
    new_dummy,
    record,
    release_dummy,
    set_of,
    size_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.listing import (
    SCANS_PER_NEAR_EXIT,
    Listing,
    list_afresh,
    list_as_before,
    remember,
)
from cython.cimports.evermatch.algorithms.weighted.problem import lower_bound
from cython.cimports.evermatch.algorithms.weighted.search import Search
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.wide import NEVER, Wide
from cython.cimports.libc.limits import LLONG_MAX

# What a dummy must save: it costs a few passes over the members. Lower prices give more dummies
# that do not last, higher ones more giant blossoms.
SCANS_PER_MEMBER = cython.declare(cython.int, 1)
LISTED_PER_SCAN = cython.declare(cython.int, 8)  # listing an edge is so much cheaper
# Shorter searches are never interrupted: listing their set would cost more than they do.
LEAST_SCAN_LIMIT = cython.declare(cython.int, 1024)
LISTING_SHARE = cython.declare(cython.int, 16)  # listing in vain may take one scan in this many
# After a refusal, searches may run this many times longer: fewer restarts, but a later second look.
BACKOFF = cython.declare(cython.int, 4)
# A set with one end of an edge in this many is remembered: a pass over all vertices costs less.
REMEMBERED_SHARE = cython.declare(cython.int, 4)


class Dummies:
    """Decides which sets get a dummy, and adds it."""

    def __cinit__(self, search: Search, threshold_factor: cython.double) -> None:
        self.search, self.blossoms, self.problem = search, search.blossoms, search.problem
        self.threshold_factor = threshold_factor

    def turn_to(self, root: cython.int) -> Wide:
        """Choose the outlook for a lone root. Returns the delta at which it needs the other one.

        Where size comes first, y is near 0 or near the bonus of a vertex, which is positive in the
        barrier. A search from there has many places to end, and hardly any once it is down at 0.
        """
        height: Wide = dual_of(self.blossoms, root) + (self.problem.common_bound >> 1)
        is_in_barrier: cython.bint = self.problem.common_bound < 0 < height
        self.outlook = self.outlooks + is_in_barrier
        return height if is_in_barrier else NEVER

    def scan_limit(self) -> cython.longlong:
        """How many edges a lone search may scan before its set is listed.

        It is taken to be like the last one, until lone searches have paid for another look.
        """
        price = (
            self.outlook.price if self.outlook.wasted < LISTING_SHARE * self.outlook.edges else 0
        )
        return cython.cast(cython.longlong, self.threshold_factor * max(price, LEAST_SCAN_LIMIT))

    def note_search(self, scans: cython.longlong) -> cython.void:
        """The next root should not try alone if it has nowhere to end, or two trees cost more."""
        if scans > self.outlook.price or not self.outlook.has_near_exits:
            self.outlook.price = 0

    def add_dummy(self, root: cython.int, spent: cython.longlong) -> cython.int:
        """Make an odd set around the only root, and return its dummy.

        NONE if that would not pay, now that a search has `spent` so many scans.
        """
        blossoms = self.blossoms
        dummy = new_dummy(blossoms)
        if dummy == NONE:
            return NONE
        # The root can fall no further than its bound. Where size comes first, slacks are near 0 or
        # near a multiple of the bonus of a vertex, and half of it tells the two kinds apart.
        reach: Wide = (dual_of(blossoms, root) - lower_bound(self.problem, root)) >> 1
        if self.problem.common_bound < 0:
            reach = min(reach, -self.problem.common_bound >> 1)
        allowance: cython.longlong = spent if self.threshold_factor else LLONG_MAX
        listing = Listing(blossoms, self.problem, dummy, reach, allowance, 0, 0, 0)
        is_listed: cython.bint = True
        if is_known := self.has_reached_last_set():
            list_as_before(cython.address(listing), root)
            listing.edges = self.remembered_edges
        else:
            self.outlook.wasted = 0
            is_listed = list_afresh(cython.address(listing), root)
        self.search.edges_scanned += listing.scans
        self.outlook.edges, self.outlook.has_near_exits = listing.edges, listing.near_exits > 0
        self.outlook.price = (
            listing.scans // LISTED_PER_SCAN + SCANS_PER_NEAR_EXIT * listing.near_exits
        )
        self.outlook.price += SCANS_PER_MEMBER * set_of(blossoms, dummy).members.size()
        if not is_listed or self.threshold_factor * self.outlook.price > max(
            spent, self.outlook.edges // 2
        ):
            release_dummy(blossoms, dummy)
            self.outlook.price = max(self.outlook.price, BACKOFF * spent)
            self.outlook.edges = max(self.outlook.edges, spent)
            return NONE
        if not is_known and REMEMBERED_SHARE * listing.edges > 2 * self.problem.edge_count[0]:
            remember(cython.address(listing))
            self.remembered_edges = listing.edges
        join(blossoms, dummy, dummy, dummy, dummy)
        set_of(blossoms, dummy).blossom = make_blossom(blossoms, dummy)
        record(blossoms, set_of(blossoms, dummy).blossom).dummy = dummy
        self.added += 1
        return dummy

    def has_reached_last_set(self) -> cython.bint:
        """The lone search has, that set is not too old, and the new dummy is the only one."""
        history = cython.address(self.blossoms.history)
        reached: cython.size_t = self.search.trees[0].even.back()
        return (
            reached < history.size()
            and history[0][reached] & WAS_MEMBER
            and self.outlook.wasted < LISTING_SHARE * self.remembered_edges
            and dummies_in_use(self.blossoms) == 1
        )

    def trim(self, dummy: cython.int) -> cython.int:
        """Undo blossoms that hold all members but one. They prove nothing, and z has no bound."""
        blossoms, odd_set = self.blossoms, set_of(self.blossoms, dummy)
        while (
            odd_set.blossom != NONE
            and size_of(blossoms, top_of(blossoms, dummy)) == odd_set.members.size()
        ):
            blossom = record(blossoms, top_of(blossoms, dummy))
            blossoms.vertices[blossoms.vertices[blossom.base].mate].dual -= blossom.dual
            dissolve(blossoms, top_of(blossoms, dummy))
        return 0
