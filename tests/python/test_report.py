import json
import os
import shutil
import subprocess

import pytest
from conftest import ROOT
from lxml import html

# Hovers over the first plot and drags across its middle, as a reader would, and writes down what shows.
READER = """<script>
const frame = document.querySelector(".frame"), box = frame.getBoundingClientRect();
const at = (type, share) =>
  frame.dispatchEvent(new PointerEvent(type, { clientX: box.left + share * box.width }));
const points = () => frame.querySelector("polyline").points.length;
const seen = { before: points(), requests: performance.getEntriesByType("resource").length };
at("pointermove", 0.5);
seen.tip = frame.querySelector(".tip").textContent;
at("pointerdown", 0.4), at("pointerup", 0.6);
seen.zoomed = points();
at("dblclick", 0.5);
seen.after = points();
const canvas = [...document.querySelectorAll("canvas")].at(-1);
seen.colours = new Set(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data).size;
document.body.dataset.seen = JSON.stringify(seen);
</script>"""


def test_the_report_draws_hovers_and_zooms_offline_and_keeps_text_as_text(run, tmp_path):
    browser = shutil.which("chromium") or pytest.skip("chromium is not installed")
    shutil.copytree(ROOT / "examples/signals", tmp_path / "signals")
    study = json.loads((ROOT / "examples/studies/regulation.json").read_text().replace("../", ""))
    study["description"] = "</script><h3>mine</h3> & /* data */"
    (tmp_path / "study.json").write_text(json.dumps(study))
    run("study.json")
    page = tmp_path / "page.html"
    page.write_text((tmp_path / "results/report.html").read_text().replace("</body>", READER + "</body>"))
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
        f"--user-data-dir={tmp_path}/profile",
    ]
    # Chromium refuses to start as root with its sandbox on. Anyone else keeps that protection.
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    shown = html.fromstring(
        subprocess.run(
            [browser, *flags, "--dump-dom", page.as_uri()], capture_output=True, text=True, timeout=120
        ).stdout
    )
    seen = json.loads(shown.body.get("data-seen"))
    assert seen["before"] == seen["after"] == 1801 and 200 < seen["zoomed"] < 500
    assert "requested" in seen["tip"] and "15 Jul" in seen["tip"]
    assert seen["colours"] > 20 and seen["requests"] == 0
    assert study["description"] in shown.xpath("//section/p/text()")
    assert shown.xpath("//h3/text()") == ["What was read"]
    assert "PJM score" in shown.xpath("//dt/text()")
    assert '"deviceCount": "50000"' in shown.xpath("//details/pre/text()")[0]
