//! A triangle mesh, centred on the origin and sorted into a hierarchy.

mod bvh;
mod generate;
mod gltf;
mod obj;

use crate::scene::paths::extension;
use crate::scene::{Size, Up};
use crate::texture::decode::regular_file;
use crate::texture::pixels::{Pixels, Samples};
use anyhow::{Result, anyhow, bail, ensure};
use bvh::Node;
use bytemuck::{Pod, Zeroable};
pub use generate::generate;
use glam::{DAffine2, DVec3, Vec2, Vec3, Vec3Swizzles, Vec4};
use rayon::prelude::*;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A mesh is scaled to fit the sphere around a unit square.
pub const RADIUS: f64 = std::f64::consts::FRAC_1_SQRT_2;
const MAX_TRIANGLES: usize = 12_000_000;
const MAX_VERTICES: usize = 20_000_000;
const MAX_FILE_BYTES: u64 = 2 << 30;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Vertex {
    pub position: Vec3,
    u: f32,
    pub normal: Vec3,
    v: f32,
}

impl Vertex {
    pub fn uv(&self) -> Vec2 {
        Vec2::new(self.u, self.v)
    }
}

/// Triangles as a file has them: y is up, front faces wind anticlockwise, and v runs down. An attribute is absent if
/// it has fewer entries than there are positions.
#[derive(Clone, Default)]
pub struct Parts {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    colors: Vec<Vec4>,
    triangles: Vec<[u32; 3]>,
    /// From the UVs to those of the file's material.
    tiling: DAffine2,
}

impl Parts {
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// Adds a part whose indices start from its own first vertex.
    fn add(&mut self, part: Self) -> Result<()> {
        let first = self.positions.len();
        let count = part.positions.len();
        ensure!(first + count <= MAX_VERTICES, "it is past the limit of {MAX_VERTICES} vertices");
        ensure!(
            self.triangles.len() + part.triangles.len() <= MAX_TRIANGLES,
            "it is past the limit of {MAX_TRIANGLES} triangles"
        );
        if let Some(index) = part.triangles.as_flattened().iter().find(|index| **index as usize >= count) {
            bail!("the index {index} is out of range, as there are {count} vertices");
        }
        ensure!(part.positions.iter().all(|one| one.is_finite()), "a position is NaN or infinite");
        self.triangles.extend(part.triangles.iter().map(|triangle| triangle.map(|index| index + first as u32)));
        self.positions.extend(part.positions);
        self.uvs.extend(part.uvs);
        // A part that lacks normals gets them later, and one that lacks colours is black.
        self.normals.extend(part.normals);
        self.normals.resize(first + count, Vec3::ZERO);
        if !part.colors.is_empty() {
            self.colors.resize(first, Vec4::W);
            self.colors.extend(part.colors);
        }
        Ok(())
    }

    /// Replaces the normals, UVs and colours that are NaN or infinite, and says how many there were.
    fn repair(&mut self) -> Vec<String> {
        fn replace<T: Copy>(values: &mut [T], is_finite: fn(T) -> bool, stand_in: T) -> usize {
            let mut replaced = 0;
            for value in values.iter_mut().filter(|value| !is_finite(**value)) {
                *value = stand_in;
                replaced += 1;
            }
            replaced
        }
        let repairs = [
            (replace(&mut self.normals, Vec3::is_finite, Vec3::ZERO), "normals", "are worked out from its faces"),
            (replace(&mut self.uvs, Vec2::is_finite, Vec2::ZERO), "UVs", "are taken as 0"),
            (replace(&mut self.colors, Vec4::is_finite, Vec4::W), "vertex colours", "are taken as black"),
        ];
        let made = repairs.into_iter().filter(|(count, ..)| *count > 0);
        made.map(|(count, what, remedy)| format!("{count} of its {what} are not numbers, and {remedy}")).collect()
    }
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let mut file = regular_file(path)?;
    let mut bytes = Vec::new();
    ensure!(file.metadata()?.len() <= MAX_FILE_BYTES, "it is past the limit of {} GiB", MAX_FILE_BYTES >> 30);
    file.read_to_end(&mut bytes)?;
    ensure!(
        !bytes.starts_with(b"version https://git-lfs"),
        "this is a Git LFS pointer, not the mesh itself; run `git lfs pull`"
    );
    Ok(bytes)
}

