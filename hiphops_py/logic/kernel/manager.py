# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True, initializedcheck=False
"""Runs a straight-line program of decision-diagram operations, a slice at a time and without the GIL.

A *reference* is twice a node's index, plus 1 for its complement: 0 is false (the empty family) and 1 is true (the
family of the empty set). BDDs have complement edges (Brace, Rudell and Bryant, 1990); ZBDDs (Minato, 1993) have none.

A *program* is a flat array of (code, x, y). Step i fills slot i + 1, and slot 0 is false. x and y are twice a slot,
plus 1 for its complement.

    code            in a BDD                        in a ZBDD
    APPLY           x AND y                         x without the sets of y
    APPLY_ABOVE     the same; see `budget`
    a level v       x OR (v AND y)                  x, and v joined to each set of y that x lacks

`freeze` writes a diagram as such a program, one (level, low, high) for each node. Running that as a BDD gives its
upward closure. Running a function's as a ZBDD gives its minimal cut sets (Rauzy, 1993). Where the function rises
with v, a plain difference is enough for that (Knuth, TAOCP 7.1.4).
"""

from __future__ import annotations

from array import array
from typing import Any

import cython

from .memory import zeroed_ints

if cython.compiled:
    from cython.cimports.hiphops_py.logic.kernel.pointers import ints
else:
    from .pointers import ints

APPLY = -1
APPLY_ABOVE = -2
BYTES_PER_NODE = 28

PAUSED = cython.declare(cython.int, -1)
BOTTOM = cython.declare(cython.int, 0x7FFFFFFF)  # the level of the terminal
# a, b, level, low result, budget, a's high, b's high, cache entry, a second b for the high result
FRAME = cython.declare(cython.int, 9)
_MOST_FOR_CACHE = 1 << 25
MOST_NODES = 1 << 28  # four ints a node must stay addressable by an int


@cython.cfunc
@cython.inline
@cython.nogil
@cython.exceptval(check=False)
def _hash(a: cython.longlong, b: cython.longlong, c: cython.longlong) -> cython.int:
    mixed: cython.longlong = a * 1013904223 + b * 1566083941 + c * 741457
    return (mixed ^ (mixed >> 29)) & 0x7FFFFFFF


