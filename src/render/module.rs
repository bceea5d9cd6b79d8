//! Joins a method with the viewer's shader files, and reports a mistake by the line of the method's own file.

use super::method::{MethodCode, MethodFiles};
use super::prune;
use super::variant::Variant;
use super::wgsl::{self, Names};
use crate::scene::{MethodSource, Shader};
use crate::shape::Shape;
use crate::texture::Library;
use anyhow::{Error, Result, anyhow, ensure};
use naga::valid::{
    CallError, Capabilities, ExpressionError, FunctionError, LiteralError, ValidationError, ValidationFlags, Validator,
    WidthError,
};

const SIGNATURE: &str = "`fn blend(pixel: Pixel) -> Material`";

/// The texts of these files of `shaders/viewer`, one after another.
macro_rules! shader_files {
    ($($file:literal),* $(,)?) => {
        concat!($(include_str!(concat!("../../shaders/viewer/", $file, ".wgsl"))),*)
    };
}
pub(super) use shader_files;

/// All but the method and the shape.
const STAGES: &str = shader_files![
    "../lapblend",
    "../lighting",
    "bindings",
    "surface",
    "sources/material",
    "sources/filter",
    "sources/cells",
    "sources/layers",
    "sources/projection",
    "sources/pixel",
    "sources/weights",
    "sources/ramps",
    "sources/statistics",
    "srgb",
    "views/output",
    "views/overlap",
    "picture",
    "fullscreen",
    "targets",
];

fn surface_stage(shape: Shape) -> &'static str {
    match shape {
        Shape::Flat => shader_files!["shapes/flat"],
        Shape::Plane => shader_files!["shapes/plane"],
        Shape::Terrain => shader_files!["visibility/hit", "shapes/solid", "shapes/terrain"],
        Shape::Mesh => {
            shader_files![
                "visibility/hit",
                "visibility/geometry",
                "visibility/triangles",
                "shapes/solid",
                "shapes/mesh"
            ]
        }
    }
}

/// Declares `parameters`.
fn parameters(variant: &Variant) -> String {
    let declared = &variant.method.parameters;
    if declared.is_empty() {
        return String::new();
    }
    let fields: String = declared.iter().map(|parameter| format!("{}: f32, ", parameter.name)).collect();
    let defaults: String = declared.iter().map(|parameter| format!("{:?}, ", parameter.default)).collect();
    let value = match variant.has_constant_parameters {
        true => format!("const parameters = LapblendParameters({defaults});"),
        false => "@group(0) @binding(3) var<uniform> parameters: LapblendParameters;".into(),
    };
    format!("struct LapblendParameters {{ {fields} }}\n{value}\n")
}

/// All the text that follows the method's. A name that the method declares is its own, so the viewer's is renamed.
fn viewer_text(variant: &Variant) -> String {
    let text = [&variant.constants(), surface_stage(variant.shape), STAGES].concat();
    let taken = &Names::in_text(&variant.method.text).declared & &Names::in_text(&text).declared;
    format!("\n{}{}", parameters(variant), wgsl::renamed(&text, &taken))
}

/// A variant's module, with only what can run.
pub fn blend(variant: &Variant) -> Result<naga::Module> {
    let method = &variant.method;
    let viewer = viewer_text(variant);
    let specialised = wgsl::with_loops_specialised(&method.text, variant.loops()) + &viewer;
    if method.path.is_none() {
        return prune::parse(&specialised);
    }
    let plain = checked(method, &viewer)?;
    // A loop that changes its own counter cannot be unrolled.
    Ok(prune::parse(&specialised)
        .ok()
        .filter(|module| validate(module).is_ok())
        .unwrap_or_else(|| prune::pruned(plain)))
}

/// Refuses a method's file that has a mistake. This needs no adapter.
pub fn check_method(method: &MethodSource, library: &Library) -> Result<()> {
    let variant = Variant::plainest(MethodFiles::default().code_of(method, Shader::Sparse, library)?);
    blend(&variant).map(drop)
}

