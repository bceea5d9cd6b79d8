//! A scene's shape as triangles, in metres with y up, and with UVs whose unit square is the mask.

use super::textures::mask_texels;
use super::uniforms::{METRES_PER_REPEAT, UvFrame};
use crate::render::Plan;
use crate::scene::Size;
use crate::shape::plane;
use crate::texture::mask::Mask;
use glam::{DVec2, DVec3, Vec2, Vec3, Vec3Swizzles, Vec4};

/// A larger terrain is resampled to this many points a side, which is two million triangles.
const MAX_GRID_SIDE: u32 = 1025;
/// One quad across all of the plane's repeats would leave its UVs too few bits to interpolate.
const PLANE_GRID_SIDE: u32 = 33;

#[derive(Default)]
pub struct Model {
    pub positions: Vec<Vec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// The layers' weights, or nothing if the mask is a texture.
    pub colors: Vec<Vec4>,
    /// Front faces wind anticlockwise.
    pub triangles: Vec<[u32; 3]>,
}

/// A point of the viewer's world, which has z up, in an exported scene.
pub fn exported_position(plan: &Plan, point: DVec3) -> Vec3 {
    let repeats = if plan.draw.shape.is_solid() { plan.placed.repeats } else { 1.0 };
    (point.xzy() * repeats * METRES_PER_REPEAT).as_vec3()
}

/// The shares of the way across a grid of each of its points, row by row.
fn grid_points(size: Size) -> impl Iterator<Item = DVec2> {
    let point = move |x: u32, y: u32| DVec2::new(x.into(), y.into()) / (size.as_dvec2() - 1.0);
    (0..size.height).flat_map(move |y| (0..size.width).map(move |x| point(x, y)))
}

fn grid_triangles(Size { width, height }: Size) -> Vec<[u32; 3]> {
    let corners = (0..height - 1).flat_map(|y| (0..width - 1).map(move |x| y * width + x));
    corners.flat_map(|at| [[at, at + width, at + 1], [at + 1, at + width, at + width + 1]]).collect()
}

impl Model {
    pub fn new(plan: &Plan, mask: Option<&Mask>) -> Self {
        let placed = &plan.placed;
        let uv_from_point = UvFrame::of(plan).uv_from_point;
        let mut model = Self::default();
        let mut add_vertex = |position: DVec3, normal: Vec3, texture_point: DVec2| {
            model.positions.push(exported_position(plan, position));
            model.normals.push(normal.xzy().normalize_or(Vec3::Y));
            model.uvs.push(uv_from_point.transform_point2(texture_point).as_vec2());
        };
        let triangles = if let Some(mesh) = placed.mesh() {
            for vertex in mesh.vertices() {
                let point = plan.space.corner() + vertex.uv().as_dvec2() * plan.space.extent() * placed.repeats;
                add_vertex(vertex.position.as_dvec3(), vertex.normal, point);
            }
            mesh.triangles().collect()
        } else if let Some(terrain) = placed.terrain() {
            let size = Size::new(terrain.size.width.min(MAX_GRID_SIDE), terrain.size.height.min(MAX_GRID_SIDE));
            for share in grid_points(size) {
                let ground = terrain.ground_at(share.as_vec2()) * placed.height_scale as f32;
                let point = (share - 0.5) * terrain.extent();
                add_vertex(point.extend(ground.x.into()), Vec3::new(-ground.y, -ground.z, 1.0), point * placed.repeats);
            }
            grid_triangles(size)
        } else {
            let size = Size::new(PLANE_GRID_SIDE, PLANE_GRID_SIDE);
            let [min, max] = plane::bounds(plan.space, &plan.draw.look);
            for share in grid_points(size) {
                let point = min + (max - min) * share;
                add_vertex(point.extend(0.0), Vec3::Z, point);
            }
            grid_triangles(size)
        };
        model.triangles = triangles;
        if let (Some(mask), true) = (mask, plan.mappings().mask_on_vertices) {
            model.colors = mask_texels(mask);
            model.colors.truncate(model.positions.len());
        }
        model
    }
}
