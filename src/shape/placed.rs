//! A shape in the world: the rays of a camera, and what they hit.

use super::geometry::{Form, Geometry};
use super::mesh::Mesh;
use super::terrain::Terrain;
use super::{Shape, plane};
use crate::scene::Camera;
use glam::{DVec2, DVec3};
use std::sync::Arc;

/// The min height of an orbiting eye over a terrain.
const CLEARANCE: f64 = 0.002;

/// The default is the plane.
#[derive(Clone, Debug, Default)]
pub struct Placed {
    pub geometry: Option<Arc<Geometry>>,
    pub height_scale: f64,
    /// Repeats of the layers in one of the shape's widths.
    pub repeats: f64,
}

impl Placed {
    pub fn shape(&self) -> Shape {
        match self.geometry.as_ref().map(|geometry| &geometry.form) {
            None => Shape::Plane,
            Some(Form::Terrain(_)) => Shape::Terrain,
            Some(Form::Mesh(_)) => Shape::Mesh,
        }
    }

    pub fn terrain(&self) -> Option<&Terrain> {
        self.geometry.as_ref()?.terrain()
    }

    pub fn mesh(&self) -> Option<&Mesh> {
        self.geometry.as_ref()?.mesh()
    }

    /// The height of a terrain at a world point, and 0 beside it or on another shape.
    fn ground(&self, point: DVec2) -> f64 {
        self.terrain().and_then(|terrain| terrain.height_at(point)).unwrap_or(0.0) * self.height_scale
    }

    /// The height that one stands at: on a mesh's top face, or level with its foot beside it.
    fn footing(&self, point: DVec2) -> f64 {
        let Some(mesh) = self.mesh() else { return self.ground(point) };
        mesh.cast(point.extend(1.0), DVec3::NEG_Z).map_or(mesh.bounds()[0].z.into(), |depth| 1.0 - depth)
    }

    /// The point that a camera stands on, or else the one that it looks at, raised as far as keeps its eye above a terrain.
    pub(super) fn target(&self, camera: Camera) -> DVec3 {
        if camera.eye.is_some() {
            return camera.target.extend(self.footing(camera.target));
        }
        let target = camera.target.extend(camera.height.unwrap_or_else(|| self.ground(camera.target)));
        let eye = target + camera.eye_offset();
        let buried = if self.terrain().is_some() { self.ground(eye.truncate()) + CLEARANCE - eye.z } else { 0.0 };
        target + DVec3::Z * buried.max(0.0)
    }

    /// The world position of a camera's eye.
    pub fn eye(&self, camera: Camera) -> DVec3 {
        self.target(camera) + camera.eye_offset()
    }

    /// The world point that is seen at a view point.
    pub fn hit(&self, camera: Camera, view: DVec2) -> Option<DVec3> {
        let Some(geometry) = &self.geometry else { return plane::pick(camera, view).map(|point| point.extend(0.0)) };
        let eye = self.eye(camera);
        let direction_from_view = camera.direction_from_view();
        let direction = (direction_from_view * view.extend(1.0)).normalize();
        let distance = match &geometry.form {
            Form::Terrain(terrain) => terrain.cast(eye, direction, self.height_scale),
            Form::Mesh(mesh) => mesh.cast(eye, direction),
        };
        Some(eye + direction * distance?)
    }

    /// The texture point under a view point. A mesh has none, as its texture is in pieces.
    pub fn pick(&self, camera: Camera, view: DVec2) -> Option<DVec2> {
        match self.shape() {
            Shape::Flat | Shape::Plane => plane::pick(camera, view),
            Shape::Terrain => self.hit(camera, view).map(|point| point.truncate() * self.repeats),
            Shape::Mesh => None,
        }
    }

    /// The view point at which a texture point appears, or `None` if it is behind the camera or on a mesh.
    pub fn project(&self, camera: Camera, point: DVec2) -> Option<DVec2> {
        if self.geometry.is_none() {
            return plane::project(camera, point);
        }
        let eye = self.eye(camera);
        let direction_from_view = camera.direction_from_view();
        let point = point / self.repeats;
        let seen = direction_from_view.inverse() * (point.extend(self.ground(point)) - eye);
        if self.terrain().is_some() && seen.z > 1e-9 { Some(seen.truncate() / seen.z) } else { None }
    }
}
