"""A block diagram laid out from left to right: members in series side by side, and redundant ones stacked."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from fleetdash.models.reliability.block_diagram import Group
from fleetdash.phrases import as_given, percent
from fleetdash.reports.chart import Blocks, Box, Chart

BUS = 0.2  # the room on each side of a stack
CONTACT = 0.25  # the room for the open switch before a member that waits
Wire = tuple[float, float, float, float]


@dataclass(frozen=True)
class Marks:
    """What sets elements apart, by name. Each is put in words on the element's box."""

    shared: Collection[str] = ()
    inspected_every: Mapping[str, float] = field(default_factory=dict)
    common_cause: Mapping[str, float] = field(default_factory=dict)

    def notes(self, name: str) -> list[str]:
        notes = ["shared"] if name in self.shared else []
        if name in self.inspected_every:
            notes += ["hidden failure,", f"inspected: {as_given(self.inspected_every[name])} h"]
        if self.common_cause.get(name):
            notes.append(f"common cause {percent(self.common_cause[name])}")
        return notes


NO_MARKS = Marks()


def diagram_chart(
    diagram: Group, names: Sequence[str], title: str = "Block diagram", key: str = "diagram", marks: Marks = NO_MARKS
) -> Chart:
    boxes: list[Box] = []
    wires: list[Wire] = []

    def place(block: Group | int, left: float, right: float, middle: float) -> None:
        if isinstance(block, int):
            wires.append((left, middle, right, middle))
            name = names[block]
            boxes.append(Box(name, (left + right) / 2, middle, block, marks.notes(name), name in marks.shared))
        elif not block.spare:
            stretch = (right - left) / _size(block)[0]
            for member in block.members:
                place(member, left, left := left + stretch * _size(member)[0], middle)
        else:
            top, rows = middle - _size(block)[1] / 2, []
            left_bus = left + _left_bus(block)
            start = left_bus + CONTACT if block.standby else left_bus
            for number, member in enumerate(block.members):
                rows.append(top + _size(member)[1] / 2)
                place(member, start, right - _right_bus(block), rows[-1])
                if block.standby:
                    wires.extend(_contact(left_bus, rows[-1], is_open=number >= block.need))
                top += _size(member)[1]
            for bus, end in ((left_bus, left), (right - _right_bus(block), right)):
                wires.extend([(bus, rows[0], bus, rows[-1]), (bus, middle, end, middle)])
            if block.standby:
                notes = ["switch", percent(block.switch_chance)]
                boxes.append(Box("standby", (left + left_bus) / 2, middle, notes=notes))
            if block.need > 1:
                boxes.append(Box(f"{block.need} of {len(block.members)}", right - _right_bus(block) / 2, middle))

    width, height = _size(diagram)
    place(diagram, 0, width, height / 2)
    return Chart(key, title, "", "", [Blocks(boxes, wires, width, height)], _caption(diagram, marks), wide=True)


def _caption(diagram: Group, marks: Marks) -> str:
    sentences = ["The system works while a path leads from left to right."]
    if marks.shared:
        sentences.append("A shared element, in a heavy frame, is one and the same wherever it is drawn.")
    if any(group.standby for group in diagram.groups()):
        sentences.append("A member behind an open switch waits unused, and takes over with the chance shown.")
    if marks.inspected_every:
        sentences.append("A hidden failure is found only by an inspection, at the interval shown.")
    if any(marks.common_cause.values()):
        sentences.append("A common cause is the share of an element's failures that take all its copies at once.")
    return " ".join(sentences)


def _contact(left: float, row: float, is_open: bool) -> list[Wire]:
    if not is_open:
        return [(left, row, left + CONTACT, row)]
    hinge = left + CONTACT / 4
    return [(left, row, hinge, row), (hinge, row, left + CONTACT, row - 0.2)]


def _left_bus(group: Group) -> float:
    return 3 * BUS if group.standby else BUS


def _right_bus(group: Group) -> float:
    return BUS if group.need == 1 else 3 * BUS


def _size(block: Group | int) -> tuple[float, float]:
    if isinstance(block, int):
        return 1, 1
    widths, heights = zip(*map(_size, block.members), strict=True)
    if not block.spare:
        return sum(widths), max(heights)
    contact = CONTACT if block.standby else 0
    return _left_bus(block) + contact + max(widths) + _right_bus(block), sum(heights)
