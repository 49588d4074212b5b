# The pairs that users see: a copy of the engine's own matching, which may lag.
#
# The two differ by alternating paths and cycles, and the copy is optimal as long as none of them
# gains anything. That is how `stable` works, and how the very pairs come back after a trial or from
# a snapshot. A path or cycle is looked at again whenever one of its vertices has been touched.

from libcpp.vector cimport vector

from evermatch.algorithms.weighted.blossoms cimport Blossoms, is_dummy, is_taken, set_of, touch
from evermatch.algorithms.weighted.problem cimport Problem, gain_of, lower_bound
from evermatch.algorithms.weighted.scanning cimport (
    BLOCKS_AHEAD, RECORDS_AHEAD, fetch_blocks, fetch_records,
)
from evermatch.graph.marks cimport is_anchored
from evermatch.graph.scale cimport rounding_of, tolerance_of
from evermatch.graph.vertex cimport NONE
from evermatch.graph.wide cimport Wide
from evermatch.runtime.weighted_engine cimport WeightedEngine

cdef struct Change:  # from the pairs on show to the engine's own
    Wide gain
    Wide doubt  # how much of that may be due to the unit
    int anchored  # pairs

cdef inline int own_mate(Blossoms blossoms, int v) noexcept:
    """A dummy has two mates, the ends of its set's exit, or one, which is free."""
    cdef int mate = blossoms.vertices[v].mate
    if not is_dummy(mate):
        return mate
    return blossoms.vertices[mate].mate if is_taken(blossoms, v) else set_of(blossoms, mate).taken

cdef inline void fetch_touched(Problem* problem, Blossoms blossoms, size_t i) noexcept:
    """For the vertices that follow: to pair or part two of them looks up their edge."""
    if i + RECORDS_AHEAD < blossoms.touched.size():
        fetch_records(problem, blossoms.vertices, blossoms.touched[i + RECORDS_AHEAD])
        fetch_blocks(problem, blossoms.touched[i + BLOCKS_AHEAD])

cdef inline int withdraw(WeightedEngine engine, Blossoms blossoms, int v) except -1:
    """Part v from its mate on show, which must then be looked at too."""
    if engine.mates.of[v] == NONE:
        return 0
    touch(blossoms, engine.mates.of[v])
    return engine.unpair(v)

cdef inline int show_all(WeightedEngine engine, Blossoms blossoms, Problem* problem) except -1:
    """Copy the engine's own pairs at touched vertices, and wherever that leads."""
    cdef size_t i = 0
    cdef int v, own
    while i < blossoms.touched.size():
        fetch_touched(problem, blossoms, i)
        v = blossoms.touched[i]
        i += 1
        blossoms.vertices[v].touched = False
        own = own_mate(blossoms, v)
        if v >= 0 and own != engine.mates.of[v]:
            withdraw(engine, blossoms, v)
            if own != NONE:
                withdraw(engine, blossoms, own)
                engine.pair(own, v)
    blossoms.touched.clear()
    return 0

cdef inline int trace_difference(
    Blossoms blossoms, int* shown, int start, vector[int]* difference
) except -1:
    """List the path or cycle through `start` on which the two matchings alternate."""
    cdef int v, direction
    cdef bint own
    difference.assign(<size_t>1, start)
    for direction in range(2):
        own = direction
        v = own_mate(blossoms, start) if own else shown[start]
        while v != NONE:
            if v == start:
                return 0
            difference.push_back(v)
            blossoms.vertices[v].touched = False
            own = not own
            v = own_mate(blossoms, v) if own else shown[v]
    return 0

cdef inline void add_share(
    Change* change, WeightedEngine engine, Problem* problem, int v, int mate, int sign, bint widely
) noexcept:
    """What v adds to the objective with this mate, up to a constant. An edge counts at one end."""
    cdef double number
    cdef Wide gain
    if mate == NONE:
        number, gain = engine.weights.priority[v], lower_bound(problem, v)
    elif v < mate:
        number = engine.weights.find(v, mate)[0]
        gain = gain_of(problem, v, mate, number)
        change.anchored += sign * is_anchored(engine.marks, v, mate)
    else:
        return
    change.gain += gain if sign > 0 else -gain
    if widely:
        change.doubt += tolerance_of(engine.scale, number)
    else:
        change.doubt += rounding_of(engine.scale, number)

cdef inline int show_gains(
    WeightedEngine engine,
    Blossoms blossoms,
    Problem* problem,
    vector[int]* difference,
    bint restoring,
) except -1:
    """Copy those differences at touched vertices that gain more than rounding can explain.

    Restored pairs may have been chosen in another unit, so they get a wider tolerance.
    """
    cdef int* shown = engine.mates.of.data()
    cdef int start, v
    cdef Change change
    cdef size_t i
    for i in range(blossoms.touched.size()):
        fetch_touched(problem, blossoms, i)
        start = blossoms.touched[i]
        if not blossoms.vertices[start].touched:
            continue
        blossoms.vertices[start].touched = False
        if start < 0 or own_mate(blossoms, start) == shown[start]:
            continue
        trace_difference(blossoms, shown, start, difference)
        change.gain = change.doubt = 0
        change.anchored = 0
        for v in difference[0]:
            add_share(&change, engine, problem, v, own_mate(blossoms, v), 1, restoring)
            add_share(&change, engine, problem, v, shown[v], -1, restoring)
        if change.anchored > 0 and not restoring:  # to break fewer anchored pairs is no rounding
            change.doubt = 0
        if change.gain > change.doubt:
            for v in difference[0]:
                engine.unpair(v)
            for v in difference[0]:
                if own_mate(blossoms, v) > v:
                    engine.pair(v, own_mate(blossoms, v))
    blossoms.touched.clear()
    return 0
