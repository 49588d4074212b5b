"""The invariants of the exact engine, as code. O(n + m) plus the depth of every blossom."""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import EVEN, ODD, WAS_ODD, Forest, base_of
from cython.cimports.evermatch.algorithms.exact.flags import HAS_CHILDREN, ORPHAN, PENDING, SHARED
from cython.cimports.evermatch.algorithms.exact.searches import SLEEPER
from cython.cimports.evermatch.graph.adjacency import Graph, degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE

from evermatch.errors import require


def check_forest(searches: Searches) -> cython.void:
    forest, graph = searches.forest, searches.graph
    require(searches.at_rest(), "a search is still open")
    sleeper = cython.address(searches.slots[SLEEPER])
    asleep = set(sleeper.queue)
    require(len(asleep) == sleeper.queue.size(), "a vertex is queued twice")
    for w in sleeper.queue:
        camp = searches.sides[0][w] if searches.sides else base_of(forest, w)
        require(camp == searches.camp(sleeper) or not degree(graph, w), "two camps are asleep")
    v: cython.int
    for v in range(forest.state.size()):
        require(bool(forest.state[v] & PENDING) == (v in asleep), "a pending vertex is not queued")
        require(not forest.state[v] & ORPHAN, "an orphan was left behind")
        if forest.state[v] & EVEN:
            check_path_to_root(forest, graph, v)
            check_edges(forest, graph, v)
        else:
            mate: cython.int = forest.mates.of[v]
            require(mate != NONE, "a free vertex is not a root")
            require(bool(forest.state[v] & ODD) == bool(forest.state[mate] & EVEN), "a torn pair")


@cython.cfunc
def check_path_to_root(forest: Forest, graph: Graph, v: cython.int) -> cython.void:
    if forest.state[v] & WAS_ODD:
        node = forest.members[v]
        require(graph.has_edge(node.bridge_near, node.bridge_far), "a blossom has lost its bridge")
        require(
            graph.has_edge(v, forest.nodes[v].parent), "a blossom has lost an edge of its cycle"
        )
    if base_of(forest, v) != v:
        return
    for _ in range(forest.state.size()):
        odd: cython.int = forest.mates.of[v]
        if odd == NONE:
            return
        parent: cython.int = forest.nodes[odd].parent
        require(forest.state[odd] & ODD, "the mate of a base is not odd")
        require(forest.state[parent] & EVEN, "a parent is not even")
        require(forest.state[parent] & HAS_CHILDREN, "a parent is not flagged")
        require(graph.has_edge(odd, parent), "an odd vertex has lost its parent")
        v = base_of(forest, parent)
    require(False, "the parents form a cycle")


@cython.cfunc
def check_edges(forest: Forest, graph: Graph, x: cython.int) -> cython.void:
    scanned = not forest.state[x] & PENDING
    for y in neighbours(graph, x)[: degree(graph, x)]:
        if forest.state[y] & EVEN:
            require(base_of(forest, x) == base_of(forest, y), "an edge joins two blossoms")
        elif scanned:
            require(forest.state[y] & ODD, "a scanned vertex has an unreached neighbour")
            linked = y == forest.mates.of[x] or forest.nodes[y].parent == x
            require(linked or forest.state[y] & SHARED, "a shared vertex is not flagged")
