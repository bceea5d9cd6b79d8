//! What the tests share: a renderer, seeded images on disk, and picture comparisons.

use crate::render::{DrawRequest, Gpu, Precision, Purpose, Renderer};
use crate::scene::paths::Identity;
use crate::scene::{Scene, Size, file};
use crate::shape::Viewport;
use crate::texture::noise::{hash, unit};
use glam::Vec4;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

/// Without an adapter this panics, so that a GPU test fails rather than skips.
pub fn gpu() -> Gpu {
    static GPU: LazyLock<Gpu> = LazyLock::new(|| Gpu::headless(None).unwrap());
    GPU.clone()
}

pub fn renderer() -> &'static Renderer {
    static RENDERER: LazyLock<Renderer> = LazyLock::new(own_renderer);
    &RENDERER
}

/// A renderer whose caches no other test touches.
pub fn own_renderer() -> Renderer {
    Renderer::new(gpu(), Arc::default()).unwrap()
}

pub fn no_progress(_: f64) -> anyhow::Result<()> {
    Ok(())
}

/// White noise from 0 to 1.
pub fn random(seed: u32, x: u32, y: u32) -> f32 {
    unit(hash(x ^ hash(y ^ hash(seed))))
}

/// A folder of images, and scenes that name them.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// With `a.png` to `d.png`, colour noise of the given size, and `mask.png`, a sharp disc.
    pub fn with_layers(width: u32, height: u32) -> Self {
        let folder = Self::new();
        for (seed, name) in (0..).zip(["a.png", "b.png", "c.png", "d.png"]) {
            folder.noise(name, (width, height), seed);
        }
        folder.grey("mask.png", (width, height), |x, y| {
            f32::from((x as f32 / width as f32 - 0.45).hypot(y as f32 / height as f32 - 0.55) < 0.3)
        });
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        crate::scene::paths::real(self.0.path()).unwrap().join(name)
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<String> =
            self.0.path().read_dir().unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub fn png(&self, name: &str, image: impl Into<image::DynamicImage>) -> PathBuf {
        let mut bytes = std::io::Cursor::new(Vec::new());
        image.into().write_to(&mut bytes, image::ImageFormat::Png).unwrap();
        self.write(name, bytes.into_inner())
    }

    pub fn color<const N: usize>(
        &self,
        name: &str,
        (width, height): (u32, u32),
        texel: impl Fn(u32, u32) -> [f32; N],
    ) -> PathBuf {
        let codes = (0..width * height)
            .flat_map(|at| texel(at % width, at / width))
            .map(|value| (value * 255.0).round() as u8)
            .collect();
        match N {
            1 => self.png(name, image::GrayImage::from_raw(width, height, codes).unwrap()),
            3 => self.png(name, image::RgbImage::from_raw(width, height, codes).unwrap()),
            _ => self.png(name, image::RgbaImage::from_raw(width, height, codes).unwrap()),
        }
    }

    pub fn grey(&self, name: &str, size: (u32, u32), texel: impl Fn(u32, u32) -> f32) -> PathBuf {
        self.color(name, size, |x, y| [texel(x, y)])
    }

    /// Colour noise with content in every band.
    pub fn noise(&self, name: &str, size: (u32, u32), seed: u32) -> PathBuf {
        self.color(name, size, |x, y| {
            [0, 1, 2].map(|channel| {
                0.15 + [0, 2, 4]
                    .map(|shift| 0.23 * random(seed * 99 + channel * 9 + shift, x >> shift, y >> shift))
                    .iter()
                    .sum::<f32>()
            })
        })
    }

    /// Like [`Self::noise`], in 16 bits.
    pub fn deep_noise(&self, name: &str, (width, height): (u32, u32), seed: u32) -> PathBuf {
        let code = |x: u32, y: u32, channel: u32| {
            let octaves = [0, 2, 4].map(|shift| random(seed * 99 + channel * 9 + shift, x >> shift, y >> shift));
            (9000.0 + 15000.0 * octaves.iter().sum::<f32>()) as u16
        };
        let texel = |x: u32, y: u32| image::Rgb([0, 1, 2].map(|channel| code(x, y, channel)));
        self.png(name, image::ImageBuffer::from_fn(width, height, texel))
    }

    /// A glTF file, with a `.bin` beside it, of a square that faces +z and is placed by each of these nodes.
    pub fn gltf_squares(&self, name: &str, nodes: &[&str]) -> PathBuf {
        let corners = [
            [-1.0_f32, 1.0, 1.0, 0.0, 0.0],
            [-1.0, -1.0, 1.0, 0.0, 1.0],
            [1.0, 1.0, 1.0, 1.0, 0.0],
            [1.0, -1.0, 1.0, 1.0, 1.0],
        ];
        self.write(&format!("{name} data.bin"), [bytemuck::cast_slice(&corners), &[0_u8, 1, 2, 2, 1, 3][..]].concat());
        let listed: Vec<String> = nodes.iter().map(|node| format!(r#"{{"mesh": 0, {node}}}"#)).collect();
        let text = format!(
            r#"{{"asset": {{"version": "2.0"}}, "scenes": [{{"nodes": {:?}}}], "nodes": [{}],
            "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "TEXCOORD_0": 1}}, "indices": 2, "material": 7}}]}}],
            "images": [{{"uri": "missing.png"}}], "buffers": [{{"uri": "{name}%20data.bin", "byteLength": 86}}],
            "bufferViews": [{{"buffer": 0, "byteLength": 80, "byteStride": 20}}, {{"buffer": 0, "byteOffset": 80, "byteLength": 6}}],
            "accessors": [{{"bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3"}},
                {{"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 4, "type": "VEC2"}},
                {{"bufferView": 1, "componentType": 5121, "count": 6, "type": "SCALAR"}}]}}"#,
            (0..nodes.len()).collect::<Vec<usize>>(),
            listed.join(", ")
        );
        self.write(&format!("{name}.gltf"), text)
    }

    /// Asserts that the shader's picture of [`Self::scene`] is close to `wanted`.
    #[track_caller]
    pub fn assert_draws(&self, text: &str, wanted: &[Vec4]) {
        assert_close(&shaded(&self.scene(text)), wanted, text);
    }

    /// A scene from TOML with `;` for line ends. Its layers are `a.png` and `b.png` under
    /// `mask.png` unless it says otherwise.
    pub fn scene(&self, text: &str) -> Scene {
        let mut lines: Vec<&str> = text.split(';').map(str::trim).collect();
        for default in ["layer = ['a.png', 'b.png']", "mask = 'mask.png'"] {
            if !lines.iter().any(|line| line.split('=').next() == default.split('=').next()) {
                lines.insert(0, default);
            }
        }
        let mut scene = file::parse(lines.join("\n").as_bytes()).unwrap();
        scene.resolve_paths(&self.path(""), &Identity::default());
        scene
    }
}

/// A scene's main pane with how it is seen: baked, or if it has a shape or a `camera-span` of its
/// own, through its camera.
pub fn view_of(scene: &Scene) -> (DrawRequest, Viewport, Size) {
    let has_camera =
        scene.camera.span != Scene::default().camera.span || scene.look.shape != Scene::default().look.shape;
    let draw = if has_camera {
        DrawRequest::of_pane(scene, scene.focus())
    } else {
        DrawRequest::flat(scene.main_look(), &scene.strokes, Purpose::Bake)
    };
    let space = renderer().plan(&draw).unwrap().space;
    let size = scene.output.size.unwrap_or(space.tile);
    let viewport = if has_camera {
        Viewport::of_camera(draw.shape.camera_in_pane(scene.camera, size), size)
    } else {
        Viewport::of_rectangle(space.corner(), space.baked(&draw.look), size)
    };
    (draw, viewport, size)
}

pub fn drawn(draw: DrawRequest, viewport: &Viewport, size: Size) -> Vec<Vec4> {
    renderer().bind(&draw.into(), Precision::Floats).unwrap().read_floats(viewport, size.into()).unwrap()
}

/// What the real shader makes of [`view_of`].
pub fn shaded(scene: &Scene) -> Vec<Vec4> {
    let (draw, viewport, size) = view_of(scene);
    drawn(draw, &viewport, size)
}

/// The RMS and the peak difference, in 8-bit steps. Thin seams barely move a mean, so tests bound both.
pub fn difference(a: &[Vec4], b: &[Vec4]) -> (f32, f32) {
    assert_eq!(a.len(), b.len());
    assert!(!a.is_empty() && a.iter().chain(b).all(|pixel| pixel.is_finite()));
    let errors = || a.iter().zip(b).map(|(a, b)| (*a - *b).abs().max_element() * 255.0);
    ((errors().map(|error| error * error).sum::<f32>() / a.len() as f32).sqrt(), errors().fold(0.0, f32::max))
}

pub fn is_close(a: &[Vec4], b: &[Vec4]) -> bool {
    let (rms, peak) = difference(a, b);
    rms < 1.0 && peak < 4.0
}

#[track_caller]
pub fn assert_close(a: &[Vec4], b: &[Vec4], what: &str) {
    assert!(is_close(a, b), "{what}: (RMS, peak) = {:?} in 255", difference(a, b));
}

pub fn variance(values: impl Iterator<Item = f32> + Clone) -> f32 {
    let count = values.clone().count() as f64;
    let mean = values.clone().map(f64::from).sum::<f64>() / count;
    (values.map(|value| (f64::from(value) - mean).powi(2)).sum::<f64>() / count) as f32
}

/// An error with all its causes.
#[track_caller]
pub fn error_text<T>(outcome: anyhow::Result<T>) -> String {
    crate::causes::explain(&outcome.err().expect("this should have failed"))
}

/// Property tests run the same cases every time, unless `LAPBLEND_FUZZ` gives a number of fresh ones.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    let (cases, rng_seed) = std::env::var("LAPBLEND_FUZZ")
        .map_or((cases, RngSeed::Fixed(1)), |count| (count.parse().unwrap(), RngSeed::Random));
    Config { cases, rng_seed, failure_persistence: None, ..Config::default() }
}

pub fn with_info(module: naga::Module) -> (naga::Module, naga::valid::ModuleInfo) {
    let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
        .validate(&module);
    (module, info.unwrap())
}

pub fn validated(source: &str) -> (naga::Module, naga::valid::ModuleInfo) {
    with_info(naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source))))
}
