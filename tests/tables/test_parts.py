"""Installed parts and inspection records under many headings. All are synthetic."""

import pytest

from fleetdash.tables.columns.settling import ColumnQuestion
from fleetdash.tables.kinds.parts import read_inspections, read_installed
from fleetdash.tables.options import ReadOptions
from tests.support import source


def installed(text, **options):
    return read_installed(source(text), ReadOptions(**options))


def inspections(text, **options):
    return read_inspections(source(text), ReadOptions(**options))


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Aircraft hours,Part hours,Damage\nS1,7000,100,0\nS2,7600,200,1\nS3,8200,0,0",
        "A/C TSN,TSN,Cracks found\n7000,100,none\n7600,200,1\n8200,0,nil",
        "Tail,TSN,Hours,Damage\nA,7000,100,0\nA,7000,200,1\nB,8200,0,0",
        "Installed at (h),Airframe hours,Damage\n6900,7000,0\n7400,7600,1\n8200,8200,0",
        "Number,Age,Plates,Broken plates\n1,100,17,0\n2,200,17,1\n3,0,17,0",
    ],
)
def test_the_parts_own_age_is_found(text):
    table = installed(text)
    assert [each.tolist() for each in (table.age, table.damage, table.count)] == [[100, 200, 0], [0, 1, 0], [1, 1, 1]]
    assert table.sentence.startswith("3 parts, 1 with damage; age from")


def test_two_clocks_of_the_part_are_asked_about():
    text = "TSN,TSO,Damage\n7000,100,0\n7600,200,1"
    with pytest.raises(ColumnQuestion, match="“TSN” and “TSO”"):
        installed(text)
    assert installed(text, columns={"TSO": "age"}).age.tolist() == [100, 200]
    assert installed(text, never_ask=True).age.tolist() == [7000, 7600]


def test_parts_with_no_column_of_damage_are_undamaged_and_said_to_be():
    table = installed("Serial,Aircraft,TSN\nD0,ZZ-A,1588\nD1,ZZ-B,1309")
    assert list(table.settling.roles.values()) == ["part", "aircraft", "age"]
    assert table.damage.tolist() == [0, 0]
    assert "every part was taken as undamaged" in table.notes[0]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Serial,TSN,Grade\nD0,1588,2\nD1,1309,0", "“Grade” is not used, but may be the damage"),
        ("Age,Damage,Held\n0,0,40\n120,1,14", "“Held” is not used, but may be the count"),
        ("Cycles,Damage\n100,0", "Give ages in hours"),
    ],
)
def test_a_column_that_would_change_the_answer_is_asked_about(text, words):
    with pytest.raises(ColumnQuestion, match=words):
        installed(text)


def histories(headings, first, second, offset=0):
    rows = [f"{first},{age},{damage}" for age, damage in ((0, 0), (100, 0), (200, 1))]
    rows += [f"{second},{age + offset},{damage}" for age, damage in ((0, 0), (100, 0), (200, 1))]
    return "\n".join([f"{headings},Hours,Damage", *rows])


@pytest.mark.parametrize(
    "text",
    [
        histories("Aircraft,Part", "X-1,Blade 1", "X-2,Blade 1"),
        histories("Reg,Component", "X-1,Blade 1", "X-2,Blade 1", offset=30),
        histories("Tail,Position", "X-1,1", "X-1,2"),
        histories("Tail,Part,Side", "X-1,Damper,L", "X-1,Damper,R"),
        histories("Tail,Blade", "X-1,Red", "X-1,Blue"),
        histories("Part,S/N", "Damper,17", "Damper,18"),
        histories("Tail", "X-1", "X-2"),
    ],
)
def test_parts_of_one_name_are_told_apart(text):
    table = inspections(text)
    assert table.part.tolist() == [0, 0, 0, 1, 1, 1]
    assert table.sentence.startswith("6 inspections of 2 parts")


@pytest.mark.parametrize("heading", ["Serial", "Part"])
def test_a_part_that_moves_to_another_aircraft_stays_one_part(heading):
    text = f"Aircraft,{heading},Hours,Damage\nA,T1,0,0\nA,T1,100,0\nB,T1,100,0\nB,T1,200,1\nB,T1,300,1"
    assert inspections(text).part.tolist() == [0] * 5


def test_an_unknown_column_that_tells_rows_apart_is_asked_about():
    text = histories("Tail,Colour", "X-1,Red", "X-1,Blue")
    with pytest.raises(ColumnQuestion, match="“Colour” tells apart"):
        inspections(text)
    assert inspections(text, columns={"Tail": "part", "Colour": "part"}).part.tolist() == [0, 0, 0, 1, 1, 1]
