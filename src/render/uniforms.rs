//! The GPU's copy of a draw's settings, converted in this one place. `bindings.wgsl` says what each field means.

use super::local_space::{LocalSpace, narrow};
use super::palette::{LOD_SCALE, grey_channel, listing_taps};
use super::plan::Plan;
use super::request::Purpose;
use super::variant::ShaderOutput;
use crate::scene::{Look, MAX_LAYERS, Size, TextureKind, View, Wrap};
use crate::shape::Viewport;
use crate::texture::noise::hash;
use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DMat2, DVec2, DVec3, Vec4};

/// Declares a struct for the GPU, with its fields' offsets for the test against the shader.
macro_rules! gpu_struct {
    ($type:ident { $($field:ident: $kind:ty),* $(,)? }) => {
        #[repr(C)]
        #[derive(Clone, Copy, Pod, Zeroable)]
        pub struct $type { $($field: $kind,)* }

        #[cfg(test)]
        impl $type {
            pub const OFFSETS: &[(&str, usize)] = &[$((stringify!($field), std::mem::offset_of!($type, $field)),)*];
        }
    };
}
pub(super) use gpu_struct;

gpu_struct!(Placement { uv_from_position: [f32; 4], origin: [f32; 2], level_shift: f32, padding: f32 });

gpu_struct!(Layer {
    placement: Placement,
    rotation: [f32; 2],
    offset_range: [f32; 2],
    normal_level_shift: f32,
    surface_level_shift: f32,
    variance_level_shift: f32,
    normal_y_sign: f32,
    mean_color: [f32; 4],
    mean_normal: [f32; 4],
    mean_surface: [f32; 4],
    relief_mean: f32,
    relief_scale: f32,
    padding: [f32; 2],
});

gpu_struct!(Uniforms {
    lattice_from_position: [f32; 4],
    position_from_lattice: [f32; 4],
    lattice_cell: [i32; 2],
    lattice_within: [f32; 2],
    lattice_period: [i32; 2],
    first_pixel: [f32; 2],
    to_light: [f32; 3],
    min_lod: f32,
    channel_mask: [f32; 4],
    reliefs: [f32; 4],
    softnesses: [f32; 4],
    mask_bias: f32,
    threshold: f32,
    ramp: f32,
    last_step: u32,
    hex_spacing: f32,
    hex_rotation: f32,
    hex_seed: u32,
    anisotropy: f32,
    footprint_scale: f32,
    max_color: f32,
    max_surface: f32,
    heat_scale: f32,
    levels: u32,
    max_relief: f32,
    max_softness: f32,
    texels_per_unit: f32,
    world_origin: [f32; 2],
    uv_scale: [f32; 2],
    uv_origin: [f32; 2],
    exposure: f32,
    solo_class: i32,
    mask: Placement,
    result: Placement,
    layers: [Layer; MAX_LAYERS],
});

/// What is known of a layer only once its files are decoded.
#[derive(Clone, Copy, Default)]
pub struct LayerStatistics {
    pub is_directx: bool,
    /// By [`TextureKind`], if the method asks for them.
    pub means: [Vec4; 3],
    /// The relief's mean and 1 over its standard deviation, if the draw reads it.
    pub relief_mean: f32,
    pub relief_scale: f32,
}

/// What is known of a draw only once its files are decoded.
#[derive(Clone, Copy, Default)]
pub struct Statistics {
    pub ramp: f32,
    pub layers: [LayerStatistics; MAX_LAYERS],
}

