"""Checks the Windows build under Wine, against the Linux build. It needs an X display of its own.

Usage: check_windows.py LAPBLEND EXE CROSS [commands] [shell] [paths] [window] [double_click]
"""

import json
import os
import pty
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
from collections.abc import Callable, Iterator
from contextlib import chdir, contextmanager, suppress
from pathlib import Path

import numpy as np
from PIL import Image, ImageGrab, ImageSequence

# What was checked, and whether it held.
Verdict = tuple[str, bool]
Outcome = subprocess.CompletedProcess[str]

ASSETS: Path = Path(__file__).resolve().parent.parent / "assets"
LINUX: Path = Path(sys.argv[1]).resolve()
EXE: Path = Path(sys.argv[2]).resolve()
WINE: list[str] = [str(Path(sys.argv[3]).resolve()), "run"]
# Wine's DX12 adapter does not open. Wine decodes file names by the locale.
ENVIRONMENT: dict[str, str] = os.environ | {"WGPU_BACKEND": "vulkan", "LC_ALL": "C.UTF-8"}
# The deadline only turns a hang into a failure.
DEADLINE_SECONDS: int = 120
RED: tuple[int, int, int] = (200, 30, 30)
BLUE: tuple[int, int, int] = (30, 30, 200)


def run(*command: str | Path) -> Outcome:
    """Wine's server inherits the output and outlives the command, so the output goes to files and not to pipes."""
    with tempfile.TemporaryFile("w+", errors="replace") as out, tempfile.TemporaryFile("w+", errors="replace") as err:
        done = subprocess.run(
            command,
            env=ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
            timeout=DEADLINE_SECONDS,
            check=False,
        )
        out.seek(0)
        err.seek(0)
        return subprocess.CompletedProcess(command, done.returncode, out.read(), err.read())


def windows(*arguments: str) -> Outcome:
    return run(*WINE, EXE, *arguments)


def succeeded(outcome: Outcome) -> bool:
    if outcome.returncode:
        print(outcome.stderr, file=sys.stderr)
    return outcome.returncode == 0


def with_drive(path: Path) -> str:
    return "Z:" + str(path.resolve()).replace("/", "\\")


def content(path: Path) -> list[bytes]:
    """The pixels of each frame of a picture, or the bytes of any other file."""
    if path.suffix not in (".png", ".gif"):
        return [path.read_bytes()]
    with Image.open(path) as image:
        return [frame.convert("RGBA").tobytes() for frame in ImageSequence.Iterator(image)]


def contents(folder: Path) -> dict[Path, list[bytes]]:
    return {path.relative_to(folder): content(path) for path in folder.rglob("*") if path.is_file()}


def agrees(arguments: str) -> bool:
    """Whether both builds print the same and write the same files."""
    results: list[tuple[str, dict[Path, list[bytes]]]] = []
    for program in ([LINUX], [*WINE, EXE]):
        with tempfile.TemporaryDirectory(dir=".") as folder, chdir(folder):
            outcome = run(*program, *arguments.split())
            if not succeeded(outcome):
                return False
            results.append((outcome.stdout, contents(Path())))
    return results[0] == results[1] and any(results[0])


def measures(outcome: Outcome) -> object:
    """Sums of floats may differ in their last digits between C libraries."""
    return json.loads(outcome.stdout, parse_float=lambda digits: f"{float(digits):.4g}")["panes"]


def commands() -> Iterator[Verdict]:
    for arguments in (
        "render --size 480x200 -o figure.png",
        "render --size 480x200 -o figure.pdf",
        "render --size 480x200 -o page.html",
        "render --size 240x120 --frames 3 --animate camera-yaw=0..30 -o film.gif",
        "bake --size 128x128 --map all -o baked.png",
        "shader --language hlsl",
        "material --language godot -o project",
    ):
        yield f"`{arguments}` gives what Linux gives", agrees(arguments)
    terrain = ["render", "--preset", "terrain", "--size", "320x160", "-o"]
    succeeded(run(LINUX, *terrain, "linux.png"))
    succeeded(windows(*terrain, "windows.png"))
    difference = np.abs(np.asarray(Image.open("linux.png"), dtype=int) - np.asarray(Image.open("windows.png")))
    # A few pixels of a terrain round the other way.
    yield "a terrain is within 1/255 of Linux's", difference.max() <= 1 and difference.mean() < 0.001
    measure = ["measure", "--json", "--method", "laplacian"]
    yield "`measure` gives what Linux gives", measures(windows(*measure)) == measures(run(LINUX, *measure))
    film = windows("render", "--size", "240x120", "--frames", "2", "--animate", "camera-yaw=0..30", "-o", "film.mp4")
    yield "an MP4 without ffmpeg says how to get it", film.returncode == 1 and "winget install ffmpeg" in film.stderr


