//! Writes a file whole or not at all.

use crate::scene::Scene;
pub use crate::scene::paths::extension;
use crate::scene::paths::{folder_of, real};
use crate::texture::material::Listing;
use anyhow::{Context, Result, bail, ensure};
use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Seek};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use tempfile::{Builder, PathPersistError, TempPath};

/// How long a file that another program has open is waited for. Virus scanners, indexers and
/// picture viewers on Windows mostly let go within this.
const BUSY_WAIT: Duration = Duration::from_secs(1);

pub type Writer<'a> = BufWriter<&'a File>;

/// Refuses a file name that does not end in one of `formats`. `what` is the kind of thing to be written.
pub fn check_format(path: &Path, what: &str, formats: &[&str]) -> Result<()> {
    ensure!(
        formats.contains(&extension(path).as_str()),
        "{}: {what} is written as .{}",
        path.display(),
        formats.join(" or .")
    );
    Ok(())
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
    let Ok(output) = real(path) else { return Ok(()) };
    let sources = scene.paths();
    for source in &sources {
        let mut inputs = vec![source.clone()];
        if source.is_dir() {
            // A map's override may choose another of the folder's materials, and the pixels another of its images.
            let listing = Listing::read(source)?;
            for color in sources.iter().map(PathBuf::as_path) {
                inputs.extend(listing.material(Some(color)).possible_files().map(PathBuf::from));
            }
        }
        ensure!(
            !inputs.iter().any(|input| real(input).is_ok_and(|input| input == output)),
            "{}: this is one of the scene's input textures; choose another output",
            path.display()
        );
    }
    Ok(())
}

/// Writes `path`, replacing any file there only once the new one is whole and on disk. If the
/// old one cannot be replaced, the new one is kept beside it, and the error gives its name.
pub fn write(path: &Path, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    replace(path, fill, |staged, path| {
        retry_while_busy(staged, |staged| staged.persist(path)).or_else(|failure| keep_beside(failure, path))
    })
}

/// Like [`write`], for a file that is cheap to make again: a failure leaves nothing.
pub fn write_or_drop(path: &Path, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    replace(path, fill, |staged, path| {
        Ok(retry_while_busy(staged, |staged| staged.persist(path)).map_err(|failure| failure.error)?)
    })
}

fn replace(
    path: &Path,
    fill: impl FnOnce(&mut Writer<'_>) -> Result<()>,
    put_in_place: impl FnOnce(TempPath, &Path) -> Result<()>,
) -> Result<()> {
    let attempt = || -> Result<()> {
        // A link is written through, not replaced.
        let target = real(path).unwrap_or_else(|_| path.into());
        let existing = target.metadata().ok();
        if let Some(existing) = &existing {
            ensure!(existing.is_file(), "it is not a regular file");
            ensure!(!existing.permissions().readonly(), "it is read-only");
        }
        put_in_place(stage(&folder_of(&target), existing.map(|old| old.permissions()), fill)?, &target)
    };
    attempt().with_context(|| format!("cannot write {}", path.display()))
}

/// Whether a rename may have failed because another program has one of the files open. Windows
/// reports that as denied access, or as a sharing or lock violation.
fn is_busy(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ResourceBusy)
        || cfg!(windows) && matches!(error.raw_os_error(), Some(32 | 33))
}

fn retry_while_busy(
    mut staged: TempPath,
    rename: impl Fn(TempPath) -> Result<(), PathPersistError>,
) -> Result<(), PathPersistError> {
    let start = Instant::now();
    loop {
        match rename(staged) {
            Err(failure) if is_busy(&failure.error) && start.elapsed() < BUSY_WAIT => staged = failure.path,
            outcome => return outcome,
        }
        std::thread::sleep(BUSY_WAIT / 20);
    }
}

/// Gives a finished file that could not replace `path` a name of its own, and fails with that name.
fn keep_beside(PathPersistError { error, path: staged }: PathPersistError, path: &Path) -> Result<()> {
    let cause = if is_busy(&error) { format!("another program may have it open ({error})") } else { error.to_string() };
    match number(staged, path) {
        Ok(kept) => bail!("{cause}; the new file is {}", kept.display()),
        Err(_) => bail!(cause),
    }
}