pub fn to_light(look: &Look) -> DVec3 {
    let azimuth = look.light_azimuth.to_radians();
    let elevation = look.light_elevation.to_radians();
    DVec3::new(azimuth.sin() * elevation.cos(), -azimuth.cos() * elevation.cos(), elevation.sin())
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

/// log2 of a texture's texel density over the densest layer's.
fn level_shift(local: &LocalSpace, uv_from_point: DAffine2, size: Size) -> f32 {
    let matrix = uv_from_point.matrix2 / local.space.texels;
    (size.as_dvec2() * DVec2::new(matrix.row(0).length(), matrix.row(1).length())).max_element().log2() as f32
}

impl Placement {
    fn new(local: &LocalSpace, wrap: Wrap, uv_from_point: DAffine2, size: Size) -> Self {
        let uv = uv_from_point.transform_point2(local.origin());
        // Two repeats are a whole period of both the repeating and the mirrored texture.
        let origin = if wrap == Wrap::Clamp { uv } else { uv - 2.0 * (uv / 2.0).round() };
        Self {
            uv_from_position: narrow((uv_from_point.matrix2 / local.space.texels).to_cols_array()),
            origin: narrow(origin),
            level_shift: level_shift(local, uv_from_point, size),
            padding: 0.0,
        }
    }
}

impl Uniforms {
    /// `first_pixel` is the viewport's pixel at the target's corner.
    pub fn new(
        plan: &Plan,
        statistics: &Statistics,
        local: &LocalSpace,
        viewport: &Viewport,
        first_pixel: [f32; 2],
    ) -> Self {
        let look = &plan.draw.look;
        let (position_from_lattice, lattice_period) = lattice(plan);
        let on_lattice = position_from_lattice.inverse() * local.whole_texels;
        let max_value = |kind: TextureKind| if plan.depth(kind).is_float() { 1e6 } else { 1.0 };
        let shows_a_step = matches!(plan.variant.output, ShaderOutput::Weights | ShaderOutput::Mask)
            && plan.variant.method.needs.steps;
        let texels_per_unit = plan.placed.repeats * local.space.texels;
        let mask = plan.mask.as_ref().map(|mask| {
            let slide = DAffine2::from_translation(plan.mask_roll(mask).as_dvec2() / mask.size.as_dvec2());
            Placement::new(local, mask.wrap, slide * mask.uv_from_point, mask.size)
        });
        let result = plan.result.as_ref().map(|result| {
            Placement::new(local, result.texture.settings.wrap, result.uv_from_point, result.texture.size())
        });
        Self {
            lattice_from_position: narrow(position_from_lattice.inverse().to_cols_array()),
            position_from_lattice: narrow(position_from_lattice.to_cols_array()),
            lattice_cell: on_lattice.floor().as_ivec2().into(),
            lattice_within: narrow(on_lattice - on_lattice.floor()),
            lattice_period,
            first_pixel,
            to_light: narrow(to_light(look)),
            min_lod: plan.draw.min_lod as f32,
            channel_mask: std::array::from_fn(|channel| f32::from(grey_channel(look) == Some(channel))),
            mask_bias: look.mask_bias as f32,
            threshold: look.threshold_now() as f32,
            ramp: statistics.ramp,
            last_step: if shows_a_step { look.view_level } else { look.levels },
            hex_spacing: position_from_lattice.x_axis.x as f32,
            hex_rotation: look.hex_rotation as f32,
            hex_seed: hash(look.hex_seed.wrapping_add(1)),
            anisotropy: look.anisotropy as f32,
            footprint_scale: viewport.footprint as f32,
            max_color: max_value(TextureKind::Color),
            max_surface: max_value(TextureKind::Surface),
            heat_scale: match look.view {
                View::Lod => LOD_SCALE,
                View::Overlap => 1,
                _ => listing_taps(look),
            } as f32,
            levels: look.levels,
            reliefs: narrow(look.reliefs()),
            softnesses: narrow(look.softnesses()),
            max_relief: look.reliefs().into_iter().fold(0.0, f64::max) as f32,
            max_softness: look.softnesses().into_iter().fold(0.0, f64::max) as f32,
            texels_per_unit: texels_per_unit as f32,
            world_origin: narrow(local.position(DVec2::ZERO)),
            uv_scale: narrow(local.space.extent() * texels_per_unit),
            uv_origin: narrow(local.position(local.space.corner())),
            exposure: look.exposure.exp2() as f32,
            solo_class: plan.draw.solo_class.map_or(-1, |class| class as i32),
            mask: mask.unwrap_or(Placement::zeroed()),
            result: result.unwrap_or(Placement::zeroed()),
            layers: std::array::from_fn(|slot| Layer::new(plan, slot, local, &statistics.layers[slot])),
        }
    }
}

impl Layer {
    fn new(plan: &Plan, slot: usize, local: &LocalSpace, statistics: &LayerStatistics) -> Self {
        let Some(layer) = plan.layers.get(slot) else { return Self::zeroed() };
        let look = &plan.draw.look;
        let uv_from_point = DAffine2::from_translation(layer.slide) * plan.space.layer_uv(look, layer.index);
        let size_of = |kind: TextureKind| {
            layer.textures.iter().find(|texture| texture.kind == kind).map_or(plan.space.tile, |texture| texture.size())
        };
        let mut placement = Placement::new(local, look.wrap, uv_from_point, size_of(TextureKind::Color));
        let mut offset_range = DVec2::ONE;
        if look.is_hex(layer.index) {
            placement.origin = narrow(uv_from_point.translation);
            if look.wrap == Wrap::Clamp {
                // A texture that does not tile must hold the whole of every cell.
                offset_range = (1.0 - look.hex_size / plan.space.largest_cell(look, layer.index)).max(DVec2::ZERO);
            }
        }
        let [mean_color, mean_normal, mean_surface] = statistics.means.map(Vec4::into);
        Self {
            placement,
            rotation: narrow(DVec2::from_angle(look.layers[layer.index].rotation.to_radians())),
            offset_range: narrow(offset_range),
            normal_level_shift: level_shift(local, uv_from_point, size_of(TextureKind::Normal)),
            surface_level_shift: level_shift(local, uv_from_point, size_of(TextureKind::Surface)),
            variance_level_shift: level_shift(local, uv_from_point, plan.variance_size()),
            normal_y_sign: if statistics.is_directx { -1.0 } else { 1.0 },
            mean_color,
            mean_normal,
            mean_surface,
            relief_mean: statistics.relief_mean,
            relief_scale: statistics.relief_scale,
            padding: [0.0; 2],
        }
    }
}
