//! A bounding volume hierarchy. It is a complete binary tree, so it needs no pointers: node 1 is the root, and node
//! n has the children 2n and 2n + 1.

use super::Vertex;
use bytemuck::{Pod, Zeroable};
use glam::{DVec3, Vec3};
use rayon::prelude::*;

const MOST_IN_LEAF: usize = 4;
/// Boxes are this much larger than their triangles, so that rounding lets no ray slip between two.
const MARGIN: f32 = 2e-6;

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Node {
    pub least: Vec3,
    /// Its first triangle.
    first: u32,
    pub most: Vec3,
    /// The triangle after its last.
    end: u32,
}

/// The nodes, and the triangles in their order with a spare word each.
pub fn build(vertices: &[Vertex], triangles: Vec<[u32; 3]>) -> (Vec<Node>, Vec<[u32; 4]>) {
    let corners = |triangle: &[u32; 3]| triangle.map(|index| vertices[index as usize].position);
    let mut sorted: Vec<(Vec3, [u32; 3])> =
        triangles.into_par_iter().map(|one| (corners(&one).iter().sum(), one)).collect();
    let leaves = sorted.len().div_ceil(MOST_IN_LEAF).next_power_of_two();
    split(&mut sorted, leaves);
    let mut nodes = vec![Node { end: sorted.len() as u32, ..Node::zeroed() }; 2 * leaves];
    for parent in 1..leaves {
        let (whole, middle) = (nodes[parent], nodes[parent].first.midpoint(nodes[parent].end));
        (nodes[2 * parent], nodes[2 * parent + 1]) = (Node { end: middle, ..whole }, Node { first: middle, ..whole });
    }
    nodes[leaves..].par_iter_mut().for_each(|leaf| {
        let (least, most) =
            bounds(sorted[leaf.first as usize..leaf.end as usize].iter().flat_map(|(_, one)| corners(one)));
        (leaf.least, leaf.most) = (least - MARGIN, most + MARGIN);
    });
    for parent in (1..leaves).rev() {
        let (left, right) = (nodes[2 * parent], nodes[2 * parent + 1]);
        (nodes[parent].least, nodes[parent].most) = (left.least.min(right.least), left.most.max(right.most));
    }
    (nodes, sorted.into_iter().map(|(_, [a, b, c])| [a, b, c, 0]).collect())
}

fn bounds(points: impl Iterator<Item = Vec3>) -> (Vec3, Vec3) {
    points.fold((Vec3::MAX, Vec3::MIN), |(least, most), point| (least.min(point), most.max(point)))
}

/// Halves the triangles across the longest side of their centres' box, until there are this many parts.
fn split(triangles: &mut [(Vec3, [u32; 3])], leaves: usize) {
    if leaves > 1 {
        let ((least, most), middle) = (bounds(triangles.iter().map(|(centre, _)| *centre)), triangles.len() / 2);
        let axis = (most - least).max_position();
        triangles.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let (left, right) = triangles.split_at_mut(middle);
        rayon::join(|| split(left, leaves / 2), || split(right, leaves / 2));
    }
}

/// The distance along a ray to the nearest triangle under a node.
pub fn cast(
    nodes: &[Node],
    index: usize,
    corners: &impl Fn(u32) -> [DVec3; 3],
    (origin, direction): (DVec3, DVec3),
) -> Option<f64> {
    let node = nodes[index];
    let [a, b] = [node.least, node.most].map(|corner| (corner.as_dvec3() - origin) / direction);
    if a.min(b).max_element().max(0.0) > a.max(b).min_element() {
        return None;
    }
    if 2 * index < nodes.len() {
        return (0..2)
            .filter_map(|child| cast(nodes, 2 * index + child, corners, (origin, direction)))
            .reduce(f64::min);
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
