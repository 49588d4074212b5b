"""The base class of an algorithm for two sides with weights and capacities."""

import cython
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.marks import note_move
from cython.cimports.evermatch.graph.scale import units
from cython.cimports.evermatch.graph.vertex import Edge
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.runtime.weighted_engine import WeightedEngine
from cython.cimports.libcpp.vector import vector


class CapacityEngine(WeightedEngine):
    """An engine that keeps `pairs` in place of `mates`. The base class itself pairs nothing."""

    def __cinit__(self) -> None:
        self.takes_stars = True

    def weight_removed(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.void:
        self.release(u, v)

    def star_leaving(self, u: cython.int) -> cython.void:
        while degree(self.pairs.graph, u):
            self.release(u, neighbours(self.pairs.graph, u)[0])

    def capacity_changed(self, v: cython.int) -> cython.void:
        """The vertex has another capacity, minimum or group, and perhaps too many mates."""

    def group_changed(self, group: cython.int) -> cython.void:
        """The group is new, has another capacity, or has lost a member."""

    def restore_pairs(self, log_length: cython.size_t) -> cython.void:
        """Return to the pairs that this very graph had when the log had this length."""

    def optimal_face(self) -> tuple:
        """What all optimal pairs have in common, as `Assignment._optimal_face` describes it."""
        raise NotImplementedError

    def take(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        """Make a pair of an edge that is none."""
        self.total += units(self.scale, weight)
        note_move(self.marks, u, v)
        return self.pairs.add(u, v, weight)

    def release(self, u: cython.int, v: cython.int) -> cython.int:
        """Part two vertices. True unless they were no pair."""
        weight: cython.double = 0
        if not self.pairs.remove(u, v, cython.address(weight)):
            return False
        self.total -= units(self.scale, weight)
        note_move(self.marks, u, v)
        return True

    def is_pair(self, u: cython.int, v: cython.int) -> cython.bint:
        return self.pairs.graph.has_edge(u, v)

    def list_pairs(self, pairs: cython.pointer[vector[Edge]]) -> cython.void:
        u: cython.int
        for u in range(self.sides.size()):
            for v in neighbours(self.pairs.graph, u)[: degree(self.pairs.graph, u)]:
                if u < v:
                    pairs.push_back(Edge(u, v))

    def add_up(self) -> cython.void:
        self.total = 0
        for v in range(self.sides.size()):
            if self.sides[0][v] == 0:
                for weight in weights_at(self.pairs.weights, v)[: degree(self.pairs.graph, v)]:
                    self.total += units(self.scale, weight)

    def summed_weights(self) -> cython.double:
        total: cython.double = 0
        for v in range(self.sides.size()):
            if self.sides[0][v] == 0:
                for weight in weights_at(self.pairs.weights, v)[: degree(self.pairs.graph, v)]:
                    total += weight
        return total
