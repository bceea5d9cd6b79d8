"""Runs a fragment shader in each language, on ordinary 8-bit textures, and reads the picture back as floats.

A shader is a library's text and a body that sets `result` from `uv`. Its textures are t0, t1 and so on.
"""

import subprocess
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import moderngl
import numpy as np
import wgpu
from numpy.typing import NDArray

Picture = NDArray[np.float64]
Size = tuple[int, int]
GL_SRGB8_ALPHA8: int = 0x8C43


class Texture(NamedTuple):
    rgba: NDArray[np.uint8]
    is_srgb: bool = False


def to_linear(srgb: Picture) -> Picture:
    return np.where(srgb < 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def to_srgb(linear: Picture) -> Picture:
    return np.where(linear < 0.0031308, linear * 12.92, 1.055 * np.maximum(linear, 0) ** (1 / 2.4) - 0.055)


@cache
def gl() -> moderngl.Context:
    # moderngl's stub gives each keyword the type of all of them together.
    return moderngl.create_standalone_context(require=330, backend="egl")  # type: ignore[arg-type]


def run_glsl(version: str, library: str, body: str, textures: list[Texture], size: Size) -> Picture:
    """The driver builds the mips."""
    vertex = "out vec2 uv; void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0; gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0); }"
    samplers = "".join(f"uniform sampler2D t{unit};" for unit in range(len(textures)))
    fragment = f"{library}\n{samplers} in vec2 uv; out vec4 result; void main() {{ {body} }}"
    program = gl().program(
        vertex_shader=f"#version {version}\n{vertex}", fragment_shader=f"#version {version}\n{fragment}"
    )
    for unit, (rgba, is_srgb) in enumerate(textures):
        texture = gl().texture(
            rgba.shape[1::-1], 4, rgba.tobytes(), internal_format=GL_SRGB8_ALPHA8 if is_srgb else None
        )
        texture.build_mipmaps()
        texture.use(unit)
        if program.get(f"t{unit}", None):
            program[f"t{unit}"] = unit
    target = gl().simple_framebuffer(size, dtype="f4")
    target.use()
    gl().vertex_array(program, []).render(vertices=3)
    return (
        np.frombuffer(target.read(components=4, dtype="f4"), np.float32).reshape(size[1], size[0], 4).astype(np.float64)
    )


@cache
def device() -> wgpu.GPUDevice:
    return wgpu.gpu.request_adapter_sync().request_device_sync()


def upload(texture: Texture) -> wgpu.GPUTextureView:
    """Each mip is the rounded mean of the one before, as a driver's is. The sides are equal powers of two."""
    side, usage = len(texture.rgba), wgpu.TextureUsage.TEXTURE_BINDING | wgpu.TextureUsage.COPY_DST
    kind = "rgba8unorm-srgb" if texture.is_srgb else "rgba8unorm"
    made, texels = (
        device().create_texture(size=(side, side, 1), format=kind, usage=usage, mip_level_count=side.bit_length()),
        texture.rgba,
    )
    for level in range(side.bit_length()):
        if level:
            quads = (texels / 255).reshape(len(texels) // 2, 2, -1, 2, 4)
            mean = quads.mean((1, 3))
            if texture.is_srgb:
                mean[..., :3] = to_srgb(to_linear(quads[..., :3]).mean((1, 3)))
            texels = np.round(mean * 255).astype(np.uint8)
        device().queue.write_texture(
            {"texture": made, "mip_level": level},
            texels.tobytes(),
            {"bytes_per_row": 4 * len(texels)},
            (len(texels), len(texels), 1),
        )
    return made.create_view()


def run_on_adapter(fragment: str | bytes, textures: list[Texture], size: Size) -> Picture:
    vertex = """struct Out { @builtin(position) position: vec4f, @location(0) uv: vec2f }
        @vertex fn main(@builtin(vertex_index) index: u32) -> Out {
            let uv = vec2f(f32(index & 1u), f32(index >> 1u)) * 2.0;
            return Out(vec4f(uv * vec2f(2.0, -2.0) + vec2f(-1.0, 1.0), 0.0, 1.0), uv);
        }"""
    kinds: list[dict[str, dict[str, str]]] = [{kind: {}} for kind in ["sampler"] + ["texture"] * len(textures)]
    layout = device().create_bind_group_layout(
        entries=[{"binding": at, "visibility": wgpu.ShaderStage.FRAGMENT, **kind} for at, kind in enumerate(kinds)]
    )
    sampler = device().create_sampler(
        mag_filter="linear",
        min_filter="linear",
        mipmap_filter="linear",
        address_mode_u="repeat",
        address_mode_v="repeat",
    )
    group = device().create_bind_group(
        layout=layout,
        entries=[{"binding": at, "resource": one} for at, one in enumerate([sampler, *map(upload, textures)])],
    )
    pipeline = device().create_render_pipeline(
        layout=device().create_pipeline_layout(bind_group_layouts=[layout]),
        vertex={"module": device().create_shader_module(code=vertex)},
        fragment={"module": device().create_shader_module(code=fragment), "targets": [{"format": "rgba32float"}]},
    )
    target = device().create_texture(
        size=(*size, 1), format="rgba32float", usage=wgpu.TextureUsage.RENDER_ATTACHMENT | wgpu.TextureUsage.COPY_SRC
    )
    encoder = device().create_command_encoder()
    drawing = encoder.begin_render_pass(
        color_attachments=[{"view": target.create_view(), "load_op": "clear", "store_op": "store"}]
    )
    drawing.set_pipeline(pipeline)
    drawing.set_bind_group(0, group)
    drawing.draw(3)
    drawing.end()
    device().queue.submit([encoder.finish()])
    read = device().queue.read_texture({"texture": target}, {"bytes_per_row": 16 * size[0]}, (*size, 1))
    return np.frombuffer(read, np.float32).reshape(size[1], size[0], 4).astype(np.float64)


def run_wgsl(library: str, body: str, textures: list[Texture], size: Size) -> Picture:
    bindings = "".join(f"@group(0) @binding({at + 1}) var t{at}: texture_2d<f32>;" for at in range(len(textures)))
    main = f"@fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{ var result: vec4f; {body} return result; }}"
    return run_on_adapter(f"{library}\n@group(0) @binding(0) var trilinear: sampler; {bindings} {main}", textures, size)


def run_hlsl(library: str, body: str, textures: list[Texture], size: Size) -> Picture:
    bindings = "".join(f"Texture2D t{at} : register(t{at + 1});" for at in range(len(textures)))
    main = f"float4 main(float2 uv : TEXCOORD0) : SV_Target {{ float4 result = 0; {body} return result; }}"
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.hlsl").write_text(f"{library}\nSamplerState trilinear : register(s0); {bindings} {main}")
        done = subprocess.run(
            ["glslangValidator", "-D", "-V", "-S", "frag", "-e", "main", "in.hlsl", "-o", "out.spv"],
            cwd=folder,
            check=False,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise RuntimeError(done.stdout)
        return run_on_adapter(Path(folder, "out.spv").read_bytes(), textures, size)


class Runner(NamedTuple):
    name: str
    language: str
    run: Callable[[str, str, list[Texture], Size], Picture]


RUNNERS: list[Runner] = [
    Runner("WGSL", "wgsl", run_wgsl),
    Runner("GLSL 330", "glsl", partial(run_glsl, "330 core")),
    Runner("GLSL ES 300", "glsl", partial(run_glsl, "300 es")),
    Runner("HLSL", "hlsl", run_hlsl),
]
