import dataclasses
import doctest
import io
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

import fleetdash
from fleetdash.analyses.examples import example
from fleetdash.analyses.files import Sources
from fleetdash.briefing.snapshot import pack_report
from fleetdash.questions import ANALYSES
from fleetdash.resources import shipped_folder
from tests.support import FILES, ROOT, source, three_aircraft

READINGS, LIMITS = FILES / "three-aircraft.csv", FILES / "three-aircraft-limits.csv"
LIVES = "hours,status\n" + "\n".join(
    f"{hours},{'failed' if hours % 3 else 'running'}" for hours in range(500, 3000, 190)
)


def scenario_of(name):
    """The worked example, where there is one. The programme's is cut to a size that is solved to proof."""
    if name == "programme":
        return example(name) | {"periods": 3, "hours_per_period": 100, "min_ready": 0}
    return example(name) if (shipped_folder("data") / f"{name}.toml").exists() else {"analysis": name}


def paper_ranking(readings, limits=LIMITS, **corrections):
    return fleetdash.rank(fleetdash.read_fleet(readings, limits, **corrections), method="paper").to_dict()["aircraft"]


def test_the_examples_in_the_docs_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    outcome = doctest.testfile("docs/python.md", module_relative=False, optionflags=flags, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 10) == (0, True)


def test_the_docs_list_every_public_name():
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    members = [
        f"{kind.__name__}.{name}"
        for kind in (fleetdash.Answer, fleetdash.Fleet)
        for name in vars(kind)
        if name[0] != "_"
    ]
    assert [name for name in (*fleetdash.__all__, *members) if f"| `{name}" not in page] == []


