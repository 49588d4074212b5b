"""Find a path through one room, or split the room where there is none.

Two alternating trees *race* with equal work: the near one from where the room is entered, and
the far one from its loose ends. If they meet, there is the path. If one is exhausted first, its
labels are a certificate for what it covers: its odd vertices join the barrier, and its blossoms
become rooms. The other tree is dropped. So a split costs twice its smaller part, and a path in a
random graph about the square root of the room. Trees that have not met by then go downhill
(`terrain`).

An exhausted tree proves nothing if it *leans* on the other, having passed over a vertex that
only the other made odd. The other's root then steps aside, by a flip of its latest branch, and
the race starts again. Each step is twice as long as the last, so at worst that tree is exhausted
too, and both are split off. In a hall no tree leans, since their odd vertices differ in colour.
"""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import ODD, UNREACHED
from cython.cimports.evermatch.algorithms.exact.draft import set_mate
from cython.cimports.evermatch.algorithms.exact.rooms import (
    BARRIER,
    FAR,
    NEAR,
    hall_of,
    in_room,
    place_of,
)
from cython.cimports.evermatch.algorithms.exact.trees import EXHAUSTED, MET, PAUSED
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libc.limits import LLONG_MAX

MANY_ENDS = cython.declare(cython.size_t, 16)


class Crossing:
    def __cinit__(self, graph: Graph, draft: Draft, budget: cython.longlong) -> None:
        self.graph = graph
        self.draft = draft
        self.rooms = draft.rooms
        self.terrain = Terrain(graph, draft.rooms, budget)
        self.near = Tree(graph, draft.rooms, NEAR, 2 * budget)
        self.far = Tree(graph, draft.rooms, FAR, 2 * budget)
        self.near.inside = self.far.inside = cython.address(self.inside)

    def cross(self, gate: cython.int, entrance: cython.int) -> cython.int:
        """Augment the draft from `gate`, a free barrier vertex, to a free vertex of a room.

        False if there is no such path within the room, which is then split so that this shows.
        A hall is entered only at the place `entrance`, and must have no tied ends.
        """
        rooms = self.rooms
        self.enter(entrance >> 1, gate)
        in_hall = self.near.hall != NONE
        self.inside.clear()
        self.edges_scanned += degree(self.graph, gate)
        for y in neighbours(self.graph, gate)[: degree(self.graph, gate)]:
            if in_room(rooms, y):
                place = place_of(rooms, y)
                if place == entrance or (place ^ 1 == entrance and not in_hall):
                    self.inside.push_back(y)
        rooms.admit(gate, entrance)  # as a guest
        crossed = self.race_to_the_end(gate, NONE if in_hall else rooms.rooms[self.room].end)
        rooms.evict(gate, BARRIER)
        return crossed

    def reunite(self, u: cython.int, v: cython.int) -> cython.int:
        """Race from two vertices of a room, not a hall, that have just lost each other.

        Returns MET after an augmentation; EXHAUSTED after one of them was split off; and PAUSED,
        with nothing changed, if that one leans on the other or on the room's own loose end.
        """
        state = self.rooms.forest.state.data()
        self.enter(place_of(self.rooms, u) >> 1, NONE)
        end = self.rooms.end_of(self.room)
        has_third = end != NONE and end != u and end != v
        if has_third:
            state[end] = ODD | NEAR | FAR
        outcome = self.race(u, v)
        if has_third:
            state[end] = UNREACHED
        if outcome == MET:
            self.augment(self.stopped, self.other)
            return MET
        self.other.erase()
        if self.stopped.leaning:
            self.stopped.erase()
            return PAUSED
        self.splits += 1
        self.stopped.split_off()
        return EXHAUSTED

    def split_all(self) -> cython.int:
        """Given a maximum matching, make the certificate the Gallai-Edmonds decomposition.

        The core is room 0. O(m log n).
        """
        self.rooms.clear()
        self.enter(0, NONE)
        self.near.plant(NONE)
        for v in range(self.rooms.place.size()):
            if self.rooms.mates.of[v] == NONE:
                self.near.add_root(v)
        self.near.advance(LLONG_MAX)
        self.near.split_off()
        return self.near.release_memory()

    def work(self) -> cython.longlong:
        trees = self.near.edges_scanned + self.far.edges_scanned
        return self.edges_scanned + trees + self.terrain.edges_scanned

    def enter(self, room: cython.int, gate: cython.int) -> cython.int:
        self.room = room
        self.near.gate = self.far.gate = gate
        self.near.hall = self.far.hall = room if hall_of(self.rooms, room) else NONE
        return 0

    def race_to_the_end(self, gate: cython.int, end: cython.int) -> cython.int:
        """Race until there is an augmentation, and return True, or a split."""
        step: cython.longlong = 1
        while self.race(gate, end) != MET:
            stopped, other = self.stopped, self.other
            if stopped.leaning:
                step = 2 * max(step, stopped.work)
                outcome = other.advance(other.work + step)
                if outcome == MET:
                    self.augment(other, stopped)
                    return True
                if outcome == PAUSED:
                    stopped.erase()
                    self.step_aside(other)
                    gate, end = self.near.root, self.far.root
                    continue
                other.split_off()
            else:
                other.erase()
            self.splits += 1
            stopped.split_off()
            return False
        self.augment(self.stopped, self.other)
        return True

    def race(self, near_root: cython.int, far_root: cython.int) -> cython.int:
        """Grow both trees in step, until the one in `stopped` has MET the other or is EXHAUSTED."""
        near, far = self.near, self.far
        near.plant(near_root)
        far.plant(far_root)
        size = self.rooms.rooms[self.room].size
        patience = self.terrain.patience(size)
        steer_after = patience // 8 if self.terrain.wide else patience
        # Among many free vertices the near tree soon finds one, and the far one is seldom needed.
        share: cython.int = 4 if far.unsown > MANY_ENDS else 1
        allowance: cython.longlong = near.nearby // 8
        while True:
            allowance += allowance // 4 + 1
            outcome = near.advance(allowance)
            if outcome != PAUSED:
                self.stopped, self.other = near, far
                break
            outcome = far.advance(allowance // share)
            if outcome != PAUSED:
                self.stopped, self.other = far, near
                break
            if allowance > steer_after and near.hall == NONE and not near.frontier.height:
                near.frontier.height = self.terrain.to_a_meeting(far_root, size)
                far.frontier.height = near.frontier.height
        if outcome == MET and near.hall == NONE:
            self.terrain.meeting.rent += max(0, near.work + far.work - 2 * patience)
        return outcome

    def augment(self, finder: Tree, found: Tree) -> cython.int:
        """Flip the path through the bridge, and drop both trees."""
        finder.trace(finder.bridge.u)
        found.trace(finder.bridge.v)
        self.rooms.forest.new_pairs.push_back(finder.bridge)
        finder.erase()
        found.erase()
        return self.draft.flip_traced()

    def step_aside(self, tree: Tree) -> cython.int:
        """Drop the tree, and free its latest vertex in place of its root."""
        tree.root = tree.frontier.queue.back()
        tree.trace(tree.root)
        tree.erase()
        self.draft.flip_traced()
        return set_mate(self.draft, tree.root, NONE)
