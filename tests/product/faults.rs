use super::{Desk, failed, succeeded};

#[test]
fn wrong_usage_exits_with_2_and_names_the_option() {
    let desk = Desk::new();
    for (arguments, saying) in [
        ("render --levels 9 -o x.png", &["--levels", "0 to 8"][..]),
        ("bake --mask-bias NaN -o x.png", &["--mask-bias"]),
        ("bake --threshold -1 -o x.png", &["--threshold", "0 to 1"]),
        ("render --filter lanczos -o x.png", &["--filter", "did you mean"]),
        ("render --size 40000x9 -o x.png", &["--size", "32768"]),
        ("render --sweep levels=1,x -o x.png", &["--sweep", "`x`"]),
        ("render --preset hex -o x.png", &["--preset", "hex-tiling"]),
        ("bake --method height --method variance -o x.png", &["--method"]),
        ("bake --layer a --layer b --layer c --layer d --layer e -o x.png", &["--layer", "limit of 4"]),
        ("render -o x.bmp", &["x.bmp", ".png"]),
        ("render --levles 3 -o x.png", &["--levels"]),
        ("bake --pack orm --map height -o x.png", &["--pack", "--map height"]),
        ("bake --pack orm -o x.exr", &["--pack", "x.exr"]),
        ("bake --pack rma -o x.png", &["--pack", "mask-map"]),
        ("bake --normals directx --map mask -o x.png", &["--normals", "--map normal"]),
        ("bake", &["--output"]),
    ] {
        desk.fails(arguments, 2, saying);
    }
    assert!(desk.names().is_empty());
}

/// A BMP that claims a size, with none of its pixels.
fn claim(desk: &Desk, name: &str, side: u32) {
    let header: Vec<u8> =
        [0, 0, 54, 40, side, side, 1 | 24 << 16, 0, 0, 0, 0, 0, 0].into_iter().flat_map(u32::to_le_bytes).collect();
    std::fs::write(desk.path(name), [b"BM", &header[..]].concat()).unwrap();
}

#[test]
fn bad_files_and_limits_exit_with_1_and_name_the_file() {
    let desk = Desk::new();
    std::fs::write(desk.path("empty.png"), "").unwrap();
    std::fs::write(desk.path("new.toml"), "version = 99").unwrap();
    claim(&desk, "huge.bmp", 20_000);
    desk.fails("bake --layer gone.png -o x.png", 1, &["gone.png", "no such file"]);
    desk.fails("--layer gone.png", 1, &["gone.png"]);
    desk.fails("bake --mask empty.png -o x.png", 1, &["empty.png", "empty"]);
    desk.fails("render new.toml -o x.png", 1, &["new.toml", "newer"]);
    desk.fails("bake --layer huge.bmp -o x.png", 1, &["huge.bmp", "16384"]);
    desk.fails("bake --layer-map 3:height=none -o x.png", 1, &["layer-map", "no layer 3"]);
    desk.fails("bake --repeats 1000 -o x.png", 1, &["repeats", "32768"]);
    desk.fails("bake --adapter nonesuch -o x.png", 1, &["--adapter", "nonesuch"]);
    assert!(!desk.path("x.png").exists());
}

#[test]
fn a_scene_past_the_memory_limit_loses_its_finest_mips_unless_it_is_a_full_size_bake() {
    let desk = Desk::new();
    let within = |arguments: &str| desk.lapblend(arguments).env("LAPBLEND_TEXTURE_MIB", "4").output().unwrap();
    failed(within("bake -o x.png"), 1, &["limit of 4 MiB"]);
    for arguments in
        ["render --size 300x100 --method histogram -o x.png", "bake --layer grass --size 256x256 -o small.png"]
    {
        let output = within(arguments);
        assert!(String::from_utf8_lossy(&output.stderr).contains("texels a side are dropped"));
        succeeded(output);
    }
    desk.succeeds("bake --layer grass --size 256x256 -o whole.png");
    assert!(desk.image("small.png") == desk.image("whole.png"));
}

#[test]
fn a_shape_counts_towards_the_memory_limit() {
    let desk = Desk::new();
    image::GrayImage::from_fn(2048, 2048, |x, y| [(x ^ y) as u8].into()).save(desk.path("hills.png")).unwrap();
    let within = |arguments: &str| desk.lapblend(arguments).env("LAPBLEND_TEXTURE_MIB", "24").output().unwrap();
    succeeded(within("render --layer noise-low --size 60x20 -o x.png"));
    failed(
        within("render --layer noise-low --size 60x20 --shape hills.png -o x.png"),
        1,
        &["hills.png", "limit of 24 MiB"],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_memory_cap_the_limit_comes_before_the_cap() {
    let desk = Desk::new();
    std::fs::write(desk.path("deep.hdr"), "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 16000 +X 16000\n").unwrap();
    for (options, file) in [
        ("--layer deep.hdr", "deep.hdr"),
        // As a mask's texture it is within the limit, but not as the floats that it is made from.
        ("--mask deep.hdr", "deep.hdr"),
        ("--layer deep.hdr --layer grass --mask height-1 --view weights", "deep.hdr"),
    ] {
        let script = format!("ulimit -v 4194304; exec \"$0\" render {options} -o x.png");
        let mut shell = desk.program("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_lapblend")]).env("LP_NUM_THREADS", "2");
        failed(shell.output().unwrap(), 1, &[file, "past the limit"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_or_no_adapter_it_says_what_to_do() {
    let desk = Desk::new();
    desk.fails("", 1, &["cannot open a window", "lapblend render"]);
    failed(
        desk.lapblend("render -o x.png").env("WGPU_BACKEND", "metal").output().unwrap(),
        1,
        &["no graphics adapter", "mesa-vulkan-drivers"],
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_or_a_kill_leaves_the_old_file_and_nothing_else() {
    let desk = Desk::new();
    std::fs::write(desk.path("old.png"), "old").unwrap();
    // A limit on file size fails a write as a full disk does, or with the signal, kills mid-write.
    for trap in ["trap '' XFSZ;", ""] {
        let script = format!("{trap} ulimit -c 0; ulimit -f 400; exec \"$0\" bake -o old.png");
        let output = desk
            .program("sh")
            .args(["-c", &script, env!("CARGO_BIN_EXE_lapblend")])
            .env("MESA_SHADER_CACHE_DISABLE", "true")
            .output()
            .unwrap();
        if trap.is_empty() {
            assert_eq!(output.status.code(), None);
        } else {
            failed(output, 1, &["cannot write old.png", "too large"]);
        }
        assert_eq!(
            (std::fs::read(desk.path("old.png")).unwrap(), desk.names()),
            (b"old".to_vec(), vec!["old.png".to_owned()])
        );
    }
    desk.fails("bake -o /proc/x.png", 1, &["cannot write /proc/x.png"]);
}
