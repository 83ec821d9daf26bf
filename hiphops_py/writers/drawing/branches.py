"""Cuts an outline into branches, none of which is larger than a page."""

from collections import Counter

from .boxes import LINE_LENGTH, PADDING, SYMBOL_HEIGHT, Area, Box, Branch, Line, arrange, bounds
from .lettering import COLUMN_WIDTH, LINE_HEIGHT, columns, wrapped
from .outline import Item, Outline

_SMALL = 7  # a branch of up to so many boxes is not cut, where it fits on a page
_MOST_SENTENCE_LINES, _MOST_NAME_LINES = 10, 8


class Cutter:
    """A gate with several parents is a branch of its own, so it is drawn once."""

    def __init__(self, outline: Outline, width: float, height: float) -> None:
        self._items, self._width, self._height = outline.items, width, height
        self._parents = Counter(child for item in outline.items for child in item.children)
        self._branches: dict[tuple[int, int, bool], Branch] = {}
        self._lines: dict[int, tuple[list[Line], bool]] = {}
        self._has_figures = any(item.probability for item in outline.items)

    def branch(self, item: int, start: int = 0, is_list: bool = False) -> Branch:
        return self._branches.setdefault((item, start, is_list), Branch(item, start, is_list))

    def draw(self, branch: Branch) -> tuple[Box, list[Area]]:
        """As much of the branch as fits on a page, with transfers to the rest, and the areas that it takes."""
        root = self._list(branch) if branch.is_list else self._head(branch)
        boxes = list(root.children)
        for box in boxes:
            if not box.children and box.item is not None and self._is_private_gate(box.item):
                self._try_to_open(root, box, box.item)
            boxes += box.children
        return root, self._fitted(root) or arrange(root, self._height, stack_gates=True)

    def _fitted(self, root: Box) -> list[Area] | None:
        for stack_gates in (False, True):
            areas = arrange(root, self._height, stack_gates)
            extent = bounds(areas)
            if extent.right - extent.left <= self._width and extent.bottom <= self._height:
                return areas
        return None

    def _head(self, branch: Branch) -> Box:
        """The branch's gate with as many of its inputs as fit, and a transfer to any others."""
        item = self._items[branch.item]
        root = self._box(branch.item, None)
        if item.children:
            root.symbol, root.text, root.leads_to = item.symbol, item.text, None
        if branch.start:
            root.symbol, root.text, root.figure = "pass", "", ""
            root.lines = [*_note("Further inputs of:"), *root.lines]
        inputs: list[Box] = []
        for position in range(branch.start, len(item.children)):
            child, rest = item.children[position], self._rest(branch.item, position + 1)
            root.children = [*inputs, self._with_small_branch(child, item), *rest]
            if not self._fitted(root):
                if inputs:
                    root.children = [*inputs, *self._rest(branch.item, position)]
                    break
                root.children[0] = self._box(child, item)
            inputs.append(root.children[len(inputs)])
        return root

    def _rest(self, gate: int, start: int) -> list[Box]:
        if start == len(self._items[gate].children):
            return []
        return [Box(_note("Further inputs of this gate"), "transfer", leads_to=self.branch(gate, start))]

    def _try_to_open(self, root: Box, box: Box, position: int) -> None:
        item = self._items[position]
        if len(item.children) * LINE_HEIGHT > self._height:
            return
        box.children = [self._with_small_branch(child, item) for child in item.children]
        if self._fitted(root):
            box.symbol, box.text, box.leads_to = item.symbol, item.text, None
        else:
            box.children = []

    def _is_private_gate(self, position: int) -> bool:
        return bool(self._items[position].children) and self._parents[position] == 1

    def _with_small_branch(self, position: int, parent: Item) -> Box:
        """An input with all that is under it, if that is little; otherwise as a transfer."""
        root = self._box(position, parent)
        boxes = [(root, position)]
        for box, at in boxes:
            if self._is_private_gate(at):
                item = self._items[at]
                if len(boxes) + len(item.children) > _SMALL:
                    return self._box(position, parent)
                box.symbol, box.text, box.leads_to = item.symbol, item.text, None
                box.children = [self._box(child, item) for child in item.children]
                boxes += zip(box.children, item.children, strict=True)
        return root

    def _box(self, position: int, parent: Item | None) -> Box:
        """An event, or a gate as a transfer."""
        item = self._items[position]
        if position not in self._lines:
            self._lines[position] = _lines(item)
        lines, is_complete = self._lines[position]
        if item.count > 1:
            lines = [*_note(f"{item.count} like inputs, each:"), *lines]
        if parent and len(item.names) < len(parent.names) * item.count:
            lines = [*_note("Common to the channels:"), *lines]
        box = Box(lines, item.symbol, item.text, item.mark, is_folded=item.count > 1, item=position)
        if self._has_figures and item.probability is not None:
            box.figure = _figure(item.probability)
        if item.children:
            box.symbol, box.text, box.leads_to = "transfer", "", self.branch(position)
        elif not is_complete:
            box.leads_to = self.branch(position, is_list=True)
        return box

    def _list(self, branch: Branch) -> Box:
        """The names of an event that are too many or too long for its box."""
        item = self._items[branch.item]
        width = int((self._width - 2 * PADDING) / COLUMN_WIDTH)
        most = int((self._height - SYMBOL_HEIGHT - 2 * PADDING) / LINE_HEIGHT)
        lines, end = _note("Names in full:"), branch.start
        while end < len(item.names):
            name = wrapped(item.names[end], width, most - 1)
            if len(lines) + len(name) > most:
                break
            lines += [Line(line, "name") for line in name]
            end += 1
        box = Box(lines, is_list=True)
        box.width = max(box.width, max(columns(line.text) for line in lines) * COLUMN_WIDTH + 2 * PADDING)
        if end < len(item.names):
            box.symbol, box.leads_to = "transfer", self.branch(branch.item, end, is_list=True)
        return box


def _figure(probability: float) -> str:
    if probability in (0, 1):
        return f"P={probability:g}"
    return "P≈1" if probability >= 0.9995 else f"P={probability:.2e}".replace("e-0", "e-")


def _note(text: str) -> list[Line]:
    return [Line(line, "note") for line in wrapped(text, LINE_LENGTH)]


def _lines(item: Item) -> tuple[list[Line], bool]:
    """What a box says, and whether that holds all its names. A gate in many channels gives only its first."""
    lines = [Line(line) for line in wrapped(item.sentence, LINE_LENGTH, _MOST_SENTENCE_LINES)]
    *others, last = item.names[: _MOST_NAME_LINES + 1]
    names = [line for name in [*(f"{name}," for name in others if name), last] for line in wrapped(name, LINE_LENGTH)]
    is_complete = len(names) <= _MOST_NAME_LINES and not (item.children and len(item.names) > 2)
    if not is_complete:
        names = wrapped(item.identifier, LINE_LENGTH, _MOST_NAME_LINES)
        if names and len(item.names) > 1:
            names.append(f"and {len(item.names) - 1} more")
    return [*lines, *(Line(name, "name") for name in names)], is_complete
