"""Checks the built program under a driver that has some habits of real GPUs.

Usage: check_mock_gpu.py LAPBLEND RUN, where RUN starts a command under that driver.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

# What was checked, and whether it held.
Verdict = tuple[str, bool]

LAPBLEND: Path = Path(sys.argv[1]).resolve()
RUN: Path = Path(sys.argv[2]).resolve()


def lapblend(arguments: str, **switches: object) -> subprocess.CompletedProcess[str]:
    environment = os.environ | {name: str(value) for name, value in switches.items()}
    return subprocess.run(
        ["sh", RUN, LAPBLEND, *arguments.split()],
        env=environment,
        check=False,
        capture_output=True,
        text=True,
        timeout=120,
    )


def blank_timestamps() -> Iterator[Verdict]:
    done = lapblend("bench --json --size 320x200", MOCK_ZERO_TIMESTAMPS=1)
    report = json.loads(done.stdout)
    timed = all(row["ms"] > 0 and row["vs_linear"] for row in report["rows"])
    yield (
        "blank timestamps give way to the wall clock",
        timed and report["clock"] == "wall clock" and "wall clock" in done.stderr,
    )


def lost_devices() -> Iterator[Verdict]:
    commands = {
        "render --size 300x100 -o lost.png": 3,
        "bake -o lost.png": 1,
        "measure --mask-scale 0.125": 3,
        "bench --size 64x64": 3,
    }
    for command, waits in commands.items():
        for wait in range(1, waits + 1):
            done = lapblend(command, MOCK_LOSE_AT_WAIT=wait)
            is_clear = done.returncode == 1 and "device was lost" in done.stderr and "panic" not in done.stderr
            yield f"{command.split()[0]} reports a loss at wait {wait}", is_clear and not Path("lost.png").exists()
    for wait in range(1, 5):
        done = lapblend("--quit-when-drawn", MOCK_LOSE_AT_WAIT=wait)
        yield f"the window outlives a loss at wait {wait}", done.returncode == 0 and not done.stderr


def drag(blocking_call: str) -> Iterator[Verdict]:
    switches = {"MOCK_FAST": "1", "MOCK_VSYNC": blocking_call, "MOCK_LOG": "1"}
    with (
        open("log", "w") as log,
        subprocess.Popen(["sh", RUN, LAPBLEND], env=os.environ | switches, stderr=log) as viewer,
    ):
        try:
            subprocess.run(
                ["xdotool", "search", "--sync", "--name", "^lapblend", "sleep", "4", "mousemove", "700", "400"],
                check=True,
                timeout=60,
                capture_output=True,
            )
            moves = [f"mousemove {700 + step % 200} {400 + step % 7} sleep 0.005" for step in range(600)]
            start = time.clock_gettime(time.CLOCK_MONOTONIC)
            subprocess.run(["xdotool", "mousedown", "1", *" ".join(moves).split(), "mouseup", "1"], check=True)
            end = time.clock_gettime(time.CLOCK_MONOTONIC)
        finally:
            viewer.terminate()
    events = [line.split() for line in Path("log").read_text().splitlines() if line.startswith(("target ", "present "))]
    # Targets of one pixel are the readout's.
    widths = Counter(
        int(event[2].split("x")[0])
        for event in events
        if event[0] == "target" and start < float(event[1]) < end and event[2] != "1x1"
    )
    presents = sum(event[0] == "present" and start < float(event[1]) < end for event in events)
    full = widths[max(widths)] / widths.total()
    pictures = widths.total() / 3 / presents
    text = f"blocking in {blocking_call}, a drag has {full:.0%} of its panes at full size, and a new picture in {pictures:.0%} of its frames"
    yield f"{text} ({presents / (end - start):.0f} a second)", max(widths) > 300 and full > 0.9 and pictures > 0.8


def main() -> int:
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1400x900x24", "-nolisten", "tcp", "-noreset"]
    with (
        tempfile.TemporaryDirectory() as folder,
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
    ):
        try:
            os.chdir(folder)
            display = server.stdout.readline().strip() if server.stdout else ""
            os.environ.update(
                DISPLAY=f":{display}", WAYLAND_DISPLAY="", WINIT_X11_SCALE_FACTOR="1", XDG_STATE_HOME=folder
            )
            verdicts: list[Verdict] = [*blank_timestamps(), *lost_devices(), *drag("present"), *drag("acquire")]
        finally:
            server.terminate()
    for text, held in verdicts:
        print("ok    " if held else "FAILED", text)
    failures = sum(not held for _, held in verdicts)
    print(f"mock-gpu: {len(verdicts) - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
