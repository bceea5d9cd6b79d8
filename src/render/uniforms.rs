//! The GPU's copy of a draw's settings, converted in this one place. `bindings.wgsl` says what
//! each field means.

use super::palette::{LOD_SCALE, grey_lane, listing_taps};
use super::plan::Plan;
use super::projection::Projection;
use super::shot::Ground;
use crate::scene::look::{MAX_LAYERS, Method, Tiling, View, Wrap};
use crate::scene::value::Size;
use crate::texture::library::Slot;
use crate::texture::material::Map;
use crate::texture::noise::hash;
use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DMat2, DMat3, DVec2, Vec4};

/// Declares a struct for the GPU, with its fields' offsets for the test against the shader.
macro_rules! gpu_struct {
    ($type:ident { $($field:ident: $kind:ty,)* }) => {
        #[repr(C)]
        #[derive(Clone, Copy, Pod, Zeroable)]
        pub struct $type { $($field: $kind,)* }

        #[cfg(test)]
        impl $type {
            pub const OFFSETS: &[(&str, usize)] = &[$((stringify!($field), std::mem::offset_of!($type, $field)),)*];
        }
    };
}

gpu_struct!(Layer {
    to_uv: [f32; 4],
    origin: [f32; 2],
    turn: [f32; 2],
    level_shifts: [f32; 3],
    green: f32,
    spread: [f32; 2],
    has_height: f32,
    unused: f32,
    mean: [[f32; 4]; 3],
});

gpu_struct!(Uniforms {
    to_position: [[f32; 4]; 3],
    bounds: [f32; 4],
    to_lattice: [f32; 4],
    from_lattice: [f32; 4],
    lattice_cell: [i32; 2],
    lattice_within: [f32; 2],
    lattice_period: [i32; 2],
    first_pixel: [f32; 2],
    eye: [f32; 3],
    footprint: f32,
    to_light: [f32; 3],
    least_lod: f32,
    rivals: [f32; 4],
    pick: [f32; 4],
    mask_bias: f32,
    threshold: f32,
    ramp: f32,
    linear_step: u32,
    hex_spacing: f32,
    hex_rotation: f32,
    hex_seed: u32,
    barycentric: f32,
    anisotropy: f32,
    hard_texels: f32,
    most: [f32; 2],
    heat_scale: f32,
    unused_0: f32,
    unused_1: [f32; 2],
    mask: Layer,
    layers: [Layer; MAX_LAYERS],
});

/// What is known only once a draw's files are decoded.
#[derive(Clone, Copy, Default)]
pub struct Measured {
    pub ramp: f32,
    pub means: [[Vec4; 3]; MAX_LAYERS],
}

/// The lattice's axes in texels, and for a seamless bake the columns and rows after which it repeats.
fn lattice(plan: &Plan) -> (DMat2, [i32; 2]) {
    let look = &plan.draw.look;
    let mut spacing = DVec2::new(1.0, 0.75_f64.sqrt()) * look.hex_size;
    let mut period = DVec2::ZERO;
    if look.hex_seamless && plan.draw.ground == Ground::Bake {
        let extent = plan.sheet.baked(look) * plan.sheet.texels;
        let pairs = (extent.y / spacing.y / 2.0).round().clamp(1.0, 4096.0);
        period = DVec2::new((extent.x / spacing.x).round().clamp(1.0, 8192.0), 2.0 * pairs);
        spacing = extent / period;
    }
    (DMat2::from_cols(DVec2::X * spacing.x, DVec2::new(spacing.x / 2.0, spacing.y)), period.as_ivec2().into())
}

/// The step whose weights a blend with one set of them uses.
fn linear_step(plan: &Plan) -> u32 {
    let look = &plan.draw.look;
    match look.method {
        _ if plan.variant.output == super::variant::Output::Seams => look.levels,
        Method::Laplacian => look.view_level,
        Method::LinearNarrow => 0,
        _ => look.levels,
    }
}

fn narrow<const N: usize>(values: impl Into<[f64; N]>) -> [f32; N] {
    values.into().map(|value| value as f32)
}

/// Positions in the shader: texels from a whole texel near the picture.
struct Frame {
    texels: f64,
    /// The origin as a plane point.
    origin: DVec2,
    wrap: Wrap,
}

impl Frame {
    fn position(&self, plane: DVec2) -> DVec2 {
        (plane - self.origin) * self.texels
    }

    fn layer(&self, to_uv: DAffine2, sizes: impl IntoIterator<Item = (usize, Size)>) -> Layer {
        let matrix = to_uv.matrix2 / self.texels;
        let uv = to_uv.transform_point2(self.origin);
        // Two repeats are a whole period of both the repeating and the mirrored texture.
        let origin = if self.wrap == Wrap::Clamp { uv } else { uv - 2.0 * (uv / 2.0).round() };
        let mut layer = Layer { to_uv: narrow(matrix.to_cols_array()), origin: narrow(origin), ..Layer::zeroed() };
        let per_texel = DVec2::new(matrix.row(0).length(), matrix.row(1).length());
        for (slot, size) in sizes {
            layer.level_shifts[slot] = (size.as_dvec2() * per_texel).max_element().log2() as f32;
        }
        layer
    }
}

