//! Derives GLSL and Godot's shading language from our HLSL, line by line and with its comments.
//!
//! The HLSL keeps to what the three have in common, apart from the spellings here. It has no implicit conversions and
//! no comparisons of vectors, and it passes a sampler before another argument.

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Glsl,
    Godot,
}

const WORDS: [(&str, &str); 14] = [
    ("float2", "vec2"),
    ("float3", "vec3"),
    ("float4", "vec4"),
    ("int2", "ivec2"),
    ("int3", "ivec3"),
    ("uint3", "uvec3"),
    ("bool4", "bvec4"),
    ("float2x2", "mat2"),
    ("float2x3", "mat2x3"),
    ("Texture2D", "sampler2D"),
    ("ddx", "dFdx"),
    ("ddy", "dFdy"),
    ("frac", "fract"),
    ("lerp", "mix"),
];
const SAMPLERS: [&str; 4] = ["trilinear", "layer_sampler", "mask_sampler", "mask_texture_sampler"];

const HLSL_SIZE: &str =
    "    uint width, height;\n    image.GetDimensions(width, height);\n    return float2(width, height);\n";
const HLSL_TAP_COUNT: &str =
    "// The lookups made so far, for profiling. Unless a shader reads it, the compiler drops it.
static uint lapblend_taps = 0u;

void lapblend_count_tap() {
    lapblend_taps += 1u;
}

";
const GUARD: &str = "#define LAPBLEND_INCLUDED\n";

const GLSL_USAGE: &str = "\
// This file is GLSL 330 and GLSL ES 300. It has no version line, uniforms or main function. Paste it
// into a fragment shader after the version line, and call it outside any branch:
//
//     vec4 color = lapblend_color(first, second, mask, uv, 4);
";
const GODOT_USAGE: &str = "\
// This file is for Godot 4. Save it as lapblend.gdshaderinc and #include it. Give the three textures the
// same hints, filter_linear_mipmap among them, and the colours source_color too. In fragment():
//
//     ALBEDO = lapblend_color(first, second, mask, UV, 4u).rgb;
";
const GLSL_PRECISION: &str = "
#ifdef GL_ES
precision highp float;
precision highp int;
precision highp sampler2D;
#endif
";
const GLSL_OVERLOADS: &str = "\
// GLSL does not turn 4 into 4u.
vec4 lapblend_color(sampler2D first, sampler2D second, sampler2D mask, vec2 uv, int levels) {
    return lapblend_color(first, second, mask, uv, uint(levels));
}

vec4 lapblend_data(sampler2D first, sampler2D second, sampler2D mask, vec2 uv, int levels) {
    return lapblend_data(first, second, mask, uv, uint(levels));
}

";

fn is_word(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_'
}

/// Replaces whole words. `replacement` is given each word and the text after it.
pub fn map_words(code: &str, replacement: impl Fn(&str, &str) -> Option<&'static str>) -> String {
    let mut out = String::new();
    let mut rest = code;
    while let Some(start) = rest.find(is_word) {
        let end = rest[start..].find(|letter| !is_word(letter)).map_or(rest.len(), |length| start + length);
        let word = &rest[start..end];
        out += &rest[..start];
        out += replacement(word, &rest[end..]).unwrap_or(word);
        rest = &rest[end..];
    }
    out + rest
}

/// The length of the text up to the parenthesis that closes one before it.
fn length_to_close(text: &str) -> usize {
    let mut depth = 0;
    let closes = |letter: char| {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        depth < 0
    };
    text.find(closes).unwrap_or(text.len())
}

/// Renames each call that starts with `old`, and adds `more` to its arguments.
fn extend_calls(code: &str, old: &str, new: &str, more: &str) -> String {
    let Some((before, rest)) = code.split_once(old) else { return code.into() };
    let (arguments, after) = rest.split_at(length_to_close(rest));
    format!("{before}{new}{}{more}{}", extend_calls(arguments, old, new, more), extend_calls(after, old, new, more))
}

/// `(float4)x` becomes `float4(x)`.
fn without_casts(code: &str, kind: &str) -> String {
    let Some((before, rest)) = code.split_once(&format!("({kind})")) else { return code.into() };
    let mut length = rest.find(|letter| !is_word(letter) && !"-.".contains(letter)).unwrap_or(rest.len());
    if rest[length..].starts_with('(') {
        length += length_to_close(&rest[length + 1..]) + 2;
    }
    format!("{before}{kind}({}){}", &rest[..length], without_casts(&rest[length..], kind))
}

/// `image.SampleLevel(` becomes `textureLod(image, `.
fn with_texture_function(code: &str, method: &str, function: &str) -> String {
    let Some((before, after)) = code.split_once(&format!(".{method}(")) else { return code.into() };
    let (before, image) = before.split_at(before.rfind(|letter| !is_word(letter)).map_or(0, |at| at + 1));
    format!("{before}{function}({image}, {after}")
}

/// `Type name = {fields};` gets a constructor. Godot has none for arrays, and takes the braces.
fn with_constructor(code: &str, dialect: Dialect) -> String {
    let Some((declaration, fields)) = code.strip_suffix("};").and_then(|code| code.split_once(" = {")) else {
        return code.into();
    };
    let kind = declaration.split_whitespace().next().unwrap_or_default();
    match declaration.find('[') {
        Some(_) if dialect == Dialect::Godot => code.into(),
        Some(at) => format!("{declaration} = {kind}{}({fields});", &declaration[at..]),
        None => format!("{declaration} = {kind}({fields});"),
    }
}

