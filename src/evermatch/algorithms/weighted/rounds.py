# cython: nonecheck=False
"""The order of the searches, from the roots that updates have left to an optimum.

Many roots search in rounds, by iterative deepening: a search that exceeds the round's limit keeps
its duals and waits. So near roots pair up first, and the duals of the others fall side by side.
Taken one by one, a root would build a large blossom on its way to a far partner, which later
searches would scan and expand again and again.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    dual_of,
    dummies_in_use,
    set_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.dummies import Dummies
from cython.cimports.evermatch.algorithms.weighted.exits import (
    cover_cut,
    raise_prices,
    realise_exit,
)
from cython.cimports.evermatch.algorithms.weighted.problem import lower_bound
from cython.cimports.evermatch.algorithms.weighted.repair import Repair
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.wide import NEVER
from cython.cimports.libc.limits import LLONG_MAX

# The scans that a search may take in the first round, and by what factor that grows. Small steps
# keep the duals balanced; large ones repeat less work.
FIRST_ROUND_LIMIT = cython.declare(cython.int, 64)
ROUND_GROWTH = cython.declare(cython.int, 4)
# It also grows when searches that gave up have scanned this much. Many roots may be waiting for the
# same long search, which only the first of them has to make.
ROUND_SCANS_PER_EDGE = cython.declare(cython.int, 1)
# After so many steps towards an exit, all exits are priced anew, which costs about as much.
SETBACKS_UNTIL_RAISING = cython.declare(cython.int, 12)
# A dummy and its exit can undo each other's work. After so many tries, a repair does without.
MOST_SETBACKS = cython.declare(cython.int, 48)


class Rounds:
    def __cinit__(self, repair: Repair, threshold_factor: cython.double) -> None:
        self.repair, self.search = repair, repair.search
        self.blossoms, self.problem = repair.blossoms, repair.problem
        self.first_round_limit = 1 + cython.cast(cython.int, threshold_factor * FIRST_ROUND_LIMIT)
        self.round_limit = self.first_round_limit
        self.setbacks_until_raising = 3 + cython.cast(
            cython.int, threshold_factor * SETBACKS_UNTIL_RAISING
        )
        self.dummies = Dummies(repair.search, threshold_factor)

    def forget_roots(self) -> cython.void:
        """And all else that refers to the blossoms, which are about to be made afresh."""
        self.waiting.clear()
        self.repair.deleted_links.clear()
        self.reset_limits()

    def reset_limits(self) -> cython.void:
        self.round_limit, self.round_waste, self.setbacks = self.first_round_limit, 0, 0
        self.search.patience, self.has_raised = self.search.least_patience, False

    def settle(self, limit: cython.longlong) -> cython.int:
        """Search until no root is left; or False, once `edges_scanned` has passed the limit."""
        root: cython.int
        while True:
            if (root := self.next_root(NONE, NONE)) == NONE:
                if (
                    self.start_round()
                    or self.repair.break_matched_deleted_link()
                    or self.check_dummy()
                ):
                    continue
                break
            if self.search.edges_scanned > limit:
                self.blossoms.suspects.push_back(root)
                return False
            other = self.next_root(root, NONE)
            if other != NONE:
                self.search_together(root, other)
            elif self.waiting.empty():
                self.search_alone(root)
            else:
                self.waiting.push_back(root)
        self.reset_limits()
        return True

    def search_together(self, root: cython.int, other: cython.int) -> cython.int:
        """Unless they are the last two roots, they wait for the next round if it takes long."""
        suspects = cython.address(self.blossoms.suspects)
        if (third := self.next_root(root, other)) != NONE:
            suspects.push_back(third)
        are_last: cython.bint = third == NONE and self.waiting.empty()
        start = self.search.edges_scanned
        self.searches += 1
        if self.run(root, other, LLONG_MAX if are_last else self.round_limit):
            suspects.push_back(other)
            suspects.push_back(root)
            return 0
        self.waiting.push_back(root)
        self.waiting.push_back(other)
        self.round_waste += self.search.edges_scanned - start
        if self.round_waste > ROUND_SCANS_PER_EDGE * self.problem.edge_count[0]:
            self.raise_round_limit()
        return 0

    def start_round(self) -> cython.int:
        """The roots that have waited search again, in the same order. False if there are none."""
        if self.waiting.empty():
            return False
        self.blossoms.suspects.assign(self.waiting.rbegin(), self.waiting.rend())
        self.waiting.clear()
        self.raise_round_limit()
        return True

    def raise_round_limit(self) -> cython.void:
        self.round_limit = min(self.round_limit, LLONG_MAX // ROUND_GROWTH) * ROUND_GROWTH
        self.round_waste = 0

    def search_alone(self, root: cython.int) -> cython.int:
        """If the search drags on, begin again, with a dummy as the second root if that pays."""
        suspects = cython.address(self.blossoms.suspects)
        start, released = self.search.edges_scanned, self.blossoms.released
        self.searches += 1
        deadline = self.search.deadline = self.dummies.turn_to(root)
        limit = self.dummies.scan_limit() if self.setbacks < MOST_SETBACKS else LLONG_MAX
        is_over = self.run(root, NONE, limit)
        self.search.deadline = NEVER
        if not is_over and (deadline == NEVER or self.dummies.turn_to(root) != NEVER):
            self.setbacks += 1
            self.repair.break_matched_deleted_link()  # a listing finds mates by their edges
            is_only_root: cython.bint = suspects.empty() and released == self.blossoms.released
            spent = self.search.edges_scanned - start
            if is_only_root and (dummy := self.dummies.add_dummy(root, spent)) != NONE:
                start = self.search.edges_scanned
                self.run(root, dummy, LLONG_MAX)
                self.dummies.note_search(self.search.edges_scanned - start)
                suspects.push_back(dummy)
        self.dummies.outlook.wasted += self.search.edges_scanned - start
        suspects.push_back(root)
        return 0

    def run(self, root: cython.int, other: cython.int, scan_limit: cython.longlong) -> cython.int:
        """`Search.run`, and then what a tree outside the odd sets owes them."""
        blossoms = self.blossoms
        if not dummies_in_use(blossoms):
            return self.search.run(root, other, scan_limit)
        released = blossoms.released
        first_is_outside: cython.bint = blossoms.vertices[root].dummy == NONE
        second_is_outside: cython.bint = other != NONE and blossoms.vertices[other].dummy == NONE
        is_over = self.search.run(root, other, scan_limit)
        if first_is_outside:
            cover_cut(self.repair, 0, released)
        if second_is_outside:
            cover_cut(self.repair, 1, released)
        return is_over

    def check_dummy(self) -> cython.int:
        """Look at one whose exit may have changed. False if there is none."""
        blossoms = self.blossoms
        if blossoms.unchecked.empty():
            return False
        dummy: cython.int = blossoms.unchecked.back()
        blossoms.unchecked.pop_back()
        self.dummies.trim(dummy)
        if set_of(blossoms, dummy).blossom == NONE:
            return True
        if self.setbacks >= MOST_SETBACKS:
            self.repair.remove_dummy(dummy)
        elif self.setbacks >= self.setbacks_until_raising and not self.has_raised:
            self.has_raised = True
            raise_prices(self.repair, dummy)
        elif realise_exit(self.repair, dummy):
            self.setbacks += 1
            blossoms.unchecked.push_back(dummy)
        return True

    def next_root(self, first: cython.int, second: cython.int) -> cython.int:
        """Take suspects until one is a root, and neither of these. NONE if they run out."""
        blossoms = self.blossoms
        while not blossoms.suspects.empty():
            v: cython.int = blossoms.suspects.back()
            blossoms.suspects.pop_back()
            dummy: cython.int = blossoms.vertices[v].dummy
            if dummy != NONE and (blossoms.unchecked.empty() or blossoms.unchecked.back() != dummy):
                blossoms.unchecked.push_back(dummy)
            if v in (first, second) or blossoms.vertices[v].mate != NONE:
                continue
            if dummy != NONE:
                if v >= 0 or top_of(blossoms, v) != v:
                    return v
            elif dual_of(blossoms, v) > lower_bound(self.problem, v):
                return v
        return NONE
