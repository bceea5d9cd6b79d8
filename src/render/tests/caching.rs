use crate::cache::Tick;
use crate::render::{BoundPane, Precision, Renderer};
use crate::scene::{Scene, Stroke};
use crate::testing::*;
use std::sync::Arc;

fn bind(renderer: &Renderer, scene: &Scene) -> BoundPane {
    let start = Tick::now();
    let bound = renderer.bind(&view_of(scene).0.into(), Precision::Floats).unwrap();
    renderer.trim(start);
    bound
}

#[test]
fn a_change_redoes_only_what_it_touches() {
    let (renderer, folder) = (own_renderer(), Folder::with_layers(64, 64));
    let made = |text: &str| {
        bind(&renderer, &folder.scene(text));
        let textures = &renderer.resources.textures;
        (renderer.library.shared.decoded.made(), textures.chains.made(), textures.tables.made())
    };
    assert_eq!(made(""), (3, 2, 0));
    assert_eq!(made("threshold = 0.3; levels = 6"), (3, 2, 0));
    assert_eq!(made("filter = 'lanczos2'"), (3, 4, 0));
    assert_eq!(made("method = 'histogram'"), (3, 6, 1));
}

#[test]
fn a_stroke_painted_as_it_grows_equals_one_painted_whole() {
    for text in [
        "",
        "mask-levels = 'dynamic'; mask = 'noise'",
        "layer = ['a.png', 'b.png', 'c.png']; mask = 'edge'; filter = 'gaussian'",
    ] {
        let (renderer, folder) = (own_renderer(), Folder::with_layers(128, 96));
        let mut scene = folder.scene(text);
        let (unpainted, (_, viewport, size)) = (shaded(&scene), view_of(&scene));
        let texture = bind(&renderer, &scene).mask().unwrap().painted.texture.view.clone();
        for (layer, y, strength, falloff) in
            [(1, 0.1, 1.0, 0.0), (0, 0.5, 1.0, 0.0), (1, 0.5, 0.6, 0.7), (0, 0.45, 0.3, 1.0)]
        {
            scene.strokes.push(Arc::new(Stroke { strength, falloff, ..Stroke::hard(layer, 0.06) }));
            for x in [0.3, 0.6, 1.1] {
                Arc::make_mut(scene.strokes.last_mut().unwrap()).points.push([x, y + x / 9.0]);
                assert_eq!(
                    bind(&renderer, &scene).mask().unwrap().painted.texture.view,
                    texture,
                    "it is painted in place"
                );
            }
        }
        let grown = bind(&renderer, &scene).read_floats(&viewport, size.into()).unwrap();
        assert_eq!(difference(&grown, &shaded(&scene)), (0.0, 0.0), "{text}");
        assert!(!is_close(&grown, &unpainted));
        scene.strokes.clear();
        assert_eq!(bind(&renderer, &scene).read_floats(&viewport, size.into()).unwrap(), unpainted);
    }
}

#[test]
fn the_usual_ramp_is_about_two_texels() {
    let folder = Folder::with_layers(256, 256);
    folder.grey("soft.png", (64, 64), |x, _| 1.0 - (x as f32 / 32.0 - 1.0).abs());
    for text in [
        "mask = 'edge'",
        "mask = 'edge'; mask-levels = 'dynamic'",
        "mask = 'soft.png'; threshold = 0.5",
        "mask = 'soft.png'; mask-levels = 'dynamic'",
    ] {
        let weights = shaded(&folder.scene(&format!("{text}; view = 'weights'; size = '2048x256'")));
        let width = weights[..2048].iter().map(|weight| 6.0 * weight.x * (1.0 - weight.x)).sum::<f32>() / 8.0 / 2.0;
        assert!((1.5..3.0).contains(&width), "{text}: {width}");
    }
}
