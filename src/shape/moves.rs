//! The ways in which the pointer and the keys move a camera over a shape.

use super::{Placed, plane};
use crate::scene::{Camera, FOCAL_LENGTH};
use glam::{DVec2, DVec3};

/// The height of a walker's eye, in repeats of the layers. Scanned materials are mostly 2 to 3 m across.
const EYE_HEIGHT: f64 = 0.7;
/// The max height of a walker's eye over a terrain or a mesh, in widths of the shape.
const MAX_EYE_HEIGHT: f64 = 0.03;
/// A walker starts out with the horizon just inside the top of the picture.
const WALKING_TILT: f64 = 74.0;
/// Going to a spot leaves this share of the span.
const APPROACH: f64 = 0.35;

impl Placed {
    /// The side of one repeat of the layers, in the world's units.
    fn repeat_side(&self) -> f64 {
        if self.geometry.is_some() { self.repeats.recip() } else { 1.0 }
    }

    /// The nearest point that is over the shape, if it is a terrain or a mesh.
    fn within(&self, point: DVec2) -> DVec2 {
        let of_mesh = self.mesh().map(|mesh| mesh.bounds().map(|corner| corner.truncate().as_dvec2()));
        let of_terrain = self.terrain().map(|terrain| [-0.499, 0.499].map(|end| terrain.extent() * end));
        of_mesh.or(of_terrain).map_or(point, |[min, max]| point.clamp(min, max))
    }

    /// Stands an orbiting camera on the ground at its target. A standing camera is returned unchanged.
    pub fn standing(&self, camera: Camera) -> Camera {
        let is_framing = camera.fit && self.geometry.is_some();
        if camera.eye.is_some() && !is_framing {
            return camera;
        }
        let max_eye = if self.geometry.is_some() { MAX_EYE_HEIGHT } else { f64::MAX };
        let eye = (EYE_HEIGHT * self.repeat_side()).min(max_eye);
        let target = self.within(if is_framing { DVec2::ZERO } else { camera.target });
        // The span still tells the flat views how much to show, and the haze where to start.
        Camera { target, height: None, eye: Some(eye), fit: false, span: 3.0 * eye, tilt: WALKING_TILT, ..camera }
    }

    /// A standing camera as one that orbits what it sees, with its eye where it was.
    pub fn orbiting(&self, camera: Camera) -> Camera {
        if camera.eye.is_none() || camera.fit && self.geometry.is_some() {
            return camera;
        }
        let lowered = Camera { tilt: camera.tilt.min(self.shape().max_tilt()), ..camera };
        let eye = self.eye(lowered);
        let direction_from_view = lowered.direction_from_view();
        let target = self.hit(lowered, DVec2::ZERO).unwrap_or(eye + direction_from_view.z_axis * camera.span);
        let height = self.geometry.as_ref().map(|_| target.z);
        Camera { target: target.truncate(), height, eye: None, span: target.distance(eye) / FOCAL_LENGTH, ..lowered }
    }

    /// The camera after a step of so many eye heights to its right and backwards.
    pub fn walked(&self, camera: Camera, step: DVec2) -> Camera {
        let camera = self.standing(camera);
        let stride = DVec2::from_angle(camera.yaw.to_radians()).rotate(step) * camera.eye_offset().z;
        Camera { target: self.within(camera.target + stride), ..camera }
    }

    /// Moves a standing camera to `spot`. An orbiting camera aims at `spot` and zooms in, until about one repeat is in
    /// sight.
    pub fn gone_to(&self, camera: Camera, spot: DVec3) -> Camera {
        if camera.eye.is_some() {
            return Camera { target: self.within(spot.truncate()), ..camera };
        }
        let nearest = camera.span.min(self.repeat_side()).min(if self.mesh().is_some() { 0.1 } else { 1.0 });
        let span = (APPROACH * camera.span).max(nearest);
        Camera { target: spot.truncate(), height: self.geometry.as_ref().map(|_| spot.z), span, ..camera }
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
        let eye = self.eye(camera);
        let direction_from_view = camera.direction_from_view();
        let target = self.target(camera);
        let held = self.hit(camera, from).unwrap_or(target) - eye;
        let moved_along = |normal: DVec3| -> Option<DVec3> {
            let [from, to] = [from, to].map(|view| direction_from_view * view.extend(1.0));
            let [from_far, to_far] = [from, to].map(|direction| held.dot(normal) / direction.dot(normal));
            (from_far > 0.0 && to_far > 0.0).then(|| (from * from_far - to * to_far).clamp_length_max(max))
        };
        let over_ground = if self.terrain().is_some() { moved_along(DVec3::Z) } else { None };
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

    /// Aims the camera at `target`. Over a terrain, the target then slides along the line of sight to the ground, so
    /// that an orbit rotates about what is seen.
    fn looking_at(&self, camera: Camera, target: DVec3) -> Camera {
        let at =
            |target: DVec3, span: f64| Camera { target: target.truncate(), height: Some(target.z), span, ..camera };
        let moved = at(target, camera.span);
        let seen = if self.terrain().is_some() { self.hit(moved, DVec2::ZERO) } else { None };
        seen.map_or(moved, |seen| at(seen, seen.distance(self.eye(moved)) / FOCAL_LENGTH))
    }
}