pub fn read(path: &Path, up: Up, notes: &mut Vec<String>) -> Result<Parts> {
    let bytes = read_file(path)?;
    let parse = || if extension(path) == "obj" { obj::read(bytes, notes) } else { gltf::read(path, &bytes, notes) };
    let mut parts = crate::panics::catch(|| Ok(parse()))
        .unwrap_or_else(|_| Err(anyhow!("it is damaged, and its reader gave up")))?;
    notes.extend(parts.repair());
    if up == Up::Z {
        parts.positions.iter_mut().for_each(|one| *one = DVec3::new(one.x, one.z, -one.y));
        parts.normals.iter_mut().for_each(|one| *one = Vec3::new(one.x, one.z, -one.y));
    }
    Ok(parts)
}

/// The files besides its own that a mesh is read from.
pub fn other_files(path: &Path) -> Vec<PathBuf> {
    if extension(path) == "gltf" { gltf::buffer_files(path).unwrap_or_default() } else { Vec::new() }
}

/// The size of an image with a texel for each vertex.
pub fn vertex_image_size(vertices: usize) -> Size {
    let width = vertices.isqrt() + 1;
    Size::new(width as u32, vertices.div_ceil(width) as u32)
}

pub struct Mesh {
    /// A header, the triangles and the vertices, laid out as `visibility/triangles.wgsl` describes.
    pub texels: Vec<[u32; 4]>,
    nodes: Vec<Node>,
    pub has_uvs: bool,
    /// The material's texture transform, which the vertices' UVs already include. Masks are mapped without it.
    pub tiling: DAffine2,
    /// The file's UVs all lie in the unit square.
    pub has_unit_uvs: bool,
    /// A texel for each vertex.
    pub colors: Option<Arc<Pixels>>,
}

impl Mesh {
    pub fn new(mut parts: Parts, notes: &mut Vec<String>) -> Result<Self> {
        let used = || parts.triangles.as_flattened().iter().map(|index| parts.positions[*index as usize]);
        let (min, max) = used().fold((DVec3::MAX, DVec3::MIN), |(min, max), one| (min.min(one), max.max(one)));
        let centre = min / 2.0 + max / 2.0;
        let scale = RADIUS / used().map(|one| one.distance_squared(centre)).fold(0.0, f64::max).sqrt();
        let positions: Vec<Vec3> =
            std::mem::take(&mut parts.positions).into_iter().map(|one| ((one - centre) * scale).as_vec3()).collect();
        parts.triangles.retain(|triangle| facet(&positions, triangle).length_squared() > 0.0);
        ensure!(!parts.triangles.is_empty(), "it has no triangles");
        let lacks_normal: Vec<bool> = parts.normals.iter().map(|normal| *normal == Vec3::ZERO).collect();
        if lacks_normal.contains(&true) {
            complete_normals(&mut parts.normals, &positions, &parts.triangles);
        }
        let has_uvs = parts.uvs.len() == positions.len() && parts.uvs.iter().any(|uv| *uv != parts.uvs[0]);
        if !has_uvs && !parts.uvs.is_empty() {
            notes.push("its UVs are left out, as some of its triangles have none".into());
        }
        let has_unit_uvs = has_uvs && parts.uvs.iter().all(|uv| (*uv - 0.5).abs().max_element() < 0.501);
        let tiling = parts.tiling;
        // Swapping y and z makes z up, and keeps the file's front towards the camera.
        let vertex = |at: usize| {
            let uv = if has_uvs { tiling.transform_point2(parts.uvs[at].as_dvec2()).as_vec2() } else { Vec2::ZERO };
            Vertex {
                position: positions[at].xzy(),
                u: uv.x,
                normal: parts.normals[at].normalize_or_zero().xzy(),
                v: uv.y,
            }
        };
        let vertices: Vec<Vertex> = (0..positions.len()).into_par_iter().map(vertex).collect();
        let (nodes, triangles) = bvh::build(&vertices, parts.triangles);
        let mut texels = vec![[1 + triangles.len() as u32, 0, 0, 0]];
        texels.reserve_exact(triangles.len() + 2 * vertices.len());
        texels.extend(triangles.into_iter().map(|triangle| {
            let [a, b, c] = from_shortest_edge(&positions, triangle);
            [a, b, c, triangle.iter().any(|index| lacks_normal[*index as usize]).into()]
        }));
        texels.extend_from_slice(bytemuck::cast_slice(&vertices));
        let colors = (!parts.colors.is_empty()).then(|| {
            let size = vertex_image_size(vertices.len());
            parts.colors.resize(vertices.len(), Vec4::W);
            parts.colors.resize(size.area(), parts.colors[0]);
            let samples =
                parts.colors.iter().flat_map(|color| color.to_array().map(|value| (value * 65535.0 + 0.5) as u16));
            Arc::new(Pixels::new(size, 4, Samples::U16(samples.collect())))
        });
        Ok(Self { texels, nodes, has_uvs, tiling, has_unit_uvs, colors })
    }

