import json
import os
import shutil

import pytest

from tests.oracle import PAPER
from tests.support import needs

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--no-first-run",
]
pytestmark = [
    needs("playwright"),
    pytest.mark.skipif(not BROWSER and not os.environ.get("CI"), reason="needs Chromium"),
]
TRAP = "</script><img src=x onerror=alert(1)>"


def test_the_controls_work_offline_and_show_names_as_text(campaign, cli, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    book = json.loads(PAPER.read_text())
    book["orders"][7]["id"] = "<script>"
    (tmp_path / "trap.json").write_text(json.dumps(book | {"name": TRAP}))
    campaign("solver=[scip,highs]", "instances=random", "seeds=[1,2,3]")
    campaign("solver=[scip,highs]", "instances=files", "instances.paths=trap.json")
    cli("solve", "trap.json", "--html", "plan.html")

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=BROWSER, args=QUIET).new_page(
            viewport={"width": 390, "height": 800}
        )
        requests = []
        faults = []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.goto(url := (tmp_path / "out" / "report.html").as_uri())
        expect(page.locator(".chart svg.marks")).to_have_count(7)
        assert page.evaluate("document.documentElement.scrollWidth") <= 390

        rows = page.locator("#run-table tbody tr")
        expect(rows).to_have_count(25)
        page.click("#next")
        expect(page.locator("#count")).to_have_text("26–26 of 26 runs")
        for _ in range(2):
            page.get_by_role("button", name="Objective").click()
        objectives = [
            int(text.replace(",", "")) for text in rows.locator("td:nth-child(5)").all_inner_texts()
        ]
        assert objectives == sorted(objectives, reverse=True)
        page.fill("#filter", "img scip")
        page.select_option("#status", "optimal")
        expect(rows.locator("td:first-child")).to_have_text([TRAP])
        rows.get_by_role("button", name="show").click()
        log, model = (
            tmp_path / "out" / link.get_attribute("href") for link in rows.locator("a").all()
        )
        assert ("SCIP Status" in log.read_text(), "ENDATA" in model.read_text()) == (True, True)
        expect(rows.locator("code")).to_have_text(f"icftosp show . {log.stem}")

        page.locator("select.instance").first.select_option(label=TRAP)
        expect(page.locator("#schedule-caption")).to_contain_text("Profit 276")
        expect(page.locator("#chart-schedule")).to_contain_text("<script>")
        assert requests == [url]

        page.goto((tmp_path / "plan.html").as_uri())
        expect(page.locator("h1")).to_have_text(f"Plan for {TRAP}")
        expect(page.locator("#chart-schedule")).to_contain_text("<script>")
        assert not faults
