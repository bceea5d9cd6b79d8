//! Reads the files in a .zip, in memory. Nothing is unpacked to disk.

use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use zip::ZipArchive;

const MAX_ENTRIES: usize = 10_000;
const MAX_ENTRY_MIB: u64 = 2048;

/// An archive, and its entries' paths, which lead through its own.
fn open(path: &Path) -> Result<(ZipArchive<BufReader<File>>, Vec<PathBuf>)> {
    let zip = ZipArchive::new(BufReader::new(File::open(path)?)).context("this zip file is cut off or damaged")?;
    ensure!(zip.len() <= MAX_ENTRIES, "its {} entries are past the limit of {MAX_ENTRIES}", zip.len());
    // No name can lead out of the archive.
    let is_plain = |part: &&str| !["", ".", ".."].contains(part) && !part.contains(':');
    let inside = |name: &str| path.join(name.split(['/', '\\']).filter(is_plain).collect::<PathBuf>());
    let paths = zip.file_names().map(|name| Ok(inside(&name?))).collect::<Result<_>>()?;
    Ok((zip, paths))
}

pub fn files_in(archive: &Path) -> Result<Vec<PathBuf>> {
    Ok(open(archive)?.1)
}

/// The bytes of the file at `path`, which leads through `archive`.
pub fn read(archive: &Path, path: &Path) -> Result<Vec<u8>> {
    let (mut zip, paths) = open(archive)?;
    let index = paths.iter().position(|other| other == path).context("the archive has no such file")?;
    let entry = zip.by_index(index).context("it cannot be unpacked")?;
    let (size, mut bytes) = (entry.size(), Vec::new());
    ensure!(size <= MAX_ENTRY_MIB << 20, "its {} MiB are past the limit of {MAX_ENTRY_MIB} MiB unpacked", size >> 20);
    bytes.try_reserve_exact(size as usize + 1).context("there is not the memory to unpack it")?;
    // Reading one byte further reaches the checksum, or shows that the stated size is false.
    entry.take(size + 1).read_to_end(&mut bytes).context("the archive is damaged")?;
    ensure!(bytes.len() as u64 == size, "the archive is damaged: it misstates this file's size");
    Ok(bytes)
}
