"""The scenario keys `columns` and `failed_values`."""

import tomllib

import pytest

import fleetdash
from fleetdash.errors import InputError
from fleetdash.web.app import create_app
from fleetdash.web.settings import Settings
from tests.support import answer

WEAR = {"parts": "parts", "records": "records", "replace_at_damage": 3, "damage_probabilities": None}
WEAR |= {"damage_rates": None, "step_hours": 100, "horizon_hours": 300, "band_hours": 1000}
PARTS = "{},{},Count\n100,0,4\n200,2,3\n"
RECORDS = "Part,{},{}\n" + "".join(
    f"T-{part},{100 * step},{step * part // 4}\n" for part in range(1, 5) for step in (1, 2, 3)
)


def spares(parts, records, columns):
    files = {"parts": PARTS.format(*parts), "records": RECORDS.format(*records)}
    return answer("wear-cost", files, **WEAR, **tomllib.loads(f"columns = {columns}"))["expected_spares"]


@pytest.mark.parametrize(
    ("parts", "records", "columns"),
    [
        (("Run", "Nicks"), ("Run", "Nicks"), '{ age = "Run", damage = "Nicks" }'),
        (("Run", "Damage"), ("Hours", "Nicks"), '{ age = "Run", damage = "Nicks" }'),
        (("Run", "Damage"), ("Worn", "Damage"), '{ age = ["Run", "Worn"] }'),
        (("Up", "Down"), ("Down", "Up"), '{ age = "Up", damage = "Down", records.age = "B", records.damage = "Up" }'),
    ],
)
def test_columns_are_shared_out_between_parts_and_records(parts, records, columns):
    assert spares(parts, records, columns) == spares(("Hours", "Damage"), ("Hours", "Damage"), "{}")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ('{ age = "Huors" }', "There is no column “Huors”"),
        ('{ parts.age = "Part" }', "There is no column “Part”"),
        ('{ lives.age = "Hours" }', "no file under lives"),
        ('{ life = "Hours" }', "no role “life”"),
        ('{ age = "Hours", damage = "Hours" }', "cannot be both age and damage"),
        ("{ age = [] }", "1 or more entries"),
        ('"Hours"', "must give each role its heading"),
    ],
)
def test_a_wrong_choice_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        spares(("Hours", "Damage"), ("Hours", "Damage"), columns)


def test_columns_go_with_a_path_and_not_with_stored_data(tmp_path):
    (path := tmp_path / "log.csv").write_text("Tail,Clock,Play\nA,0,0\nA,100,1\nA,200,2\n")
    scenario = {"analysis": "ranking", "method": "paper", "columns": {"time": "Clock"}}
    assert fleetdash.run(scenario | {"data": path, "limit": 5}).to_frame().remaining[0] == pytest.approx(300)
    with pytest.raises(InputError, match="settled on reading"):
        fleetdash.run(scenario | {"data": "demo"})


@pytest.mark.parametrize("keys", [{"columns": {"life": "TSO"}}, {"failed_values": [1]}], ids=str)
def test_a_page_does_not_drop_the_keys_in_silence(tmp_path, keys):
    question = create_app(Settings(tmp_path)).server.extensions["fleetdash"].questions["early-failures"]
    with pytest.raises(InputError, match=f"no field for {next(iter(keys))}.*stored with the file"):
        question.check_fits({"analysis": "early-failures", "lives": "0123456789ab", **keys})
