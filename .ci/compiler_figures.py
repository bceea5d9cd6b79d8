"""Compiles four blends of the stand-alone files for real GPUs, and prints the table of docs/performance.md.

Usage: compiler_figures.py TOOLS, where TOOLS is the folder with the scripts `amd-stats` and `hlsl`.
"""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

TOOLS: Path = Path(sys.argv[1]).resolve()
SHADERS: Path = Path(__file__).resolve().parent.parent / "shaders"
SIZE: str = "max(lapblend_size(first), lapblend_size(second))"
LOD: str = f"lapblend_lod(ddx(uv) * {SIZE}, ddy(uv) * {SIZE})"
NAMES: list[str] = ["first", "second", "mask"]
PLACED: str = ", ".join(f"{name}, lapblend_coord_in({name}, uv, 1.0 / {SIZE})" for name in NAMES)
WALKED: str = f"{PLACED}, trilinear, {LOD}, lapblend_settings(4u, false, 0.0, true)"
TAPS: list[str] = [f"{name}.Sample(trilinear, uv)" for name in NAMES]
# Each blend's colour, in HLSL. All of them blend two layers at four levels, as the square root of linear light.
# The textures may differ in size, except in the manual's text, which is GLSL alone.
BLENDS: dict[str, str] = {
    "linear": f"lapblend_resolve(lerp(lapblend_working({TAPS[0]}, true), lapblend_working({TAPS[1]}, true), {TAPS[2]}.r), 1.0, true)",
    "listing": f"lapblend_resolve(lapblend_listing({WALKED}), 1.0, true)",
    "walk": f"lapblend_resolve(lapblend_sparse({WALKED}), 1.0, true)",
    "two-band": "lapblend_two_band(first, second, mask, trilinear, uv, 0.5, 0.01, 4.0, true)",
    "two-band, the manual's text": "vec4(two_band(first, second, mask, uv, 0.5, 0.01, 4.0), 1.0)",
}


def run(*arguments: str | Path) -> str:
    return subprocess.run(["sh", *arguments], check=True, capture_output=True, text=True).stdout.strip()


def as_glsl(color: str) -> str:
    color = re.sub(r"(\w+)\.Sample\(trilinear,", r"texture(\1,", color).replace("trilinear, ", "")
    color = color.replace("lerp", "mix").replace("ddx", "dFdx").replace("ddy", "dFdy")
    samplers = "".join(f"layout(binding = {at}) uniform sampler2D {name};" for at, name in enumerate(NAMES))
    stage = "layout(location = 0) in vec2 uv; layout(location = 0) out vec4 result;"
    blocks = (SHADERS.parent / "docs/shader.md").read_text().split("```")
    printed = next(block for block in blocks if "vec3 two_band(" in block).removeprefix("glsl")
    library = (SHADERS / "lapblend.glsl").read_text() + printed
    return f"#version 450\n{library}\n{samplers}{stage} void main() {{ result = {color}; }}\n"


def as_hlsl(color: str) -> str:
    library = (SHADERS / "lapblend.hlsl").read_text()
    bindings = "Texture2D first, second, mask; SamplerState trilinear;"
    return f"{library}\n{bindings} float4 main(float2 uv : TEXCOORD0) : SV_Target {{ return {color}; }}\n"


def figures(report: str, names: list[str]) -> list[str]:
    return [re.findall(rf"(?:^|, ){name} (\d+)", report)[0] for name in names]


def main() -> None:
    print("| Blend | VGPRs | Waves per SIMD | Instructions | FXC's slots | FXC's temporaries |")
    with tempfile.TemporaryDirectory() as folder:
        glsl = Path(folder) / "blend.frag"
        hlsl = Path(folder) / "blend.hlsl"
        for name, color in BLENDS.items():
            glsl.write_text(as_glsl(color))
            row = figures(run(TOOLS / "amd-stats", glsl), ["VGPRs", "Subgroups per SIMD", "Instructions"])
            if "manual" not in name:
                hlsl.write_text(as_hlsl(color))
                run(TOOLS / "hlsl", "dxc", hlsl, "main", "ps_6_0", "-HV", "2021")
                row += figures(run(TOOLS / "hlsl", "fxc", hlsl, "main", "ps_5_0"), ["slots", "temporaries"])
            print(f"| {name} | {' | '.join(row)} |")


if __name__ == "__main__":
    main()
