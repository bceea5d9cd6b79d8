use super::sweep::Sweep;
use super::{Filter, Look, Method, Settings, Source, *};
use proptest::prelude::*;
use std::path::Path;

const VERSION_1: &str = include_str!("../../tests/fixtures/version-1.toml");

fn parse(text: &str) -> Result<Scene, String> {
    file::parse(text.as_bytes())
}

#[test]
fn version_1_opens_whole() {
    let scene = parse(VERSION_1).unwrap();
    let written: toml::Table = file::to_text(&scene).parse().unwrap();
    let original: toml::Table = VERSION_1.parse().unwrap();
    for (key, value) in &original {
        assert!(written.get(key).is_some_and(|kept| kept == value || key == "version"), "{key}");
    }
    assert_eq!(
        (scene.look.levels, scene.pane_look(1).levels, scene.pane_look(0).method),
        (6, 3, Method::Histogram.into())
    );
    assert_eq!((scene.strokes[0].layer, scene.panes[2].difference.unwrap().of), (2, [0, 1]));
    assert_eq!(scene.look.layers[2].source, Source::Path("./snow".into()));
}

#[test]
fn presets_and_the_default_survive_saving() {
    for scene in presets::ALL.iter().map(|preset| file::preset(preset.name).unwrap()).chain([Scene::default()]) {
        assert_eq!(parse(&file::to_text(&scene)).unwrap(), scene);
    }
    let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/presets").read_dir().unwrap().count();
    assert_eq!(files, presets::ALL.len());
}

const TYPED: &str = "\
# Figure 3
Mask = 'disc'  # round
mask_bias = 2
threshold = 0.4 # by eye
layer = [
  'bark', # below
  'snow', # above
]
levels = 3  # try 5

# The baseline
[[pane]]
method = 'linear-wide'

# Doomed
[[pane]]
method = 'height'

# Ours
[[pane]]
label = 'a # b'
levels = 6 # more
";

#[test]
fn saving_a_typed_file_changes_only_what_was_edited() {
    let mut scene = parse(TYPED).unwrap();
    scene.look.levels = 5;
    scene.look.threshold = None;
    scene.look.filter = Filter::Gaussian;
    scene.look.layers[1].source = Source::Path("moss.png".into());
    scene.remove_pane(1);
    let wanted = TYPED
        .replace("0.4", "\"auto\"")
        .replace("'snow'", "\"moss.png\"")
        .replace("3  # try 5", "5  # try 5\nfilter = \"gaussian\"\nversion = 1")
        .replace("# Doomed\n[[pane]]\nmethod = 'height'\n\n", "");
    assert_eq!(rewrite::rewrite(TYPED.as_bytes(), &scene), format!("{wanted}\n# Doomed\n"));
    let from_windows = rewrite::rewrite(TYPED.replace('\n', "\r\n").as_bytes(), &scene);
    assert_eq!(from_windows, format!("{wanted}\n# Doomed\n").replace('\n', "\r\n"));
}

#[test]
fn any_scene_saved_over_any_file_reads_back_with_every_comment_and_the_keys_in_order() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/presets");
    let mut texts: Vec<String> =
        folder.read_dir().unwrap().map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    texts.extend([TYPED, VERSION_1, "# based on\npreset = 'overview' # it\nlevels = 1"].map(String::from));
    let keys = |text: &str| text.parse::<toml::Table>().unwrap().keys().cloned().collect::<Vec<String>>();
    for (old, new) in texts.iter().flat_map(|old| texts.iter().map(move |new| (old, new))) {
        let saved = rewrite::rewrite(old.as_bytes(), &parse(new).unwrap());
        assert_eq!(file::to_text(&parse(&saved).unwrap()), file::to_text(&parse(new).unwrap()), "{saved}");
        assert!(old.lines().filter(|line| line.starts_with('#')).all(|comment| saved.contains(comment)), "{saved}");
        let before = keys(old);
        let after = keys(&saved);
        assert!(
            before.iter().filter(|key| after.contains(key)).eq(after.iter().filter(|key| before.contains(key))),
            "{saved}"
        );
        assert!(old != new || !old.contains("version") || saved == *old, "{saved}");
    }
    let over_a_mistake = rewrite::rewrite(b"# note\nlevels = [", &Scene::default());
    assert!(over_a_mistake.contains("# note") && parse(&over_a_mistake) == Ok(Scene::default()));
}

