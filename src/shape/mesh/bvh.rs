//! A bounding volume hierarchy, for picking and for leaving out the triangles that a view does not show. It is a
//! complete binary tree, so it needs no pointers: node 1 is the root, and node n has the children 2n and 2n + 1.

use super::Vertex;
use glam::{DVec3, Vec3};
use rayon::prelude::*;
use std::ops::Range;

const MAX_IN_LEAF: usize = 4;
/// Drawing this many triangles costs less than another draw call would.
const MAX_UNTESTED: u32 = 256;
/// Boxes are this much larger than their triangles, so that rounding lets no ray slip between two.
const MARGIN: f32 = 2e-6;

#[derive(Clone, Copy, Default)]
pub struct Node {
    pub min: Vec3,
    /// Its first triangle.
    first: u32,
    pub max: Vec3,
    /// The triangle after its last.
    end: u32,
}

/// The nodes, and the triangles in their order.
pub fn build(vertices: &[Vertex], triangles: Vec<[u32; 3]>) -> (Vec<Node>, Vec<[u32; 3]>) {
    let corners = |triangle: &[u32; 3]| triangle.map(|index| vertices[index as usize].position);
    let mut sorted: Vec<(Vec3, [u32; 3])> =
        triangles.into_par_iter().map(|one| (corners(&one).iter().sum(), one)).collect();
    let leaves = sorted.len().div_ceil(MAX_IN_LEAF).next_power_of_two();
    split(&mut sorted, leaves);
    let mut nodes = vec![Node { end: sorted.len() as u32, ..Node::default() }; 2 * leaves];
    for parent in 1..leaves {
        let whole = nodes[parent];
        let middle = whole.first.midpoint(whole.end);
        nodes[2 * parent] = Node { end: middle, ..whole };
        nodes[2 * parent + 1] = Node { first: middle, ..whole };
    }
    nodes[leaves..].par_iter_mut().for_each(|leaf| {
        let (min, max) =
            bounds(sorted[leaf.first as usize..leaf.end as usize].iter().flat_map(|(_, one)| corners(one)));
        leaf.min = min - MARGIN;
        leaf.max = max + MARGIN;
    });
    for parent in (1..leaves).rev() {
        let left = nodes[2 * parent];
        let right = nodes[2 * parent + 1];
        nodes[parent].min = left.min.min(right.min);
        nodes[parent].max = left.max.max(right.max);
    }
    (nodes, sorted.into_iter().map(|(_, triangle)| triangle).collect())
}

fn bounds(points: impl Iterator<Item = Vec3>) -> (Vec3, Vec3) {
    points.fold((Vec3::MAX, Vec3::MIN), |(min, max), point| (min.min(point), max.max(point)))
}

/// Halves the triangles across the longest side of their centres' box, until there are this many parts.
fn split(triangles: &mut [(Vec3, [u32; 3])], leaves: usize) {
    if leaves > 1 {
        let (min, max) = bounds(triangles.iter().map(|(centre, _)| *centre));
        let middle = triangles.len() / 2;
        let axis = (max - min).max_position();
        triangles.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (left, right) = triangles.split_at_mut(middle);
        rayon::join(|| split(left, leaves / 2), || split(right, leaves / 2));
    }
}

/// Adds the runs of triangles under a node that may lie on the inner side of all of four planes through `apex`.
pub fn cull(nodes: &[Node], index: usize, apex: DVec3, normals: &[DVec3; 4], runs: &mut Vec<Range<u32>>) {
    let node = nodes[index];
    let centre = node.min.midpoint(node.max).as_dvec3() - apex;
    let half_size = (node.max - node.min).as_dvec3() / 2.0;
    let reach = |normal: &DVec3| normal.abs().dot(half_size);
    if node.first == node.end || normals.iter().any(|normal| normal.dot(centre) < -reach(normal)) {
        return;
    }
    if node.end - node.first > MAX_UNTESTED && normals.iter().any(|normal| normal.dot(centre) < reach(normal)) {
        cull(nodes, 2 * index, apex, normals, runs);
        cull(nodes, 2 * index + 1, apex, normals, runs);
        return;
    }
    match runs.last_mut() {
        Some(last) if last.end == node.first => last.end = node.end,
        _ => runs.push(node.first..node.end),
    }
}

/// The distance along a ray to the nearest triangle under a node.
pub fn cast(
    nodes: &[Node],
    index: usize,
    corners: &impl Fn(u32) -> [DVec3; 3],
    origin: DVec3,
    direction: DVec3,
) -> Option<f64> {
    let node = nodes[index];
    let [a, b] = [node.min, node.max].map(|corner| (corner.as_dvec3() - origin) / direction);
    if a.min(b).max_element().max(0.0) > a.max(b).min_element() {
        return None;
    }
    if 2 * index < nodes.len() {
        return (0..2).filter_map(|child| cast(nodes, 2 * index + child, corners, origin, direction)).reduce(f64::min);
    }
    let distance = |triangle: u32| -> Option<f64> {
        let [a, b, c] = corners(triangle).map(|corner| corner - origin);
        let volumes = DVec3::new(b.cross(c).dot(direction), c.cross(a).dot(direction), a.cross(b).dot(direction));
        let distance = a.dot(b.cross(c)) / volumes.element_sum();
        (volumes.min_element() * volumes.max_element() >= 0.0 && distance > 0.0 && distance.is_finite())
            .then_some(distance)
    };
    (node.first..node.end).filter_map(distance).reduce(f64::min)
}
