use super::{Item, Layout};
use crate::figure::export::to_rgba;
use crate::render::Rect;
use crate::scene::Scene;
use crate::testing::{Folder, no_progress, renderer};
use image::RgbaImage;

const ROWS: &str = "row = ['label=Upper', 'layer=c.png,d.png,camera-span=2,inset=0,0,0.1,0.1,inset=0.2,0,0.1,0.2,red']";

fn drawn(scene: &Scene) -> RgbaImage {
    let (size, rgba) = to_rgba(renderer(), scene, &no_progress).unwrap();
    RgbaImage::from_raw(size.width, size.height, rgba).unwrap()
}

fn crop(image: &RgbaImage, area: Rect) -> RgbaImage {
    image::imageops::crop_imm(image, area.x, area.y, area.size.width, area.size.height).to_image()
}

fn mean_difference(a: &RgbaImage, b: &RgbaImage) -> f64 {
    a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / a.len() as f64
}

#[test]
fn columns_are_headed_once_and_each_row_has_a_label_at_its_side() {
    let folder = Folder::with_layers(64, 64);
    for position in ["above", "below"] {
        let layout =
            Layout::new(&folder.scene(&format!("{ROWS}; width-mm = 170; label-position = '{position}'"))).unwrap();
        assert_eq!((layout.rects.len(), layout.titles.len(), layout.used.height), (6, 3, layout.size.height));
        let texts = layout.items.iter().filter_map(|item| if let Item::Text(text) = item { Some(text) } else { None });
        let sides: Vec<_> = texts.filter(|text| text.upward).collect();
        assert_eq!(
            sides.iter().map(|text| text.lines[0].text.as_str()).collect::<Vec<_>>(),
            ["Upper", "c.png + d.png"]
        );
        for (side, first) in sides.iter().zip([layout.rects[0], layout.rects[3]]) {
            assert_eq!((side.area.right(), side.area.y), (first.bounds.x, first.bounds.y));
            assert!(side.rasterise().iter().any(|pixel| pixel[0] > 200));
        }
        assert_eq!(layout.titles[0].1.y == 0, position == "above");
    }
}

#[test]
fn a_rows_pane_has_the_pixels_of_that_row_alone() {
    let folder = Folder::with_layers(64, 64);
    let scene = folder.scene(&format!("{ROWS}; size = '400x240'"));
    let whole = drawn(&scene);
    for (order, own) in
        [(2, ""), (5, "layer = ['c.png', 'd.png']; camera-span = 2; inset = ['0,0,0.1,0.1', '0.2,0,0.1,0.2,#e62828']")]
    {
        let bounds = Layout::new(&scene).unwrap().rects[order].bounds;
        let alone = folder.scene(&format!("method = 'laplacian'; labels = false; size = '{}'; {own}", bounds.size));
        assert!(crop(&whole, bounds) == drawn(&alone), "{own}");
    }
}

#[test]
fn enlargements_below_fill_a_strip_and_show_their_outlined_spot() {
    let folder = Folder::with_layers(64, 64);
    let scene = folder.scene(&format!("{ROWS}; size = '500x400'; inset-position = 'below'; camera-tilt = 0"));
    let layout = Layout::new(&scene).unwrap();
    let pane = layout.rects[3];
    let images: Vec<_> = layout.images().filter(|image| image.request == 3).collect();
    let line = layout.line_width();
    assert!(layout.rows[0].size.height == pane.bounds.size.height && layout.used.height <= 400);
    assert_eq!((images[1].bounds.x - line, images[2].bounds.right() + line), (pane.bounds.x, pane.bounds.right()));
    assert!(images[1].bounds.y > pane.bounds.bottom() && images[1].bounds.bottom() + line == layout.rows[1].bottom());
    let picture = drawn(&scene);
    assert_eq!(picture[(images[2].bounds.x - 1, images[2].bounds.y)].0, [230, 40, 40, 255]);
    for ((asked, outlined), image) in scene.of_row(1).insets.iter().zip(&layout.insets[1]).zip(&images[1..]) {
        assert!(outlined.size[0] > asked.size[0] - 1e-9 && outlined.size[1] > asked.size[1] - 1e-9);
        let corner = image.viewport.view_from_pixel.transform_point2(image.bounds.size.as_dvec2());
        assert!(corner.distance(outlined.ends()[1]) < 1e-9);
    }
}

#[test]
fn a_pane_has_its_own_supersampling_in_itself_and_in_its_differences() {
    let folder = Folder::with_layers(64, 64);
    let panes = |text: &str| -> Vec<RgbaImage> {
        let scene = folder.scene(&format!("size = '160x40'; labels = false; camera-span = 5; columns = 4; {text}"));
        let picture = drawn(&scene);
        Layout::new(&scene).unwrap().rects.iter().map(|place| crop(&picture, place.bounds)).collect()
    };
    let listed = "pane = ['levels=4', 'supersample=4', 'supersample=16']; difference = [1, 3, 4]";
    let own = panes(listed);
    let shared = panes(&format!("{listed}; supersample = 4"));
    assert!(mean_difference(&own[1], &shared[0]) < 0.1 && mean_difference(&own[1], &own[0]) > 1.0);
    assert!(mean_difference(&own[2], &shared[2]) < 0.1);
    let amplified = mean_difference(&own[3], &RgbaImage::from_pixel(own[3].width(), 40, image::Rgba([0, 0, 0, 255])));
    assert!((amplified / mean_difference(&own[0], &own[2]) - 4.0).abs() < 0.4, "{amplified}");
}