impl Uniforms {
    pub fn new(plan: &Plan, measured: &Measured, projection: &Projection, first_pixel: [f32; 2]) -> Self {
        let (look, sheet) = (&plan.draw.look, plan.sheet);
        let whole_texels = ((projection.anchor - sheet.corner()) * sheet.texels).round();
        let frame =
            Frame { texels: sheet.texels, origin: sheet.corner() + whole_texels / sheet.texels, wrap: look.wrap };
        let anchor = frame.position(projection.anchor);
        let to_position =
            DMat3::from_translation(anchor) * DMat3::from_scale(DVec2::splat(sheet.texels)) * projection.to_offset;
        let [least, most] = sheet.bounds(look).map(|corner| frame.position(corner));
        let (axes, lattice_period) = lattice(plan);
        let on_lattice = axes.inverse() * whole_texels;
        let (azimuth, elevation) = (look.light_azimuth.to_radians(), look.light_elevation.to_radians());
        let greatest = |slot: Slot| if plan.depth(slot).is_float() { 1e6 } else { 1.0 };
        let wide = !matches!(look.method, Method::Laplacian | Method::LinearNarrow)
            || plan.variant.output == super::variant::Output::Seams;
        Self {
            to_position: to_position.to_cols_array_2d().map(|[x, y, z]| narrow([x, y, z, 0.0])),
            bounds: narrow([least.x, least.y, most.x, most.y]),
            to_lattice: narrow(axes.inverse().to_cols_array()),
            from_lattice: narrow(axes.to_cols_array()),
            lattice_cell: on_lattice.floor().as_ivec2().into(),
            lattice_within: narrow(on_lattice - on_lattice.floor()),
            lattice_period,
            first_pixel,
            eye: narrow(anchor.extend(0.0) + projection.eye * sheet.texels),
            footprint: projection.footprint as f32,
            to_light: narrow([azimuth.sin() * elevation.cos(), -azimuth.cos() * elevation.cos(), elevation.sin()]),
            least_lod: plan.draw.least_lod as f32,
            rivals: narrow([
                look.mikkelsen_falloff,
                look.mikkelsen_exponent,
                -(1.0 - look.mikkelsen_gain).log2(),
                look.height_depth,
            ]),
            pick: std::array::from_fn(|lane| f32::from(grey_lane(look) == Some(lane))),
            mask_bias: look.mask_bias as f32,
            threshold: look.threshold_now() as f32,
            ramp: measured.ramp,
            linear_step: linear_step(plan),
            hex_spacing: axes.x_axis.x as f32,
            hex_rotation: look.hex_rotation as f32,
            hex_seed: hash(look.hex_seed.wrapping_add(1)),
            barycentric: wide.into(),
            anisotropy: look.anisotropy as f32,
            hard_texels: look.hard_texels.into(),
            most: [greatest(Slot::Color), greatest(Slot::Surface)],
            heat_scale: if look.view == View::Lod { LOD_SCALE } else { listing_taps(look) } as f32,
            mask: plan.mask.as_ref().map_or(Layer::zeroed(), |mask| frame.layer(mask.to_uv, [(0, mask.size)])),
            layers: std::array::from_fn(|place| layer_uniforms(plan, place, &frame, measured)),
            ..Self::zeroed()
        }
    }
}

fn layer_uniforms(plan: &Plan, place: usize, frame: &Frame, measured: &Measured) -> Layer {
    let Some(layer) = plan.layers.get(place) else { return Layer::zeroed() };
    let look = &plan.draw.look;
    let placement = look.placement(layer.index);
    let to_uv = plan.sheet.layer_uv(placement);
    let mut uniforms = Layer {
        turn: narrow(DVec2::from_angle(placement.rotation.to_radians())),
        green: if layer.directx { -1.0 } else { 1.0 },
        has_height: layer.material.map(Map::Height).is_some().into(),
        mean: measured.means[place].map(Vec4::into),
        spread: [1.0; 2],
        ..frame.layer(to_uv, layer.textures.iter().map(|texture| (texture.slot as usize, texture.header.size)))
    };
    if look.tiling == Tiling::Hex {
        uniforms.origin = narrow(to_uv.translation);
        if look.wrap == Wrap::Clamp {
            // A texture that does not tile must hold the whole of every cell.
            let cell = look.hex_size / (super::sheet::extent_of(to_uv) * plan.sheet.texels);
            uniforms.spread = narrow((1.0 - 2.0 * cell).max(DVec2::ZERO));
        }
    }
    uniforms
}