@cython.final
@cython.cclass
class Manager:
    """One program and the nodes that it builds.

    With a `budget` of k, an AND follows at most k high edges and then gives up: it answers false under APPLY and true
    under APPLY_ABOVE. The result is a lower or an upper bound that is exact wherever at most k variables are true.

    At the levels in `negated`, a ZBDD step drops every set of y that holds a set of x.
    """

    buffers: dict[str, Any]  # owns what the pointers below point into
    program: cython.p_int
    slots: cython.p_int
    last_use: cython.p_int
    negated: cython.p_int
    nodes: cython.p_int  # level, low, high, next in the bucket
    buckets: cython.p_int
    cache: cython.p_int  # a, b, tag, result
    stack: cython.p_int
    steps: cython.int
    levels: cython.int
    zero_suppressed: cython.bint
    budget: cython.int
    toll: cython.int
    used: cython.int
    cache_mask: cython.int
    collect_at: cython.int
    paused_top: cython.int
    fuel: cython.longlong
    misses: cython.longlong  # since the cache was made
    position = cython.declare(cython.int, visibility="readonly")
    capacity = cython.declare(cython.int, visibility="readonly")

    def __init__(
        self, program: Any, outputs: list[int], levels: int, zero_suppressed: bool, budget: int, negated: list[int]
    ) -> None:
        self.steps = len(program) // 3
        self.levels = levels
        self.zero_suppressed = zero_suppressed
        self.budget = max(budget, 0)
        self.toll = budget >= 0
        self.buffers = {"program": program or zeroed_ints(1), "outputs": outputs}
        self.program = ints(self.buffers["program"])
        self.slots = self._allocate("slots", self.steps + 1)
        self.last_use = self._allocate("last_use", self.steps + 1)
        self.stack = self._allocate("stack", FRAME * (levels + 3))
        self.negated = self._allocate("negated", levels)
        for level in negated:
            self.negated[level] = 1
        step: cython.int
        for step in range(self.steps):
            self.last_use[self.program[3 * step + 1] >> 1] = step
            self.last_use[self.program[3 * step + 2] >> 1] = step
        for output in outputs:
            self.last_use[output >> 1] = self.steps
        self.position = 0
        self.paused_top = -1
        self.used = 1
        self.capacity = 0
        self.cache_mask = -1
        self._resize(1 << (4 * levels + self.steps + 16).bit_length())
        self.nodes[0] = BOTTOM
        self.collect_at = 1 << 18

    def run(self, fuel: int, most_nodes: int) -> bool:
        """Work for `fuel` expansions; true when the program is done. Raises MemoryError past `most_nodes`."""
        self.fuel = fuel
        while True:
            with cython.nogil:
                self._run()
            if self.position == self.steps:
                return True
            if self.fuel <= 0:
                self.misses += fuel
                if self.misses > 2 * self.capacity and 2 * self.capacity <= min(most_nodes, _MOST_FOR_CACHE):
                    self._resize(2 * self.capacity)  # much work and few nodes: the cache forgets too soon
                return False
            self._make_room(most_nodes)

    def results(self) -> list[int]:
        return [self.slots[output >> 1] ^ (output & 1) for output in self.buffers["outputs"]]

    def branches(self, reference: cython.int) -> tuple[int, int, int]:
        """The level of a BDD's top node, and its low and high cofactors."""
        node: cython.int = (reference >> 1) * 4
        return self.nodes[node], self.nodes[node + 1] ^ (reference & 1), self.nodes[node + 2] ^ (reference & 1)

    def conjoin(self, a: int, b: int, most_nodes: int) -> int:
        """One more AND after the program is done. Nothing is collected from here on, so references stay valid."""
        self.collect_at = BOTTOM
        while True:
            self.fuel = 1 << 20
            result: cython.int = self._apply(a, b, 0)
            if result != PAUSED:
                return int(result)
            if self.fuel > 0:
                self._make_room(most_nodes)

    def freeze(self) -> tuple[Any, list[int]]:
        """The outputs as a program of plain nodes, children first, and the operand that stands for each output."""
        roots = self.results()
        for name in ("cache", "buckets"):  # the manager is spent; make room for the copy
            del self.buffers[name]
        operand: cython.p_int = self._allocate("operands", 2 * self.used)
        for root in roots:
            operand[root] = 1
        count: cython.int = 0
        reference: cython.int
        node: cython.int
        with cython.nogil:
            for reference in range(2 * self.used - 1, 1, -1):
                if operand[reference]:
                    node = (reference >> 1) * 4
                    operand[self.nodes[node + 1] ^ (reference & 1)] = 1
                    operand[self.nodes[node + 2] ^ (reference & 1)] = 1
                    count += 1
        table = array("i", [0]) * (3 * count)
        operand[0], operand[1] = 0, 1
        if count:
            row: cython.p_int = ints(table)
            count = 0
            with cython.nogil:
                for reference in range(2, 2 * self.used):
                    if operand[reference]:
                        node = (reference >> 1) * 4
                        row[3 * count] = self.nodes[node]
                        row[3 * count + 1] = operand[self.nodes[node + 1] ^ (reference & 1)]
                        row[3 * count + 2] = operand[self.nodes[node + 2] ^ (reference & 1)]
                        count += 1
                        operand[reference] = 2 * count
        return table, [operand[root] for root in roots]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _run(self) -> cython.void:
        while self.position < self.steps:
            if self.paused_top < 0 and (self.used >= self.collect_at or self._is_full()):
                return
            code: cython.int = self.program[3 * self.position]
            x: cython.int = self.program[3 * self.position + 1]
            y: cython.int = self.program[3 * self.position + 2]
            x = self.slots[x >> 1] ^ (x & 1)
            y = self.slots[y >> 1] ^ (y & 1)
            result: cython.int
            if code < 0:
                result = self._apply(x, y, -1 - code)
            elif self.zero_suppressed:
                result = self._apply(y, x, self.negated[code])
            else:
                result = self._apply(x ^ 1, y ^ 1, 1)
            if result == PAUSED:
                return
            if code >= 0:
                result = self._node(code, x, result if self.zero_suppressed else result ^ 1)
            self.position += 1
            self.slots[self.position] = result

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _is_full(self) -> cython.bint:
        """Unwinding the stack makes at most one node for each level, so that many must always be free."""
        return self.used + self.levels + 4 >= self.capacity  # type: ignore[no-any-return,unused-ignore]

    @cython.cfunc
    @cython.nogil
    @cython.exceptval(check=False)
    def _apply(self, a: cython.int, b: cython.int, beyond: cython.int) -> cython.int:
        """AND or difference on an explicit stack. After PAUSED, the next call carries on where this one stopped.

        `beyond` is an AND's answer past its budget, or says that a difference also drops supersets.
        """
        nodes: cython.p_int = self.nodes
        cache: cython.p_int = self.cache
        stack: cython.p_int = self.stack
        families: cython.bint = self.zero_suppressed
        budget: cython.int = self.budget
        top: cython.int = 0
        result: cython.int
        entry: cython.int
        beyond &= self.toll | families
        if self.paused_top >= 0:
            top, self.paused_top = self.paused_top, -1
            a, b, budget = stack[top], stack[top + 1], stack[top + 4]
        while True:
            result = -1
            if families:
                if a == 0 or a == b or (b == 1 and beyond):
                    result = 0
                elif b == 0 or a == 1 or b == 1:  # no family here holds the empty set beside others
                    result = a
            else:
                if a > b:
                    a, b = b, a
                if a == 0 or a == b ^ 1:
                    result = 0
                elif a == 1 or a == b:
                    result = b
                elif budget < 0:
                    result = beyond
            if result < 0:
                entry = (_hash(a, b, budget) & self.cache_mask) * 4
                level: cython.int = nodes[(a >> 1) * 4]
                other: cython.int = nodes[(b >> 1) * 4]
                if cache[entry] == a and cache[entry + 1] == b and cache[entry + 2] == 2 * budget + beyond:
                    result = cache[entry + 3]
                else:
                    stack[top], stack[top + 1], stack[top + 4] = a, b, budget
                    if self.fuel <= 0 or self._is_full():
                        self.paused_top = top
                        return PAUSED
                    self.fuel -= 1
                    stack[top + 2], stack[top + 3], stack[top + 7], stack[top + 8] = min(level, other), -1, entry, 0
                    if level <= other:
                        stack[top + 5] = nodes[(a >> 1) * 4 + 2] ^ (a & 1)
                        a = nodes[(a >> 1) * 4 + 1] ^ (a & 1)
                    else:
                        stack[top + 5] = 0 if families else a
                    if other <= level:
                        stack[top + 6] = nodes[(b >> 1) * 4 + 2] ^ (b & 1)
                        b = nodes[(b >> 1) * 4 + 1] ^ (b & 1)
                        if families and beyond:
                            stack[top + 8] = b
                    else:
                        stack[top + 6] = 0 if families and not beyond else b
                    top += FRAME
                    continue
            while top and stack[top - FRAME + 3] >= 0 and not stack[top - FRAME + 8]:  # both branches are known
                top -= FRAME
                result = self._node(stack[top + 2], stack[top + 3], result)
                entry = stack[top + 7]
                cache[entry], cache[entry + 1] = stack[top], stack[top + 1]
                cache[entry + 2], cache[entry + 3] = 2 * stack[top + 4] + beyond, result
            if not top:
                return result
            if stack[top - FRAME + 3] >= 0:
                a, b, stack[top - FRAME + 8] = result, stack[top - FRAME + 8], 0
                continue
            stack[top - FRAME + 3] = result
            a, b, budget = stack[top - FRAME + 5], stack[top - FRAME + 6], stack[top - FRAME + 4] - self.toll

    @cython.cfunc
    @cython.inline
    @cython.nogil
    @cython.exceptval(check=False)
    def _node(self, level: cython.int, low: cython.int, high: cython.int) -> cython.int:
        """The one node with these parts. A BDD's low edge is never complemented."""
        flip: cython.int = 0
        if self.zero_suppressed:
            if high == 0:
                return low
        elif low == high:
            return low
        else:
            flip = low & 1
            low ^= flip
            high ^= flip
        nodes: cython.p_int = self.nodes
        bucket: cython.int = _hash(low, high, level) & (self.capacity - 1)
        node: cython.int = self.buckets[bucket]
        newest_child: cython.int = max(low, high) >> 1
        while node > newest_child:  # chains run from new to old, and a node is newer than its children
            if nodes[4 * node + 1] == low and nodes[4 * node + 2] == high and nodes[4 * node] == level:
                return 2 * node + flip
            node = nodes[4 * node + 3]
        node = self.used
        self.used += 1
        nodes[4 * node], nodes[4 * node + 1], nodes[4 * node + 2] = level, low, high
        nodes[4 * node + 3] = self.buckets[bucket]
        self.buckets[bucket] = node
        return 2 * node + flip

    @cython.cfunc
    def _allocate(self, name: str, count: int) -> cython.p_int:
        self.buffers.pop(name, None)
        self.buffers[name] = zeroed_ints(count)
        return ints(self.buffers[name])

    @cython.cfunc
    def _make_room(self, most_nodes: int) -> Any:
        """Between steps, free dead nodes when that is due; within a step, only growing helps."""
        if self.paused_top < 0 and self.used >= self.collect_at:
            self._collect()
            self.collect_at = max(self.collect_at, 3 * self.used, self.capacity // 2)
            self._resize(self.capacity)
        if self._is_full():
            if 2 * self.capacity > min(most_nodes, MOST_NODES):
                raise MemoryError
            self._resize(2 * self.capacity)

    @cython.cfunc
    def _collect(self) -> Any:
        """Slide the nodes that a later step needs to the front, in their order. The bucket links hold the marks."""
        nodes: cython.p_int = self.nodes
        node: cython.int
        slot: cython.int
        kept: cython.int = 1
        self.cache_mask = -1  # its entries name old nodes
        with cython.nogil:
            for slot in range(1, self.position + 1):
                if self.last_use[slot] < self.position:
                    self.slots[slot] = 0
                nodes[(self.slots[slot] >> 1) * 4 + 3] = -1
            for node in range(self.used - 1, 0, -1):
                if nodes[4 * node + 3] < 0:
                    nodes[(nodes[4 * node + 1] >> 1) * 4 + 3] = -1
                    nodes[(nodes[4 * node + 2] >> 1) * 4 + 3] = -1
            moved: cython.p_int = self.buckets
            moved[0] = 0
            for node in range(1, self.used):
                if nodes[4 * node + 3] < 0:
                    low: cython.int = nodes[4 * node + 1]
                    high: cython.int = nodes[4 * node + 2]
                    nodes[4 * kept] = nodes[4 * node]
                    nodes[4 * kept + 1] = moved[low >> 1] | (low & 1)
                    nodes[4 * kept + 2] = moved[high >> 1] | (high & 1)
                    moved[node] = 2 * kept
                    kept += 1
            for slot in range(1, self.position + 1):
                self.slots[slot] = moved[self.slots[slot] >> 1] | (self.slots[slot] & 1)
        self.used = kept

    @cython.cfunc
    def _resize(self, capacity: cython.int) -> Any:
        """Move to tables of this size, and hash the nodes and the cached results anew."""
        index: cython.int
        target: cython.int
        self.buffers.pop("buckets", None)
        if capacity != self.capacity:
            old_nodes = self.buffers.get("nodes")
            self.nodes = self._allocate("nodes", 4 * capacity)
            if old_nodes is not None:
                self.buffers["nodes"][: 4 * self.used] = old_nodes[: 4 * self.used]
            old_nodes = None
            self.capacity = capacity
            self.misses = 0
        old_entries: cython.int = self.cache_mask + 1
        old_buffer = self.buffers.get("cache") if old_entries else None
        self.cache = self._allocate("cache", 2 * capacity)
        self.cache_mask = capacity // 2 - 1
        if old_entries:
            old: cython.p_int = ints(old_buffer)
            with cython.nogil:
                for index in range(0, 4 * old_entries, 4):
                    if old[index]:
                        target = (_hash(old[index], old[index + 1], old[index + 2] >> 1) & self.cache_mask) * 4
                        self.cache[target], self.cache[target + 1] = old[index], old[index + 1]
                        self.cache[target + 2], self.cache[target + 3] = old[index + 2], old[index + 3]
        old_buffer = None
        self.buckets = self._allocate("buckets", capacity)
        nodes: cython.p_int = self.nodes
        with cython.nogil:
            for index in range(1, self.used):
                target = _hash(nodes[4 * index + 1], nodes[4 * index + 2], nodes[4 * index]) & (capacity - 1)
                nodes[4 * index + 3] = self.buckets[target]
                self.buckets[target] = index
