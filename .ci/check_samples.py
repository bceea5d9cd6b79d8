"""Checks the built program against reference pictures, real materials and real image files.

Usage: check_samples.py LAPBLEND FOLDER, where FOLDER holds reference/, materials/, meshes/, terrains/ and formats/.
"""

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import imagecodecs
import numpy as np
import OpenEXR
import tifffile
from numpy.typing import NDArray
from PIL import Image, ImageCms, ImageOps

Picture = NDArray[np.float64]
# What was checked, and whether it held.
Verdict = tuple[str, bool]

LAPBLEND: Path = Path(sys.argv[1]).resolve()
SAMPLES: Path = Path(sys.argv[2]).resolve()


def rgba(values: NDArray[np.generic]) -> Picture:
    """Grey or colour, with or without alpha, as RGBA from 0 to 1."""
    scale = 256**values.itemsize - 1 if values.dtype.kind == "u" else 1
    picture = np.atleast_3d(values).astype(np.float64) / scale
    if picture.shape[2] % 2 == 1:
        picture = np.dstack([picture, np.ones(picture.shape[:2])])
    return picture[..., [0, 0, 0, 1]] if picture.shape[2] == 2 else picture


def read_exr(path: Path) -> Picture:
    file = OpenEXR.File(str(path), separate_channels=True)
    channels = file.channels()
    names = [name for name in "RGBA" if name in channels] if "R" in channels else list(channels)
    data = np.dstack([channels[name].pixels for name in names])
    (left, top), (right, bottom) = file.header()["displayWindow"]
    x, y = file.header()["dataWindow"][0] - (left, top)
    shown = np.zeros((bottom - top + 1, right - left + 1, data.shape[2]), np.float32)
    shown[y : y + data.shape[0], x : x + data.shape[1]] = data
    return rgba(shown)


def bake(options: list[str], extension: str = "png", backend: str = "vulkan", command: str = "bake") -> Picture:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, f"baked.{extension}")
        environment = {**os.environ, "WGPU_BACKEND": backend}
        words = [str(LAPBLEND), command, *options, "-o", str(output)]
        done = subprocess.run(
            words, cwd=SAMPLES / "reference", env=environment, check=False, capture_output=True, text=True
        )
        if done.returncode:
            raise RuntimeError(done.stderr)
        return read_exr(output) if extension == "exr" else rgba(imagecodecs.png_decode(output.read_bytes()))


def compare(name: str, found: Picture, wanted: Picture, rms_limit: float, peak_limit: float) -> Verdict:
    """The limits are in 8-bit steps."""
    if found.shape != wanted.shape:
        return f"{name}: the shape is {found.shape}, not {wanted.shape}", False
    channels = 3 if (wanted[..., 3] == 1).all() and (found[..., 3] == 1).all() else 4
    errors = np.abs(found - wanted)[..., :channels] * 255
    rms, peak = float(np.sqrt(np.mean(errors**2))), float(errors.max())
    return f"{name}: RMS {rms:.2f}, peak {peak:.1f}", rms < rms_limit and peak < peak_limit


def references() -> Iterator[Verdict]:
    def expected(name: str) -> Picture:
        return rgba(np.asarray(Image.open(SAMPLES / "reference" / name)))

    cases = [line.split("\t") for line in (SAMPLES / "reference/cases.tsv").read_text().splitlines()[1:]]
    for name, options in cases:
        for backend in ("vulkan", "gl"):
            for shader in ("sparse", "listing"):
                found = bake([*options.split(), "--shader", shader], backend=backend)
                yield compare(f"{name}, {shader}, {backend}", found, expected(name), 1, 4)
    name, options = cases[0]
    text, held = compare("a wrong picture is rejected", bake([*options.split(), "--levels", "3"]), expected(name), 1, 4)
    yield text, not held


def materials() -> Iterator[Verdict]:
    leaves = ["--layer", str(SAMPLES / "materials/leaves_forest_ground"), "--tiling", "hex", "--repeats", "2"]
    hard, laplacian = (
        bake([*leaves, "--method", method])[..., :3].std(axis=(0, 1)).mean()
        for method in ("linear-narrow", "laplacian")
    )
    yield f"hex tiling keeps {laplacian / hard:.1%} of hard tiling's standard deviation", laplacian / hard >= 0.96
    for folder in sorted((SAMPLES / "materials").iterdir()):
        lengths = np.linalg.norm(
            bake(["--layer", str(folder), "--layer", "grass", "--map", "normal"])[..., :3] * 2 - 1, axis=2
        )
        yield f"{folder.name}: baked normals have unit length", bool(np.abs(lengths - 1).max() < 0.01)
    opengl, directx = (next((SAMPLES / "materials/Ground037").glob(f"*Normal{kind}.jpg")) for kind in ("GL", "DX"))
    # The two files were compressed apart, so they differ by JPEG's noise.
    yield compare("NormalGL and NormalDX agree", bake(["--layer", str(opengl)]), bake(["--layer", str(directx)]), 3, 40)