def on_terminal(*command: str) -> str:
    """What a command shows on a terminal, from which Wine makes a console for it alone."""
    screen, terminal = pty.openpty()
    shown = b""
    limited = ["timeout", "--foreground", str(DEADLINE_SECONDS), *WINE, *command]
    with subprocess.Popen(limited, env=ENVIRONMENT, stdin=terminal, stdout=terminal, stderr=terminal):
        os.close(terminal)
        # Reading fails once the other end is closed.
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    return shown.decode(errors="replace")


def shell() -> Iterator[Verdict]:
    program = with_drive(EXE)
    script = [
        f'"{program}" shader --language glsl > shader.glsl',
        "echo %errorlevel% > codes.txt",
        f'"{program}" render --no-such-option 2> usage.txt',
        "echo %errorlevel% >> codes.txt",
        f'"{program}" missing.toml 2> missing.txt',
        "echo %errorlevel% >> codes.txt",
        f'"{program}" --version | more > piped.txt',
    ]
    Path("script.bat").write_text("\n".join(script) + "\n", newline="\r\n")
    run(*WINE, "cmd", "/c", "script.bat")
    yield "cmd.exe gets the exit codes", Path("codes.txt").read_text().split() == ["0", "2", "1"]
    shader = run(LINUX, "shader", "--language", "glsl").stdout
    yield "standard output can be redirected", Path("shader.glsl").read_bytes() == shader.encode()
    yield "standard error can be redirected", "missing.toml" in Path("missing.txt").read_text()
    yield "output can be piped", Path("piped.txt").read_text().startswith("lapblend ")
    yield "a command prints on a terminal", "hex-tiling" in on_terminal("cmd", "/c", program, "presets")
    yield "the version prints on a terminal that has no shell", "lapblend" in on_terminal(program, "--version")
    yield "the window's error prints on a terminal", "missing.toml" in on_terminal("cmd", "/c", program, "missing.toml")


def make_material(folder: Path) -> None:
    folder.mkdir(parents=True)
    for name in ("color", "normal"):
        with Image.open(ASSETS / "materials" / f"bark-{name}.jpg") as image:
            image.resize((64, 64)).save(folder / f"bark_{name}.png")


def paths() -> Iterator[Verdict]:
    long_name = "/".join(["a long folder name " * 3 + "x"] * 6)
    for name in ("plain", "my textures/old bark", "żółć 木/кора", long_name):
        make_material(Path(name))
    bake = ["bake", "--size", "64x64", "--layer", "grass", "--layer"]
    run(LINUX, *bake, "plain", "-o", "expected.png")
    expected = content(Path("expected.png"))
    Path("out").mkdir()
    # Each case has a layer, and the folder to write in.
    cases: dict[str, tuple[str, str]] = {
        "spaces and backslashes": ("my textures\\old bark", "my textures\\"),
        "non-ASCII names": ("żółć 木\\кора", "żółć 木\\"),
        "a drive letter": (with_drive(Path("plain")), with_drive(Path("out")) + "\\"),
        "a trailing backslash": (".\\plain\\", "out\\..\\"),
        "a verbatim path": ("\\\\?\\" + with_drive(Path("plain")), "\\\\?\\" + with_drive(Path("out")) + "\\"),
        "another case": ("PLAIN", "out/"),
        "a path over 260 characters": (with_drive(Path(long_name)), with_drive(Path(long_name).parent) + "\\"),
    }
    for number, (case, (layer, folder)) in enumerate(cases.items()):
        name = f"baked-{number}.png"
        is_written = succeeded(windows(*bake, layer, "-o", folder + name))
        yield f"a bake reads and writes with {case}", is_written and content(next(Path().rglob(name))) == expected

    refusal = windows(*bake, "plain", "-o", "PLAIN\\BARK_COLOR.png")
    yield "an input is not overwritten under another case", refusal.returncode == 1 and "input" in refusal.stderr

    render = ["render", "--size", "240x120", "--layer", "grass", "--layer", "żółć 木\\кора\\"]
    succeeded(windows(*render, "-o", "out\\figure.png"))
    figure = content(Path("out/figure.png"))
    is_drawn = succeeded(run(LINUX, "render", "out/figure.png", "-o", "reopened.png"))
    yield "Linux reopens a figure from Windows", is_drawn and content(Path("reopened.png")) == figure
    succeeded(windows("render", "out\\figure.png", "--with-files", "-o", "hand over\\"))
    shutil.rmtree("żółć 木")
    scene = next(Path("hand over").rename("moved").glob("*.toml"))
    for system, program in (("Linux", [LINUX]), ("Windows", [*WINE, EXE])):
        is_drawn = succeeded(run(*program, "render", scene, "-o", f"{system}.png"))
        yield f"{system} draws a moved --with-files folder", is_drawn and content(Path(f"{system}.png")) == figure


