//! The paths in a scene: absolute in memory, relative on disk, and anonymous inside a figure.

use super::Scene;
use super::setting::nearest;
pub use super::source::{extension, file_name};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

/// Folder names that would identify a figure's author, each with the placeholder that is written for it.
#[derive(Clone, Debug, Default)]
pub struct Identity(pub Vec<(&'static str, OsString)>);

impl Identity {
    pub fn of_this_user() -> Self {
        let user = std::env::var_os("USER").or_else(|| std::env::var_os("USERNAME"));
        let home = dirs::home_dir().and_then(|home| home.file_name().map(OsString::from));
        let names = [("{user}", user.clone().or(home.clone())), ("{home}", home.or(user))];
        Self(names.into_iter().filter_map(|(mark, name)| Some((mark, name?))).collect())
    }

    /// `path` with the user's folders masked, or `None` if it runs through someone else's home.
    fn mask(&self, path: &Path) -> Option<PathBuf> {
        let mut masked = PathBuf::new();
        for part in path {
            let in_homes = masked.ends_with("../home") || masked.ends_with("../Users");
            match self.0.iter().find(|(_, name)| name.eq_ignore_ascii_case(part)) {
                Some((mark, _)) => masked.push(mark),
                None if in_homes => return None,
                None => masked.push(part),
            }
        }
        Some(masked)
    }

    fn unmask(&self, path: &Path) -> PathBuf {
        let restored = path.iter().map(|part| {
            let known = self.0.iter().find(|(mark, _)| part == *mark);
            known.map_or(part, |(_, name)| name.as_os_str())
        });
        restored.collect()
    }
}

/// The path with every link followed, and without the `\\?\` that Windows puts before it.
pub fn real(path: &Path) -> std::io::Result<PathBuf> {
    dunce::canonicalize(path).map(plain_share)
}

/// `dunce` drops Windows' `\\?\` from a drive's paths, but not from a network share's.
pub(super) fn plain_share(path: PathBuf) -> PathBuf {
    let on_share = path.to_str().and_then(|text| text.strip_prefix(r"\\?\UNC\"));
    on_share.map(|rest| format!(r"\\{rest}").into()).unwrap_or(path)
}

/// An absolute path with no `..`, through the real folders where they exist. The last part is
/// left alone, so that a linked file keeps its name.
pub fn absolute(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = match (whole.parent(), whole.file_name()) {
        (Some(folder), Some(name)) => real(folder).map(|folder| folder.join(name)),
        _ => real(&whole),
    };
    resolved.unwrap_or_else(|_| {
        whole.components().fold(PathBuf::new(), |mut tidy, part| {
            if part == Component::ParentDir {
                tidy.pop();
            } else {
                tidy.push(part);
            }
            tidy
        })
    })
}

pub fn is_archive(path: &Path) -> bool {
    extension(path) == "zip" && path.is_file()
}

/// The archive that `path` leads through, or else `path` itself.
pub fn on_disk(path: &Path) -> &Path {
    path.ancestors().find(|part| is_archive(part)).unwrap_or(path)
}

/// A file's name, with its folders if it is inside an archive.
pub fn short_name(path: &Path) -> String {
    let inside = path.strip_prefix(on_disk(path)).ok().filter(|inside| !inside.as_os_str().is_empty());
    inside.map_or_else(|| file_name(path), super::source::path_text)
}

/// Refuses a path that leads nowhere. The error suggests the nearest name in the last folder that exists, or among `builtins`.
pub fn check_exists(path: &Path, builtins: &[&str]) -> Result<(), String> {
    let Some(missing) = on_disk(path).ancestors().take_while(|part| !part.exists()).last() else { return Ok(()) };
    let name = file_name(missing);
    let folder = missing.parent().unwrap_or(missing);
    let neighbours: Vec<String> =
        folder.read_dir().into_iter().flatten().flatten().map(|entry| file_name(&entry.path())).collect();
    let likeness = |other: &str| {
        let [name, other] = [&name, other].map(str::to_lowercase);
        strsim::normalized_damerau_levenshtein(&name, &other).max(if other.starts_with(&name) { 0.7 } else { 0.0 })
    };
    let neighbour = neighbours.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    let builtin = Some(nearest(&name, builtins))
        .filter(|builtin| !builtin.is_empty() && missing == path && path.extension().is_none())
        .filter(|builtin| likeness(builtin) >= 0.4 || real(Path::new(".")).is_ok_and(|here| here == folder));
    let advice = match (neighbour.filter(|one| likeness(one) >= builtin.map_or(0.0, likeness).max(0.6)), builtin) {
        (Some(one), _) if one.eq_ignore_ascii_case(&name) => {
            format!("; did you mean `{one}`? Letter case matters here")
        }
        (Some(one), _) => format!("; did you mean `{one}`?"),
        (None, Some(builtin)) => format!("; did you mean the built-in `{builtin}`?"),
        (None, None) => String::new(),
    };
    let kind = if missing.extension().is_some() { "file" } else { "file or folder" };
    let part = if missing == path { String::new() } else { format!(" as `{name}`") };
    Err(format!("{}: no such {kind}{part}{advice}", path.display()))
}

/// The real folder that holds `file`.
pub fn folder_of(file: &Path) -> PathBuf {
    absolute(file).parent().map(Path::to_path_buf).unwrap_or_default()
}

/// The relative path from `folder` to `path`, or `None` if they are on different drives.
fn relative(path: &Path, folder: &Path) -> Option<PathBuf> {
    let shared = path.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared)).collect();
    (shared > 0).then(|| if way.as_os_str().is_empty() { ".".into() } else { way })
}

impl Scene {
    /// Rewrites every path in the scene.
    pub fn map_paths(&mut self, mut map: impl FnMut(&Path) -> PathBuf) {
        let overriding = self.panes.iter_mut().chain(self.rows.iter_mut().map(|row| &mut row.settings));
        let looks = overriding.map(|pane| &mut pane.values).chain([&mut self.look]);
        for look in looks {
            let others = [look.shape.path_mut(), look.mask.path_mut(), look.method.path_mut()];
            for path in look.layers.paths_mut().chain(others.into_iter().flatten()) {
                *path = map(path);
            }
        }
        self.output.font = self.output.font.as_deref().map(&mut map);
        let hashes = std::mem::take(&mut self.hashes);
        self.hashes = hashes.into_iter().map(|(path, hash)| (map(&path), hash)).collect();
    }

    /// The files and folders that the scene's layers, maps, masks, shapes, methods and font come from.
    pub fn paths(&self) -> BTreeSet<PathBuf> {
        let mut paths = BTreeSet::new();
        let mut scene = Self { hashes: Default::default(), ..self.clone() };
        scene.map_paths(|path| {
            paths.insert(on_disk(path).to_path_buf());
            path.into()
        });
        paths
    }

    /// Makes paths as written in a file in `folder` absolute. Windows separators are accepted.
    pub fn resolve_paths(&mut self, folder: &Path, identity: &Identity) {
        self.map_paths(|path| {
            let literal = folder.join(path);
            if literal.exists() {
                return absolute(&literal);
            }
            let slashed = PathBuf::from(path.to_string_lossy().replace('\\', "/"));
            absolute(&folder.join(identity.unmask(&slashed)))
        });
    }

    /// The scene as it is written to a scene file in `folder`.
    pub fn relative_to(&self, folder: &Path) -> Self {
        let mut scene = self.clone();
        scene.map_paths(|path| relative(path, folder).unwrap_or_else(|| path.into()));
        scene
    }

    /// The scene as it is embedded in a figure in `folder`: no absolute path and no user name.
    /// A path that cannot be written so is cut down to its last part, to be relinked by hash.
    pub fn anonymous_in(&self, folder: &Path, identity: &Identity) -> Self {
        let mut scene = self.clone();
        scene.map_paths(|path| {
            let masked = relative(path, folder).and_then(|way| identity.mask(&way));
            masked.unwrap_or_else(|| file_name(path).into())
        });
        scene
    }
}