def test_importing_loads_nothing_heavy_and_answering_never_loads_dash():
    script = (
        "import sys, fleetdash\n"
        "print(*{'numpy', 'pandas', 'scipy', 'pydantic'} & set(sys.modules))\n"
        "fleetdash.run({'analysis': 'ranking'}).figures()\n"
        "print(*{'dash', 'flask', 'sqlalchemy'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n\n"


def test_the_version_is_the_commands(command):
    assert command("--version").stdout == f"fleetdash {fleetdash.__version__}\n"


def test_a_ranking_is_the_commands(command):
    answer = fleetdash.rank(fleetdash.read_fleet(READINGS, limits=str(LIMITS)), gamma=0.8, horizon=np.int64(300))
    line = ["rank", READINGS, "--limits", LIMITS, "--gamma", "0.8", "--horizon", "300", "--format"]
    printed = command(*line, "json")
    assert answer.to_dict() == json.loads(printed.stdout)
    assert [f"warning: {each}" for each in answer.warnings] == printed.stderr.splitlines()
    table, frame = pd.read_csv(io.StringIO(command(*line, "csv").stdout)), answer.to_frame()
    assert (list(frame.columns), list(frame.remaining)) == (list(table.columns), pytest.approx(list(table.remaining)))


def test_a_scenario_is_the_commands_as_a_path_a_dict_or_a_data_frame(command, tmp_path):
    (tmp_path / "lives.csv").write_text(LIVES)
    (path := tmp_path / "question.toml").write_text('analysis = "early-failures"\nlives = "lives.csv"')
    printed = json.loads(command("run", path, "--format", "json").stdout)
    scenarios = [path, str(path)]
    scenarios += [
        {"analysis": "early-failures", "lives": each}
        for each in (tmp_path / "lives.csv", pd.read_csv(io.StringIO(LIVES)))
    ]
    assert [fleetdash.run(each).to_dict() for each in scenarios] == [printed] * 4


def test_data_frames_of_every_shape_read_as_the_file_does():
    long, limits = pd.read_csv(READINGS), pd.read_csv(LIMITS)
    aircraft, hours, parameter, value = long.columns
    wide = long.pivot(index=[aircraft, hours], columns=parameter, values=value)
    frames = [
        long,
        long.sample(frac=1, random_state=1),
        long.convert_dtypes(),
        long.astype(str),
        long.astype({aircraft: "category", value: "float32"}),
        long.assign(**{hours: pd.to_timedelta(long[hours], unit="h")}),
        long.set_index(aircraft, drop=False),
        wide,
        wide.reset_index(),
    ]
    for frame in frames:
        before = frame.copy()
        assert paper_ranking(frame, limits.set_index(limits.columns[0])) == paper_ranking(READINGS)
        assert frame.equals(before)


def test_a_frames_numbers_are_never_taken_for_thousands_and_its_gaps_are_blanks():
    frame = pd.DataFrame({"aircraft": 7, "hours": [0, 1.125, 150, 300, 400], "wear": [0, 0.01125, 1.5, np.nan, 4]})
    (row,) = paper_ranking(frame, None, limit=10)
    assert (row["aircraft"], row["median_life"]) == ("7", pytest.approx(1000))


@pytest.mark.parametrize(
    ("ask", "words"),
    [
        (lambda: fleetdash.read_fleet("nowhere.csv"), "Cannot read nowhere.csv"),
        (lambda: fleetdash.read_fleet(FILES), "Cannot read"),
        (lambda: fleetdash.read_fleet([1, 2]), "a path or a DataFrame"),
        (lambda: fleetdash.read_fleet(pd.DataFrame()), "empty"),
        (lambda: fleetdash.read_fleet(READINGS, 10), "limit=10"),
        (lambda: fleetdash.read_fleet(READINGS, LIMITS, limit=3), "not both"),
        (lambda: fleetdash.read_fleet(READINGS, limit=float("nan")), "limit: .*finite"),
        (lambda: fleetdash.read_fleet(READINGS, sheeet="x"), "did you mean sheet"),
        (lambda: fleetdash.read_fleet(READINGS, time_column="clock"), "no column “clock”"),
        (lambda: fleetdash.rank(pd.read_csv(READINGS)), "must come from fleetdash.read_fleet"),
        (lambda: fleetdash.rank(fleetdash.read_fleet(READINGS)), "No limit is set"),
        (lambda: fleetdash.rank(fleetdash.read_fleet(READINGS, LIMITS), horison=3), "did you mean horizon"),
        (lambda: fleetdash.run({"analysis": "weather"}), "must be one of"),
        (lambda: fleetdash.run(3), "a dict or the path"),
        (lambda: fleetdash.run(READINGS), "not valid TOML"),
    ],
)
def test_bad_input_raises_an_input_error_that_names_the_cause(ask, words):
    with pytest.raises(fleetdash.InputError, match=words):
        ask()


@pytest.mark.parametrize("name", ANALYSES)
def test_every_answer_prints_draws_and_hands_out_copies(name):
    answer = fleetdash.run(scenario_of(name))
    values, figures = json.dumps(answer.to_dict()), [figure.to_json() for figure in answer.figures()]
    assert str(answer) == repr(answer)
    assert str(answer).startswith(answer._report.answer)
    assert all(point.text in str(answer) for point in answer._report.points)
    assert all(isinstance(figure, go.Figure) and figure.data for figure in answer.figures())
    for each in answer.to_dict().values():
        if isinstance(each, list | dict):
            each.clear()
    for figure in answer.figures()[:1]:
        figure.layout.template.layout.font.size = 50
    assert (json.dumps(answer.to_dict()), [figure.to_json() for figure in answer.figures()]) == (values, figures)


def arrays_in(value, seen):
    if id(value) in seen:
        return
    seen[id(value)] = value
    if isinstance(value, np.ndarray):
        yield value
    elif dataclasses.is_dataclass(value):
        yield from arrays_in(vars(value), seen)
    elif isinstance(value, dict | list | tuple):
        for each in value.values() if isinstance(value, dict) else value:
            yield from arrays_in(each, seen)


@pytest.mark.parametrize("name", [name for name in ANALYSES if name != "papers"])
def test_no_array_of_a_result_can_change_the_next_run(name):
    analysis, data = ANALYSES[name], three_aircraft()
    sources = Sources(lambda _: source(LIVES), lambda _: data)
    scenario = {"analysis": name, "lives": "file"} if name == "early-failures" else scenario_of(name)
    if name == "spares":
        # This fleet has no dates to give its use.
        scenario = scenario | {"hours_per_day": 2}
    result = analysis.result(scenario, sources)
    before = result.to_json(), pack_report(analysis.report(result))
    for array in arrays_in(result, {}):
        if array.flags.writeable and array.dtype.kind in "if":
            array -= 50
    again = analysis.result(scenario, sources)
    assert (again.to_json(), pack_report(analysis.report(again))) == before


def test_a_notebook_shows_the_report_with_users_text_as_text():
    frame = pd.read_csv(READINGS).replace("A-102", "<b>A-102</b>")
    shell = InteractiveShell.instance()
    shell.user_ns["answer"] = answer = fleetdash.rank(fleetdash.read_fleet(frame, LIMITS), method="paper")
    with capture_output() as shown:
        shell.run_cell("answer")
    report, *charts = (output.data for output in shown.outputs)
    assert report["text/plain"] == str(answer)
    assert "&lt;b&gt;A-102&lt;/b&gt; is first" in report["text/html"]
    assert "overconfident" in report["text/html"]
    assert "<b>" not in report["text/html"] + json.dumps(charts)
    assert [bool(chart["application/vnd.plotly.v1+json"]["data"]) for chart in charts] == [True, True]


def test_scripts_get_the_same_table_however_the_page_is_arranged():
    assert fleetdash.run(scenario_of("maintenance-policy")).to_frame().columns[0] == "Strategy"
    assert fleetdash.run({"analysis": "drift", "data": "demo-2"}).to_frame().columns[0] == "Parameter"
