"""Checks the links in the README and the manual. Given the program, it also runs their commands, which takes minutes.

Usage: check_docs.py [LAPBLEND]

A page's commands run in order, in a folder that has a stand-in for each file that they name. A command that would open
the window quits once it has drawn its picture.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

ROOT: Path = Path(__file__).resolve().parent.parent
PAGES: list[Path] = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SMALL: str = "--size 128x128 --no-scene"
# Shell commands that make the stand-ins.
STAND_INS: str = f"""
mkdir rock exports exports/moss
lapblend bake --layer cracked-earth --map all {SMALL} -o rock/rock.png
lapblend bake --layer grass --map all {SMALL} -o exports/moss/Moss_2K.png
cp rock/rock_color.png a.png; cp exports/moss/Moss_2K_color.png b.png; cp a.png rock/packed.png
convert b.png exports/moss/Moss_2K_Color.jpg
(cd exports/moss && python3 -m zipfile -c ../../moss.zip *); cp moss.zip Rock030_2K-JPG.zip
lapblend bake --mask disc --map mask {SMALL} -o mask.png
lapblend bake --layer a.png --layer b.png --mask mask.png -o enblend.png
lapblend bake --layer grass --layer snow --layer bark --mask noise --mask-levels soft --map mask {SMALL} -o splat.png
convert rock/rock_height.png -blur 0x8 -depth 16 -endian LSB gray:heights.r16
lapblend material --shape rock --language wgsl -o rock-material; cp rock-material/shape.glb statue.glb
lapblend render --preset teaser --dpi 60 -o figure.pdf
lapblend render --layer rock --layer b.png -o scene.toml
cp "$(fc-match --format '%{{file}}' serif)" times.ttf
"""


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"(?m)^#+ (.*)$", re.sub(r"(?s)```.*?```", "", page.read_text()))
    return {re.sub(r"[^\w\- ]", "", heading).lower().replace(" ", "-") for heading in headings}


def link_faults() -> Iterator[str]:
    linked: set[Path] = set()
    for page in PAGES:
        for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
            file, _, anchor = link.partition("#")
            target = (page.parent / file).resolve() if file else page
            linked.add(target)
            if not target.exists() or anchor and anchor not in anchors(target):
                yield f"{page.name}: {link} leads nowhere"
    for file in [*PAGES[1:], *(ROOT / "docs/pictures").iterdir()]:
        if file not in linked and file.suffix != ".toml":
            yield f"nothing links to {file.name}"


def commands(page: Path) -> list[str]:
    blocks = re.findall(r"(?s)```sh\n(.*?)```", page.read_text())
    lines = "".join(blocks).replace("\\\n", " ").splitlines()
    ours = [line.split(" #")[0].rstrip() for line in lines if line.startswith("lapblend")]
    return [
        line if re.match(r"lapblend [a-z]+( |$)", line) else f"xvfb-run -a {line} --quit-when-drawn" for line in ours
    ]


def command_faults(program: Path) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as scratch:
        search_path = f"{program.parent}{os.pathsep}{os.environ['PATH']}"
        environment = {**os.environ, "PATH": search_path, "XDG_STATE_HOME": scratch}
        start = Path(scratch, "start")
        start.mkdir()
        method = (ROOT / "docs/methods.md").read_text().split("```wgsl\n")[1].split("```")[0]
        (start / "mine.wgsl").write_text(method)
        subprocess.run(["bash", "-ec", STAND_INS], cwd=start, env=environment, check=True, capture_output=True)
        for page in PAGES:
            folder = shutil.copytree(start, Path(scratch, page.stem))
            for command in commands(page):
                began = time.monotonic()
                done = subprocess.run(
                    ["bash", "-c", command], cwd=folder, env=environment, check=False, capture_output=True
                )
                print(f"{time.monotonic() - began:5.0f} s  {page.name}: {command}", flush=True)
                if done.returncode:
                    yield f"{page.name}: {command}: {done.stderr.decode()}"


def main() -> None:
    faults = list(link_faults())
    if sys.argv[1:]:
        faults += command_faults(Path(sys.argv[1]).resolve())
    print("\n".join(f"FAIL {fault}" for fault in faults) or "The manual is in order.")
    sys.exit(bool(faults))


if __name__ == "__main__":
    main()
