//! The GPU's copy of a draw's settings, converted in this one place. `bindings.wgsl` says what
//! each field means.

use super::local_space::{LocalSpace, narrow};
use super::palette::{LOD_SCALE, grey_channel, listing_taps};
use super::plan::Plan;
use super::request::Purpose;
use super::variant::{ShaderOutput, parameters};
use crate::scene::{MAX_LAYERS, Size, TextureKind, Tiling, View, WeightLevel, Wrap};
use crate::shape::Viewport;
use crate::texture::noise::hash;
use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DMat2, DVec2, Vec4};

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
    level_shifts: [f32; 4],
    spread: [f32; 2],
    green: f32,
    unused: f32,
    statistics: [[f32; 4]; 3],
});

gpu_struct!(Uniforms {
    to_lattice: [f32; 4],
    from_lattice: [f32; 4],
    lattice_cell: [i32; 2],
    lattice_within: [f32; 2],
    lattice_period: [i32; 2],
    first_pixel: [f32; 2],
    to_light: [f32; 3],
    least_lod: f32,
    parameters: [f32; 4],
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
    footprint: f32,
    most: [f32; 2],
    heat_scale: f32,
    levels: u32,
    relief: f32,
    softness: f32,
    world_origin: [f32; 2],
    unused: [f32; 2],
    mask: Layer,
    layers: [Layer; MAX_LAYERS],
});

/// What is known only once a draw's files are decoded.
#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub ramp: f32,
    pub directx: [bool; MAX_LAYERS],
    pub of_textures: [[Vec4; 3]; MAX_LAYERS],
}

/// The lattice's axes in texels, and for a seamless bake the columns and rows after which it repeats.
fn lattice(plan: &Plan) -> (DMat2, [i32; 2]) {
    let look = &plan.draw.look;
    let mut spacing = DVec2::new(1.0, 0.75_f64.sqrt()) * look.hex_size;
    let mut period = DVec2::ZERO;
    if look.hex_seamless && plan.draw.purpose == Purpose::Bake {
        let extent = plan.space.baked(look) * plan.space.texels;
        let pairs = (extent.y / spacing.y / 2.0).round().clamp(1.0, 4096.0);
        period = DVec2::new((extent.x / spacing.x).round().clamp(1.0, 8192.0), 2.0 * pairs);
        spacing = extent / period;
    }
    (DMat2::from_cols(DVec2::X * spacing.x, DVec2::new(spacing.x / 2.0, spacing.y)), period.as_ivec2().into())
}

/// The part of a layer's uniforms that the mask has too. `sizes` are those of its textures, by kind.
fn placement_uniforms(
    local: &LocalSpace,
    wrap: Wrap,
    to_uv: DAffine2,
    sizes: impl IntoIterator<Item = (usize, Size)>,
) -> Layer {
    let (matrix, uv) = (to_uv.matrix2 / local.space.texels, to_uv.transform_point2(local.origin()));
    // Two repeats are a whole period of both the repeating and the mirrored texture.
    let origin = if wrap == Wrap::Clamp { uv } else { uv - 2.0 * (uv / 2.0).round() };
    let mut layer = Layer { to_uv: narrow(matrix.to_cols_array()), origin: narrow(origin), ..Layer::zeroed() };
    let per_texel = DVec2::new(matrix.row(0).length(), matrix.row(1).length());
    for (kind, size) in sizes {
        layer.level_shifts[kind] = (size.as_dvec2() * per_texel).max_element().log2() as f32;
    }
    layer
}

impl Uniforms {
    pub fn new(
        plan: &Plan,
        statistics: &Statistics,
        local: &LocalSpace,
        viewport: &Viewport,
        first_pixel: [f32; 2],
    ) -> Self {
        let look = &plan.draw.look;
        let (axes, lattice_period) = lattice(plan);
        let on_lattice = axes.inverse() * local.whole_texels;
        let (azimuth, elevation) = (look.light_azimuth.to_radians(), look.light_elevation.to_radians());
        let greatest = |kind: TextureKind| if plan.depth(kind).is_float() { 1e6 } else { 1.0 };
        let weights =
            if plan.variant.output == ShaderOutput::Seams { WeightLevel::Widest } else { look.method.traits().weights };
        let mut parameters = parameters(plan.variant.method, look);
        Self {
            to_lattice: narrow(axes.inverse().to_cols_array()),
            from_lattice: narrow(axes.to_cols_array()),
            lattice_cell: on_lattice.floor().as_ivec2().into(),
            lattice_within: narrow(on_lattice - on_lattice.floor()),
            lattice_period,
            first_pixel,
            footprint: viewport.footprint as f32,
            to_light: narrow([azimuth.sin() * elevation.cos(), -azimuth.cos() * elevation.cos(), elevation.sin()]),
            least_lod: plan.draw.least_lod as f32,
            parameters: std::array::from_fn(|_| parameters.next().unwrap_or(0.0) as f32),
            pick: std::array::from_fn(|lane| f32::from(grey_channel(look) == Some(lane))),
            mask_bias: look.mask_bias as f32,
            threshold: look.threshold_now() as f32,
            ramp: statistics.ramp,
            linear_step: match weights {
                WeightLevel::Every => look.view_level,
                WeightLevel::Finest => 0,
                WeightLevel::Widest => look.levels,
            },
            hex_spacing: axes.x_axis.x as f32,
            hex_rotation: look.hex_rotation as f32,
            hex_seed: hash(look.hex_seed.wrapping_add(1)),
            barycentric: (weights == WeightLevel::Widest).into(),
            anisotropy: look.anisotropy as f32,
            most: [greatest(TextureKind::Color), greatest(TextureKind::Surface)],
            heat_scale: match look.view {
                View::Lod => LOD_SCALE,
                View::Overlap => 1,
                _ => listing_taps(look),
            } as f32,
            levels: look.levels,
            relief: look.relief as f32,
            softness: look.softness as f32,
            world_origin: narrow(local.position(DVec2::ZERO)),
            unused: [0.0; 2],
            mask: plan
                .mask
                .as_ref()
                .map_or(Layer::zeroed(), |mask| placement_uniforms(local, mask.wrap, mask.to_uv, [(0, mask.size)])),
            layers: std::array::from_fn(|place| layer_uniforms(plan, place, local, statistics)),
        }
    }
}

fn layer_uniforms(plan: &Plan, place: usize, local: &LocalSpace, statistics: &Statistics) -> Layer {
    let Some(layer) = plan.layers.get(place) else { return Layer::zeroed() };
    let look = &plan.draw.look;
    let placement = &look.layers[layer.index];
    let to_uv = plan.space.layer_uv(look, layer.index);
    let sizes =
        layer.textures.iter().map(|texture| (texture.kind as usize, texture.size())).chain([(3, plan.variance_size())]);
    let mut uniforms = Layer {
        turn: narrow(DVec2::from_angle(placement.rotation.to_radians())),
        green: if statistics.directx[place] { -1.0 } else { 1.0 },
        statistics: statistics.of_textures[place].map(Vec4::into),
        spread: [1.0; 2],
        ..placement_uniforms(local, look.wrap, to_uv, sizes)
    };
    if look.tiling == Tiling::Hex {
        uniforms.origin = narrow(to_uv.translation);
        if look.wrap == Wrap::Clamp {
            // A texture that does not tile must hold the whole of every cell.
            uniforms.spread =
                narrow((1.0 - look.hex_size / plan.space.largest_cell(look, layer.index)).max(DVec2::ZERO));
        }
    }
    uniforms
}
