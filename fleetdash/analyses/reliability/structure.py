"""A block diagram as scenarios write it: `need` of the members in `of` must work."""

from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Discriminator, Field, Tag

from fleetdash.analyses.scenario import Name, Probability, Scenario, Whole, refusal
from fleetdash.models.reliability.block_diagram import Group
from fleetdash.phrases import counted, listed, quoted

MOST_NESTING, MOST_ELEMENTS, MOST_GROUPS = 8, 100, 100


class Block(Scenario):
    need: Whole = Field(ge=1)
    of: list[
        Annotated[
            Annotated[Name, Tag("<name>")] | Annotated["Block", Tag("<group>")],
            Discriminator(lambda member: "<name>" if isinstance(member, str) else "<group>"),
        ]
    ] = Field(min_length=1)
    standby: bool = Field(
        False, title="Cold standby", description="Only the needed members run. The rest wait unused, in their order"
    )
    switch_chance: Probability | None = Field(
        None, title="Chance that the switch works", description="Each time that a waiting member is called on"
    )

    def diagram(self, names: Sequence[str], noun: str) -> Group:
        if self.need > len(self.of):
            raise refusal("structure", f"a need of {self.need} is more than the {counted(len(self.of), 'member')}")
        if unknown := [member for member in self.of if isinstance(member, str) and member not in names]:
            raise refusal("structure", f"there is no {noun} {quoted(unknown[0])}. The {noun}s are {listed(names)}")
        if self.switch_chance is not None and not self.standby:
            raise refusal("structure", "switch_chance is for a standby group. Set standby = true, or leave it out")
        members = (names.index(each) if isinstance(each, str) else each.diagram(names, noun) for each in self.of)
        return Group(self.need, tuple(members), self.standby, 1.0 if self.switch_chance is None else self.switch_chance)


def _within_limits(structure: Any) -> Any:
    """Checked level by level before anything else, so that no size or depth is slow to refuse."""
    level, elements, groups = [structure], 0, 0
    for _ in range(MOST_NESTING + 1):
        lists = [each["of"] for each in level if isinstance(each, dict) and isinstance(each.get("of"), list)]
        elements, groups = elements + len(level) - len(lists), groups + len(lists)
        level = [member for members in lists for member in members]
        if elements > MOST_ELEMENTS or groups > MOST_GROUPS:
            raise ValueError(f"it passes the limit of {MOST_ELEMENTS} elements in {MOST_GROUPS} groups")
    if lists:
        raise ValueError(f"groups are nested deeper than the limit of {MOST_NESTING}")
    return structure


Structure = Annotated[Block, BeforeValidator(_within_limits)]
