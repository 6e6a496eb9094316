import os
import subprocess
import sys
import tomllib
import zipfile
from urllib.request import urlopen

from tests.serving import serving
from tests.support import ROOT


def test_the_wheel_serves_its_styles_and_examples_away_from_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site := tmp_path / "site")
    assert all((site / "fleetdash" / name).exists() for name in ("py.typed", "api/answer.html"))
    (site / "fleetdash" / "assets" / "from-the-wheel.css").write_text("/* here */")
    with serving([sys.executable, "-m", "fleetdash"], tmp_path / "workspace", cwd=site) as address:
        assert b"from-the-wheel.css" in urlopen(address).read()
        assert b".side-nav" in urlopen(f"{address}/assets/style.css").read()
        assert b"H-03" in urlopen(f"{address}/_download/table/ranking/aircraft.csv").read()


def test_app_py_serves_and_offers_a_wsgi_server(tmp_path):
    with serving([sys.executable, "app.py"], tmp_path, cwd=ROOT) as address:
        assert urlopen(f"{address}/healthz").status == 200
    check = "from app import server; assert server.test_client().get('/healthz').status_code == 200"
    environment = os.environ | {"FLEETDASH_WORKSPACE": str(tmp_path)}
    assert subprocess.run([sys.executable, "-c", check], cwd=ROOT, env=environment).returncode == 0


def test_python_pptx_has_an_upper_bound_since_the_slides_use_its_private_parts():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    assert ["<" in each for each in needed if each.startswith("python-pptx")] == [True]
