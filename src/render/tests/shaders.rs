use crate::render::gpu::Capabilities;
use crate::render::pipelines::DIFFERENCE;
use crate::render::standalone::{self, Language};
use crate::render::uniforms::{Layer, Uniforms};
use crate::render::variant::{Facts, Variant};
use crate::render::{DrawRequest, PaneRequest};
use crate::scene::{BuiltinShape, Choice, ColorSpace, Look, Method, Scene, Shader, Source, Tiling, View, presets};
use naga::back::{hlsl, msl, pipeline_constants::process_overrides};

const TECHNIQUE: &str = include_str!("../../../shaders/lapblend.wgsl");
const HEX: &str = include_str!("../../../shaders/hex.wgsl");

fn with_info(module: naga::Module) -> (naga::Module, naga::valid::ModuleInfo) {
    let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
        .validate(&module);
    (module, info.unwrap())
}

fn validated(source: &str) -> (naga::Module, naga::valid::ModuleInfo) {
    with_info(naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source))))
}

fn source(look: Look) -> String {
    let scene = Scene { look, panes: vec![Default::default()], ..Scene::default() };
    crate::testing::renderer().plan(&DrawRequest::of_pane(&scene, 0)).unwrap().variant.source()
}

#[test]
fn the_technique_and_its_companions_stand_alone() {
    for source in [TECHNIQUE, HEX, &format!("{TECHNIQUE}{HEX}"), include_str!("../../../shaders/lighting.wgsl")] {
        let (module, _) = validated(source);
        assert!(
            module.entry_points.is_empty()
                && module.global_variables.iter().all(|(_, global)| global.binding.is_none())
        );
    }
}

#[test]
fn every_blend_is_valid_wgsl() {
    for (method, shader) in
        Method::ALL.iter().flat_map(|method| Shader::ALL.iter().map(move |shader| (*method, *shader)))
    {
        for (tiling, view, anisotropy, shape) in
            [(Tiling::Repeat, View::COLOR, 1, BuiltinShape::Plane), (Tiling::Hex, View::Lit, 16, BuiltinShape::Sphere)]
        {
            let shape = Source::Builtin(shape);
            let (module, _) =
                validated(&source(Look { method, shader, tiling, view, anisotropy, shape, ..Look::default() }));
            assert_eq!(module.entry_points.len(), 3);
        }
    }
}

/// Every variant that the presets draw with, on adapters with and without anisotropic samplers.
fn variants_of_presets() -> std::collections::HashSet<Variant> {
    let mut variants = std::collections::HashSet::new();
    for scene in
        presets::ALL.iter().map(|preset| crate::scene::file::preset(preset.name).unwrap()).chain([Scene::default()])
    {
        for request in (0..scene.panes.len()).map(|pane| PaneRequest::of_pane(&scene, pane)) {
            for (draw, anisotropy) in request.draws().into_iter().flat_map(|draw| [(draw, false), (draw, true)]) {
                let on_shape = crate::testing::renderer().plan(draw).unwrap().variant.on_shape;
                let capabilities = Capabilities { anisotropy, ..crate::testing::gpu().capabilities };
                variants.insert(Variant::new(
                    draw,
                    Facts {
                        raw: draw.look.color_space == ColorSpace::Raw,
                        has_height: [true, false, true, false],
                        on_shape,
                    },
                    capabilities,
                ));
            }
        }
    }
    variants
}

#[test]
fn naga_writes_hlsl_and_msl_for_every_variant_of_the_presets() {
    let sources: Vec<String> = variants_of_presets().iter().map(Variant::source).chain([DIFFERENCE.into()]).collect();
    assert!(sources.len() > 20);
    for source in sources {
        let (module, info) = with_info(crate::render::prune::parse(&source).unwrap());
        let (module, info) = process_overrides(&module, &info, None, &Default::default()).unwrap();
        for entry in &module.entry_points {
            let entry_point = Some((entry.stage, entry.name.clone()));
            let (options, pipeline) =
                (hlsl::Options::default(), hlsl::PipelineOptions { entry_point: entry_point.clone() });
            let mut hlsl = String::new();
            hlsl::Writer::new(&mut hlsl, &options, &pipeline).write(&module, &info, None).unwrap();
            let pipeline = msl::PipelineOptions { entry_point, ..Default::default() };
            let (msl, _) = msl::write_string(&module, &info, &Default::default(), &pipeline).unwrap();
            assert!(hlsl.contains(&entry.name) && msl.contains(&entry.name), "{}", entry.name);
        }
    }
}

