use crate::render::method::BuiltinCode;
use crate::render::pipelines::Program;
use crate::render::rays::Rays;
use crate::render::uniforms::{Layer, Placement, Uniforms};
use crate::render::{DrawRequest, PaneRequest, Precision, Renderer};
use crate::scene::{Choice, Look, Method, Scene, Settings, presets};
use crate::testing::{Folder, gpu, validated, with_info};
use naga::back::{hlsl, msl, pipeline_constants::process_overrides};

const TECHNIQUE: &str = include_str!("../../../shaders/lapblend.wgsl");
const HEX: &str = include_str!("../../../shaders/hex.wgsl");

/// The programs that draw a scene's panes, on an adapter with or without anisotropic samplers.
fn programs(scene: &Scene, has_anisotropy: bool) -> Vec<Program> {
    static RENDERERS: std::sync::LazyLock<[Renderer; 2]> = std::sync::LazyLock::new(|| {
        [false, true].map(|anisotropy| {
            let mut gpu = gpu();
            gpu.capabilities.anisotropy = anisotropy;
            Renderer::new(gpu, Default::default()).unwrap()
        })
    });
    let program = |draw: &DrawRequest| {
        Program::Blend(RENDERERS[usize::from(has_anisotropy)].plan(draw).unwrap().variant, Precision::Bytes)
    };
    let requests: Vec<PaneRequest> = (0..scene.panes.len()).map(|pane| PaneRequest::of_pane(scene, pane)).collect();
    requests.iter().flat_map(PaneRequest::draws).map(program).collect()
}

