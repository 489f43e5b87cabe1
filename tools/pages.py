"""Measure the notebooks' pages in a browser, as a reader first opens them.

python tools/pages.py                      the built site; fails if a page breaks a limit
python tools/pages.py 05 07a --shots DIR   build just these, and save a picture of each screen
"""

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from tyclv_support.files import print_any_letter
from tyclv_support.site.building import preview
from tyclv_support.sources import PACKAGE, notebook_scripts, select

LAPTOP, PHONE = {"width": 1366, "height": 900}, {"width": 390, "height": 844}
MOST_SCREENS, MOST_CODE = 15, 0.30
MEASURE = """() => {
  const seen = (query) => [...document.querySelectorAll(query)].filter((e) => e.checkVisibility());
  const height = (elements) => elements.reduce((sum, e) => sum + e.offsetHeight, 0);
  const words = (e) => e.textContent.trim().replace(/\\s+/g, " ").slice(0, 70);
  const scrolls = (e) => getComputedStyle(e).overflowX != "visible" && e.scrollWidth > e.clientWidth + 2;
  return {
    screens: document.documentElement.scrollHeight / innerHeight,
    code: height(seen("article .cell_input, article details.hide > summary")) / height(seen("article")),
    wide: seen("article :is(p, div, summary, pre)").filter(scrolls).map(words),
    broken: [...document.querySelectorAll("article mjx-merror")].map(words),
  };
}"""


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def measure(page: Page, file: Path, limits: bool) -> list[str]:
    """Print the page's size, and return its faults."""
    page.goto(file.as_uri(), timeout=300_000)
    page.evaluate("async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }")
    found = page.evaluate(MEASURE)
    print(f"{file.stem:<36}{found['screens']:5.1f} screens {found['code']:4.0%} code", flush=True)
    faults = [f"cannot be typeset: {words}" for words in found["broken"]]
    if limits:
        faults += [f"is over {MOST_SCREENS} screens"] * (found["screens"] > MOST_SCREENS)
        faults += [f"is over {MOST_CODE:.0%} code"] * (found["code"] > MOST_CODE)
        faults += [f"scrolls sideways: {words}" for words in found["wide"]]
    return [f"{file.stem} {fault}" for fault in faults]


def photograph(page: Page, stem: Path) -> None:
    """The text column, two screens to a picture."""
    page.evaluate("Promise.all([...document.images].map((i) => ((i.loading = 'eager'), i.decode())))")
    box = page.locator("article").bounding_box()
    assert box is not None
    for k, top in enumerate(range(0, int(box["y"] + box["height"]), 1800), start=1):
        clip = {"x": max(box["x"] - 10, 0), "y": top, "width": box["width"] + 20, "height": 1800}
        page.screenshot(path=f"{stem}-{k}.png", clip=clip, full_page=True, timeout=300_000)


def main() -> int:
    print_any_letter()
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("notebooks", nargs="*")
    parser.add_argument("--shots", type=Path, metavar="DIR", help="save pictures there")
    parser.add_argument("--phone", action="store_true", help="use a phone's screen, and apply no limit")
    arguments = parser.parse_args()
    if (browser := find_browser()) is None:
        print("The pages were not measured: no Chromium or Chrome is on the PATH.")
        return 0
    scripts, faults = select(notebook_scripts(), arguments.notebooks), []
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        site = PACKAGE.parent / "build" / "site"
        if arguments.notebooks:
            site = preview([script.with_suffix(".ipynb") for script in scripts], Path(scratch))
        chromium = playwright.chromium.launch(executable_path=browser)
        page = chromium.new_page(viewport=PHONE if arguments.phone else LAPTOP)
        for script in scripts:
            faults += measure(page, site / "notebooks" / f"{script.stem}.html", not arguments.phone)
            if arguments.shots:
                photograph(page, arguments.shots / script.stem)
    print(*faults, sep="\n", end="\n" * bool(faults), file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    raise SystemExit(main())
