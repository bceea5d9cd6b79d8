"""Has Godot draw exported materials, and holds their colour and normals to the viewer's. FXC and DXC compile the HLSL.

Usage: check_godot.py LAPBLEND TOOLS [CASE...], where TOOLS has the scripts `unstable` and `hlsl`.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

Picture = NDArray[np.float64]
# What was checked, and whether it held.
Verdict = tuple[str, bool]

LAPBLEND: Path = Path(sys.argv[1]).resolve()
TOOLS: Path = Path(sys.argv[2]).resolve()
SIZE: str = "480x270"
# The max mean difference from the viewer, in 255ths of colour and in degrees.
MAX_COLOR_ERROR: float = 3.0
MAX_NORMAL_ERROR: float = 3.0
PAIR: str = "--layer cobbles --layer leaves"
CASES: dict[str, str] = {
    "terrain": "--preset terrain",
    "worn-path": "--preset worn-path",
    "hex-tiling": "--preset hex-tiling",
    "triplanar-rock": "--preset triplanar-rock",
    "sphere": f"{PAIR} --shape sphere --camera-fit --repeats 0.5 --layer-rotation 30,0 --layer-tiling repeat,hex",
    "uv-sphere": f"{PAIR} --shape sphere --camera-fit --mapping uv --mask slope --layer-scale 1,0.7",
    "two-band": f"{PAIR} --method two-band --mask noise --mask-levels dynamic --layer-offset-x 0.3,0 --camera-tilt 20",
}
# A line of the shader, and one that leaves the normals of hex cells unturned.
TURNED: str = "turned = lapblend_unturned(turned, cell.placement.turn * back);"
PIXEL_SHADER: str = """
float4 main(float2 uv : TEXCOORD0, float3 position : TEXCOORD1, float3 normal : NORMAL, float4 color : COLOR) : SV_Target {
    LapblendMaterial m = lapblend_material(uv, position, normal, color);
    return m.color + float4(m.normal, m.roughness + m.occlusion + m.metalness);
}
"""
SCENE_SHADER: str = """
Texture2D t; SamplerState s;
float4 main(float2 uv : TEXCOORD0, float3 position : TEXCOORD1, float3 normal : NORMAL) : SV_Target {
    return lapblend_scene(t, t, t, t, t, t, t, t, t, s, uv, position, normal, true);
}
"""


# What Unreal puts around a Custom expression.
NODE_SHADER: str = """
Texture2D Color1, Normal1, Orm1, Color2, Normal2, Orm2, Mask;
SamplerState Color1Sampler, MaskSampler;
float3 main(float2 UV : TEXCOORD0, float3 Position : TEXCOORD1, float3 VertexNormal : NORMAL) : SV_Target {
    float3 Normal; float Roughness, Occlusion, Metallic;
    CODE
}
"""
MANUAL: Path = Path(__file__).resolve().parent.parent / "docs/engines.md"


def run(*command: str | Path) -> str:
    done = subprocess.run(
        command, check=False, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=900
    )
    if done.returncode or "SHADER ERROR" in done.stdout or "SCRIPT ERROR" in done.stdout:
        raise RuntimeError(f"{command}\n{done.stdout[-3000:]}")
    return done.stdout


def godot(project: Path, *arguments: str) -> str:
    return run("xvfb-run", "-a", "sh", TOOLS / "unstable", "godot", "--path", project, *arguments)


def draw(project: Path, *arguments: str) -> None:
    shutil.copy(Path(__file__).with_name("godot_draw.gd"), project)
    godot(project, "--audio-driver", "Dummy", "--resolution", SIZE, "-s", "godot_draw.gd", "--", *arguments)


def read(path: Path) -> Picture:
    return np.asarray(Image.open(path).convert("RGB"), np.float64)


def inside(project: Path) -> NDArray[np.bool_]:
    """The pixels that are on the shape, and not at its edge. Godot's background is magenta."""
    is_shape = np.abs(read(project / "color.png") - (255, 0, 255)).max(axis=2) > 8
    return np.asarray(Image.fromarray(is_shape.astype(np.uint8)).filter(ImageFilter.MinFilter(5))) > 0


def viewer(project: Path, options: str, view: str) -> Picture:
    path = project / f"viewer-{view}.png"
    method = "" if "--method" in options else "--method laplacian"
    # Godot's importer averages sRGB values as they are stored, and so does the viewer's raw colour space.
    flags = f"{options} {method} --color-space raw --view {view} --size {SIZE} --pane-aspect auto --no-labels --no-letters --gutter 0"
    run(LAPBLEND, "render", *flags.split(), "-o", path)
    return read(path)


def color_error(project: Path, file: str, expected: Picture) -> float:
    return float(np.abs(read(project / file) - expected)[inside(project)].mean())


