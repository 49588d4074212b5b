"""The verifying pass. It boils the graph down to O(n) edges, and hands those to the checker.

It uses none of the solver's search or sift. Each group of the certificate is taken to be
connected, which can only weaken the bound, and no edge may join two groups.
"""

import numpy as np

from evermatch.checks import matching as checks
from evermatch.checks.matching import Vertices
from evermatch.errors import VerificationError
from evermatch.partitioned.batches import Batch, Ids
from evermatch.partitioned.bounds import BARRIER, Bound
from evermatch.partitioned.nodes import Nodes
from evermatch.partitioned.sieves import Sieve


class Audit(Sieve):
    """Passes the edges that are pairs, and raises at one that the certificate does not cover."""

    def __init__(self, nodes: Nodes, mates: Vertices, bound: Bound) -> None:
        super().__init__()
        self.nodes, self.bound_size = nodes, bound.size
        self.records = np.column_stack([mates, bound.groups])  # one cache miss for both

    def prepare_thread(self) -> None:
        seen = np.zeros(self.nodes.count, bool)
        vars(self.scratch).update(numbering=self.nodes.numbering, seen=seen, pairs=[])

    def offer(self, first: Ids, second: Ids) -> None:
        us, vs = self.nodes.vertices(first, second)
        mates, ours = self.records.take(us, axis=0).T
        theirs = self.records.take(vs, axis=0)[:, 1]
        joins = np.flatnonzero(ours != theirs)
        if len(joins := joins[(ours[joins] != BARRIER) & (theirs[joins] != BARRIER)]):
            edge = self._name(us[joins][0]), self._name(vs[joins][0])
            raise VerificationError(f"the certificate does not cover the edge {edge}")
        ends = us[mates == vs]
        self.scratch.pairs.append(ends[~self.scratch.seen[ends]])  # a pair may be repeated often
        self.scratch.seen[ends] = True

    def collect(self) -> Vertices:
        ends = np.sort(np.concatenate([np.empty(0, np.int32), *self.scratch.pairs]))
        ends = ends[np.diff(ends, prepend=-1) > 0]
        self.scratch.pairs.clear()
        self.scratch.seen[ends] = False
        return np.column_stack([ends, self.records[ends, 0]])

    def judge(self, passed: Batch) -> None:
        """Raise VerificationError unless the pairs are a matching, and the bound holds."""
        pairs = np.column_stack(self.nodes.vertices(passed.first, passed.second))
        mates, groups = self.records.T
        checks.check_matching(pairs, mates, self._name)
        by_group = np.argsort(groups, kind="stable").astype(np.int32)
        chains = np.column_stack([by_group[:-1], by_group[1:]])[np.diff(groups[by_group]) == 0]
        allowed = checks.tutte_berge_bound(chains, groups == BARRIER)
        if allowed != self.bound_size:
            raise VerificationError(
                f"the certificate allows {allowed} pairs, not {self.bound_size}"
            )

    def _name(self, vertex: int) -> int:
        return self.nodes.labels(np.array([vertex]), int(vertex >= self.nodes.left_count))[0]