def conventions() -> Iterator[Verdict]:
    """Each real normal map, under a name that does not give its convention, must bake as it does under its own."""
    for path in sorted((SAMPLES / "materials").glob("*/*[Nn]or*.jpg")):
        with tempfile.TemporaryDirectory() as folder:
            unnamed = shutil.copy(path, Path(folder, "normal.jpg"))
            yield compare(
                f"{path.name}: its curl gives its convention",
                bake(["--layer", str(unnamed)]),
                bake(["--layer", str(path)]),
                0.01,
                1,
            )


def overlap(blend: Picture, first: Picture, second: Picture) -> Picture:
    """How evenly both sources' detail shows in each 3x3 window of a blend, from 0 to 1."""
    o, a, b = (
        np.dstack([np.roll(one, -1, axis)[..., :3] - one[..., :3] for axis in (0, 1)]) for one in (blend, first, second)
    )

    def product(x: Picture, y: Picture) -> Picture:
        each: Picture = (x * y).sum(axis=2)
        shifted = [np.roll(each, (down, across), (0, 1)) for down in (-1, 0, 1) for across in (-1, 0, 1)]
        return np.asarray(np.sum(shifted, axis=0))

    aa, ab, bb, oa, ob = product(a, a), product(a, b), product(b, b), product(o, a), product(o, b)
    shares = np.maximum([oa * bb - ob * ab, ob * aa - oa * ab], 0)
    return np.asarray(2 * shares.min(axis=0) / np.maximum(shares.sum(axis=0), 1e-30))


def soft_ramps() -> Iterator[Verdict]:
    """Pairs of real materials under a ramp 400 texels wide."""
    pairs = [
        ("cobblestone_floor_04", "leaves_forest_ground"),
        ("clean_pebbles", "Ground037"),
        ("Ground079L", "Snow008A"),
        ("Ground037", "cobblestone_floor_04"),
    ]
    for pair in pairs:
        layers = [["--layer", str(SAMPLES / "materials" / name)] for name in pair]
        first, second = map(bake, layers)
        width = first.shape[1]
        ramp = np.clip((np.arange(width) + 0.5 - width / 2) / 400 + 0.5, 0, 1)
        inside = (ramp > 0) & (ramp < 1)
        with tempfile.TemporaryDirectory() as folder:
            Image.fromarray(np.tile(np.round(ramp * 255).astype(np.uint8), (width, 1))).save(f"{folder}/ramp.png")
            scene = [
                *layers[0],
                *layers[1],
                "--mask",
                f"{folder}/ramp.png",
                "--mask-levels",
                "soft",
                "--mask-wrap",
                "clamp",
            ]
            linear, height, ours = (
                overlap(bake([*scene, "--method", method]), first, second)[:, inside].mean()
                for method in ("linear-wide", "height", "laplacian")
            )
            yield (
                f"{' + '.join(pair)}: overlap {ours:.3f}, against linear {linear:.3f} and height {height:.3f}",
                ours <= linear / 4,
            )
            command = [str(LAPBLEND), "measure", *scene, "--method", "laplacian", "--json"]
            mean = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)["panes"][0]["mean_taps"]
            # A test of the crate holds the pixels outside a ramp to two taps.
            taps = 2 + (mean - 2) / inside.mean()
            yield f"{' + '.join(pair)}: {taps:.2f} taps inside the ramp", taps <= 5.5


def shapes() -> Iterator[Verdict]:
    """Every real mesh and height map must draw, and the compressed copies of one mesh must draw alike."""
    meshes = [path for path in sorted((SAMPLES / "meshes").rglob("*")) if path.suffix in (".gltf", ".glb", ".obj")]
    pictures: dict[str, Picture] = {}
    for path in [*meshes, *sorted((SAMPLES / "terrains").glob("*/[Hh]eight*"))]:
        options = [
            "--shape",
            str(path),
            "--layer",
            "grass",
            "--method",
            "laplacian",
            "--size",
            "200x200",
            "--no-labels",
        ]
        picture = pictures[path.parent.name] = bake(options, command="render")
        share = float((picture[..., 1] > picture[..., 2]).mean())
        yield f"{path.relative_to(SAMPLES)} covers {share:.1%} of its picture", 0.001 < share < 0.8
    yield compare(
        "the Draco and the quantised avocado agree", pictures["Avocado-Draco"], pictures["Avocado-Quantized"], 3, 128
    )


