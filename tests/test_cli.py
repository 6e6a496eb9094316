import csv
import json
import os
import socket

import pytest

from tests.support import ROOT

LIMITS = ("--limits", "files/three-aircraft-limits.csv")


@pytest.mark.parametrize(
    "arguments",
    [
        ("files/three-aircraft-cp1251.csv", *LIMITS),
        ("files/three-aircraft-utf16.txt", *LIMITS),
        ("files/three-aircraft.xlsx",),
    ],
)
def test_the_reference_files_give_the_reference_ranking(command, arguments):
    result = json.loads(command("rank", *arguments, "--method", "paper", "--format", "json").stdout)
    assert [row["aircraft"] for row in result["aircraft"]] == ["A-102", "A-101", "A-103"]
    assert result["fleet"]["random_aircraft_gamma_life"] == pytest.approx(2155.96, rel=1e-5)


def test_results_go_to_stdout_and_warnings_to_stderr(command):
    arguments = ("rank", "files/awkward-aircraft.csv", "--limit", "10,0", "--method", "paper")
    table, as_csv = command(*arguments), command(*arguments, "--format", "csv")
    assert table.stdout.startswith("over is over its limit")
    assert "1 blank reading" in table.stderr
    assert [row["remaining"] for row in csv.DictReader(as_csv.stdout.splitlines())] == [
        "0.0",
        "700.0",
        "1600.0",
        "",
        "",
    ]


def test_the_fleet_method_is_the_default_and_backtest_sets_both_side_by_side(command):
    demo = (ROOT / "data/demo-readings.csv", "--limits", ROOT / "data/demo-limits.csv", "--format", "json")
    assert json.loads(command("rank", *demo).stdout)["method"] == "fleet"
    record = json.loads(command("backtest", *demo).stdout)
    assert (record["tested_on"], list(record["methods"])) == ("lower levels", ["fleet", "paper"])


def test_flags_correct_the_mapping(command, tmp_path):
    (file := tmp_path / "odd.txt").write_text("x;y;z;w\n1;0;0,000;5\n1;1;1,000;5\n1;2;2,000;5")
    flags = ("--aircraft-column", "x", "--time-column", "B", "--value-column", "z", "--time-unit", "days")
    assert "8 days left" in command("rank", file, "--limit", "10", "--method", "paper", *flags).stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("files/text-in-number.csv", "--limit", "10"), "Row 4, column “hours”: “2OO”"),
        (("files/figure-2.csv",), "--limits FILE or --limit NUMBER"),
        (("files/figure-2.csv", "--limit", "10", "--gamma", "90"), "0.9 for 90 %"),
        (("files/figure-2.csv", "--limit", "nan"), "not a number"),
        (("files/figure-2.csv", "--limit", "10", "--encoding", "klingon"), "no encoding named"),
        (("files/figure-2.csv", "--limit", "10", *LIMITS), "not both"),
        (("files/missing.csv", "--limit", "10"), "Cannot read"),
    ],
)
def test_bad_input_exits_2_with_a_message(command, arguments, words):
    done = command("rank", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert "Traceback" not in done.stderr


def test_rank_imports_neither_dash_nor_plotly(command):
    done = command("rank", "files/three-aircraft.xlsx", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert imported & {"dash", "plotly", "sqlalchemy", "numpy"} == {"numpy"}


def test_a_busy_port_is_named(command, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = command("--port", taken.getsockname()[1], "--workspace", tmp_path, "--no-browser", timeout=60)
    assert done.returncode == 2
    assert "Cannot listen" in done.stderr


@pytest.mark.parametrize(
    ("name", "words"),
    [("wear-cost", "stock 12"), ("maintenance-policy", "12.4 man-hours"), ("early-failures", "about 11,000 h")],
)
def test_the_example_scenarios_run(command, name, words):
    assert words in command("run", f"../data/{name}.toml").stdout


def test_run_reads_json_from_stdin_and_files_from_beside_the_scenario(command, tmp_path):
    (tmp_path / "lives.csv").write_text("hours\n10\n30")
    (tmp_path / "mine.toml").write_text('analysis = "early-failures"\r\nlives = "lives.csv"', encoding="utf-16")
    piped = json.dumps({"analysis": "early-failures", "units": 2, "failure_hours": [10, 30]})
    assert json.loads(command("run", "-", "--format", "json", input=piped).stdout)["exponential_mttf"] == 20
    assert (
        '"Likelihood, exponential (plausible)",20.0' in command("run", tmp_path / "mine.toml", "--format", "csv").stdout
    )


@pytest.mark.parametrize(
    ("scenario", "words"),
    [
        ("", "analysis: it must be one of"),
        ("analysis = ", "not valid TOML"),
        ('{"units": 1, "units": 2}', "given twice"),
        ('{"analysis": "early-failures", "units": 5, "failure_hours": [NaN]}', "failure_hours"),
        ('{"analysis": "early-failures", "lives": "missing.csv"}', "Cannot read missing.csv"),
    ],
)
def test_a_bad_scenario_exits_2_with_a_message(command, scenario, words):
    done = command("run", "-", input=scenario)
    assert (done.returncode, words in done.stderr) == (2, True)


def test_another_address_is_refused_until_there_is_an_account(command, tmp_path):
    done = command("--host", "0.0.0.0", "--port", "0", "--workspace", tmp_path, "--no-browser", timeout=60)
    assert (done.returncode, "fleetdash user add" in done.stderr) == (2, True)


def test_accounts_come_back_with_a_backup(command, tmp_path):
    def run(*arguments, **options):
        return command(*arguments, "--workspace", tmp_path / "workspace", **options)

    assert "8 or more" in run("user", "add", "a", input="short\n").stderr
    run("user", "add", "a", "--role", "viewer", input="long enough\n")
    run("backup", tmp_path / "copy"), run("user", "remove", "a"), run("restore", tmp_path / "copy")
    assert run("user", "list").stdout == "a\tviewer\n"


def test_brief_takes_a_ranking_of_a_file(command, tmp_path):
    file = ROOT / "tests/files/figure-2.csv"
    (tmp_path / "a.json").write_text(
        json.dumps({"analysis": "ranking", "data": str(file), "limit": 10, "method": "paper"})
    )
    command("brief", tmp_path / "a.json", ROOT / "data/wear-cost.toml", "--output", tmp_path / "b.html")
    assert all(
        words in (tmp_path / "b.html").read_text("utf-8")
        for words in ("about 12 h left", "7.2 spares", "<dt>Limit</dt><dd>10</dd>")
    )