#[test]
fn the_uniforms_are_laid_out_as_the_shader_expects() {
    let (module, _) = validated(&source(Look::default()));
    for (name, offsets, size) in
        [("Uniforms", Uniforms::OFFSETS, size_of::<Uniforms>()), ("Layer", Layer::OFFSETS, size_of::<Layer>())]
    {
        let (_, found) = module.types.iter().find(|(_, one)| one.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
        let theirs: Vec<_> =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!((&theirs[..], *span as usize), (offsets, size));
    }
}

#[test]
fn pruning_leaves_only_the_chosen_blend() {
    let has = |look: Look, name: &str| {
        let module = crate::render::prune::parse(&source(look)).unwrap();
        module.functions.iter().any(|(_, function)| function.name.as_deref() == Some(name))
    };
    assert!(has(Look::default(), "lapblend_next"));
    for (name, needs_it) in [
        ("listing", Look { shader: Shader::Listing, ..Look::default() }),
        ("lighting_shade_pbr", Look { view: View::Lit, ..Look::default() }),
        ("lapblend_hex_triangle", Look { tiling: Tiling::Hex, ..Look::default() }),
    ] {
        assert!(has(needs_it, name) && !has(Look::default(), name), "{name}");
    }
}

#[test]
fn a_pipeline_can_set_the_released_constant_and_naga_translates_the_result() {
    let (module, info) = validated(&format!(
        "{TECHNIQUE} @group(0) @binding(0) var image: texture_2d<f32>; @group(0) @binding(1) var trilinear: sampler;
        @fragment fn main(@location(0) uv: vec2f) -> @location(0) vec4f {{
            return lapblend_color(image, image, image, trilinear, uv, 4u) * f32(lapblend_taps);
        }}"
    ));
    for value in [None, Some(0.0), Some(1.0)] {
        let constants = value.map(|value| ("LAPBLEND_COUNT_TAPS".into(), value)).into_iter().collect();
        let (module, info) = process_overrides(&module, &info, None, &constants).unwrap();
        let mut hlsl = String::new();
        hlsl::Writer::new(&mut hlsl, &Default::default(), &Default::default()).write(&module, &info, None).unwrap();
        let (msl, _) = msl::write_string(&module, &info, &Default::default(), &Default::default()).unwrap();
        assert!(hlsl.contains(&format!("LAPBLEND_COUNT_TAPS = {}", value != Some(0.0))), "{value:?}");
        assert!(msl.contains("lapblend_sparse("));
    }
}

#[test]
fn the_manuals_walk_is_valid() {
    let walk = include_str!("../../../docs/shader.md").split("```wgsl").last().unwrap().split("```").next().unwrap();
    validated(&format!(
        "{TECHNIQUE} const SETTINGS = LapblendSettings(4u, false, 0.0, true);
        fn my_mask(level: f32) -> vec4f {{ return vec4f(level); }}
        fn my_lookup(layer: i32, level: f32) -> vec4f {{ return vec4f(level); }}
        fn blend(lod: f32) -> vec4f {{ {walk} return sum; }}"
    ));
}

#[test]
fn the_hex_file_is_the_techniques_section_without_the_prefix() {
    let functions = &HEX[HEX.find("\n\n").unwrap()..];
    assert!(TECHNIQUE.replace("lapblend_hex", "hex").replace("LapblendHex", "Hex").contains(functions));
}

#[test]
fn a_scenes_function_is_valid_and_has_its_settings() {
    let folder = crate::testing::Folder::with_layers(64, 64);
    let four = "layer = ['a.png', 'b.png', 'c.png', 'd.png']";
    for text in [
        "skip-levels = true",
        "layer = ['a.png']; tiling = 'hex'",
        "mask-levels = 'dynamic'",
        &format!("{four}; mask-levels = 'dynamic'"),
        &format!("{four}; mask-levels = 'soft'; tiling = 'hex'; shape = 'sphere'"),
    ] {
        let scene = folder.scene(&format!("levels = 5; {text}"));
        let (source, _) = standalone::with_scene(crate::testing::renderer(), &scene, Language::Wgsl).unwrap();
        assert!(source.contains("const LAPBLEND_LEVELS: u32 = 5u;"));
        assert_eq!(source.contains("LAPBLEND_HEX_SEED"), text.contains("hex"));
        assert_eq!(source.contains("vec2f, place: vec3f"), text.contains("sphere"));
        validated(&source);
    }
}