#[test]
fn help_is_one_sentence() {
    fn helps<T: Settings>() -> Vec<&'static str> {
        T::KEYS.iter().map(|key| key.help).collect()
    }
    for help in [helps::<Look>(), helps::<Camera>(), helps::<PaneLayout>(), helps::<Output>()].concat() {
        assert!(help.ends_with('.') && !help.contains(". "), "{help}");
    }
}

#[test]
fn other_spellings_give_the_same_scene() {
    let plain = "levels = 5\nmask-bias = 2.0\ncolor-space = \"raw\"\nlayer = [\"grass\"]\n[[pane]]\nlabel = \"λ\"\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for variant in [
        format!("\u{feff}{plain}").into_bytes(),
        plain.replace('\n', "\r\n").into_bytes(),
        plain.replace('\n', "\r").into_bytes(),
        utf16(&format!("\u{feff}{plain}"), u16::to_le_bytes),
        utf16(&format!("\u{feff}{plain}"), u16::to_be_bytes),
        utf16(plain, u16::to_le_bytes),
        "Levels = 5.0\nMASK_BIAS = 2\nColour-Space = 'RAW'\nlayer = 'Grass'\n[[Pane]]\nLabel = 'λ'".into(),
    ] {
        assert_eq!(file::parse(&variant), parse(plain), "{}", String::from_utf8_lossy(&variant));
    }
}

#[test]
fn mistakes_name_their_line_and_the_fix() {
    for (text, expected) in [
        ("levels = 3\nlevles = 4", &["line 2", "`levels`"][..]),
        ("\n\nfilter = 'lancsoz2'", &["line 3", "did you mean `lanczos2`"]),
        ("[[pane]]\nmetod = 'height'", &["line 2", "`method`"]),
        ("[[pane]]\n\nmethod = 'laplacain'", &["line 3", "did you mean `laplacian`"]),
        ("levels = 9", &["levels", "0 to 8"]),
        ("levels = 2.5", &["whole number"]),
        ("mask-bias = nan", &["mask-bias", "0 to 4"]),
        ("camera-span = inf", &["camera-span", "range"]),
        ("levels = 99999999999999999999", &["line 1"]),
        ("size = '40000x10'", &["size", "32768"]),
        ("levels = 3\nLevels = 4", &["line 2", "twice"]),
        ("layer = ['a', 'b', 'c', 'd', 'e']", &["limit of 4"]),
        ("layer = []", &["at least one"]),
        ("layer = \"C:\\Users\\rock.png\"", &["line 1", "backslash"]),
        ("layer = \"maps\\new.png\"", &["line 1", "backslash"]),
        ("filter = “box”", &["straight quotes"]),
        ("version = 2\nnovelty = 1", &["version 2", "newer"]),
        ("difference = [1, 7]", &["pane 7"]),
        ("[[pane]]\ndifference = [1, 1]", &["pane 1"]),
        ("sweep = ['levels=0,1,2,3,4,5,6', 'hex-seed=0,1,2,3,4,5']", &["42 panes", "36"]),
        ("[[stroke]]\nradius = 0.1", &["radius and points"]),
        ("# nothing", &["empty"]),
        ("version https://git-lfs.github.com/spec/v1", &["Git LFS"]),
    ] {
        let error_text = parse(text).unwrap_err();
        assert!(expected.iter().all(|part| error_text.contains(part)), "{text}: {error_text}");
    }
    assert!(file::parse(b"levels = 3\nlabel = '\xe9'").unwrap_err().contains("line 2 is not UTF-8"));
    assert!(file::parse(&vec![b' '; file::MAX_BYTES + 1]).unwrap_err().contains("8 MiB"));
    assert!(
        parse(&format!("[[stroke]]\nradius = 1\npoints = [{}]", "[0, 0],".repeat(600))).unwrap_err().contains("limit")
    );
}