def normal_error(project: Path, expected: Picture) -> float:
    first, second = (picture[inside(project)] / 127.5 - 1 for picture in (read(project / "normal.png"), expected))
    cosines = (first * second).sum(1) / np.linalg.norm(first, axis=1) / np.linalg.norm(second, axis=1)
    return float(np.degrees(np.arccos(np.clip(cosines, -1, 1))).mean())


def matches(project: Path, options: str) -> Iterator[Verdict]:
    name = project.name
    run(LAPBLEND, "material", *options.split(), "--language", "godot", "-o", project)
    godot(project, "--headless", "--import")
    is_lit = name == "worn-path"
    draw(project, "lit" if is_lit else "unlit")
    share = inside(project).mean()
    yield f"{name}: the shape covers {share:.0%} of the picture", share > 0.25
    error = color_error(project, "color.png", viewer(project, options, "color"))
    yield f"{name}: colour is {error:.2f} from the viewer's", error < MAX_COLOR_ERROR
    normals = viewer(project, options, "normal")
    error = normal_error(project, normals)
    yield f"{name}: normals are {error:.2f}° from the viewer's", error < MAX_NORMAL_ERROR
    if is_lit:
        error = color_error(project, "lit.png", viewer(project, options, "lit"))
        yield f"{name}: in Godot's own lighting it is {error:.2f} from the viewer's", error < 2 * MAX_COLOR_ERROR
        error = color_error(project, "color.png", viewer(project, f"{options} --method linear-wide", "color"))
        yield f"{name}: the linear blend is rejected, at {error:.2f}", error > MAX_COLOR_ERROR
    if name == "hex-tiling":
        shader = project / "material.gdshaderinc"
        shader.write_text(shader.read_text().replace(TURNED, ""))
        draw(project)
        error = normal_error(project, normals)
        yield f"{name}: unturned normals are rejected, at {error:.2f}°", error > 2 * MAX_NORMAL_ERROR


def printed_shader_parses(project: Path) -> Iterator[Verdict]:
    """`lapblend shader --language godot` needs no edit, with or without a scene."""
    project.mkdir()
    (project / "project.godot").write_text("config_version=5\n")
    (project / "parse.gd").write_text(
        'extends SceneTree\nfunc _init():\n\tprint("uniforms: ", load("res://use.gdshader").get_shader_uniform_list().size())\n\tquit()\n'
    )
    for options, call in [
        ("", "lapblend_color(t, t, mask, UV, 4u)"),
        ("--preset terrain", "lapblend_scene(t, t, t, t, t, t, t, t, mask, UV, VERTEX, NORMAL, true)"),
    ]:
        command: list[str | Path] = [LAPBLEND, "shader", "--language", "godot", *options.split()]
        (project / "lapblend.gdshaderinc").write_bytes(subprocess.run(command, check=True, capture_output=True).stdout)
        (project / "use.gdshader").write_text(
            'shader_type spatial;\n#include "lapblend.gdshaderinc"\n'
            "uniform sampler2D t : source_color, filter_linear_mipmap;\nuniform sampler2D mask : filter_linear_mipmap;\n"
            f"void fragment() {{ ALBEDO = {call}.rgb; }}\n"
        )
        yield f"Godot parses {call}", "uniforms: 2" in godot(project, "--headless", "-s", "parse.gd")


def hlsl_compiles(folder: Path) -> Iterator[Verdict]:
    run(LAPBLEND, "material", "--language", "hlsl", "-o", folder)
    command: list[str | Path] = [LAPBLEND, "shader", "--language", "hlsl", "--preset", "terrain"]
    node = next(block for block in MANUAL.read_text().split("```") if "MaskSampler" in block).removeprefix("hlsl")
    texts = {
        "manual's node": (folder / "node.hlsl").read_text() + NODE_SHADER.replace("CODE", node),
        "material": (folder / "material.hlsl").read_text() + PIXEL_SHADER,
        "scene": subprocess.run(command, check=True, capture_output=True, text=True).stdout + SCENE_SHADER,
    }
    for name, text in texts.items():
        path = folder / "main.hlsl"
        path.write_text(text)
        for compiler, *flags in [("fxc", "ps_5_0"), ("dxc", "ps_6_0", "-HV", "2018"), ("dxc", "ps_6_0", "-HV", "2021")]:
            log = run("sh", TOOLS / "hlsl", compiler, path, "main", *flags)
            yield f"{compiler} {' '.join(flags)} compiles the {name}", "error" not in log.lower()


def verdicts(folder: Path) -> Iterator[Verdict]:
    for name in sys.argv[3:] or [*CASES, "printed", "hlsl"]:
        if name == "printed":
            yield from printed_shader_parses(folder / name)
        elif name == "hlsl":
            yield from hlsl_compiles(folder / name)
        else:
            yield from matches(folder / name, CASES[name])


def main() -> None:
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        # Set LAPBLEND_GODOT_FOLDER to keep the projects and their pictures.
        for text, held in verdicts(Path(os.environ.get("LAPBLEND_GODOT_FOLDER", scratch))):
            print("ok  " if held else "FAIL", text, flush=True)
            failed += not held
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
