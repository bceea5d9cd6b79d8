use crate::render::gpu::Abilities;
use crate::render::pipelines::DIFFERENCE;
use crate::render::shot::{Draw, Ground, Shot};
use crate::render::uniforms::{Layer, Uniforms};
use crate::render::variant::Variant;
use crate::scene::look::{ColorSpace, Look, Method, Shader, Tiling, View};
use crate::scene::setting::Choice;
use crate::scene::{Scene, presets};

fn validated(source: &str) -> naga::Module {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
        .validate(&module)
        .unwrap();
    module
}

fn source(look: Look) -> String {
    Variant::new(&Draw::new(look, &Vec::new(), Ground::Plane), false, crate::testing::gpu().abilities).source()
}

#[test]
fn the_technique_and_its_companions_stand_alone() {
    for source in [
        include_str!("../../../shaders/lapblend.wgsl"),
        include_str!("../../../shaders/hex.wgsl"),
        include_str!("../../../shaders/lighting.wgsl"),
    ] {
        let module = validated(source);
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
        for (tiling, view, anisotropy) in [(Tiling::Repeat, View::Color, 1), (Tiling::Hex, View::Lit, 16)] {
            assert_eq!(
                validated(&source(Look { method, shader, tiling, view, anisotropy, ..Look::default() }))
                    .entry_points
                    .len(),
                3
            );
        }
    }
}

/// Every variant that the presets draw with, on adapters with and without anisotropic samplers.
fn variants_of_presets() -> std::collections::HashSet<Variant> {
    let mut variants = std::collections::HashSet::new();
    for scene in presets::ALL.iter().map(|preset| presets::load(preset.name).unwrap()).chain([Scene::default()]) {
        for shot in (0..scene.panes.len()).map(|pane| Shot::of_pane(&scene, pane)) {
            for (draw, anisotropy) in shot.draws().into_iter().flat_map(|draw| [(draw, false), (draw, true)]) {
                let abilities = Abilities { anisotropy, ..crate::testing::gpu().abilities };
                variants.insert(Variant::new(draw, draw.look.color_space == ColorSpace::Raw, abilities));
            }
        }
    }
    variants
}

#[test]
fn naga_writes_hlsl_and_msl_for_every_variant_of_the_presets() {
    use naga::back::{hlsl, msl, pipeline_constants::process_overrides};
    let sources: Vec<String> = variants_of_presets().iter().map(Variant::source).chain([DIFFERENCE.into()]).collect();
    assert!(sources.len() > 20);
    for source in sources {
        let module = crate::render::prune::parse(&source).unwrap();
        let info = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty())
            .validate(&module)
            .unwrap();
        for entry in &module.entry_points {
            let chosen = Some((entry.stage, entry.name.as_str()));
            let (module, info) = process_overrides(&module, &info, chosen, &Default::default()).unwrap();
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
    let module = validated(&source(Look::default()));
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
    let module = crate::render::prune::parse(&source(Look::default())).unwrap();
    let has = |name: &str| module.functions.iter().any(|(_, function)| function.name.as_deref() == Some(name));
    assert!(has("lapblend_sparse") && !has("lapblend_listing") && !has("lighting_shade") && !has("hex_triangle"));
}
