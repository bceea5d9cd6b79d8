use crate::render::{DrawRequest, PaneRequest, Precision, Purpose, Renderer};
use crate::scene::{Map, Scene};
use crate::testing::*;

/// A scene as a window would keep it open.
struct Open(Renderer, Scene);

impl Open {
    fn new(folder: &Folder, text: &str) -> Self {
        let open = Self(own_renderer(), folder.scene(text));
        open.widths();
        open
    }

    fn request(&self) -> PaneRequest {
        DrawRequest::flat(self.1.main_look(), &Vec::new(), Purpose::Bake).into()
    }

    fn reload(&self) -> String {
        self.0.reload(&self.1.paths(), &[self.request()], Precision::Bytes).join("\n")
    }

    /// The width of each layer's colour.
    fn widths(&self) -> Vec<u32> {
        let bound = self.0.bind(&self.request(), Precision::Bytes).unwrap();
        bound.plan().layers.iter().map(|layer| layer.textures[0].header.size.width).collect()
    }

    fn has(&self, map: Map) -> bool {
        self.0.bind(&self.request(), Precision::Bytes).unwrap().plan().has_map(map)
    }
}

fn png_bytes(side: u32) -> Vec<u8> {
    std::fs::read(Folder::new().noise("whole.png", (side, side), 5)).unwrap()
}

#[test]
fn a_half_written_file_keeps_its_old_pixels_and_holds_up_no_other() {
    let (folder, whole) = (Folder::with_layers(8, 8), png_bytes(64));
    let open = Open::new(&folder, "");
    folder.write("b.png", png_bytes(16));
    for (length, cause) in [(0, "a.png: the file is empty"), (whole.len() / 2, "a.png: this PNG file is cut off")] {
        folder.write("a.png", &whole[..length]);
        assert!(open.reload().contains(cause));
        assert_eq!(open.widths(), [8, 16]);
    }
    std::fs::remove_file(folder.path("a.png")).unwrap();
    assert!(open.reload().contains("a.png: no such file") && open.widths() == [8, 16]);
    folder.write("a.png", &whole);
    assert_eq!((open.reload(), open.widths()), (String::new(), vec![64, 16]));
}

#[test]
fn a_file_that_grows_past_a_limit_is_not_even_decoded() {
    let folder = Folder::with_layers(8, 8);
    let open = Open::new(&folder, "");
    let decoded = open.0.library.shared.decoded.made();
    folder.write("a.png", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 17000 +X 17000\n");
    let fault = open.reload();
    assert!(fault.contains("a.png") && fault.contains("limit of"), "{fault}");
    assert_eq!((open.widths(), open.0.library.shared.decoded.made()), (vec![8, 8], decoded));
}

#[test]
fn a_folder_takes_up_a_new_map_once_it_is_whole_and_lets_an_old_one_go() {
    let (folder, whole) = (Folder::with_layers(8, 8), png_bytes(64));
    folder.noise("set/set_color.png", (8, 8), 1);
    let open = Open::new(&folder, "layer = ['set']; view = 'lit'");
    folder.write("set/set_normal.png", &whole[..999]);
    assert!(open.reload().contains("set_normal.png") && !open.has(Map::Normal));
    folder.write("set/set_normal.png", &whole);
    assert!(open.reload().is_empty() && open.has(Map::Normal));
    std::fs::remove_file(folder.path("set/set_normal.png")).unwrap();
    assert!(open.reload().is_empty() && !open.has(Map::Normal));
    std::fs::remove_dir_all(folder.path("set")).unwrap();
    assert!(open.reload().contains("set") && open.widths() == [8]);
}

#[test]
fn a_file_that_changes_between_its_header_and_its_pixels_is_planned_again() {
    let folder = Folder::with_layers(8, 8);
    let open = Open(own_renderer(), folder.scene(""));
    open.0.plan(open.request().draws()[0]).unwrap();
    folder.write("a.png", png_bytes(32));
    assert_eq!(open.widths(), [32, 8]);
}

#[test]
fn a_first_load_waits_for_a_file_that_is_being_written() {
    let whole = png_bytes(64);
    let loads = |_| {
        let folder = Folder::with_layers(8, 8);
        let open = Open(own_renderer(), folder.scene(""));
        // Emptied, and not yet dated.
        std::fs::File::create(folder.path("a.png")).unwrap().set_modified(std::time::UNIX_EPOCH).unwrap();
        std::thread::scope(|scope| {
            scope.spawn(|| {
                for tenths in 0..=10 {
                    std::thread::sleep(std::time::Duration::from_millis(30));
                    folder.write("a.png", &whole[..whole.len() * tenths / 10]);
                }
            });
            open.0.bind(&open.request(), Precision::Bytes).is_ok()
        })
    };
    // A busy machine can hold the writer up for so long that its file counts as finished.
    assert!((0..10).any(loads));
}

#[cfg(unix)]
#[test]
fn a_replacement_of_the_same_length_and_date_is_noticed() {
    let folder = Folder::with_layers(8, 8);
    let write = |name: &str, (width, height): (u32, u32)| {
        image::RgbImage::new(width, height).save_with_format(folder.path(name), image::ImageFormat::Bmp).unwrap();
        let file = std::fs::File::options().write(true).open(folder.path(name)).unwrap();
        file.set_modified(std::time::UNIX_EPOCH).unwrap();
    };
    write("a.png", (8, 16));
    let open = Open::new(&folder, "");
    std::thread::sleep(std::time::Duration::from_millis(20));
    write("a.png", (16, 8));
    assert_eq!((open.reload(), open.widths()), (String::new(), vec![16, 8]));
}
