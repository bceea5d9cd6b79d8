//! Writes several files into one folder, and puts none in place until all are whole.

use super::compose::Progress;
use super::export::Written;
use super::output::{self, check_not_input};
use crate::engine::{File, Language, material};
use crate::render::Renderer;
use crate::scene::Scene;
use anyhow::{Context, Result, bail, ensure};
use std::io::Write;
use std::path::Path;

/// Makes the folder if it is missing. Files are replaced only in an earlier export, which is a folder that has `marker`.
fn write(folder: &Path, files: &[File], marker: &str) -> Result<()> {
    ensure!(folder.is_dir() || !folder.exists(), "{}: this is a file, and the output is a folder", folder.display());
    let taken = files.iter().find(|file| folder.join(&file.name).exists());
    if let (Some(file), false) = (taken, folder.join(marker).is_file()) {
        bail!("{}: it has a {} that lapblend did not write; choose a new folder", folder.display(), file.name);
    }
    let is_new = !folder.exists();
    let attempt = || -> Result<()> {
        std::fs::create_dir_all(folder)?;
        let staging = tempfile::Builder::new().prefix(".lapblend-").tempdir_in(folder)?;
        for file in files {
            let path = folder.join(&file.name);
            ensure!(!path.is_dir(), "{} is a folder", file.name);
            ensure!(!path.metadata().is_ok_and(|old| old.permissions().readonly()), "{} is read-only", file.name);
            output::write_or_drop(&staging.path().join(&file.name), |out| Ok(out.write_all(&file.bytes)?))?;
        }
        Ok(files
            .iter()
            .try_for_each(|file| std::fs::rename(staging.path().join(&file.name), folder.join(&file.name)))?)
    };
    let outcome = attempt().with_context(|| format!("cannot write in {}", folder.display()));
    if outcome.is_err() && is_new {
        std::fs::remove_dir(folder).ok();
    }
    outcome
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
    write(folder, &files, material::DESCRIPTION)?;
    Ok(Written { files: files.iter().map(|file| folder.join(&file.name)).collect(), warnings })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Folder, error_text};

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