fn translate_code(code: &str, dialect: Dialect) -> String {
    let mut code = code.replace("static ", "");
    for attribute in ["[branch] ", "[loop] ", "[unroll] "] {
        code = code.replace(attribute, "");
    }
    for sampler in SAMPLERS {
        code = code.replace(&format!("SamplerState {sampler},"), &format!("{sampler},"));
        code = code.replace(&format!("{sampler}, "), "").replace(&format!(" {sampler},"), "");
    }
    code = with_constructor(&code, dialect);
    code = without_casts(&without_casts(&code, "float4"), "float3");
    code =
        with_texture_function(&with_texture_function(&code, "SampleLevel", "textureLod"), "SampleGrad", "textureGrad");
    code = extend_calls(&code, "saturate(", "clamp(", ", 0.0, 1.0");
    if dialect == Dialect::Godot {
        // Godot has only square matrices, and keeps the name `step` for the function.
        code = extend_calls(&code, "float2x3(", "mat3(", ", vec3(0.0)").replace("float2x3", "mat3");
        code = map_words(&code, |word, after| (word == "step" && !after.starts_with('(')).then_some("step_number"));
    }
    map_words(&code, |word, _| WORDS.iter().find(|(hlsl, _)| *hlsl == word).map(|(_, glsl)| *glsl))
}

/// Godot's hint and default for a uniform, from a note such as `0.5 (0 to 2)` or `0 (Off, On)`.
fn godot_hint(kind: &str, note: &str) -> String {
    let (default, choices) = note.trim_end_matches(')').split_once(" (").unwrap_or((note, ""));
    let hint = match choices.split_once(" to ") {
        _ if choices.is_empty() => String::new(),
        Some((min, max)) => format!(" : hint_range({min}, {max})"),
        None => format!(" : hint_enum(\"{}\")", choices.replace(", ", "\", \"")),
    };
    if kind == "vec2" { format!(" = vec2({default}.0)") } else { format!("{hint} = {default}") }
}

fn godot_texture_hint(name: &str) -> &'static str {
    match name.rsplit('_').next() {
        Some("color") => " : source_color, filter_linear_mipmap_anisotropic, repeat_enable",
        Some("normal") => " : hint_normal, filter_linear_mipmap_anisotropic, repeat_enable",
        _ => " : filter_linear_mipmap_anisotropic, repeat_enable",
    }
}

/// The inspector's group of a uniform: the first word of its name, with its number if it has one.
fn godot_group(name: &str) -> &str {
    let length = if name.starts_with("layer_") { "layer_1".len() } else { name.find('_').unwrap_or(name.len()) };
    &name[..length]
}

/// Turns the members of a cbuffer, and the textures, into uniforms.
#[derive(Default)]
struct Uniforms {
    /// The comment that belongs to the next one.
    help: Option<String>,
    group: String,
}

impl Uniforms {
    fn translate(&mut self, line: &str, dialect: Dialect) -> String {
        let line = line.trim();
        if let Some(help) = line.strip_prefix("// ") {
            self.help = Some(help.into());
            return String::new();
        }
        let (declaration, note) = line.split_once("; // = ").unwrap_or((line.trim_end_matches(';'), ""));
        let declaration = translate_code(declaration, dialect);
        let Some((kind, name)) = declaration.split_once(' ') else { return "\n".into() };
        let help = self.help.take();
        if dialect == Dialect::Glsl {
            let note = if note.is_empty() { String::new() } else { format!(" // = {note}") };
            return help.map(|help| format!("// {help}\n")).unwrap_or_default()
                + &format!("uniform {declaration};{note}\n");
        }
        let mut text = String::new();
        if self.group != godot_group(name) {
            self.group = godot_group(name).into();
            text += &format!("group_uniforms {};\n", self.group);
        }
        text.extend(help.map(|help| format!("/** {help} */\n")));
        let hint = if kind == "sampler2D" { godot_texture_hint(name).into() } else { godot_hint(kind, note) };
        text + &format!("uniform {declaration}{hint};\n")
    }
}

/// Replaces the parts of the technique's file that are about one language.
fn with_own_parts(hlsl: &str, dialect: Dialect) -> String {
    let mut text = hlsl.replace(HLSL_SIZE, "    return float2(textureSize(image, 0));\n");
    if let Some((start, end)) = text.find("// This file is HLSL").zip(text.find("//\n//  - ")) {
        text.replace_range(start..end, if dialect == Dialect::Glsl { GLSL_USAGE } else { GODOT_USAGE });
    }
    if dialect == Dialect::Godot {
        // Godot has no writable globals.
        return text.replace(HLSL_TAP_COUNT, "");
    }
    text.replace("#endif\n", &format!("{GLSL_OVERLOADS}#endif\n")).replace(GUARD, &format!("{GUARD}{GLSL_PRECISION}"))
}

pub fn translate(hlsl: &str, dialect: Dialect) -> String {
    let mut out = String::new();
    let mut uniforms = Uniforms::default();
    let mut is_in_cbuffer = false;
    for line in with_own_parts(hlsl, dialect).lines() {
        let is_dropped =
            line.starts_with("SamplerState ") || dialect == Dialect::Godot && line.trim() == "lapblend_count_tap();";
        if line.starts_with("cbuffer ") || is_in_cbuffer && line == "};" {
            is_in_cbuffer = !is_in_cbuffer;
        } else if is_in_cbuffer || line.starts_with("Texture2D ") {
            out += &uniforms.translate(line, dialect);
        } else if line.trim_start().starts_with("//") {
            out += &format!("{line}\n");
        } else if !is_dropped {
            out += &format!("{}\n", translate_code(line, dialect));
        }
    }
    out
}
