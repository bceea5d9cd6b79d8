"""Opens pages from `lapblend render -o NAME.html` in headless Chromium, and uses them as a reader would.

Usage: check_page.py LAPBLEND
"""

import base64
import io
import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from playwright.sync_api import Page, sync_playwright

Picture = NDArray[np.uint8]
Verdicts = Iterator[tuple[str, bool]]

LAPBLEND: str = str(Path(sys.argv[1]).resolve())
SMALL: list[str] = ["--size", "600x240", "--label-size", "6"]
HOSTILE: list[str] = [
    "</script><img src=x onerror=\"document.title='ran'\">",
    "<!--<script> \"double\" 'single' &amp; {{data}}",
    "line\u2028separator </style></title></figcaption>",
]


def render(folder: Path, *arguments: str) -> None:
    subprocess.run([LAPBLEND, "render", *arguments], cwd=folder, check=True)


def read(source: Path | io.BytesIO) -> Picture:
    return np.asarray(Image.open(source).convert("RGB"))


def each_pane(folder: Path, *arguments: str) -> list[Picture]:
    """The pictures of `--each-pane`, by pane and then by frame."""
    render(folder, *arguments, "--each-pane", "-o", "pane.png")
    return [read(path) for path in sorted(folder.glob("pane-*.png"))]


def open_page(page: Page, folder: Path, *arguments: str, name: str = "page.html") -> None:
    render(folder, *arguments, "-o", name)
    page.goto((folder / name).as_uri())
    page.wait_for_selector("canvas")


def from_data_url(url: str) -> Picture:
    return read(io.BytesIO(base64.b64decode(url.split(",")[1])))


def stored(page: Page) -> list[Picture]:
    return [from_data_url(url) for url in page.eval_on_selector_all("img", "all => all.map(one => one.src)")]


def canvases(page: Page) -> list[Picture]:
    return [from_data_url(url) for url in page.eval_on_selector_all("canvas", "all => all.map(one => one.toDataURL())")]


def alike(first: list[Picture], second: list[Picture]) -> bool:
    return len(first) == len(second) > 0 and all(map(np.array_equal, first, second))


def shows(page: Page, wanted: list[Picture]) -> bool:
    """Whether at 1:1 the middle of each canvas is exactly the picture wanted there."""
    page.click("#actual")
    height, width, _ = wanted[0].shape
    middles: list[Picture] = []
    for canvas in canvases(page):
        top = (canvas.shape[0] - height + 1) // 2
        left = (canvas.shape[1] - width + 1) // 2
        middles.append(canvas[top : top + height, left : left + width])
    page.click("#fit")
    return alike(middles, wanted)


def colors(picture: Picture) -> set[bytes]:
    return {pixel.tobytes() for pixel in np.unique(picture.reshape(-1, 3), axis=0)}


def check_comparing(page: Page, folder: Path) -> Verdicts:
    panes = each_pane(folder, *SMALL)
    open_page(page, folder, *SMALL)
    yield "the stored pictures are those of --each-pane", alike(stored(page), panes)
    yield "side by side shows them pixel for pixel", shows(page, panes)
    yield "that check rejects another order", not shows(page, panes[::-1])

    page.keyboard.press("f")
    page.select_option("#first", index=1)
    yield "the flip shows the chosen pane", shows(page, [panes[1]])
    first = canvases(page)[0]
    page.keyboard.press("f")
    yield "its key shows the other", shows(page, [panes[2]])
    second = canvases(page)[0]
    page.click("#flip")
    yield "its button flips back", shows(page, [panes[1]])

    def is_split_at(share: float) -> bool:
        split = int(share * first.shape[1] + 0.5)
        return alike(canvases(page), [np.hstack([first[:, :split], second[:, split:]])])

    page.keyboard.press("w")
    page.fill("#wipe", "45")
    yield "the wipe follows its slider", is_split_at(0.45) and not is_split_at(0.55)
    box = page.locator(".stage").bounding_box()
    assert box
    page.mouse.move(box["x"] + 0.45 * box["width"], box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.55 * box["width"], box["y"] + 50, steps=3)
    page.mouse.up()
    yield "the wipe follows a drag", is_split_at(0.55)


