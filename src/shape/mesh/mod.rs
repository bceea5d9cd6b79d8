//! A triangle mesh, centred on the origin and sorted for casting rays.

mod bvh;
mod generate;
mod gltf;
mod obj;

use crate::scene::Size;
use crate::scene::paths::extension;
use crate::texture::decode::regular_file;
use crate::texture::pixels::{Pixels, Samples};
use anyhow::{Result, anyhow, bail, ensure};
use bvh::Node;
use bytemuck::{Pod, Zeroable};
pub use generate::generate;
use glam::{DVec3, Vec2, Vec3, Vec3Swizzles, Vec4};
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

/// Triangles as a file has them: y is up, front faces wind anticlockwise, and v runs down. An attribute is absent if
/// it has fewer entries than there are positions.
#[derive(Default)]
pub struct Parts {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    colors: Vec<Vec4>,
    triangles: Vec<[u32; 3]>,
}

impl Parts {
    pub fn triangle_count(&self) -> usize {
        self.triangles.len()
    }

    /// Adds a part whose indices start from its own first vertex.
    fn add(&mut self, part: Self) -> Result<()> {
        let (first, count) = (self.positions.len(), part.positions.len());
        ensure!(first + count <= MAX_VERTICES, "it is past the limit of {MAX_VERTICES} vertices");
        ensure!(
            self.triangles.len() + part.triangles.len() <= MAX_TRIANGLES,
            "it is past the limit of {MAX_TRIANGLES} triangles"
        );
        if let Some(index) = part.triangles.as_flattened().iter().find(|index| **index as usize >= count) {
            bail!("the index {index} is out of range, as there are {count} vertices");
        }
        ensure!(part.positions.iter().all(|one| one.is_finite()), "a position is NaN or infinite");
        ensure!(part.normals.iter().all(|one| one.is_finite()), "a normal is NaN or infinite");
        ensure!(part.uvs.iter().all(|one| one.is_finite()), "a UV is NaN or infinite");
        ensure!(part.colors.iter().all(|one| one.is_finite()), "a vertex colour is NaN or infinite");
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
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let (mut file, mut bytes) = (regular_file(path)?, Vec::new());
    ensure!(file.metadata()?.len() <= MAX_FILE_BYTES, "it is past the limit of {} GiB", MAX_FILE_BYTES >> 30);
    file.read_to_end(&mut bytes)?;
    ensure!(
        !bytes.starts_with(b"version https://git-lfs"),
        "this is a Git LFS pointer, not the mesh itself; run `git lfs pull`"
    );
    Ok(bytes)
}

pub fn read(path: &Path, notes: &mut Vec<String>) -> Result<Parts> {
    let bytes = read_file(path)?;
    let parse = || if extension(path) == "obj" { obj::read(bytes, notes) } else { gltf::read(path, &bytes, notes) };
    crate::panics::catch(|| Ok(parse())).unwrap_or_else(|_| Err(anyhow!("it is damaged, and its reader gave up")))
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
    /// As `mesh.wgsl` describes them.
    pub words: Vec<[u32; 4]>,
    pub has_uvs: bool,
    /// A texel for each vertex.
    pub colors: Option<Arc<Pixels>>,
}

impl Mesh {
    pub fn new(mut parts: Parts, notes: &mut Vec<String>) -> Result<Self> {
        let used = || parts.triangles.as_flattened().iter().map(|index| parts.positions[*index as usize]);
        let (least, most) = used().fold((DVec3::MAX, DVec3::MIN), |(least, most), one| (least.min(one), most.max(one)));
        let centre = least / 2.0 + most / 2.0;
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
        // Swapping y and z makes z up, and keeps the file's front towards the camera.
        let vertex = |at: usize| {
            let uv = if has_uvs { parts.uvs[at] } else { Vec2::ZERO };
            Vertex {
                position: positions[at].xzy(),
                u: uv.x,
                normal: parts.normals[at].normalize_or_zero().xzy(),
                v: uv.y,
            }
        };
        let vertices: Vec<Vertex> = (0..positions.len()).into_par_iter().map(vertex).collect();
        let (nodes, mut triangles) = bvh::build(&vertices, parts.triangles);
        for triangle in &mut triangles {
            triangle[3] = triangle[..3].iter().any(|index| lacks_normal[*index as usize]).into();
        }
        let (first_triangle, leaves) = (1 + 2 * nodes.len() as u32, nodes.len() as u32 / 2);
        let header = [leaves, first_triangle, first_triangle + triangles.len() as u32, 0];
        let words = [&[header], bytemuck::cast_slice(&nodes), &triangles[..], bytemuck::cast_slice(&vertices)].concat();
        let colors = (!parts.colors.is_empty()).then(|| {
            let size = vertex_image_size(vertices.len());
            parts.colors.resize(vertices.len(), Vec4::W);
            parts.colors.resize(size.area(), parts.colors[0]);
            let samples =
                parts.colors.iter().flat_map(|color| color.to_array().map(|value| (value * 65535.0 + 0.5) as u16));
            Arc::new(Pixels::new(size, 4, Samples::U16(samples.collect())))
        });
        Ok(Self { words, has_uvs, colors })
    }

    fn nodes(&self) -> &[Node] {
        bytemuck::cast_slice(&self.words[1..self.words[0][1] as usize])
    }

    pub fn vertices(&self) -> &[Vertex] {
        bytemuck::cast_slice(&self.words[self.words[0][2] as usize..])
    }

    /// The least and the greatest corner of a box around it.
    pub fn bounds(&self) -> [Vec3; 2] {
        [self.nodes()[1].least, self.nodes()[1].most]
    }

    /// The distance along a ray to the nearest triangle.
    pub fn cast(&self, origin: DVec3, direction: DVec3) -> Option<f64> {
        let corners = |triangle: u32| {
            let [a, b, c, _] = self.words[(self.words[0][1] + triangle) as usize];
            [a, b, c].map(|index| self.vertices()[index as usize].position.as_dvec3())
        };
        bvh::cast(self.nodes(), 1, &corners, (origin, direction))
    }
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
