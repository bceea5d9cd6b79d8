//! Writes several files into one folder, and puts none in place until all are whole.

use super::compose::Progress;
use super::export::Written;
use super::output::{self, check_not_input};
use crate::engine::{File, Language, material};
use crate::render::Renderer;
use crate::scene::Scene;
use crate::texture::decode::regular_file;
use anyhow::{Context, Result, bail, ensure};
use std::collections::BTreeSet;
use std::io::Write;
use std::path::{Path, PathBuf};

pub(super) enum Content<'a> {
    Bytes(&'a [u8]),
    CopyOf(&'a Path),
}

pub(super) struct Entry<'a> {
    /// A relative path, which may lead through new folders.
    pub name: PathBuf,
    pub content: Content<'a>,
}

impl<'a> Entry<'a> {
    fn of(file: &'a File) -> Self {
        Self { name: file.name.as_str().into(), content: Content::Bytes(&file.bytes) }
    }

    fn write_in(&self, folder: &Path) -> Result<()> {
        let path = folder.join(&self.name);
        std::fs::create_dir_all(path.parent().unwrap_or(folder))?;
        match self.content {
            Content::Bytes(bytes) => output::write_or_drop(&path, |out| Ok(out.write_all(bytes)?)),
            Content::CopyOf(source) => {
                let mut input = regular_file(source).with_context(|| source.display().to_string())?;
                output::write_or_drop(&path, |out| Ok(std::io::copy(&mut input, out).map(drop)?))
            }
        }
    }
}

/// Makes the folder if it is missing, and returns the paths of the new files. Files are replaced only in an earlier
/// export, which is a folder that has `marker`.
pub(super) fn write(
    folder: &Path,
    entries: &[Entry<'_>],
    marker: Option<&str>,
    progress: Progress<'_>,
) -> Result<Vec<PathBuf>> {
    ensure!(folder.is_dir() || !folder.exists(), "{}: this is a file, and the output is a folder", folder.display());
    let top_names: BTreeSet<&Path> =
        entries.iter().filter_map(|entry| entry.name.iter().next()).map(Path::new).collect();
    if let Some(taken) = top_names.iter().find(|name| folder.join(name).symlink_metadata().is_ok()) {
        match marker {
            Some(marker) if folder.join(marker).is_file() => {}
            Some(_) => {
                bail!(
                    "{}: it has a {} that lapblend did not write; choose a new folder",
                    folder.display(),
                    taken.display()
                )
            }
            None => bail!("{}: it has `{}` already; choose a new folder", folder.display(), taken.display()),
        }
    }
    let is_new = !folder.exists();
    let attempt = || -> Result<()> {
        std::fs::create_dir_all(folder)?;
        let staging = tempfile::Builder::new().prefix(".lapblend-").tempdir_in(folder)?;
        for (done, entry) in entries.iter().enumerate() {
            progress(done as f64 / entries.len() as f64)?;
            let path = folder.join(&entry.name);
            let name = entry.name.display();
            ensure!(!path.is_dir(), "{name} is a folder");
            ensure!(!path.metadata().is_ok_and(|old| old.permissions().readonly()), "{name} is read-only");
            entry.write_in(staging.path())?;
        }
        Ok(top_names.iter().try_for_each(|name| std::fs::rename(staging.path().join(name), folder.join(name)))?)
    };
    let outcome = attempt().with_context(|| format!("cannot write in {}", folder.display()));
    if outcome.is_err() && is_new {
        std::fs::remove_dir(folder).ok();
    }
    outcome.map(|()| entries.iter().map(|entry| folder.join(&entry.name)).collect())
}

/// Exports the scene's main pane as a material.
pub fn write_material(
    renderer: &Renderer,
    scene: &Scene,
    language: Language,
    folder: &Path,
    progress: Progress<'_>,
) -> Result<Written> {
    let material::Exported { files, warnings } = material::export(renderer, scene, language, progress)?;
    files.iter().try_for_each(|file| check_not_input(&folder.join(&file.name), scene))?;
    let entries: Vec<Entry<'_>> = files.iter().map(Entry::of).collect();
    Ok(Written { files: write(folder, &entries, Some(material::DESCRIPTION), &|_| progress(1.0))?, warnings })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Folder, error_text, no_progress};

    fn write(folder: &Path, files: &[File], marker: &str) -> Result<Vec<PathBuf>> {
        super::write(folder, &files.iter().map(Entry::of).collect::<Vec<Entry<'_>>>(), Some(marker), &no_progress)
    }

    #[test]
    fn only_an_earlier_export_has_its_files_replaced() {
        let folder = Folder::new();
        let files = |text: &str| [File::new("README.md", text), File::new("marker", "")];
        folder.write("README.md", "mine");
        assert!(
            error_text(write(&folder.path(""), &files("first"), "marker")).contains("README.md that lapblend did not")
        );
        assert_eq!(folder.names(), ["README.md"]);
        assert!(error_text(write(&folder.path("README.md"), &files("first"), "marker")).contains("this is a file"));
        for text in ["first", "second"] {
            write(&folder.path("new/out"), &files(text), "marker").unwrap();
            assert_eq!(std::fs::read_to_string(folder.path("new/out/README.md")).unwrap(), text);
        }
        assert_eq!(std::fs::read_dir(folder.path("new/out")).unwrap().count(), 2);
    }

    #[test]
    fn a_file_that_cannot_be_replaced_leaves_the_others_as_they_were() {
        let folder = Folder::new();
        folder.write("marker", "old");
        std::fs::create_dir(folder.path("taken")).unwrap();
        let files = [File::new("marker", "new"), File::new("taken", "")];
        assert!(error_text(write(&folder.path(""), &files, "marker")).contains("taken is a folder"));
        assert_eq!(std::fs::read(folder.path("marker")).unwrap(), b"old");
        assert_eq!(folder.names(), ["marker", "taken"]);
    }
}