fn validate(module: &naga::Module) -> Result<(), Box<naga::WithSpan<ValidationError>>> {
    Ok(Validator::new(ValidationFlags::all(), Capabilities::default()).validate(module).map(drop)?)
}

/// Parses and validates a method as it is written.
fn checked(method: &MethodCode, viewer: &str) -> Result<naga::Module> {
    let source = [&method.text, viewer].concat();
    // Alone, the method fails for the names that it lacks, but only once its syntax is right.
    if let Err(error) = naga::front::wgsl::parse_str(&method.text)
        && error
            .labels()
            .any(|(span, _)| span.to_range().is_none_or(|range| range.start >= method.text.trim_end().len()))
    {
        let last = naga::Span::new(method.text.trim_end().len().saturating_sub(1) as u32, method.text.len() as u32);
        return Err(mistake(method, [last], "the file ends too soon; a bracket or a comment is not closed"));
    }
    ensure!(Names::in_text(&method.text).declared.contains("blend"), "{}: it has no {SIGNATURE}", method.name);
    let module = naga::front::wgsl::parse_str(&source).map_err(|error| {
        let labels = error.labels().map(|(_, label)| label).chain(error.notes());
        let details: String = labels
            .filter(|label| label.contains(' ') && !error.message().contains(label))
            .map(|label| format!("; {label}"))
            .collect();
        mistake(method, error.labels().map(|(span, _)| span), &format!("{}{details}", error.message()))
    })?;
    validate(&module).map_err(|error| {
        let spans: Vec<naga::Span> = error.spans().map(|(span, _)| *span).collect();
        // The last span is the narrowest.
        mistake(method, spans.into_iter().rev(), &cause_of(error.into_inner()))
    })?;
    let is_own = |span: naga::Span| span.to_range().is_some_and(|range| range.start < method.text.len());
    let globals = module.global_variables.iter().filter(|(_, global)| global.binding.is_some());
    if let Some(span) = globals.map(|(handle, _)| module.global_variables.get_span(handle)).find(|span| is_own(*span)) {
        return Err(mistake(method, [span], "a method has no bindings of its own; `look_up` reads the layers"));
    }
    ensure!(
        module.entry_points.len() == 3,
        "{}: a method has no entry point of its own, only {SIGNATURE}",
        method.name
    );
    Ok(module)
}

/// The narrowest cause of an error. For the two commonest, naga's own words name only its internal handles.
fn cause_of(error: ValidationError) -> String {
    match &error {
        ValidationError::Function {
            source: FunctionError::InvalidCall { error: CallError::ArgumentType { index, .. }, .. },
            ..
        } => {
            format!("argument {} has the wrong type; sources and steps are u32, and levels and factors f32", index + 1)
        }
        // A literal beside a struct is never given a type.
        ValidationError::Function {
            source:
                FunctionError::Expression {
                    source:
                        ExpressionError::InvalidBinaryOperandTypes { .. }
                        | ExpressionError::Literal(LiteralError::Width(WidthError::Abstract)),
                    ..
                },
            ..
        } => "this operator cannot take these types; convert a number with `f32`, and sum a Material with `add`".into(),
        _ => Error::new(error).root_cause().to_string(),
    }
}

/// An error at the first of `spans` that is in the method's own file.
fn mistake(method: &MethodCode, spans: impl IntoIterator<Item = naga::Span>, cause: &str) -> Error {
    let mut starts = spans.into_iter().filter_map(|span| Some(span.to_range()?.start));
    let Some(start) = starts.find(|start| *start < method.text.len()) else {
        return anyhow!("{}: it must define {SIGNATURE}, and none of WGSL's own names: {cause}", method.name);
    };
    let index = method.text.as_bytes()[..start].iter().filter(|byte| **byte == b'\n').count();
    let line: String = method.text.lines().nth(index).unwrap_or("").trim().chars().take(120).collect();
    anyhow!("{}: line {}: `{line}`: {cause}", method.name, index + 1)
}
