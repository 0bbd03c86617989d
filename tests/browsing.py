"""Using the editor as a person does, in Playwright."""

from pathlib import Path

import numpy as np
import pandas as pd

import ecgtune

ONE = "ecgs/synthetic0.csv"
# Ten seconds at 500 Hz.
FIRST_SCREEN = 5000
# Pixels from the top of the canvas.
ON_HANDLES = 36
ON_PAPER = 150


def automatic(source=ONE):
    return ecgtune.delineate(source, method="wavelet", fuse=True)


def write_signal(signal, path="ecgs/own.csv", lead="II", fs=500):
    pd.DataFrame({"time_s": np.arange(len(signal)) / fs, lead: signal}).to_csv(path, index=False)
    return path


def visit(page, path=None):
    """Open a page, or load it again, and wait for its editor."""
    page.goto(Path(path).absolute().as_uri()) if path else page.reload()
    page.wait_for_selector("#paper")
    return page


def press(page, keys):
    for key in keys.split():
        page.keyboard.press(key)


def point(page, sample, y=ON_PAPER):
    paper = page.locator("#paper").bounding_box()
    return paper["x"] + float(sample) / FIRST_SCREEN * paper["width"], paper["y"] + y


def drag(page, sample, to, y=ON_HANDLES):
    page.mouse.move(*point(page, sample, y))
    page.mouse.down()
    page.mouse.move(*point(page, to, y), steps=2)
    page.mouse.up()


def save(page, folder="ecgs", name=None):
    with page.expect_download() as download:
        press(page, "Control+s")
    download.value.save_as(path := Path(folder, name or download.value.suggested_filename))
    return pd.read_csv(path)


def shown(page, interval):
    return page.text_content(f"[data-interval={interval}]")


def shown_row(page):
    texts = page.evaluate("""() => Object.fromEntries(
        [...document.querySelectorAll("[data-figure], #verdict, #reason")]
        .map((cell) => [cell.dataset.figure ?? cell.id, cell.textContent]))""")
    words = {name: texts.pop(name) for name in ("verdict", "reason")}
    return {name: float(text.replace("–", "nan")) for name, text in texts.items()} | words


def assert_shows(page, row):
    seen = shown_row(page)
    np.testing.assert_equal(seen, {name: row[name] for name in seen})
