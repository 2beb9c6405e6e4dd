"""Opens a report in Chromium, to see what a reader would."""

import shutil
from contextlib import contextmanager

import pytest

# Screen or paper, and its width in CSS pixels. The paper is A4, less margins of a centimetre.
READERS = {"desktop": ("screen", 1280), "tablet": ("screen", 760), "phone": ("screen", 360), "paper": ("print", 718)}

FIND_FAULTS = """() => {
  const width = document.documentElement.clientWidth;
  const faults = [];
  for (const element of document.querySelectorAll("table, td, th, img, p, pre, h1, h3, summary")) {
    if (element.closest("thead")?.checkVisibility() === false) continue;
    const name = `${element.tagName}: ${element.textContent.trim().slice(0, 60)}`;
    if (!element.checkVisibility()) faults.push(`hidden ${name}`);
    else if (element.getBoundingClientRect().right > width + 1) faults.push(`past the edge ${name}`);
    else if (element.scrollWidth > element.clientWidth + 1) faults.push(`overflows ${name}`);
  }
  return faults.slice(0, 5);
}"""


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not program:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-quic", "--disable-gpu"])
        yield browser.new_page(offline=True)
        browser.close()


def faults_in(page, report):
    """What is cut off or hidden, for each reader. On paper nothing is unfolded by hand."""
    page.goto(report.absolute().as_uri())
    faults = {}
    for reader, (medium, width) in READERS.items():
        page.emulate_media(media=medium)
        page.set_viewport_size({"width": width, "height": 800})
        page.evaluate(
            "open => document.querySelectorAll('details').forEach(one => one.open = open)", medium == "screen"
        )
        faults[reader] = page.evaluate(FIND_FAULTS)
    return {reader: found for reader, found in faults.items() if found}
