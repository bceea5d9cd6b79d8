use super::*;

#[test]
fn zooming_and_panning_keep_the_point_under_the_cursor() {
    for name in ["terrain", "rock"] {
        let placed = load(&Folder::new(), name).unwrap();
        let camera = placed.shape().camera_in_pane(Camera::FRAMING, Size::new(4, 3));
        let cursor = DVec2::new(0.05, 0.03);
        let moved = DVec2::new(-0.1, 0.1);
        let seen_at = |camera: Camera, point: DVec3| {
            let eye = placed.eye(camera);
            let direction_from_view = camera.direction_from_view();
            let seen = direction_from_view.inverse() * (point - eye);
            seen.truncate() / seen.z
        };
        let spot = placed.hit(camera, cursor).unwrap();
        let zoomed = placed.zoomed(camera, 0.6, cursor);
        assert!(seen_at(zoomed, spot).distance(cursor) < 1e-5 && zoomed.span < 0.8, "{name}");
        assert!(seen_at(placed.panned(zoomed, cursor, moved), spot).distance(moved) < 1e-5, "{name}");
    }
}

#[test]
fn the_eye_stays_above_a_terrain() {
    let placed = load(&Folder::new(), "terrain").unwrap();
    for yaw in [-90.0, 0.0, 90.0] {
        let eye = placed.eye(Camera { span: 0.3, tilt: 88.0, yaw, ..ABOVE });
        assert!(eye.z > 0.2 * placed.terrain().unwrap().height_at(eye.truncate()).unwrap());
    }
}

#[test]
fn a_walker_stays_at_eye_height_on_any_shape_and_inside_its_edge() {
    for name in ["plane", "terrain", "rock"] {
        let placed = load(&Folder::new(), name).unwrap();
        let mut camera = placed.standing(Camera::FRAMING);
        for _ in 0..60 {
            camera = placed.walked(camera, DVec2::new(0.2, -0.5));
            let Some(ground) = placed.hit(Camera { tilt: 0.0, ..camera }, DVec2::ZERO) else {
                assert_eq!(name, "rock");
                continue;
            };
            assert!((placed.eye(camera) - ground).distance(DVec3::Z * camera.eye.unwrap()) < 1e-5, "{name}");
        }
        assert!(camera.target.length() > 0.4, "{name}");
    }
}

#[test]
fn going_to_a_spot_centres_it_and_leaving_a_walk_keeps_the_eye() {
    for name in ["plane", "terrain", "rock"] {
        let placed = load(&Folder::new(), name).unwrap();
        let camera = placed.shape().camera_in_pane(Camera::FRAMING, Size::new(4, 3));
        let spot = placed.hit(camera, DVec2::new(0.05, 0.03)).unwrap();
        let nearer = placed.gone_to(camera, spot);
        assert!(placed.hit(nearer, DVec2::ZERO).unwrap().distance(spot) < 1e-4 && nearer.span < camera.span, "{name}");
        let standing = placed.gone_to(placed.standing(camera), spot);
        assert_eq!(standing.target, spot.truncate());
        assert!(placed.eye(placed.orbiting(standing)).distance(placed.eye(standing)) < 1e-6, "{name}");
    }
}
