"""Runs the technique's three files, and holds them to one another and to `lapblend bake`.

Usage: check_shaders.py LAPBLEND
"""

import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from shader_runners import RUNNERS, Picture, Runner, Texture, to_srgb

# What was checked, and whether it held.
Verdict = tuple[str, bool]

LAPBLEND: Path = Path(sys.argv[1]).resolve()
MANUAL: Path = Path(__file__).resolve().parent.parent / "docs/shader.md"
SIDE: int = 256
LAYERS: list[str] = ["cobbles", "leaves", "snow", "bark"]
# Code below is written with WGSL's types. These are GLSL's and HLSL's.
TYPES: dict[str, tuple[str, str]] = {
    "f32": ("float", "float"),
    "u32": ("uint", "uint"),
    "i32": ("int", "int"),
    "vec2i": ("ivec2", "int2"),
    "vec4<bool>": ("bvec4", "bool4"),
    **{f"vec{n}f": (f"vec{n}", f"float{n}") for n in (2, 3, 4)},
    **{f"mat2x{n}f": (f"mat2x{n}", f"float2x{n}") for n in (2, 3)},
}
# The range of an argument, by its name. Others are from 0 to 1.
RANGES: dict[str, tuple[float, float]] = {
    **dict.fromkeys(["level", "lod", "step", "levels"], (0, 8.5)),
    **dict.fromkeys(["ramp", "softness", "softnesses", "other_softnesses", "normal"], (0.05, 1)),
    **dict.fromkeys(["along_x", "along_y", "heights", "lattice", "direction"], (-5.1, 5)),
    **dict.fromkeys(["position", "point"], (-300, 301)),
    **dict.fromkeys(["hash", "key", "input", "seed"], (0, 2**30)),
    **dict.fromkeys(["cell", "corner", "axis"], (0, 2.9)),
    **dict.fromkeys(["leads", "field_less_threshold", "texel", "turn", "t"], (-1, 1)),
    "sum": (-1, 2),
    "layers": (-1, 1),
    "period": (2, 9),
    "spacing": (8, 300),
    "anisotropy": (1, 16),
}


