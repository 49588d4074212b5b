"""The two-way map between the caller's labels and dense vertices."""

import cython
import numpy as np
from cython.cimports.cpython.dict import PyDict_GetItemWithError
from cython.cimports.cpython.long import PyLong_AsLongLongAndOverflow
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libc.limits import LLONG_MIN
from cython.operator import dereference

from evermatch.errors import InputError, LabelError
from evermatch.graph.limits import MAX_NODES

NODE_LIMIT = cython.declare(cython.int, MAX_NODES)
NOT_A_NUMBER = cython.declare(cython.longlong, LLONG_MIN)
NUMPY_SCALARS = cython.declare(tuple, (np.integer, np.floating, np.bool_, np.str_, np.bytes_))


class Labels:
    """Numbers the nodes in order of arrival, reusing the vertex that was freed last.

    A label that equals an integer of at most 61 bits is kept as a machine word. Its key is
    `number * side_count + side`; keys below `dense.size()` index an array, which is never
    longer than a constant times the number of nodes, and the rest are hashed. Any other label
    is in its side's dict. `objects` keeps the labels that are not plain ints, so 1.0 or True
    comes back as it was given; it is only as long as the last such label needs.
    """

    def __cinit__(self, bipartite: cython.bint) -> None:
        self.side_count = 2 if bipartite else 1
        self.others = {}
        self.right_others = {}
        self.objects = []

    def find(self, label: object, side: cython.int) -> cython.int:
        """The label's vertex, or NONE. Raises LabelError for None or an unhashable label."""
        if type(label) is not str:
            number = number_of(label)
            if number != NOT_A_NUMBER:
                return self.find_number(number, side)
        entry = PyDict_GetItemWithError(self.right_others if side else self.others, label)
        if entry == cython.NULL:
            return NONE
        v: cython.int = cython.cast(object, entry)
        # A label whose hash has changed can leave its entry behind when its node goes.
        return v if self.side[v] == side else NONE

    def find_number(self, number: cython.longlong, side: cython.int) -> cython.int:
        key = number * self.side_count + side
        if cython.cast(cython.ulonglong, key) < self.dense.size():
            return self.dense[key]
        entry = self.sparse.find(key)
        return NONE if entry == self.sparse.end() else dereference(entry).second

    def add(self, label: object, side: cython.int) -> cython.int:
        """Give a vertex to a label that has none."""
        if type(label) is not int and isinstance(label, NUMPY_SCALARS):
            label = label.item()
        number = number_of(label)
        if number != NOT_A_NUMBER:
            v = self.add_number(number, side)
            if type(label) is int:
                return v
        else:
            v = self.next_vertex()
            others = self.right_others if side else self.others
            others[label] = v  # may run the label's own code, so it goes first
            self.occupy(v, NOT_A_NUMBER, side)
        while len(self.objects) <= v:
            self.objects.append(None)
        self.objects[v] = label
        return v

    def add_number(self, number: cython.longlong, side: cython.int) -> cython.int:
        v = self.next_vertex()
        key = number * self.side_count + side
        if key >= 0 and self.dense.size() <= key < 16 * cython.cast(cython.longlong, v + 1024):
            self.widen_dense(key)
        if cython.cast(cython.ulonglong, key) < self.dense.size():
            self.dense[key] = v
        else:
            self.sparse[key] = v
        self.occupy(v, number, side)
        return v

    def remove(self, v: cython.int) -> cython.void:
        if self.number[v] == NOT_A_NUMBER:
            others = self.right_others if self.side[v] else self.others
            del others[self.objects[v]]
        else:
            key = self.number[v] * self.side_count + self.side[v]
            if cython.cast(cython.ulonglong, key) < self.dense.size():
                self.dense[key] = NONE
            else:
                self.sparse.erase(key)
        self.side[v] = VACANT
        self.vacant.push_back(v)
        self.count -= 1
        if v < len(self.objects):
            self.objects[v] = None

    def label_of(self, v: cython.int) -> object:
        if v < len(self.objects) and self.objects[v] is not None:
            return self.objects[v]
        return self.number[v]

    def next_vertex(self) -> cython.int:
        if self.count == NODE_LIMIT:
            raise InputError(f"a graph can have at most {MAX_NODES:,} nodes")
        return self.side.size() if self.vacant.empty() else self.vacant.back()

    def occupy(self, v: cython.int, number: cython.longlong, side: cython.int) -> cython.void:
        if self.vacant.empty():
            self.number.push_back(number)
            self.side.push_back(side)
        else:
            self.vacant.pop_back()
            self.number[v] = number
            self.side[v] = side
        self.count += 1

    def widen_dense(self, key: cython.size_t) -> cython.void:
        """Grow the array past `key`, by half at least, and move in the keys that now fit."""
        self.dense.resize(max(key + 1, self.dense.size() * 3 // 2), NONE)
        entry = self.sparse.begin()
        while entry != self.sparse.end():
            if cython.cast(cython.ulonglong, dereference(entry).first) < self.dense.size():
                self.dense[dereference(entry).first] = dereference(entry).second
                entry = self.sparse.erase(entry)
            else:
                cython.operator.preincrement(entry)


def check_label(label: object) -> cython.Py_ssize_t:
    """The hash of `label`, or LabelError if it cannot name a node."""
    if label is None:
        raise LabelError("None cannot be a label: it stands for 'no mate'")
    try:
        return hash(label)
    except TypeError as error:
        raise LabelError(f"a label must be hashable: {error}") from error


@cython.cfunc
@cython.exceptval(-1, check=True)
def number_of(label: object) -> cython.longlong:
    """The small integer that `label` equals, or NOT_A_NUMBER."""
    if type(label) is int:
        overflow: cython.int = 0
        number = PyLong_AsLongLongAndOverflow(label, cython.address(overflow))
        return number if is_small(number) and not overflow else NOT_A_NUMBER
    if type(label) is str:
        return NOT_A_NUMBER
    return number_equal_to(label)


@cython.cfunc
@cython.exceptval(-1, check=True)
def number_equal_to(label: object) -> cython.longlong:
    """Equal objects hash alike, so the hash is the only integer to compare with (and -1)."""
    number: cython.longlong = check_label(label)
    if type(label) is tuple:
        return NOT_A_NUMBER
    try:
        if is_small(number) and label == number:
            return number
        if number == -2 and label == -1:
            return -1
    except (AttributeError, TypeError):
        pass  # an __eq__ that expects only its own class
    return NOT_A_NUMBER
