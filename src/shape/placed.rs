//! A shape in the world: the rays of a camera, what they hit, and the camera moves that keep a point under the cursor.

use super::geometry::{Form, Geometry};
use super::mesh::Mesh;
use super::terrain::Terrain;
use super::{Shape, plane};
use crate::scene::{Camera, FOCAL_LENGTH};
use glam::{DMat3, DVec2, DVec3};
use std::sync::Arc;

/// The min height of the eye over a terrain.
const CLEARANCE: f64 = 0.002;

/// The default is the plane.
#[derive(Clone, Debug, Default)]
pub struct Placed {
    pub geometry: Option<Arc<Geometry>>,
    pub height_scale: f64,
    /// Repeats of the layers in one of the shape's widths.
    pub repeats: f64,
}

/// Takes a view point with a z of 1 to the direction of its ray.
fn direction_from_view(camera: Camera) -> DMat3 {
    let right = DVec2::from_angle(camera.yaw.to_radians());
    let (sin, cos) = camera.tilt.to_radians().sin_cos();
    DMat3::from_cols(right.extend(0.0), (right.perp() * cos).extend(-sin), -camera.eye_offset() / camera.span)
}

impl Placed {
    pub fn shape(&self) -> Shape {
        self.geometry.as_ref().map_or(Shape::Plane, |geometry| geometry.mesh().map_or(Shape::Terrain, |_| Shape::Mesh))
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

    /// The point that a camera looks at, raised as far as keeps its eye above a terrain.
    fn target(&self, camera: Camera) -> DVec3 {
        let target = camera.target.extend(camera.height.unwrap_or_else(|| self.ground(camera.target)));
        let eye = target + camera.eye_offset();
        let buried = self.terrain().map_or(0.0, |_| self.ground(eye.truncate()) + CLEARANCE - eye.z);
        target + DVec3::Z * buried.max(0.0)
    }

    /// A camera's eye, and the matrix that takes a view point with a z of 1 to the direction of its ray.
    pub fn rays(&self, camera: Camera) -> (DVec3, DMat3) {
        (self.target(camera) + camera.eye_offset(), direction_from_view(camera))
    }

    /// The world point of a terrain or a mesh that is seen at a view point.
    pub fn hit(&self, camera: Camera, view: DVec2) -> Option<DVec3> {
        let (eye, direction_from_view) = self.rays(camera);
        let direction = (direction_from_view * view.extend(1.0)).normalize();
        let distance = match &self.geometry.as_ref()?.form {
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
        let (eye, direction_from_view) = self.rays(camera);
        let point = point / self.repeats;
        let seen = direction_from_view.inverse() * (point.extend(self.ground(point)) - eye);
        self.terrain().filter(|_| seen.z > 1e-9).map(|_| seen.truncate() / seen.z)
    }

    /// The camera moved so that the point under `from` comes under `to`: over the ground, or across the view of a mesh.
    pub fn panned(&self, mut camera: Camera, from: DVec2, to: DVec2) -> Camera {
        // Near the horizon one pixel spans many repeats.
        let max = 8.0 * camera.span;
        if self.geometry.is_none() {
            if let (Some(from), Some(to)) = (plane::pick(camera, from), plane::pick(camera, to)) {
                camera.target += (from - to).clamp_length_max(max);
            }
            return camera;
        }
        let (eye, direction_from_view) = self.rays(camera);
        let target = self.target(camera);
        let held = self.hit(camera, from).unwrap_or(target) - eye;
        let moved_along = |normal: DVec3| -> Option<DVec3> {
            let [from, to] = [from, to].map(|view| direction_from_view * view.extend(1.0));
            let [from_far, to_far] = [from, to].map(|direction| held.dot(normal) / direction.dot(normal));
            (from_far > 0.0 && to_far > 0.0).then(|| (from * from_far - to * to_far).clamp_length_max(max))
        };
        let over_ground = self.terrain().and_then(|_| moved_along(DVec3::Z));
        let step = over_ground.or_else(|| moved_along(direction_from_view.z_axis)).filter(|step| step.is_finite());
        self.looking_at(camera, target + step.unwrap_or_default())
    }

    /// The camera with another span, and with the point under `view` where it was.
    pub fn zoomed(&self, camera: Camera, span: f64, view: DVec2) -> Camera {
        let share = 1.0 - span / camera.span;
        let zoomed = Camera { span, ..camera };
        if self.geometry.is_none() {
            let reach = plane::pick(camera, view).map_or(DVec2::ZERO, |point| point - camera.target);
            return Camera { target: camera.target + reach.clamp_length_max(50.0 * camera.span) * share, ..zoomed };
        }
        let target = self.target(camera);
        self.looking_at(zoomed, target.lerp(self.hit(camera, view).unwrap_or(target), share))
    }

    /// Over a terrain the target then slides along the line of sight to the ground, so that an orbit turns about what is seen.
    fn looking_at(&self, camera: Camera, target: DVec3) -> Camera {
        let at =
            |target: DVec3, span: f64| Camera { target: target.truncate(), height: Some(target.z), span, ..camera };
        let moved = at(target, camera.span);
        let seen = self.terrain().and_then(|_| self.hit(moved, DVec2::ZERO));
        seen.map_or(moved, |seen| at(seen, seen.distance(self.rays(moved).0) / FOCAL_LENGTH))
    }
}