    pub fn hierarchy_bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
    }

    pub fn vertices(&self) -> &[Vertex] {
        bytemuck::cast_slice(&self.texels[self.texels[0][0] as usize..])
    }

    /// Each triangle's vertices, in the winding that its file has.
    pub fn triangles(&self) -> impl Iterator<Item = [u32; 3]> {
        self.texels[1..self.texels[0][0] as usize].iter().map(|[a, b, c, _]| [*a, *b, *c])
    }

    /// Runs of triangles that include all those inside a view, whose four sides pass through `eye`.
    pub fn triangles_within(&self, eye: DVec3, inward_normals: [DVec3; 4]) -> Vec<std::ops::Range<u32>> {
        let mut runs = Vec::new();
        bvh::cull(&self.nodes, 1, eye, &inward_normals, &mut runs);
        runs
    }

    /// The min and the max corner of its bounding box.
    pub fn bounds(&self) -> [Vec3; 2] {
        [self.nodes[1].min, self.nodes[1].max]
    }

    /// The distance along a ray to the nearest triangle.
    pub fn cast(&self, origin: DVec3, direction: DVec3) -> Option<f64> {
        let corners = |triangle: u32| {
            let [a, b, c, _] = self.texels[1 + triangle as usize];
            [a, b, c].map(|index| self.vertices()[index as usize].position.as_dvec3())
        };
        bvh::cast(&self.nodes, 1, &corners, origin, direction)
    }
}

/// The same triangle, with its corners rotated so that its first edge is its shortest.
fn from_shortest_edge(positions: &[Vec3], mut triangle: [u32; 3]) -> [u32; 3] {
    let [a, b, c] = triangle.map(|index| positions[index as usize]);
    triangle.rotate_left(Vec3::new(a.distance_squared(b), b.distance_squared(c), c.distance_squared(a)).min_position());
    triangle
}

/// A triangle's normal, twice as long as its area.
fn facet(positions: &[Vec3], triangle: &[u32; 3]) -> Vec3 {
    let [a, b, c] = triangle.map(|index| positions[index as usize]);
    (b - a).cross(c - a)
}

/// Gives each vertex that has no normal the mean of the faces around its position, whatever seams run through that.
fn complete_normals(normals: &mut [Vec3], positions: &[Vec3], triangles: &[[u32; 3]]) {
    let mut sums = vec![Vec3::ZERO; positions.len()];
    for triangle in triangles {
        let normal = facet(positions, triangle);
        triangle.iter().for_each(|index| sums[*index as usize] += normal);
    }
    let mut order: Vec<([u32; 3], u32)> =
        positions.iter().map(|one| (*one + 0.0).to_array().map(f32::to_bits)).zip(0..).collect();
    order.par_sort_unstable();
    for shared in order.chunk_by(|a, b| a.0 == b.0) {
        let sum: Vec3 = shared.iter().map(|(_, index)| sums[*index as usize]).sum();
        for (_, index) in shared {
            if normals[*index as usize] == Vec3::ZERO {
                normals[*index as usize] = sum;
            }
        }
    }
}
