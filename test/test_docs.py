"""The manual's examples run, in a folder where `myoexo demo` has run."""

import os
import re
import runpy
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from PIL import Image

from myoexo.cli import main
from myoexo.rig import load_rig
from testbed.cli import myoexo
from testbed.ros import Graph

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks(language, pages=PAGES):
    fenced = re.compile(rf"^```{language}\n(.*?)^```", re.M | re.S)
    found = [(page, text) for page in pages for text in fenced.findall(page.read_text("utf-8"))]
    return [pytest.param(text, id=page.stem) for page, text in found]


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The folder, and what the demo printed."""
    folder = tmp_path_factory.mktemp("manual")
    with Graph() as ros:
        process = ros.myoexo("demo", "--duration", 6, "-o", folder / "out/demo")
        assert process.wait(300) == 0, process.output
        return folder, process.output


def test_the_demo_reports_what_assistance_did_and_draws_it(demo):
    folder, printed = demo[0] / "out/demo", demo[1]
    alone, assisted = map(float, re.findall(r"assisted +([\d.]+)%", printed))
    assert ("Simulated" in printed, assisted < alone) == (True, True)
    assert Image.open(folder / "demo.gif").n_frames > 50
    assert len(Image.open(folder / "demo.png").getcolors(1 << 20)) > 100
    assert "Everything on this page is simulated" in (folder / "report.html").read_text("utf-8")


@pytest.mark.parametrize("script", blocks("sh"))
def test_commands(script, demo, ros, tmp_path):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    shutil.copytree(demo[0] / "out", tmp_path / "out")
    with (tmp_path / "log").open("w") as log:
        options = {"cwd": tmp_path, "env": ros.env | {"PATH": path}, "stdout": log, "stderr": log}
        shell = subprocess.Popen(["bash", "-ec", script], start_new_session=True, **options)
        try:
            assert shell.wait(300) == 0, (tmp_path / "log").read_text()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGTERM)


@pytest.mark.parametrize("script", blocks("shell"))
def test_the_flags_and_launch_files_of_commands_that_cannot_run_here(script, capsys):
    for verb, rest in re.findall(r"^myoexo (\w+)(.*)", script, re.M):
        with pytest.raises(SystemExit, match="0"):
            main([verb, "--help"])
        known = re.findall(r"--[\w-]+", capsys.readouterr().out)
        assert set(re.findall(r"--[\w-]+", rest.partition("--ros-args")[0])) <= set(known)
    for name in re.findall(r"ros2 launch myoexo (\S+)", script):
        assert (ROOT / "launch" / name).is_file()


@pytest.mark.parametrize("text", blocks("yaml"))
def test_rig_files(text, tmp_path):
    (tmp_path / "rig.yaml").write_text(text, "utf-8")
    assert load_rig(tmp_path / "rig.yaml").sections


@pytest.mark.parametrize("code", blocks("python", PAGES[:1]))
def test_the_readmes_python(code, demo, monkeypatch, capsys):
    monkeypatch.chdir(demo[0])
    exec(code, {})
    assert len(capsys.readouterr().out.strip("[]\n").split()) == 11


def test_the_example_plugin_is_found_by_its_entry_point(tmp_path, monkeypatch):
    code, toml = (
        blocks(kind, [ROOT / "docs/plugins.md"])[0].values[0] for kind in ("python", "toml")
    )
    (tmp_path / "my_rig.py").write_text(code)
    (installed := tmp_path / "my_rig-1.dist-info").mkdir()
    (installed / "METADATA").write_text("Name: my_rig\nVersion: 1\n")
    (installed / "entry_points.txt").write_text(re.sub(r'project.entry-points.|"', "", toml))
    monkeypatch.syspath_prepend(tmp_path)
    (found,) = myoexo("probe", "--device", "sine", "--seconds", 0.5, "--json").json()["quality"]
    assert found["rms"] == pytest.approx(1e-4 / 2**0.5, rel=0.02)


def test_the_settings_page_is_current():
    page = runpy.run_path(str(ROOT / "docs/make_settings.py"))["page"]()
    assert page == (ROOT / "docs/settings.md").read_text("utf-8"), "run docs/make_settings.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / file if file else page
        assert target.is_file()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]