#[test]
fn sweeps_make_rows_and_grids() {
    let scene = parse("sweep = ['levels=3,4,5', 'filter=box,lanczos2']").unwrap();
    assert_eq!((scene.panes.len(), scene.layout.columns), (6, Some(3)));
    assert_eq!((scene.pane_look(4).levels, scene.pane_look(4).filter), (4, Filter::Lanczos2));
    assert_eq!(scene.label(4), "Lanczos 2 filter, 4 levels");
    let by_method = parse("method = ['linear-wide', 'laplacian']\nsweep = 'skip-levels=off,on'").unwrap();
    assert_eq!(by_method.label(1), "Linear, wide, Skip levels on");
}

#[test]
fn removing_a_pane_keeps_differences_right() {
    let mut scene = parse("difference = [[2, 3], [1, 2]]").unwrap();
    scene.remove_pane(0);
    assert_eq!((scene.panes.len(), scene.panes[2].difference.unwrap().of), (3, [0, 1]));
    (0..5).for_each(|_| scene.remove_pane(0));
    assert_eq!(scene.pane_look(0).method, Method::Laplacian);
}

#[test]
fn a_height_mask_follows_its_layer() {
    let mut scene = parse("layer = ['bark', 'snow', 'grass', 'leaves']\nmask = 'height-3'").unwrap();
    scene.remove_layer(0);
    assert_eq!(scene.look.mask.title(), "Height of layer 2");
    scene.remove_layer(1);
    assert_eq!(scene.look.mask, Look::default().mask);
}

#[test]
fn a_removed_layer_takes_all_that_is_its_own_and_nothing_else() {
    let stroke = |layer: u32, x: f64| format!("[[stroke]]\nlayer = {layer}\nradius = 0.1\npoints = [[{x}, 0.5]]\n");
    let three = "layer = ['grass', 'cobbles', 'snow']\nlayer-scale = [1, 2, 3]\nlayer-mask = ['auto', 'b.png', 'c.png']
        layer-map = ['2:height=none', '3:normal=none']\nview-layer = 3
        pane = ['layer-rotation=10,20,30', 'mask=height-3', 'view-layer=2', 'layer=bark,leaves,layer-scale=4,5']\n";
    let two = "layer = ['grass', 'snow']\nlayer-scale = [1, 3]\nlayer-mask = ['auto', 'c.png']
        layer-map = ['2:normal=none']\nview-layer = 2
        pane = ['layer-rotation=10,30', 'mask=height-2', 'view-layer=0', 'layer=bark,leaves,layer-scale=4,5']\n";
    let mut scene = parse(&[three, &stroke(1, 0.1), &stroke(2, 0.2), &stroke(3, 0.3)].concat()).unwrap();
    scene.remove_layer(1);
    assert_eq!(scene, parse(&[two, &stroke(1, 0.1), &stroke(2, 0.3)].concat()).unwrap());
}

#[test]
fn a_list_that_is_longer_than_the_layers_serves_a_pane_with_more() {
    let scene = parse("layer-scale = [1, 1, 3]\nlayer = ['bark']\npane = ['layer=bark,snow,grass']").unwrap();
    assert_eq!(scene.pane_look(0).layers[2].scale, 3.0);
    assert_eq!(parse(&file::to_text(&scene)).unwrap(), scene);
}

