"""Apply updates one by one, and put into words what each does to the pairs."""

import json
from functools import partial

import cython

from evermatch import Assignment, InputError, WeightedMatching
from evermatch.cli import shared
from evermatch.layout.model import LayoutError

BATCH_LINES = cython.declare(cython.Py_ssize_t, 256)
# A batch ends with the line that passes this. A pipe that has any room takes 4096 bytes.
BATCH_OUTPUT = cython.declare(cython.Py_ssize_t, 3000)

as_json = partial(json.dumps, default=repr)
quoted = cython.declare(object, json.encoder.encode_basestring_ascii)


@cython.final
@cython.cclass
class Follower:
    """Memory follows the live graph: a node goes with its last edge, unless it has a setting.

    `window` is a Window or None. `see`, unless None, is called with the ends of every update.
    """

    position = cython.declare(cython.longlong, visibility="public")  # lines consumed
    output_length: cython.Py_ssize_t
    output: list
    matching: object
    window: object
    see: object
    weighted: cython.bint
    two_sided: cython.bint
    # Methods, looked up once:
    add_edge: object
    discard_edge: object
    changes: object
    forget: object
    lapse: object
    mate_of_u: object  # a quick proof that a node has edges; None for an Assignment
    mate_of_v: object

    def __init__(self, matching: object, weighted: bool, window: object, see: object) -> None:
        self.matching, self.weighted, self.window, self.see = matching, weighted, window, see
        self.two_sided, self.output = shared.is_two_sided(matching), []
        self.add_edge, self.discard_edge = matching.add_edge, matching.discard_edge
        self.changes, self.lapse = matching.changes, self.expire
        has_settings = isinstance(matching, WeightedMatching | Assignment)
        self.forget = self.forget_if_plain if has_settings else matching.remove_if_isolated
        if not self.two_sided:
            self.mate_of_u = self.mate_of_v = matching.mate
        elif not has_settings:
            self.mate_of_u, self.mate_of_v = matching.right_of, matching.left_of
        self.changes()  # the pairs so far are no news

    def take_output(self) -> str:
        output, self.output, self.output_length = self.output, [], 0
        return "".join(output)

    def follow(self, lines: object, parse: object, pipes: object) -> None:
        """Consume a batch from the deque. A bad line raises LayoutError, and is not counted."""
        take = lines.popleft
        try:
            for _ in range(min(len(lines), BATCH_LINES)):
                for update in parse(take()):
                    if isinstance(update, tuple):
                        self.change_edge(update)
                    else:
                        self.change_node(update)
                self.position += 1
                if self.output_length > BATCH_OUTPUT or pipes.is_stopping:
                    break
        except InputError as error:  # a number that is out of range
            raise LayoutError(str(error)) from None

    def expire(self, u: object, v: object) -> None:
        self.remove(u, v)

    @cython.cfunc
    @cython.boundscheck(True)
    def change_edge(self, update: tuple) -> cython.void:
        u, v = update[1], update[2]
        if self.see is not None:
            self.see(u, v)
        if self.window is not None:
            time = self.window.advance(update[3 + self.weighted], self.lapse)
            if self.window.is_overruled(u, v, time):
                return
        if update[0]:
            self.add(u, v, update[3] if self.weighted else None)
        else:
            self.remove(u, v)
        if self.window is not None:
            self.window.note(u, v, time)

    @cython.cfunc
    def add(self, u: object, v: object, weight: object) -> cython.void:
        if self.weighted:
            self.add_edge(u, v, weight)
        else:
            self.add_edge(u, v)
        if not self.two_sided and u == v:
            self.forget(u)
        self.report("add", u, v)

    @cython.cfunc
    def remove(self, u: object, v: object) -> cython.void:
        self.discard_edge(u, v)
        if self.mate_of_u is None or self.mate_of_u(u) is None:
            self.forget(("left", u) if self.two_sided else u)
        if self.mate_of_v is None or self.mate_of_v(v) is None:
            self.forget(("right", v) if self.two_sided else v)
        self.report("remove", u, v)

    @cython.cfunc
    def report(self, op: str, u: object, v: object) -> cython.void:
        matched, unmatched = cython.cast(tuple, self.changes())
        if matched or unmatched:
            self.describe(f'"{op}", "u": {label_text(u)}, "v": {label_text(v)}', matched, unmatched)

    @cython.cfunc
    def describe(self, cause: str, matched: list, unmatched: list) -> cython.void:
        """As `json.dumps` would, which takes longer than the update itself."""
        total = f', "total_weight": {self.matching.total_weight}' if self.weighted else ""
        text = (
            f'{{"line": {self.position + 1}, "op": {cause}, "matched": [{pairs_text(matched)}], '
            f'"unmatched": [{pairs_text(unmatched)}], "size": {self.matching.size}{total}}}\n'
        )
        self.output.append(text)
        self.output_length += len(text)

    def change_node(self, update: object) -> None:
        matching, side, label = self.matching, update.side, update.label
        node = (side, label) if side else label
        fields = {"side": side, "node": label} if side else {"node": label}
        if update.op == "remove_node":
            touched = matching.neighbors(node) if node in matching else []
            matching.remove_nodes_from([node])
        else:
            setting = update.op.removeprefix("set_")
            setter = getattr(matching, f"set_{side}_{setting}" if side else update.op, None)
            if setter is None:
                flag = "--weighted" if setting == "priority" else "--left-capacity"
                raise LayoutError(f"the nodes of this matching have no {setting}; see {flag}")
            setter(label, update.value)
            touched, fields[setting] = [node], update.value
        for other in touched:
            self.forget(other)
        if changes := matching.changes():
            members = as_json(fields).removeprefix("{").removesuffix("}")
            self.describe(f'"{update.op}", {members}', changes[0], changes[1])

    def forget_if_plain(self, node: object) -> None:
        """Only if the node would come back as it is now."""
        matching = self.matching
        if node not in matching or matching.degree(node):
            return
        if not self.two_sided:
            if not matching.priority(node):
                matching.remove_if_isolated(node)
            return
        side, label = node
        if getattr(matching, f"{side}_priority")(label):
            return
        capacity_of = getattr(matching, f"{side}_capacity")
        capacity = capacity_of(label)
        matching.remove_if_isolated(node)
        getattr(matching, f"add_{side}")(label)  # it shows its usual capacity by arriving
        if capacity_of(label) == capacity:
            matching.remove_if_isolated(node)
        else:
            getattr(matching, f"set_{side}_capacity")(label, capacity)


@cython.cfunc
def label_text(label: object) -> str:
    if type(label) is int:
        return f"{label}"
    return quoted(label) if type(label) is str else as_json(label)


@cython.cfunc
def pairs_text(pairs: list) -> str:
    return ", ".join([f"[{label_text(u)}, {label_text(v)}]" for u, v in pairs])