def check_enlargements(page: Page, folder: Path) -> Verdicts:
    open_page(page, folder, *SMALL, "--method", "laplacian", "--inset", "0,0,0.2,0.2", "--inset-position", "below")
    picture = stored(page)[0]
    _, enlarged = canvases(page)
    height, width, _ = enlarged.shape
    corners = [((len(picture) - height) // 2 + y, (picture.shape[1] - width) // 2 + x) for y in (0, 1) for x in (0, 1)]
    is_crop = any(alike([picture[top : top + height, left : left + width]], [enlarged]) for top, left in corners)
    yield "an inset below its pane shows the outlined pixels", is_crop and page.locator(".enlargements").is_visible()


def check_zoom(page: Page, folder: Path) -> Verdicts:
    twins = ["--pane", "method=laplacian", "--pane", "method=laplacian"]
    open_page(page, folder, *SMALL, *twins, "--inset", "0.2,-0.1,0.15,0.1")
    fitted = canvases(page)
    picture = stored(page)[0]
    page.locator(".inset").first.click()
    zoomed = canvases(page)
    height, width, _ = picture.shape
    left, top = int(width / 2 + 0.125 * height), int(0.35 * height)
    inside = picture[top + 1 : top + int(0.1 * height), left + 1 : left + int(0.15 * height)]
    around = picture[top - 8 : top + int(0.1 * height) + 8, left - 8 : left + int(0.15 * height) + 8]
    yield "a click on an inset zooms there, with crisp pixels", colors(inside) <= colors(zoomed[0]) <= colors(around)
    yield "the panes share the zoom", alike(zoomed[:1], zoomed[1:])

    page.locator(".stage").first.hover()
    page.mouse.down()
    page.mouse.move(200, 300, steps=3)
    page.mouse.up()
    dragged = canvases(page)
    yield "a drag pans every pane", alike(dragged[:1], dragged[1:]) and not alike(dragged, zoomed)
    page.keyboard.press("ArrowLeft")
    yield "an arrow key pans", not alike(canvases(page), dragged)
    page.keyboard.press("0")
    yield "0 fits the pictures again", alike(canvases(page), fitted)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -200)
    page.keyboard.up("Control")
    page.wait_for_selector(".zoomed")
    yield "Ctrl and the wheel zoom", not alike(canvases(page), fitted)


def check_sweep(page: Page, folder: Path) -> Verdicts:
    grid = [*SMALL, "--sweep", "levels=1,3,5", "--sweep", "threshold=0.3,0.5,0.7"]
    panes = each_pane(folder, *grid)
    open_page(page, folder, *grid)
    yield "a sweep opens on its first pane", shows(page, panes[:1])
    page.get_by_role("slider", name="Levels").press("End")
    yield "the first slider runs along a row", shows(page, [panes[2]])
    page.get_by_role("slider", name="Threshold").press("ArrowRight")
    yield "the second runs down a column", shows(page, [panes[5]])


def check_frames(page: Page, folder: Path) -> Verdicts:
    film = [*SMALL, "--animate", "threshold=0.3..0.7", "--frames", "3"]
    panes = each_pane(folder, *film)
    open_page(page, folder, *film)
    page.fill("#frame", "2")
    yield "the frame slider shows that frame of each pane", shows(page, panes[2::3])
    page.clock.install(time=0)
    page.clock.pause_at(1000)
    page.click("#play")
    page.clock.run_for(200)
    yield "play loops round by two frames in a fifth of a second", shows(page, panes[1::3])
    page.keyboard.press("p")
    page.clock.run_for(200)
    yield "its key stops it", shows(page, panes[1::3])


def check_rows(page: Page, folder: Path) -> Verdicts:
    rows = [*SMALL, "--view", "lod", "--row", "label=Near", "--row", "camera-span=8,label=Far"]
    panes = each_pane(folder, *rows, "--no-legends")
    open_page(page, folder, *rows)
    yield "rows have their pictures", shows(page, panes)
    yield "rows have their labels", page.locator("h2").all_inner_texts() == ["Near", "Far"]
    yield "each pane has its legend", page.locator(".legend", has_text="Mip level").count() == len(panes)
    page.set_viewport_size({"width": 360, "height": 740})
    yield "nothing is wider than a phone", page.evaluate("document.documentElement.scrollWidth") <= 360


def check_text(page: Page, folder: Path) -> Verdicts:
    quoted = [json.dumps(text) for text in HOSTILE]
    tables = [f"[[pane]]\nlabel = {text}\ncaption = {text}\n[[row]]\nlabel = {text}\n" for text in quoted]
    (folder / "scene.toml").write_text('size = "900x600"\nlabel-size = 4\n' + "".join(tables))
    title = "\"><img src=x onerror=a()>'&lt;"
    open_page(page, folder, "scene.toml", name=f"{title}.html")
    yield "a file's name stays text", page.title() == title == page.text_content("h1")
    yield "rows' labels stay text", page.locator("h2").all_text_contents() == HOSTILE
    titles = page.locator("section").first.locator(".title").all_text_contents()
    yield "labels and captions stay text", titles == [text + text for text in HOSTILE]
    yield "they add no element", (page.locator("img").count(), page.locator("script").count()) == (9, 2)

    with page.expect_download() as download:
        page.click("text=Download the scene")
    download.value.save_as(folder / "downloaded.toml")
    figures: list[Picture] = []
    for source in ("scene.toml", f"{title}.html", "downloaded.toml"):
        render(folder, source, "-o", "figure.png")
        figures.append(read(folder / "figure.png"))
    yield "the page and its download draw the scene's figure", alike(figures[1:], 2 * figures[:1])


def check_policy(page: Page, folder: Path) -> Verdicts:
    open_page(page, folder, *SMALL, "--no-scene")
    yield "--no-scene leaves no download", page.locator("a").count() == 0
    addresses = page.eval_on_selector_all("[src], [href]", "all => all.map(one => one.src ?? one.href)")
    yield "every address is data", all(address.startswith("data:") for address in addresses)
    Image.new("RGB", (1, 1)).save(folder / "beside.png")
    load = "Object.assign(new Image(), {src: 'beside.png'}).decode().then(() => true, () => false)"
    yield "the policy refuses even a file beside the page", not page.evaluate(load)


def run(check: Callable[[Page, Path], Verdicts], page: Page) -> Verdicts:
    requests: list[str] = []
    errors: list[str] = []
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error.message))
    with tempfile.TemporaryDirectory() as folder:
        yield from check(page, Path(folder))
    yield f"{check.__name__} raises no script error {errors or ''}", not errors
    if check is not check_policy:
        others = [url for url in requests[1:] if not url.startswith("data:")]
        yield f"{check.__name__} requests only the page {others or ''}", not others


def main() -> None:
    chromium = shutil.which("chromium-headless-shell") or sys.exit("chromium-headless-shell is not installed.")
    failures = 0
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        for check in (
            check_comparing,
            check_zoom,
            check_enlargements,
            check_sweep,
            check_frames,
            check_rows,
            check_text,
            check_policy,
        ):
            page = browser.new_page(viewport={"width": 1400, "height": 900}, offline=True)
            for text, held in run(check, page):
                print("ok  " if held else "FAIL", text)
                failures += not held
            page.close()
    sys.exit(failures > 0)


if __name__ == "__main__":
    main()