#[test]
fn a_pane_is_told_which_settings_it_shares() {
    for (text, shared) in [
        ("pane = ['camera-span=0.2']", "camera-span"),
        ("[[pane]]\ncamera_tlit = 3", "camera-tilt"),
        ("sweep = ['dpi=100,200']", "dpi"),
        ("pane = ['layout=wipe']", "layout"),
    ] {
        assert!(parse(text).unwrap_err().contains(&format!("all panes share `{shared}`")), "{text}");
    }
    assert!(parse("pane = ['levles=2']").unwrap_err().contains("did you mean `levels`"));
}

#[test]
fn the_threshold_sweeps_down_up_and_back() {
    let at = |time: f64| Look { threshold: Some(0.75), period: 8.0, time, ..Look::default() }.threshold_now();
    assert_eq!([0.0, 1.0, 3.0, 5.0, 7.0, 7.5, 8.0].map(at), [0.75, 0.5, 0.0, 0.5, 1.0, 0.875, 0.75]);
}

#[cfg(unix)]
#[test]
fn embedded_paths_are_relative_and_anonymous() {
    let identity = paths::Identity(vec![("{user}", "ada".into())]);
    let original =
        parse("layer = ['/home/ada/maps/a.png', '/home/eve/b.png', '/srv/paper/grass']\nmask = '/media/ada/m.png'")
            .unwrap();
    let mut embedded = original.anonymous_in(Path::new("/srv/paper"), &identity);
    let text = file::to_text(&embedded);
    assert!(!text.contains("/ada") && !text.contains("eve/") && !text.contains("\"/"), "{text}");
    assert_eq!(parse(&text).unwrap().look.layers[2].source, Source::Path("./grass".into()));
    embedded.resolve_paths(Path::new("/srv/paper"), &identity);
    assert_eq!(
        (&embedded.look.layers[0].source, &embedded.look.mask),
        (&original.look.layers[0].source, &original.look.mask)
    );
    let mut windows = parse(r"mask = '..\maps\m.png'").unwrap();
    windows.resolve_paths(Path::new("/srv/paper"), &identity);
    assert_eq!(windows.look.mask, Source::Path("/srv/maps/m.png".into()));
}

#[test]
fn a_windows_share_is_spelt_as_users_spell_it() {
    assert_eq!(paths::plain_share(r"\\?\UNC\server\maps\a.png".into()), Path::new(r"\\server\maps\a.png"));
    assert_eq!(paths::plain_share("/maps/a.png".into()), Path::new("/maps/a.png"));
}

#[test]
fn a_file_name_with_a_control_character_does_not_cost_the_scene() {
    let mut scene = parse("levels = 7").unwrap();
    scene.look.mask = Source::Path("a\tb.png".into());
    scene.hashes.insert("a\tb.png".into(), "hash".into());
    let again = parse(&file::to_text(&scene)).unwrap();
    assert!(again.look.levels == 7 && again.paths().iter().eq(again.hashes.keys()));
}

/// A reader may refuse anything, but what it accepts must be usable and must survive saving.
fn check_accepted(scene: &Scene) {
    assert_eq!(parse(&file::to_text(scene)).map(|again| file::to_text(&again)), Ok(file::to_text(scene)));
    scene.shown_panes().into_iter().for_each(|pane| assert!(scene.label(pane).len() < 1 << 20));
    assert!(!scene.main_look().layers.is_empty());
    if let Ok(layout) = crate::figure::layout::Layout::new(scene) {
        let whole = crate::render::Rect::from(layout.size);
        assert!(layout.items.iter().all(|item| item.area().intersect(whole) == Some(item.area())));
    }
}

fn awkward_value() -> impl Strategy<Value = String> {
    let fixed = "0;1;2;-1;36;0.002;1e308;nan;true;[];[[]];[1, 2];[0, 0, 9, 9];{};[{}];'';'auto';'1x1';'32768x3';\
                 'single';'wipe';'weights';'levels=1,2';1979-05-27";
    prop_oneof![4 => proptest::sample::select(fixed.split(';').collect::<Vec<_>>()).prop_map(String::from), 1 => (0.0..200.0).prop_map(|number: f64| number.to_string()), 1 => ".{0,12}".prop_map(|text| toml::Value::from(text).to_string())]
}