/// The pruned module of a scene's Laplacian pane.
fn module_of(text: &str) -> naga::Module {
    let scene = crate::scene::file::parse(format!("method = 'laplacian'\n{text}").as_bytes()).unwrap();
    programs(&scene, true)[0].module().unwrap()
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

/// The HLSL of each of a program's entry points, as wgpu writes it for DX12, by the name that it has there.
fn hlsl_of(program: &Program) -> Vec<(String, naga::ShaderStage, String)> {
    let (module, info) = with_info(program.module().unwrap());
    let is_used = |entry: &&naga::EntryPoint| {
        entry.stage == naga::ShaderStage::Vertex || program.fragment_entry().is_none_or(|name| name == entry.name)
    };
    let write = |entry: &naga::EntryPoint| {
        let chosen = Some((entry.stage, entry.name.as_str()));
        let (module, info) = process_overrides(&module, &info, chosen, &Default::default()).unwrap();
        let entry_point = Some((entry.stage, entry.name.clone()));
        let pipeline = msl::PipelineOptions { entry_point: entry_point.clone(), ..Default::default() };
        assert!(msl::write_string(&module, &info, &Default::default(), &pipeline).unwrap().0.contains(&entry.name));
        let mut text = String::new();
        let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
        let pipeline = hlsl::PipelineOptions { entry_point };
        let mut written = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        (written.entry_point_names.remove(0).unwrap(), entry.stage, text)
    };
    module.entry_points.iter().filter(is_used).map(write).collect()
}

#[test]
fn naga_writes_hlsl_and_msl_for_every_variant_of_the_presets() {
    let scenes: Vec<Scene> =
        presets::ALL.iter().map(|preset| crate::scene::file::preset(preset.name).unwrap()).collect();
    let all = scenes.iter().flat_map(|scene| [programs(scene, false), programs(scene, true)].concat());
    let programs: std::collections::HashSet<Program> = all.collect();
    assert!(programs.len() > 20);
    assert!(programs.iter().all(|program| hlsl_of(program).len() == 2));
}

/// If `LAPBLEND_HLSL_FOLDER` is set, this leaves the HLSL there for Microsoft's compilers, as `NAME.PROFILE.ENTRY.hlsl`.
#[test]
fn naga_writes_hlsl_and_msl_for_every_shape_and_method() {
    let folder = Folder::with_layers(8, 8);
    folder.write("own.wgsl", include_str!("../../../assets/starter-method.wgsl"));
    let builtins = Method::names().into_iter().map(|name| format!("method = '{name}'"));
    let others = ["method = 'laplacian'; shader = 'listing'", "method = 'own.wgsl'", "method = 'c.png'"];
    let methods: Vec<String> = builtins.chain(others.map(String::from)).collect();
    let shapes = [
        "shape = 'plane'",
        "shape = 'terrain'; mask = 'slope'; view = 'lit'; anisotropy = 4",
        "shape = 'sphere'; tiling = 'hex'",
        "shape = 'sphere'; mapping = 'uv'; mask = 'slope'; view = 'normal'",
    ];
    let mut texts: Vec<String> =
        shapes.iter().flat_map(|shape| methods.iter().map(move |method| format!("{shape}; {method}"))).collect();
    texts.extend(
        ["overlap", "weights", "taps"].map(|view| format!("shape = 'rock'; method = 'laplacian'; view = '{view}'")),
    );
    let mut all: Vec<Program> = texts.iter().flat_map(|text| programs(&folder.scene(text), true)).collect();
    let flat = DrawRequest::default().for_data(crate::render::Data::Pair);
    all.push(Program::Blend(crate::testing::renderer().plan(&flat).unwrap().variant, Precision::Floats));
    all.extend([Program::RasteriseMesh, Program::MeshHits, Program::TerrainHits, Program::Daylight]);
    all.extend([Program::Difference(Precision::Bytes), Program::Average(Precision::Bytes)]);
    for (number, program) in all.iter().enumerate() {
        let entries = hlsl_of(program);
        assert_eq!(entries.len(), 2, "{}", program.label());
        let Some(kept) = std::env::var_os("LAPBLEND_HLSL_FOLDER") else { continue };
        let label =
            crate::scene::paths::file_name(program.label().as_ref()).replace(|c: char| !c.is_alphanumeric(), "_");
        // The blends all have the same vertex stage.
        for (entry, stage, text) in entries.into_iter().skip(usize::from(matches!(program, Program::Blend(..)))) {
            let profile = if stage == naga::ShaderStage::Vertex { "vs" } else { "ps" };
            std::fs::write(
                std::path::Path::new(&kept).join(format!("{number:02}_{label}.{profile}.{entry}.hlsl")),
                text,
            )
            .unwrap();
        }
    }
}

#[test]
fn the_uniforms_are_laid_out_as_the_shader_expects() {
    let module = module_of("shape = 'sphere'");
    for (name, offsets, size) in [
        ("Uniforms", Uniforms::OFFSETS, size_of::<Uniforms>()),
        ("Layer", Layer::OFFSETS, size_of::<Layer>()),
        ("Placement", Placement::OFFSETS, size_of::<Placement>()),
        ("Rays", Rays::OFFSETS, size_of::<Rays>()),
    ] {
        let (_, found) = module.types.iter().find(|(_, one)| one.name.as_deref() == Some(name)).unwrap();
        let naga::TypeInner::Struct { members, span } = &found.inner else { panic!("{name} is no struct") };
        let theirs: Vec<_> =
            members.iter().map(|member| (member.name.as_deref().unwrap(), member.offset as usize)).collect();
        assert_eq!((&theirs[..], *span as usize), (offsets, size));
    }
}

#[test]
fn pruning_leaves_only_the_chosen_blend() {
    let has = |text: &str, name: &str| {
        module_of(text).functions.iter().any(|(_, function)| function.name.as_deref() == Some(name))
    };
    assert!(has("", "lapblend_is_last"));
    for (name, needs_it) in [
        ("overlap", "view = 'overlap'"),
        ("lighting_shade_pbr", "view = 'lit'"),
        ("lapblend_hex_triangle", "tiling = 'hex'"),
    ] {
        assert!(has(needs_it, name) && !has("", name), "{name}");
    }
}

#[test]
fn a_built_in_methods_file_declares_its_settings() {
    for method in Method::ALL {
        let code = BuiltinCode::Method(*method).code();
        let settings = method.traits().parameters;
        assert!(code.text.starts_with(&format!("//! name: {}\n", method.label())));
        assert_eq!(code.parameters.len(), settings.len());
        let values = code.values_in(&Look { method: (*method).into(), ..Look::default() });
        for ((parameter, setting), value) in code.parameters.iter().zip(settings).zip(values) {
            let key = Look::key(setting).unwrap();
            assert_eq!(
                (format!("{}-{}", method.name(), parameter.name), parameter.default),
                (setting.to_string(), value)
            );
            assert!(parameter.range == key.range || key.kind == crate::scene::setting::Kind::Flag);
        }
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
