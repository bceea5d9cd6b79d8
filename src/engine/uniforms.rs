//! The values of the material's uniforms for one scene. `shaders/material/material.hlsl` says what each means.

use crate::render::{BoundMask, Plan};
use crate::scene::{ColorSpace, MaskLevels, Method};
use crate::shape::extent_of;
use glam::{DAffine2, DVec2};
use serde_json::{Map, Value, json};

/// The side of one repeat of the layers in an exported scene.
pub const METRES_PER_REPEAT: f64 = 2.0;

/// Where the exported shape's UVs lie. Their unit square is the mask.
pub struct UvFrame {
    pub uv_from_point: DAffine2,
}

impl UvFrame {
    pub fn of(plan: &Plan) -> Self {
        let Some(mask) = &plan.mask else {
            let extent = plan.placed.terrain().map_or(plan.space.extent(), |terrain| terrain.extent());
            let span = extent * if plan.draw.shape.is_solid() { plan.placed.repeats } else { 1.0 };
            let corner = plan.placed.terrain().map_or(plan.space.corner(), |_| -span / 2.0);
            return Self { uv_from_point: DAffine2::from_scale_angle_translation(span, 0.0, corner).inverse() };
        };
        // A flipped mask is exported the right way up.
        Self { uv_from_point: mask.unflipped_uv_from_point(&plan.draw.look) }
    }

    pub fn is_turned(&self) -> bool {
        let across = self.uv_from_point.matrix2.x_axis.normalize();
        across.distance(DVec2::X) > 1e-6
    }
}

/// A float with no more digits than a uniform holds.
fn float(value: f64) -> Value {
    json!((value as f32).to_string().parse::<f64>().unwrap_or(value))
}

fn vector(value: DVec2) -> Value {
    json!([float(value.x), float(value.y)])
}

fn layer_values(plan: &Plan, index: usize) -> [(&'static str, Value); 7] {
    let look = &plan.draw.look;
    let layer = &look.layers[index];
    let uv_from_point = plan.space.layer_uv(look, index);
    let mut offset = DVec2::new(layer.offset_x, layer.offset_y);
    if !look.is_hex(index) {
        // The viewer turns and scales a layer about the middle of a repeat, and the material about its corner.
        offset = -uv_from_point.transform_point2(plan.space.corner());
        offset -= offset.round();
    }
    [
        ("scale", float(extent_of(uv_from_point).x)),
        ("rotation", float(layer.rotation)),
        ("offset_x", float(offset.x)),
        ("offset_y", float(offset.y)),
        ("hex", json!(look.is_hex(index))),
        ("relief", float(look.reliefs()[index])),
        ("softness", float(look.softnesses()[index])),
    ]
}

/// Every uniform but the textures, by name. A layer that is not in use has the values of the last that is.
pub fn values(plan: &Plan, mask: Option<&BoundMask>) -> Map<String, Value> {
    let look = &plan.draw.look;
    let mappings = plan.mappings();
    let frame = UvFrame::of(plan).uv_from_point;
    let mapping_mode = match (mappings.triplanar, mappings.only_where_steep) {
        (false, _) => 0,
        (true, true) => 1,
        (true, false) => 2,
    };
    let mask_mode = match look.mask_levels {
        _ if mappings.mask_on_vertices => 3,
        MaskLevels::Mips => 0,
        MaskLevels::Dynamic => 1,
        MaskLevels::Soft => 2,
    };
    let shared = [
        ("texture_repeats", vector(extent_of(frame))),
        ("texture_offset", vector(frame.inverse().translation - plan.space.corner())),
        ("texture_anisotropy", float(look.anisotropy.into())),
        ("mapping_mode", json!(mapping_mode)),
        ("mapping_size", float(METRES_PER_REPEAT)),
        ("mapping_z_up", json!(false)),
        ("blend_layers", json!(plan.layers.len())),
        ("blend_levels", json!(look.levels)),
        ("blend_two_band", json!(look.method == Method::TwoBand)),
        ("blend_skip_levels", json!(look.skip_levels)),
        ("blend_bias", float(look.mask_bias)),
        ("blend_perceptual", json!(look.color_space != ColorSpace::Linear)),
        ("mask_mode", json!(mask_mode)),
        ("mask_threshold", float(look.threshold_now())),
        ("mask_ramp", float(mask.map_or(0.01, |mask| mask.ramp.into()))),
        ("mask_projected", json!(mappings.mask_is_projected)),
        ("hex_size", float(look.hex_size)),
        ("hex_rotation", float(look.hex_rotation)),
        ("hex_seed", json!(look.hex_seed)),
    ];
    let mut values: Map<String, Value> = shared.into_iter().map(|(name, value)| (name.into(), value)).collect();
    for number in 1..=crate::scene::MAX_LAYERS {
        let of_layer = layer_values(plan, number.min(plan.layers.len()) - 1);
        values.extend(of_layer.map(|(name, value)| (format!("layer_{number}_{name}"), value)));
    }
    values
}