proptest! {
    #![proptest_config(crate::testing::seeded(600))]

    #[test]
    fn any_keys_and_values(pairs in proptest::collection::btree_map(proptest::sample::select(apply::all_keys()), awkward_value(), 1..24)) {
        // Each line that the scene so far accepts is kept, so that deep combinations are reached.
        let mut text = String::new();
        for (key, value) in pairs {
            let longer = format!("{text}{key} = {value}\n");
            if let Ok(scene) = parse(&longer) {
                check_accepted(&scene);
                text = longer;
            }
        }
    }

    #[test]
    fn a_damaged_file(edits in proptest::collection::vec((0..VERSION_1.len(), any::<u8>()), 1..4), length in 0..2 * VERSION_1.len()) {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes.truncate(length);
        match file::parse(&bytes) {
            Ok(scene) => check_accepted(&scene),
            Err(error_text) => prop_assert!(!error_text.is_empty()),
        }
    }

    #[test]
    fn any_sweep(key in proptest::sample::select(apply::all_keys()), values in "([0-9.]{0,3}|on|box|auto|grass|[-e=é ]{0,3})(,([0-9]|off|hex|)){0,40}") {
        let mut scene = Scene::default();
        match Sweep::parse(&format!("{key}={values}")).and_then(|sweep| scene.sweep(&[sweep], &[])) {
            Ok(()) => check_accepted(&scene),
            Err(_) => prop_assert_eq!(scene, Scene::default()),
        }
    }
}

#[test]
fn sweeps_take_ranges_and_insets_a_zoom_and_a_corner() {
    let levels = |sweep: &str| -> Result<Vec<u32>, String> {
        parse(&format!("sweep = '{sweep}'"))
            .map(|scene| scene.blend_panes().map(|pane| scene.pane_look(pane).levels).collect())
    };
    assert_eq!(levels("levels=0, 2..4,7..=6").unwrap(), [0, 2, 3, 4, 7, 6]);
    assert!(
        levels("levels=1..x").unwrap_err().contains("such as 2..6")
            && levels("levels=0..999").unwrap_err().contains("36")
    );
    assert!(Sweep::parse("mask=../a.png,../b.png").is_ok());
    let scene = parse("inset = ['0,0,0.1,0.1,top-left,3', [0, 0, 0.1, 0.1, 2]]\npane = [{ caption = 'a' }]").unwrap();
    let chosen: Vec<_> = scene.insets.iter().map(|inset| (inset.zoom, inset.corner)).collect();
    assert_eq!(chosen, [(Some(3.0), Some(Corner::TopLeft)), (Some(2.0), None)]);
    assert_eq!(parse(&file::to_text(&scene)).unwrap(), scene);
    assert!(parse("inset = [0, 0, 0.1, 0.1, 2, 3]").is_err() && parse("inset = [0, 0, 0.1, 0.1, 'up']").is_err());
}

#[test]
fn a_mistyped_path_is_offered_its_neighbour() {
    let folder = crate::testing::Folder::new();
    folder.write("Ground054_2K/color.png", "");
    let advice = |name: &str| paths::check_exists(&folder.path(name), &["grass"]).unwrap_err();
    for wrong in ["Ground045_2K", "Ground054", "Gruond054_2K/color.png"] {
        assert!(advice(wrong).ends_with("did you mean `Ground054_2K`?"), "{}", advice(wrong));
    }
    assert!(
        advice("Ground054_2K/colour.png").ends_with("`color.png`?") && advice("gras").ends_with("built-in `grass`?")
    );
    assert!(!advice("xyz").contains("did you mean"));
}