def lapblend(words: str) -> str:
    done = subprocess.run([LAPBLEND, *words.split()], check=False, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(done.stderr)
    return done.stdout


def texture(file: str, is_srgb: bool = False) -> Texture:
    return Texture(np.asarray(Image.open(file).convert("RGBA")), is_srgb)


def draw(runner: Runner, library: str, body: str, textures: list[Texture], size: tuple[int, int]) -> Picture:
    """Declarations in `body` are written `let TYPE name`."""
    if runner.language == "wgsl":
        return runner.run(library, re.sub(r"let \S+ ", "let ", body), textures, size)
    for name, spellings in TYPES.items():
        body = body.replace(name, spellings[runner.language == "hlsl"])
    body = body.replace("let ", "").replace("value.length", "value.axis_length")
    return runner.run(library, body.replace("trilinear, ", "") if runner.language == "glsl" else body, textures, size)


def probes(wgsl: str) -> dict[str, str]:
    """For each function of plain values, code that calls it on random arguments and mixes all of its result into `result`."""
    pairs = r"(\w+): ([\w<>]+)"
    structs = {
        name: re.findall(rf"(?m)^    {pairs},", fields)
        for name, fields in re.findall(r"(?s)struct (\w+) \{(.*?)\n\}", wgsl)
    }
    functions = {
        name: (re.findall(pairs, given), kind)
        for name, given, kind in re.findall(r"fn (\w+)\(([^)]*)\) -> (\S+)", wgsl)
    }
    makers = {kind: name for name, (_, kind) in reversed(functions.items())}
    lanes = itertools.cycle(f"r{texel}.{lane}" for texel in range(5) for lane in "xyzw")

    def call(name: str) -> str:
        return f"{name}({', '.join(argument(*pair) for pair in functions[name][0])})"

    def argument(name: str, kind: str) -> str:
        if kind in structs:
            return call(makers[kind])
        if kind.startswith("vec"):
            return f"{kind}({', '.join(argument(name, kind[4] + '32') for _ in range(int(kind[3])))})"
        least, most = (2, 4.9) if (name, kind) == ("layers", "u32") else RANGES.get(name, (0, 1))
        return f"{next(lanes)} > 0.5" if kind == "bool" else f"{kind}({least:.2f} + {most - least:.2f} * {next(lanes)})"

    def scalars(value: str, kind: str) -> list[str]:
        if kind in structs:
            return [one for name, inner in structs[kind] for one in scalars(f"{value}.{name}", inner)]
        if kind.startswith("mat"):
            return [one for column in (0, 1) for one in scalars(f"{value}[{column}]", f"vec{kind[5]}")]
        return (
            [f"f32({value}.{lane})" for lane in "xyzw"[: int(kind[3])]] if kind.startswith("vec") else [f"f32({value})"]
        )

    def probe(name: str, kind: str) -> str:
        terms = [f"{1 + at // 4}.0 * {one}" for at, one in enumerate(scalars("value", kind))]
        return f"let {kind} value = {call(name)}; result = vec4f({', '.join(' + '.join(terms[lane::4]) or '0.0' for lane in range(4))});"

    # The pictures cover the functions that take textures, and the two that step the walk.
    def is_plain(given: list[tuple[str, str]]) -> bool:
        return not any(kind.startswith(("texture", "ptr", "LapblendTerm")) for _, kind in given)

    return {name: probe(name, kind) for name, (given, kind) in functions.items() if is_plain(given)}


def functions_agree() -> Iterator[Verdict]:
    libraries = {runner.language: lapblend(f"shader --language {runner.language}") for runner in RUNNERS}
    calls = probes(libraries["wgsl"])
    # A fifth of the values are exactly 0 or 1, where the walk's decisions are. All are 128ths, which no compiler rounds.
    random = Texture(np.clip(np.random.default_rng(1).integers(-16, 144, (SIDE, SIDE, 4)), 0, 128).astype(np.uint8))
    body = "".join(
        f"let vec4f r{at} = floor(255.0 * lapblend_tap(t0, trilinear, lapblend_coord(vec2f(uv.x, {(at + 0.5) / SIDE}), 0.0), 0.0) + 0.5) / 128.0;"
        for at in range(5)
    )
    body += "".join(f"if (i32(uv.y * {len(calls)}.0) == {row}) {{ {code} }}" for row, code in enumerate(calls.values()))

    def differing(runner: Runner, library: str) -> list[str]:
        close = np.isclose(
            draw(runner, library, body, [random], (SIDE, len(calls))), expected, rtol=1e-3, atol=1e-3
        ) | np.isnan(expected)
        # Rounding may break a tie either way.
        return [name for name, row in zip(calls, close) if row.all(axis=1).mean() < 0.98]

    expected = draw(RUNNERS[0], libraries["wgsl"], body, [random], (SIDE, len(calls)))
    constant = [name for name, row in zip(calls, expected) if not np.nanstd(row, axis=0).max() > 0]
    yield f"every probed function varies {constant or ''}", not constant
    for runner in RUNNERS[1:]:
        wrong = differing(runner, libraries[runner.language])
        yield f"{runner.name}: {len(calls)} functions give what WGSL's do {wrong or ''}", not wrong
    yield (
        "a changed constant is noticed",
        "lapblend_noise" in differing(RUNNERS[1], libraries["glsl"].replace("5.4 *", "5.3 *")),
    )


def error(drawn: Picture, expected: Picture) -> tuple[float, float]:
    """The RMS error and its 99.9th percentile, in 255ths."""
    difference = np.abs(drawn[..., :3] - expected[..., :3]) * 255
    return float(np.sqrt((difference**2).mean())), float(np.percentile(difference, 99.9))


def matches(
    name: str, options: str, body: str, textures: list[Texture], scene: str = "", is_match: bool = True
) -> Iterator[Verdict]:
    lapblend(f"bake {options} -o expected.png")
    expected = texture("expected.png").rgba / 255
    for runner in RUNNERS:
        drawn = draw(
            runner, lapblend(f"shader --language {runner.language} {scene}"), body, textures, expected.shape[1::-1]
        )
        rms, high = error(to_srgb(drawn) if textures[0].is_srgb else drawn, expected)
        # Soft weights amplify the rounding in the mips that Mesa's OpenGL builds, to a percentile of about 10.
        is_amplified = runner.language == "glsl" and "--mask-levels soft" in options
        is_close = rms < 1.5 and high < 12 if is_amplified else rms < 1 and high < 4
        yield f"{runner.name}: {name}: RMS {rms:.2f}, 99.9% {high:.1f}", is_close == is_match


def one_call() -> Iterator[Verdict]:
    two, textures = (
        "--layer 1.png --layer 2.png --mask mask.png",
        [texture("1.png", True), texture("2.png", True), texture("mask.png")],
    )
    color = "result = lapblend_color(t0, t1, t2, trilinear, uv, 4u);"
    yield from matches("colour", two, color, textures)
    yield from matches("colour is not the wide blend", f"{two} --method linear-wide", color, textures, is_match=False)
    yield from matches("minified", f"{two} --size 96x96", color, textures)
    yield from matches(
        "unequal sizes",
        two.replace("2.png", "small.png"),
        color,
        [textures[0], texture("small.png", True), textures[2]],
    )
    raw = [one._replace(is_srgb=False) for one in textures]
    yield from matches(
        "data", f"{two} --color-space raw --levels 6", "result = lapblend_data(t0, t1, t2, trilinear, uv, 6u);", raw
    )
    at = "lapblend_coord(uv, 0.0)"
    listing = f"result = lapblend_resolve(lapblend_listing(t0, {at}, t1, {at}, t2, {at}, trilinear, 0.0, lapblend_settings(5u, true, 1.0, true)), 1.0, true);"
    yield from matches("listing", f"{two} --levels 5 --skip-levels --mask-bias 1", listing, textures)


def two_band() -> Iterator[Verdict]:
    field = "--layer 1.png --layer 2.png --mask field.png --mask-levels dynamic --threshold 0.4 --ramp 0.02"
    textures = [texture("1.png", True), texture("2.png", True), texture("field.png")]
    call = "result = lapblend_two_band(t0, t1, t2, trilinear, uv, 0.4, 0.02, 4.0, true);"
    yield from matches("two-band", f"{field} --method two-band", call, textures)
    yield from matches("two-band, minified", f"{field} --method two-band --size 96x96", call, textures)
    yield from matches("two-band is not the narrow blend", f"{field} --method linear-narrow", call, textures, "", False)
    yield from matches(
        "two-band hex tiling",
        "--layer 1.png --tiling hex --hex-size 70 --hex-seed 3 --levels 5 --method two-band",
        "result = lapblend_two_band_hex(t0, trilinear, uv, 70.0, lapblend_hex_mix_bits(4u), 1.0, 5.0, true);",
        textures[:1],
    )
    printed = next(block for block in MANUAL.read_text().split("```") if "vec3 two_band(" in block).removeprefix("glsl")
    for runner, side in itertools.product([one for one in RUNNERS if one.language == "glsl"], (SIDE, 96)):
        lapblend(f"bake {field} --method two-band --size {side}x{side} -o expected.png")
        body = "result = vec4(two_band(t0, t1, t2, uv, 0.4, 0.02, 4.0), 1.0);"
        drawn = runner.run(f"precision highp float;{printed}", body, textures, (side, side))
        rms, high = error(to_srgb(drawn), texture("expected.png").rgba / 255)
        yield f"{runner.name}: the manual's two-band at {side}: RMS {rms:.2f}, 99.9% {high:.1f}", rms < 1 and high < 4


def scenes() -> Iterator[Verdict]:
    for count, mask, options in [
        (2, "mask.png", "--layer-scale 1,0.5 --layer-rotation 0,30 --layer-offset-x 0.25,0 --skip-levels"),
        (1, "", "--tiling hex --hex-size 70 --hex-seed 3 --repeats 2 --mask-scale 2"),
        (2, "field.png", "--mask-levels dynamic --threshold 0.4 --ramp 0.04"),
        (3, "splat.png", "--mask-levels soft --layer-map 1:height=height.png"),
        (4, "splat4.png", "--mask-levels soft --tiling hex --hex-size 90 --mask-channel rgba"),
        (2, "mask.png", "--anisotropy 8 --size 128x128"),
        (3, "splat.png", "--mask-levels soft --layer-tiling hex,auto,auto --layer-relief 0.2,auto,0.4 --hex-size 90"),
    ]:
        files = [f"{number}.png" for number in range(1, count + 1)]
        scene = f"--layer {' --layer '.join(files)} {f'--mask {mask}' if mask else ''} {options}"
        textures = [texture(file, True) for file in files]
        if "soft" in options:
            textures += [texture("height.png") if "height" in options else textures[0], *textures[1:]]
        textures += [texture(mask)] if mask else []
        arguments = ", ".join(f"t{at}" for at in range(len(textures)))
        yield from matches(
            options, scene, f"result = lapblend_scene({arguments}, trilinear, uv, true);", textures, scene
        )
    # Level ground has only the projection from above.
    two, textures = (
        "--layer 1.png --layer 2.png --mask mask.png",
        [texture("1.png", True), texture("2.png", True), texture("mask.png")],
    )
    level = "result = lapblend_scene(t0, t1, t2, trilinear, uv, vec3f(uv.x, 0.0, uv.y), vec3f(0.0, 1.0, 0.0), true);"
    yield from matches("triplanar", two, level, textures, f"{two} --shape terrain --repeats 1")


def side_projection() -> Iterator[Verdict]:
    """A wall that fills the view has only the projection along z."""
    Path("wall.obj").write_text("v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")
    scene = "--layer 1.png --tiling hex --hex-size 70 --shape wall.obj --method laplacian"
    camera = "--camera-tilt 90 --camera-yaw 0 --camera-span 1 --camera-height 0"
    lapblend(f"render {scene} {camera} --size {SIDE}x{SIDE} --no-labels -o expected.png")
    body = "result = lapblend_scene(t0, trilinear, uv, vec3f(uv.x - 0.5, 0.5 - uv.y, 0.0), vec3f(0.0, 0.0, 1.0), true);"
    for runner in RUNNERS:
        library = lapblend(f"shader --language {runner.language} {scene}")
        drawn = to_srgb(draw(runner, library, body, [texture("1.png", True)], (SIDE, SIDE)))
        rms, high = error(drawn[2:-2, 2:-2], texture("expected.png").rgba[2:-2, 2:-2] / 255)
        yield f"{runner.name}: a side projection: RMS {rms:.2f}, 99.9% {high:.1f}", rms < 1 and high < 4


def wgsl_material() -> Iterator[Verdict]:
    """Godot and three.js draw the texts that are derived from the HLSL. This draws the one that is not."""
    layers = "--layer cobbles --layer leaves --layer-tiling repeat,hex --layer-rotation 30,0 --mask noise"
    for method in ("--method laplacian", "--method two-band --mask-levels soft"):
        lapblend(f"material {layers} {method} --language wgsl -o material")
        description = json.loads(Path("material/material.json").read_text())
        values = [
            f"vec2f({value[0]}, {value[1]})" if isinstance(value, list) else str(value + 0)
            for value in description["uniforms"].values()
        ]
        names = list(description["textures"])
        library = re.sub(r"(?m)^@group.*$", "", Path("material/material.wgsl").read_text())
        library = re.sub(r"\b(layer_sampler|mask_texture_sampler)\b", "trilinear", library)
        library = re.sub(
            r"\b(layer_\d_(color|normal|orm)|mask_texture)\b",
            lambda name, names=names: f"t{names.index(name[0]) if name[0] in names else 0}",  # type: ignore[misc]
            library,
        )
        library += f"const lapblend = LapblendUniforms({', '.join(values)});"
        textures = [texture(f"material/{one['file']}", one["srgb"]) for one in description["textures"].values()]
        call = "let m = lapblend_material(uv, vec3f(uv.x, 0.0, uv.y), vec3f(0.0, 1.0, 0.0), vec4f(1.0));"
        for name, value in [
            ("color", "m.color.rgb"),
            ("normal", "vec3f(m.normal.x, -m.normal.z, m.normal.y) * 0.5 + 0.5"),
            ("roughness", "vec3f(m.roughness)"),
        ]:
            lapblend(f"bake {layers} {method} --map {name} -o expected.png")
            expected = texture("expected.png").rgba / 255
            drawn = RUNNERS[0].run(library, f"{call} result = vec4f({value}, 1.0);", textures, expected.shape[1::-1])
            rms, high = error(to_srgb(drawn) if name == "color" else drawn, expected)
            # Soft weights amplify the rounding of the exported heights and mask, which have 8 bits.
            is_close = rms < 1 and high < (12 if "soft" in method else 4)
            yield f"the WGSL material, {method}, {name}: RMS {rms:.2f}, 99.9% {high:.1f}", is_close


def eight_bit_masks() -> Iterator[Verdict]:
    """What the sparse walk loses by stopping at mips that are rounded to the nearest 255th. docs/shader.md has this table."""
    library, at = lapblend("shader --language wgsl"), "lapblend_coord(uv, 0.0)"

    def specks(side: int) -> Texture:
        is_inside = (np.arange(SIDE) - 20) % 128 < side
        return Texture(np.dstack([255 * np.outer(is_inside, is_inside).astype(np.uint8)] * 4))

    # Each mask, with the first level count at which it loses a feature.
    masks = [
        ("Shapes", texture("mask.png"), 9),
        ("Specks of 4 texels a side", specks(4), 7),
        ("Specks of 2", specks(2), 6),
        ("Lone texels", specks(1), 5),
    ]
    for (name, mask, first_loss), levels in itertools.product(masks, (4, 5, 6, 7)):
        arguments = f"t0, {at}, t1, {at}, t2, {at}, trilinear, 0.0, lapblend_settings({levels}u, false, 0.0, true)"
        textures = [texture("1.png", True), texture("2.png", True), mask]
        sparse, listing = (
            to_srgb(
                draw(
                    RUNNERS[0],
                    library,
                    f"result = lapblend_resolve(lapblend_{form}({arguments}), 1.0, true);",
                    textures,
                    (SIDE, SIDE),
                )
            )
            for form in ("sparse", "listing")
        )
        peak = np.abs(sparse - listing).max() * 255
        yield f"{name}, {levels} levels: peak error {peak:.0f}", (peak > 2) == (levels >= first_loss)


def make_inputs() -> None:
    for number, layer in enumerate(LAYERS, 1):
        lapblend(f"bake --layer {layer} --size {SIDE}x{SIDE} --no-scene -o {number}.png")
    lapblend(f"bake --layer leaves --size {SIDE // 2}x{SIDE // 2} -o small.png")
    lapblend(f"bake --layer cobbles --map height --size {SIDE}x{SIDE} -o height.png")
    lapblend("bake --layer 1.png --layer 2.png --mask noise --map mask -o mask.png")
    y, x = np.mgrid[:SIDE, :SIDE] * 2 * np.pi / SIDE
    waves = np.dstack(
        [np.clip(0.5 + 0.7 * np.sin(x + 1.6 * lane) * np.cos(y + lane), 0.02 * (lane == 0), 1) for lane in range(4)]
    )
    for file, values in [
        ("field.png", waves[..., 0]),
        ("splat.png", waves[..., :3] / waves[..., :3].sum(2, keepdims=True)),
        ("splat4.png", waves / waves.sum(2, keepdims=True)),
    ]:
        Image.fromarray(np.round(values * 255).astype(np.uint8)).save(file)


def main() -> None:
    failed = total = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        make_inputs()
        checks = [functions_agree, one_call, two_band, scenes, side_projection, wgsl_material, eight_bit_masks]
        for name, held in itertools.chain.from_iterable(check() for check in checks):
            print("ok  " if held else "FAIL", name, flush=True)
            failed, total = failed + (not held), total + 1
    print(f"{total - failed} passed, {failed} failed")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
