//! A method's code, and what the renderer must provide for it. Built-in methods and users' files are read alike.

use super::wgsl::Names;
use crate::cache::{Cache, Tick};
use crate::scene::method_file::{self, Parameter};
use crate::scene::{Look, Method, MethodSource, Reweighs, Settings, Shader, TextureKind};
use crate::texture::versions::{Stamp, name_the_file};
use crate::texture::{Asset, Library};
use anyhow::{Error, Result, anyhow, ensure};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

/// What a method's text calls for. The renderer prepares nothing else.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Needs {
    /// The weights at each step.
    pub steps: bool,
    /// The weights of the wide linear blend.
    pub wide: bool,
    pub relief: bool,
    pub means: bool,
    pub relief_variances: bool,
    /// Gaussianised textures in place of the layers' own, and the tables that map them back.
    pub histograms: bool,
    /// By [`TextureKind`], the textures that are looked up whatever the view.
    pub textures: [bool; 3],
}

#[derive(Debug)]
pub struct MethodCode {
    /// `None` for a built-in.
    pub path: Option<PathBuf>,
    /// Names it in errors and in graphics debuggers.
    pub name: String,
    pub text: String,
    pub parameters: Vec<Parameter>,
    pub needs: Needs,
}

impl PartialEq for MethodCode {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path && self.text == other.text
    }
}

impl Eq for MethodCode {}

impl std::hash::Hash for MethodCode {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.text.hash(state);
    }
}

/// The code that comes with lapblend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BuiltinCode {
    Method(Method),
    Listing,
    /// Shows an image that another program blended.
    Image,
    /// Shows one step's weights.
    Weights,
}

impl BuiltinCode {
    pub fn code(self) -> Arc<MethodCode> {
        macro_rules! file {
            ($name:literal) => {
                ($name, include_str!(concat!("../../shaders/viewer/", $name, ".wgsl")))
            };
        }
        static ALL: LazyLock<HashMap<BuiltinCode, Arc<MethodCode>>> = LazyLock::new(|| {
            let files = [
                (BuiltinCode::Method(Method::Laplacian), file!("methods/laplacian")),
                (BuiltinCode::Method(Method::LinearNarrow), file!("methods/linear-narrow")),
                (BuiltinCode::Method(Method::LinearWide), file!("methods/linear-wide")),
                (BuiltinCode::Method(Method::Variance), file!("methods/variance")),
                (BuiltinCode::Method(Method::Histogram), file!("methods/histogram")),
                (BuiltinCode::Method(Method::Height), file!("methods/height")),
                (BuiltinCode::Method(Method::Mikkelsen), file!("methods/mikkelsen")),
                (BuiltinCode::Method(Method::MixMax), file!("methods/mixmax")),
                (BuiltinCode::Method(Method::TwoBand), file!("methods/two-band")),
                (BuiltinCode::Listing, file!("methods/listing")),
                (BuiltinCode::Image, file!("views/image")),
                (BuiltinCode::Weights, file!("views/weights")),
            ];
            let read = |(builtin, (name, text)): (BuiltinCode, (&str, &str))| {
                let mut code = MethodCode::new(name.into(), text.into()).expect("the built-in methods are valid");
                // A built-in's row says exactly which textures it weighs by, where its text would only hint at them.
                let by_luma = matches!(builtin, BuiltinCode::Method(one) if one.traits().reweighs == Reweighs::ByLuma);
                code.needs.textures = TextureKind::ALL.map(|kind| by_luma && kind == TextureKind::Color);
                (builtin, Arc::new(code))
            };
            files.map(read).into()
        });
        Arc::clone(&ALL[&self])
    }
}

impl MethodCode {
    fn new(name: String, text: String) -> Result<Self> {
        let parameters = method_file::parameters_in(&text).map_err(Error::msg)?;
        for Parameter { name, line, .. } in &parameters {
            let is_usable = naga::front::wgsl::parse_str(&format!("struct Parameters {{ {name}: f32 }}")).is_ok();
            ensure!(is_usable, "line {line}: `{name}` is a reserved word in WGSL; give the parameter another name");
        }
        let names = Names::in_text(&text);
        let calls = |any: &[&str]| any.iter().any(|name| names.called.contains(name) && !names.declared.contains(name));
        let reads =
            |kind: TextureKind| kind.maps().iter().any(|map| names.fields.contains(crate::scene::Choice::name(*map)));
        let steps = calls(&["weight", "weights_at", "ramp_level"]);
        let needs = Needs {
            steps,
            // With no weights at all, a method gets the sources of the wide blend.
            wide: calls(&["wide_weight"]) || !steps,
            relief: calls(&["relief", "relief_mean", "relief_variance"]),
            means: calls(&["mean"]),
            relief_variances: calls(&["relief_variance"]),
            histograms: calls(&["from_gaussian"]),
            textures: TextureKind::ALL.map(|kind| reads(kind) || kind == TextureKind::Color && calls(&["luma"])),
        };
        ensure!(
            !(needs.histograms && (needs.relief || needs.means)),
            "a method that calls `from_gaussian` sees Gaussianised layers, which have no relief and no mean"
        );
        Ok(Self { path: None, name, text, parameters, needs })
    }

    fn read(path: &Path) -> Result<Self> {
        let text = method_file::read(path).map_err(Error::msg)?;
        ensure!(!text.trim().is_empty(), "the file is empty");
        Ok(Self { path: Some(path.into()), ..Self::new(path.display().to_string(), text)? })
    }

    /// The values of its parameters in a look, in the order of their declarations.
    pub fn values_in(&self, look: &Look) -> Vec<f64> {
        if self.path.is_some() {
            return self.parameters.iter().map(|parameter| look.parameters.of(parameter)).collect();
        }
        let keys = look.method.traits().parameters.iter().filter_map(|name| Look::key(name));
        let number = |value: toml::Value| value.as_float().or(value.as_bool().map(f64::from)).unwrap_or(0.0);
        keys.take(self.parameters.len()).map(|key| number((key.get)(look))).collect()
    }
}

/// The users' files, each read once for each of its versions.
#[derive(Default)]
pub struct MethodFiles(Cache<(PathBuf, Option<Stamp>), MethodCode>);

impl MethodFiles {
    pub fn code_of(&self, method: &MethodSource, shader: Shader, library: &Library) -> Result<Arc<MethodCode>> {
        let path = match method {
            MethodSource::Builtin(Method::Laplacian) if shader == Shader::Listing => {
                return Ok(BuiltinCode::Listing.code());
            }
            MethodSource::Builtin(method) => return Ok(BuiltinCode::Method(*method).code()),
            MethodSource::Image(_) => return Ok(BuiltinCode::Image.code()),
            MethodSource::File(path) => path,
        };
        library.check_exists::<Method>(path)?;
        let stamp = library.stamps_in_use(path, Vec::new)[0];
        self.0.get((path.clone(), stamp), || MethodCode::read(path)).map_err(|error| {
            library.forget_stamps(path);
            // An editor saves at once, so only an empty file may be one that is still being written.
            match path.metadata() {
                Ok(metadata) if metadata.len() == 0 => name_the_file(&Asset::File(path.clone()), stamp, error),
                _ => anyhow!("{}: {error}", path.display()),
            }
        })
    }

    pub fn trim(&self, since: Tick) {
        self.0.trim_by_age(since);
    }
}