def cases() -> Iterator[Verdict]:
    """Awkward height maps and meshes must draw as their plain equivalents do."""
    folder = SAMPLES / "cases"
    lit, marked = "--layer layers/white.png --view lit", "--layer layers/F.png"
    colors = "--layer layers/red.png --layer layers/green.png --layer layers/blue.png --mask"
    dems = ["dem_nodata9999.tif", "dem_nodata_nan.tif", "dem_int16.tif", "N45E007.hgt", "float.raw", "terrain_rgb.png"]
    quads = ["quad_skinned.gltf", "quad_empty_scene.gltf", "quad_no_positions.gltf"]

    def draw(shape: str, options: str) -> Picture:
        words = f"--shape shapes/{shape} {options} --method laplacian --size 200x150 --no-labels".split()
        return bake([str(folder / word) if "/" in word else word for word in words], command="render")

    for names, plain, options in [
        (dems, "dem_ref.tif", lit),
        (quads, "quad.gltf", marked),
        (["hill_zup.obj --up z"], "hill_yup.obj", marked),
        (["uv1.glb", "packed_normal_only.glb"], "hill.glb", marked),
        (["instanced.glb"], "instanced_ref.glb", marked),
        (["tiles_far.gltf"], "tiles.gltf", marked),
        (["color1.glb"], "color0.glb", f"{colors} vertex-colors"),
        (["tiled4.glb"], "hill.glb --repeats 4", f"{colors} layers/splat3.png"),
    ]:
        wanted = draw(plain, options)
        for name in names:
            error = float(np.abs(draw(name, options) - wanted).mean() * 255)
            yield f"{name} is {plain}: mean difference {error:.2f}", error < 0.5


def srgb(light: Picture) -> Picture:
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * np.maximum(light, 0) ** (1 / 2.4) - 0.055)


def second_opinion(path: Path) -> tuple[Picture, bool]:
    """A file as another decoder reads it, and whether it is linear light."""
    kind, data = path.parent.name, path.read_bytes()
    if kind == "exr":
        return read_exr(path), True
    if kind == "hdr":
        return rgba(imagecodecs.rgbe_decode(data)), True
    if "BC6H" in path.name:
        return rgba(np.asarray(Image.open(path))), True
    if "BC1_UNORM_SRGB" in path.name:
        # Pillow reads the same blocks under the number of the plain format.
        data = data[:128] + bytes([71]) + data[129:]
    if kind == "tga" and path.stem.endswith(("left", "right")):
        # Pillow refuses runs that cross the end of a row.
        data = subprocess.run(["convert", str(path), "-auto-orient", "png:-"], check=True, capture_output=True).stdout
    if kind == "tiff" and not any(word in path.name for word in ("palette", "separated", "planar")):
        with tifffile.TiffFile(path) as file:
            values, extra = file.asarray(), file.pages.first.extrasamples
        picture = rgba(values)
        if extra == (tifffile.EXTRASAMPLE.ASSOCALPHA,):
            picture[..., :3] /= np.where(picture[..., 3:] > 0, picture[..., 3:], 1)
        return picture, values.dtype.kind == "f"
    image = ImageOps.exif_transpose(Image.open(io.BytesIO(data)))
    if kind == "png":
        picture, gamma = rgba(imagecodecs.png_decode(data)), image.info.get("gamma", 1 / 2.2)
        if abs(gamma - 1 / 2.2) > 0.006:
            picture[..., :3] = srgb(picture[..., :3] ** (1 / gamma))
        return picture, False
    if "icc_profile" in image.info and image.mode == "RGB":
        profile = io.BytesIO(image.info["icc_profile"])
        ImageCms.profileToProfile(image, profile, ImageCms.createProfile("sRGB"), inPlace=True)
    return rgba(np.asarray(image.convert("RGBA"))), False


def check_format(path: Path) -> Verdict:
    wanted, is_light = second_opinion(path)
    found = bake(["--layer", str(path), "--color-space", "raw"], "exr" if is_light else "png")
    if path.name == "anim.webp":
        # An animation's frames are composited, which leaves no colour under zero alpha.
        wanted *= wanted[..., 3:] > 0
    if is_light:
        wanted = np.clip(np.nan_to_num(wanted, posinf=1), 0, 65504)
        # Light is compared in ratio above 1.
        found = np.minimum(found, 1) if "BC6H" in path.name else found
        found, wanted = (np.log1p(picture) for picture in (found, wanted))
    # Decoders of lossy formats may round and upsample chroma in their own ways.
    # Filtering leaks a little of a light into a neighbour a thousand times darker.
    limits = (1, 12) if is_light else (1, 8) if path.parent.name in ("jpeg", "webp") else (1, 4)
    return compare(f"{path.parent.name}/{path.name}", found, wanted, *limits)


def formats() -> Iterator[Verdict]:
    def attempt(path: Path) -> Verdict:
        try:
            return check_format(path)
        except (RuntimeError, OSError, ValueError) as error:
            return f"{path.name}: {error}", False

    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(attempt, sorted((SAMPLES / "formats").glob("*/*")))


def main() -> int:
    verdicts: list[Verdict] = [
        *references(),
        *materials(),
        *conventions(),
        *soft_ramps(),
        *shapes(),
        *cases(),
        *formats(),
    ]
    for text, held in verdicts:
        print("ok    " if held else "FAILED", text)
    failures = sum(not held for _, held in verdicts)
    print(f"samples: {len(verdicts) - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
