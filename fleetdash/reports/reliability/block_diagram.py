"""A block diagram laid out from left to right: members in series side by side, and redundant ones stacked."""

from collections.abc import Sequence

from fleetdash.models.reliability.block_diagram import Group
from fleetdash.reports.chart import Blocks, Box, Chart

BUS = 0.2  # the room on each side of a stack
Wire = tuple[float, float, float, float]


def diagram_chart(diagram: Group, names: Sequence[str], title: str = "Block diagram", key: str = "diagram") -> Chart:
    boxes: list[Box] = []
    wires: list[Wire] = []

    def place(block: Group | int, left: float, right: float, middle: float) -> None:
        if isinstance(block, int):
            wires.append((left, middle, right, middle))
            boxes.append(Box(names[block], (left + right) / 2, middle, block))
        elif not block.spare:
            stretch = (right - left) / _size(block)[0]
            for member in block.members:
                place(member, left, left := left + stretch * _size(member)[0], middle)
        else:
            top, rows = middle - _size(block)[1] / 2, []
            for member in block.members:
                rows.append(top + _size(member)[1] / 2)
                place(member, left + BUS, right - _right_bus(block), rows[-1])
                top += _size(member)[1]
            for bus, end in ((left + BUS, left), (right - _right_bus(block), right)):
                wires.extend([(bus, rows[0], bus, rows[-1]), (bus, middle, end, middle)])
            if block.need > 1:
                boxes.append(Box(f"{block.need} of {len(block.members)}", right - _right_bus(block) / 2, middle))

    width, height = _size(diagram)
    place(diagram, 0, width, height / 2)
    caption = "The system works while a path leads from left to right."
    return Chart(key, title, "", "", [Blocks(boxes, wires, width, height)], caption, wide=True)


def _right_bus(group: Group) -> float:
    return BUS if group.need == 1 else 3 * BUS


def _size(block: Group | int) -> tuple[float, float]:
    if isinstance(block, int):
        return 1, 1
    widths, heights = zip(*map(_size, block.members), strict=True)
    return (max(widths) + BUS + _right_bus(block), sum(heights)) if block.spare else (sum(widths), max(heights))