/// Names a finished file like `pattern`, with the first of `-001`, `-002` and so on that is free.
fn number(mut staged: TempPath, pattern: &Path) -> Result<PathBuf> {
    for number in 1..1_000_000 {
        let path = with_suffix(pattern, &format!("-{number:03}"));
        match retry_while_busy(staged, |staged| staged.persist_noclobber(&path)) {
            Ok(()) => return Ok(path),
            Err(failure) if failure.error.kind() == ErrorKind::AlreadyExists => staged = failure.path,
            Err(failure) => return Err(failure.error.into()),
        }
    }
    bail!("every name is taken")
}

/// Writes a new file in `folder`, called `name` with the first free number added.
pub fn write_new(folder: &Path, name: &str, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<PathBuf> {
    let written = stage(folder, None, fill).and_then(|staged| number(staged, &folder.join(name)));
    written.with_context(|| format!("cannot write in {}", folder.display()))
}

/// Fills a file that has no name, so that a kill leaves nothing behind, and then copies it to a named one.
fn stage(
    folder: &Path,
    permissions: Option<std::fs::Permissions>,
    fill: impl FnOnce(&mut Writer<'_>) -> Result<()>,
) -> Result<TempPath> {
    ensure!(folder.is_dir(), "the folder {} does not exist", folder.display());
    let mut unnamed = tempfile::tempfile_in(folder)?;
    let mut writer = BufWriter::with_capacity(1 << 18, &unnamed);
    fill(&mut writer)?;
    writer.into_inner().map_err(std::io::IntoInnerError::into_error)?;
    // Unlike `tempfile`'s own, this file has the permissions of any new file.
    let mut named =
        Builder::new().prefix(".lapblend-").suffix(".part").make_in(folder, |name| File::create_new(name))?;
    unnamed.rewind()?;
    std::io::copy(&mut unnamed, named.as_file_mut())?;
    if let Some(permissions) = permissions {
        named.as_file().set_permissions(permissions)?;
    }
    sync(named.as_file(), File::sync_all)?;
    Ok(named.into_temp_path())
}

/// Waits until a file is on disk. On macOS `sync_all` is `F_FULLFSYNC`, which network shares
/// refuse; they get a plain `fsync`. A file system that has neither does without.
#[cfg(unix)]
fn sync(file: &File, sync_all: fn(&File) -> io::Result<()>) -> io::Result<()> {
    use rustix::io::Errno;
    let refusals = [Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::INVAL, Errno::NOSYS];
    match sync_all(file) {
        Err(error) if Errno::from_io_error(&error).is_some_and(|errno| refusals.contains(&errno)) => {
            rustix::fs::fsync(file).or_else(|errno| if refusals.contains(&errno) { Ok(()) } else { Err(errno.into()) })
        }
        outcome => outcome,
    }
}

#[cfg(not(unix))]
fn sync(file: &File, sync_all: fn(&File) -> io::Result<()>) -> io::Result<()> {
    sync_all(file)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Folder, error_text};
    use std::io::Write;

    /// Writes over `old.png`, which is busy for the given number of tries.
    fn write_while_busy(folder: &Folder, tries: u32) -> Result<()> {
        let left = std::cell::Cell::new(tries);
        let rename = |staged: TempPath| match left.replace(left.get().saturating_sub(1)) {
            0 => staged.persist(folder.path("old.png")),
            _ => Err(PathPersistError { error: ErrorKind::PermissionDenied.into(), path: staged }),
        };
        replace(
            &folder.write("old.png", "old"),
            |out| Ok(out.write_all(b"new")?),
            |staged, path| retry_while_busy(staged, rename).or_else(|failure| keep_beside(failure, path)),
        )
    }

    #[test]
    fn a_busy_file_is_waited_for_and_the_new_one_is_never_lost() {
        let folder = Folder::new();
        let contents =
            || folder.names().iter().map(|name| std::fs::read(folder.path(name)).unwrap()).collect::<Vec<_>>();
        write_while_busy(&folder, 1).unwrap();
        assert_eq!(contents(), [b"new"]);
        let message = error_text(write_while_busy(&folder, u32::MAX));
        assert!(message.contains("old.png: another program") && message.ends_with("old-001.png"), "{message}");
        assert_eq!(contents(), [b"new", b"old"]);
    }

    #[cfg(unix)]
    #[test]
    fn a_refused_full_sync_is_no_failure_and_a_failed_one_is() {
        use rustix::io::Errno;
        let file = tempfile::tempfile().unwrap();
        assert!(sync(&file, |_| Err(Errno::NOTSUP.into())).is_ok());
        assert!(sync(&file, |_| Err(Errno::IO.into())).is_err());
    }
}
