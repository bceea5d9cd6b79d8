//! Writes a file whole or not at all.

use crate::scene::Scene;
use crate::scene::paths::folder_of;
use crate::texture::material::{Asset, Material};
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{BufWriter, Seek};
use std::path::{Path, PathBuf};
use tempfile::{Builder, TempPath};

pub type Writer<'a> = BufWriter<&'a File>;

/// A path's extension in lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// The path with `suffix` added to its stem.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("{suffix}."));
    name.push(path.extension().unwrap_or_default());
    path.with_file_name(name)
}

/// Refuses an output that is one of the scene's own textures, under any name.
pub fn check_not_input(path: &Path, scene: &Scene) -> Result<()> {
    let Ok(output) = path.canonicalize() else { return Ok(()) };
    for source in scene.paths() {
        let material = if source.is_dir() { Material::of_folder(&source)? } else { Material::of_image(&source, None) };
        let is_output = |asset: &Asset| matches!(asset, Asset::File(input) if input.canonicalize().is_ok_and(|input| input == output));
        ensure!(
            !material.assets().any(is_output),
            "{}: this is one of the scene's input textures; choose another output",
            path.display()
        );
    }
    Ok(())
}

/// Writes `path`, replacing any file there only once the new one is whole and on disk.
pub fn write(path: &Path, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    let attempt = || -> Result<()> {
        // A link is written through, not replaced.
        let real = path.canonicalize().unwrap_or_else(|_| path.into());
        let existing = real.metadata().ok();
        if let Some(existing) = &existing {
            ensure!(existing.is_file(), "it is not a regular file");
            ensure!(!existing.permissions().readonly(), "it is read-only");
        }
        Ok(stage(&folder_of(&real), existing.map(|old| old.permissions()), fill)?
            .persist(&real)
            .map_err(|failure| failure.error)?)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes the first of `stem-001.extension`, `stem-002.extension` and so on that does not exist.
pub fn write_new(
    folder: &Path,
    (stem, extension): (&str, &str),
    fill: impl FnOnce(&mut Writer<'_>) -> Result<()>,
) -> Result<PathBuf> {
    let attempt = || -> Result<PathBuf> {
        let mut staged = stage(folder, None, fill)?;
        for number in 1..1_000_000 {
            let path = folder.join(format!("{stem}-{number:03}.{extension}"));
            match staged.persist_noclobber(&path) {
                Ok(()) => return Ok(path),
                Err(failure) if failure.error.kind() == std::io::ErrorKind::AlreadyExists => staged = failure.path,
                Err(failure) => return Err(failure.error.into()),
            }
        }
        bail!("every name is taken")
    };
    attempt().with_context(|| format!("cannot write in {}", folder.display()))
}

/// Fills a file that has no name until it is whole, so that a kill leaves nothing behind.
fn stage(
    folder: &Path,
    permissions: Option<std::fs::Permissions>,
    fill: impl FnOnce(&mut Writer<'_>) -> Result<()>,
) -> Result<TempPath> {
    ensure!(folder.is_dir(), "the folder {} does not exist", folder.display());
    let mut unnamed = unnamed_in(folder)?;
    let mut writer = BufWriter::with_capacity(1 << 18, &unnamed);
    fill(&mut writer)?;
    writer.into_inner().map_err(std::io::IntoInnerError::into_error)?;
    let mut names = Builder::new();
    names.prefix(".lapblend-").suffix(".part");
    let named = match names.make_in(folder, |name| link(&unnamed, name)) {
        Ok(linked) => linked,
        Err(_) => {
            let mut copy = names.make_in(folder, |name| File::create_new(name))?;
            unnamed.rewind()?;
            std::io::copy(&mut unnamed, copy.as_file_mut())?;
            copy
        }
    };
    if let Some(permissions) = permissions {
        named.as_file().set_permissions(permissions)?;
    }
    named.as_file().sync_all()?;
    Ok(named.into_temp_path())
}

/// Unlike `tempfile`'s, this file can be linked, and has the permissions of any new file.
#[cfg(target_os = "linux")]
fn unnamed_in(folder: &Path) -> std::io::Result<File> {
    use rustix::fs::{Mode, OFlags, open};
    let linkable = open(folder, OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC, Mode::from(0o666));
    linkable.map(File::from).or_else(|_| tempfile::tempfile_in(folder))
}

#[cfg(not(target_os = "linux"))]
fn unnamed_in(folder: &Path) -> std::io::Result<File> {
    tempfile::tempfile_in(folder)
}

/// Gives an unnamed file a name, which saves copying it.
#[cfg(target_os = "linux")]
fn link(file: &File, name: &Path) -> std::io::Result<File> {
    use rustix::fs::{AtFlags, CWD, linkat};
    let handle = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
    linkat(CWD, handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?;
    file.try_clone()
}

#[cfg(not(target_os = "linux"))]
fn link(_: &File, _: &Path) -> std::io::Result<File> {
    Err(std::io::ErrorKind::Unsupported.into())
}