def eventually(holds: Callable[[], object]) -> bool:
    deadline = time.monotonic() + DEADLINE_SECONDS
    while not holds():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True


def find_windows(*criteria: str) -> list[str]:
    return run("xdotool", "search", "--onlyvisible", *criteria).stdout.split()


def own_windows() -> list[str]:
    return find_windows("--class", "lapblend")


def press(*keys: str) -> None:
    run("xdotool", "windowfocus", own_windows()[-1], "sleep", "1", "key", "--delay", "500", *keys)


def screen_shows(color: tuple[int, int, int]) -> bool:
    distance = np.abs(np.asarray(ImageGrab.grab(), dtype=int) - color).max(axis=2)
    return bool((distance < 4).mean() > 0.02)


def has_icon(window_id: str) -> bool:
    """Wine gives every window some icon, so this looks for the colours of ours."""
    listed = run("xprop", "-id", window_id, "-notype", "32c", "_NET_WM_ICON").stdout.partition("=")[2]
    shown = {int(argb) for argb in listed.split(",")}
    with Image.open(ASSETS / "icon.png") as icon:
        pixels = np.asarray(icon, dtype=np.int64).reshape(-1, 4)
    return bool(np.isin(pixels @ [1 << 16, 1 << 8, 1, 1 << 24], list(shown)).mean() > 0.3)


def write_scene() -> None:
    Image.new("RGB", (64, 64), RED).save("żółć layer.png")
    Path("scene.toml").write_text("layer = ['żółć layer.png', 'grass']\nmethod = ['laplacian']\n", encoding="utf-8")


@contextmanager
def started(*command: str) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen([*WINE, *command], env=ENVIRONMENT, stdin=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            for leftover in own_windows():
                run("xdotool", "windowkill", leftover)
            process.kill()


def window() -> Iterator[Verdict]:
    write_scene()
    with started(str(EXE), "scene.toml") as viewer:
        yield "the window opens and draws", eventually(lambda: screen_shows(RED))
        Image.new("RGB", (64, 64), BLUE).save("żółć layer.png")
        yield "it reloads a changed texture", eventually(lambda: screen_shows(BLUE))
        press("6", "ctrl+s")
        yield "it saves the scene", eventually(lambda: tomllib.loads(Path("scene.toml").read_text()).get("levels") == 6)
        press("s")
        yield "it writes a screenshot", eventually(Path("lapblend-001.png").exists)
        yield "it has our icon", has_icon(own_windows()[-1])
        press("ctrl+q")
        yield "it quits", viewer.wait(DEADLINE_SECONDS) == 0


def double_click() -> Iterator[Verdict]:
    """`start` opens a program as Explorer does. Wine ignores the manifest's policy, as Windows 10 does."""
    program = EXE.read_bytes()
    yield "the .exe has the manifest", (ASSETS / "windows.manifest").read_bytes() in program
    yield "the .exe has the icon", (ASSETS / "icon.ico").read_bytes()[-1000:] in program
    Path("wait.bat").write_text("pause\nexit\n", newline="\r\n")
    with started("start", "/wait", "cmd", "/c", "wait.bat") as batch:
        yield "a batch file's console can be seen", eventually(lambda: find_windows("--class", "conhost"))
        run("xdotool", "windowfocus", *find_windows("--class", "conhost"), "sleep", "1", "key", "Return")
        batch.wait(DEADLINE_SECONDS)
    write_scene()
    with started("start", "/wait", with_drive(EXE), "scene.toml") as viewer:
        is_drawn = eventually(lambda: screen_shows(RED))
        yield "the window has no console beside it", is_drawn and not find_windows("--class", "conhost")
        press("ctrl+q")
        viewer.wait(DEADLINE_SECONDS)
    for arguments, code in ((["missing.toml"], 1), (["one.png", "two.png"], 2)):
        with started("start", "/wait", with_drive(EXE), *arguments) as failing:
            yield f"the error for {' '.join(arguments)} opens a message box", eventually(own_windows)
            press("Return")
            yield f"it then exits with {code}", failing.wait(DEADLINE_SECONDS) == code


def main() -> None:
    parts = {part.__name__: part for part in (commands, shell, paths, window, double_click)}
    chosen: list[str] = sys.argv[4:] or list(parts)
    if not set(chosen) <= set(parts):
        sys.exit(__doc__)
    failures = 0
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            for claim, holds in parts[name]():
                print("ok  " if holds else "FAIL", claim, flush=True)
                failures += not holds
    sys.exit(1 if failures else 0)


if __name__ == "__main__":
    main()
