"""Settle a token: pair it along an augmenting path, or change the certificate to cover it.

A *token* is a free barrier vertex, which is the one flaw that the certificate can have. `routes`
finds a way to a free vertex as if every room could be crossed, and the token moves along it.
Where `crossing` finds that a room cannot, the room is split and the search resumes from where
the token stands. When no route is left, all that the token might reach is merged into one room,
whose only loose end it is; none of the rooms in it is searched.
"""

import cython
from cython.cimports.evermatch.algorithms.exact.draft import set_mate, unpair
from cython.cimports.evermatch.algorithms.exact.rooms import (
    BARRIER,
    SINGLE,
    hall_of,
    in_room,
    place_of,
    resolve,
)
from cython.cimports.evermatch.algorithms.exact.routes import CLOSURE, NOTHING_YET
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libc.limits import LLONG_MAX


class Tokens:
    def __cinit__(self, graph: Graph, draft: Draft, budget: cython.longlong) -> None:
        self.graph = graph
        self.draft = draft
        self.rooms = draft.rooms
        self.crossing = Crossing(graph, draft, budget)
        self.routes = Routes(self.crossing.terrain)
        self.smallest_hall = 4 * budget
        self.most_passes = min(budget, 8)

    def work(self) -> cython.longlong:
        return self.edges_scanned + self.routes.edges_scanned + self.crossing.work()

    def settle(self, token: cython.int, fresh: cython.int, budget: cython.longlong) -> cython.int:
        """Returns a Fate. All but the token's last `fresh` edges lead to the barrier.

        The budget holds only until the first change, for that may rely on the token's label.
        """
        start = self.work()
        finding = self.routes.search(token, fresh, budget)
        while True:
            if finding == CLOSURE:
                self.house(token)
                return HOUSED
            if finding == NOTHING_YET:
                self.price = 4 * budget + 1
                return TOO_DEAR
            if budget != LLONG_MAX and self.routes.route_size() > budget:
                self.price = self.routes.route_size()
                return TOO_DEAR
            logged = self.draft.log.size()
            token = self.follow_route()
            self.draft.note_since(logged)
            if token == NONE:
                return PAIRED
            if self.work() - start > self.most_passes * one_pass(self.graph):
                return GIVEN_UP
            finding, budget = self.routes.resume(token), LLONG_MAX

    def try_to_free(self, v: cython.int, budget: cython.longlong) -> cython.int:
        """Move the matched `v` into the barrier, and settle its mate as a token.

        If that is PAIRED, `v` is free in the draft, and is the token now. If it is HOUSED, every
        maximum matching pairs `v`, and the certificate shows it.
        """
        rooms, state = self.rooms, self.rooms.forest.state.data()
        mate: cython.int = rooms.mates.of[v]
        label, mates_label = state[v], state[mate]
        logged = self.draft.log.size()
        unpair(self.draft, v)
        rooms.evict(v, BARRIER)
        rooms.evict(mate, BARRIER)
        fate = self.settle(mate, degree(self.graph, mate), budget)
        if fate == TOO_DEAR and self.closes_blossom(v, self.price):
            fate = HOUSED
        if fate == TOO_DEAR:
            state[v], state[mate] = label, mates_label
            for end in (v, mate):
                if in_room(rooms, end):
                    rooms.admit(end, rooms.place[end])
        if fate in (TOO_DEAR, HOUSED):
            self.draft.undo(logged)
        return fate

    def closes_blossom(self, v: cython.int, budget: cython.longlong) -> cython.bint:
        """Pretend that the route just found has freed `v`. True if `v` is then HOUSED.

        That spares crossing a large room for nothing. Pairing a token straight with a loose end
        is a matching of a graph with more edges, and a certificate for that holds for this one.
        """
        rooms = self.rooms
        if self.routes.steps.empty():
            return False
        for step in self.routes.steps:
            if in_room(rooms, step.v) and hall_of(rooms, place_of(rooms, step.v) >> 1):
                return False
        for step in self.routes.steps:
            set_mate(self.draft, step.u, step.v)
            set_mate(self.draft, step.v, step.u)
        if self.routes.search(v, degree(self.graph, v), budget) != CLOSURE:
            return False
        self.house(v)
        return True

    def follow_route(self) -> cython.int:
        """Move the token along the route. Returns where it is stuck, or NONE once it is paired."""
        draft, rooms = self.draft, self.rooms
        steps = cython.address(self.routes.steps)
        start = draft.log.size()
        while not steps.empty():
            token, end = steps.back().u, steps.back().v
            steps.pop_back()
            logged = draft.log.size()
            if not in_room(rooms, end):
                unpair(draft, end)
                set_mate(draft, token, end)
                set_mate(draft, end, token)
                continue
            entrance = place_of(rooms, end)
            hall = hall_of(rooms, entrance >> 1)
            if not hall:
                unpair(draft, end)
            else:
                draft.note_since(start)
                if rooms.latest(cython.address(hall.tied), entrance >> 1, False) != NONE:
                    self.untie(entrance >> 1)
                    return token
            if not self.crossing.cross(token, entrance):
                draft.undo(logged)
                return token
        return NONE

    def house(self, token: cython.int) -> cython.int:
        """Make the token the loose end of its closure."""
        self.sleeps += 1
        routes, rooms = self.routes, self.rooms
        if routes.met_room or not routes.two_sided or routes.work >= self.smallest_hall:
            self.merge_closure(routes.two_sided, 0)
            return rooms.note(token)
        # A small tree without blossoms needs no room: barrier and singles change places.
        state = rooms.forest.state.data()
        for b in routes.frontier.queue:
            state[b] = SINGLE
            if b != token:
                state[rooms.mates.of[b]] = BARRIER
        return 0

    def merge_closure(self, as_hall: cython.bint, side: cython.int) -> cython.int:
        """Make one room of the closure, with colour 0 for its barrier vertices.

        As a hall it has its loose ends on `side`. It cannot take in a hall that has its own
        elsewhere, or a hall with loose ends at all if it is to be an ordinary room. The vertices
        at which it touches such a hall go to the barrier, as they always may.
        """
        self.adoptions += self.routes.frontier.queue.size()
        rooms, state = self.rooms, self.rooms.forest.state.data()
        place = rooms.open(as_hall)
        for b in self.routes.frontier.queue:
            rooms.admit(b, place)
        self.queue.clear()
        for b in self.routes.frontier.queue:
            self.edges_scanned += degree(self.graph, b)
            for y in neighbours(self.graph, b)[: degree(self.graph, b)]:
                if state[y] & SINGLE:
                    rooms.admit(y, place ^ 1)
                    if rooms.mates.of[y] == NONE:
                        self.queue.push_back(y)
                elif not state[y] & BARRIER:
                    other = place_of(rooms, y)
                    if other >> 1 == resolve(rooms, place) >> 1:
                        continue
                    hall = hall_of(rooms, other >> 1)
                    fits = not hall or (as_hall and (hall.side == other & 1) == side)
                    if fits or not rooms.has_ends(other >> 1):
                        rooms.merge(place ^ 1, other)
                    else:
                        rooms.evict(y, BARRIER)
                        rooms.note(rooms.mates.of[y])
        if as_hall:
            place = resolve(rooms, place ^ side)
            hall_of(rooms, place >> 1).side = place & 1
        for y in self.queue:
            rooms.note(y)
        return 0

    def untie(self, room: cython.int) -> cython.int:
        """Let a hall take in the barrier vertices that its ends are tied to, with their closures.

        If one of those is not two-sided, or they are too large for it, the hall is dissolved.
        """
        rooms = self.rooms
        budget: cython.longlong = rooms.rooms[room].size + self.smallest_hall
        while True:
            end = rooms.latest(cython.address(hall_of(rooms, room).tied), room, False)
            if end == NONE:
                return 0
            if not self.routes.gather(rooms.mates.of[end], budget):
                return self.dissolve(room)
            budget -= self.routes.work
            self.merge_closure(True, 1)
            room = place_of(rooms, end) >> 1

    def dissolve(self, room: cython.int) -> cython.int:
        """Make an ordinary room of a hall, or turn what its loose ends reach into singles."""
        self.dissolved_halls += 1
        rooms, state = self.rooms, self.rooms.forest.state.data()
        rooms.list_ends(room, cython.address(self.queue))
        if self.queue.size() == 1:
            rooms.rooms[room].hall = NONE
            return rooms.note(self.queue[0])
        for v in self.queue:
            rooms.evict(v, SINGLE)
        head: cython.size_t = 0
        while head < self.queue.size():
            x: cython.int = self.queue[head]
            head += 1
            self.edges_scanned += degree(self.graph, x)
            for y in neighbours(self.graph, x)[: degree(self.graph, x)]:
                if not state[y] & BARRIER:
                    rooms.evict(y, BARRIER)
                    rooms.evict(rooms.mates.of[y], SINGLE)
                    self.queue.push_back(rooms.mates.of[y])
        return 0
