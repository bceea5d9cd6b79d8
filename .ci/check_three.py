"""Opens examples/three in headless Chromium, and holds its flat view to `lapblend bake`.

Usage: check_three.py LAPBLEND
"""

import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Picture = NDArray[np.float64]

LAPBLEND: str = str(Path(sys.argv[1]).resolve())
EXAMPLE: Path = Path(__file__).resolve().parent.parent / "examples/three"
SIZE: str = "1536x1536"


def read(path: Path) -> Picture:
    return np.asarray(Image.open(path).convert("RGB"), np.float64)


def screenshot(address: str, size: str, folder: Path) -> Picture:
    flags = "--use-angle=swiftshader --enable-unsafe-swiftshader --virtual-time-budget=30000 --no-proxy-server"
    flags += " --no-first-run --disable-quic --disable-background-networking --disable-component-update --disable-sync"
    # Chromium refuses to start as root with its sandbox.
    flags += " --no-sandbox" if os.geteuid() == 0 else ""
    window = f"--window-size={size.replace('x', ',')}"
    subprocess.run(
        ["chromium-headless-shell", *flags.split(), window, "--screenshot=page.png", address],
        cwd=folder,
        check=True,
        capture_output=True,
        timeout=300,
    )
    return read(folder / "page.png")


def rms(first: Picture, second: Picture) -> float:
    return float(np.sqrt(((first - second) ** 2).mean()))


def main() -> None:
    environment = {**os.environ, "LAPBLEND": LAPBLEND}
    with (
        tempfile.TemporaryDirectory() as name,
        subprocess.Popen([EXAMPLE / "serve", "0"], env=environment, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            folder, found = Path(name), re.search(r"http://[\d.:]+/", server.stdout.readline() if server.stdout else "")
            if not found:
                sys.exit("The example was not served.")
            subprocess.run(
                [LAPBLEND, "bake", EXAMPLE / "scene.toml", "--size", SIZE, "-o", folder / "baked.png"], check=True
            )
            errors = [
                rms(screenshot(f"{found[0]}?flat{more}", SIZE, folder), read(folder / "baked.png"))
                for more in ("", "&linear")
            ]
            lit = [screenshot(found[0] + more, "640x480", folder)[100:] for more in ("", "?linear")]
        finally:
            server.terminate()
    verdicts = [
        (f"the flat view is the bake: RMS {errors[0]:.2f}", errors[0] < 2),
        (f"the linear one is not: RMS {errors[1]:.2f}", errors[1] > 5),
        (f"the switch changes the lit terrain: RMS {rms(*lit):.2f}", rms(*lit) > 3),
    ]
    for text, held in verdicts:
        print("ok  " if held else "FAIL", text)
    sys.exit(not all(held for _, held in verdicts))


if __name__ == "__main__":
    main()
