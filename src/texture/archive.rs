//! Reads the files in a .zip, in memory. Nothing is unpacked to disk.

use anyhow::{Context, Result, ensure};
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use zip::{CompressionMethod, ZipArchive};

const MAX_ENTRIES: usize = 10_000;
const MAX_ENTRY_MIB: u64 = 2048;

/// An entry's name as a path that cannot lead out of the archive. On Windows a colon would name a drive, so a folder
/// with one is left out, and in a file's name it becomes an underscore.
fn safe_path(name: &str) -> PathBuf {
    let (folders, file) = name.rsplit_once(['/', '\\']).unwrap_or(("", name));
    let file = file.replace(':', "_");
    let parts = folders.split(['/', '\\']).chain([file.as_str()]);
    parts.filter(|part| !["", ".", ".."].contains(part) && !part.contains(':')).collect()
}

/// An archive, and its entries' paths, which lead through its own.
fn open(path: &Path) -> Result<(ZipArchive<BufReader<File>>, Vec<PathBuf>)> {
    let zip = ZipArchive::new(BufReader::new(File::open(path)?)).context("this zip file is cut off or damaged")?;
    ensure!(zip.len() <= MAX_ENTRIES, "its {} entries are past the limit of {MAX_ENTRIES}", zip.len());
    let paths = zip.file_names().map(|name| Ok(path.join(safe_path(&name?)))).collect::<Result<_>>()?;
    Ok((zip, paths))
}

fn method_name(method: CompressionMethod) -> String {
    let known = [
        (CompressionMethod::BZIP2, "bzip2"),
        (CompressionMethod::DEFLATE64, "Deflate64"),
        (CompressionMethod::LZMA, "LZMA"),
        (CompressionMethod::XZ, "XZ"),
        (CompressionMethod::ZSTD, "Zstandard"),
        (CompressionMethod::PPMD, "PPMd"),
    ];
    known.into_iter().find(|(one, _)| *one == method).map_or_else(|| method.to_string(), |(_, name)| name.into())
}

pub fn files_in(archive: &Path) -> Result<Vec<PathBuf>> {
    Ok(open(archive)?.1)
}

/// The bytes of the file at `path`, which leads through `archive`.
pub fn read(archive: &Path, path: &Path) -> Result<Vec<u8>> {
    let (mut zip, paths) = open(archive)?;
    let index = paths.iter().position(|other| other == path).context("the archive has no such file")?;
    let stored = zip.by_index_raw(index).context("the archive is damaged")?;
    let method = stored.compression();
    ensure!(!stored.encrypted(), "it is encrypted; unpack the archive, and give its folder");
    ensure!(
        [CompressionMethod::STORE, CompressionMethod::DEFLATE].contains(&method),
        "{} compression cannot be read; unpack the archive and give its folder, or zip it with deflate",
        method_name(method)
    );
    drop(stored);
    let entry = zip.by_index(index).context("the archive is damaged")?;
    let size = entry.size();
    let mut bytes = Vec::new();
    ensure!(size <= MAX_ENTRY_MIB << 20, "its {} MiB are past the limit of {MAX_ENTRY_MIB} MiB unpacked", size >> 20);
    bytes.try_reserve_exact(size as usize + 1).context("there is not the memory to unpack it")?;
    // Reading one byte further reaches the checksum, or shows that the stated size is false.
    entry.take(size + 1).read_to_end(&mut bytes).context("the archive is damaged")?;
    ensure!(bytes.len() as u64 == size, "the archive is damaged: it misstates this file's size");
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Folder, error_text};
    use std::io::Write;

    fn zipped(name: &str) -> Vec<u8> {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        let stored = zip::write::SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
        zip.start_file(name, stored).unwrap();
        zip.write_all(b"pixels").unwrap();
        zip.finish().unwrap().into_inner()
    }

    #[test]
    fn a_colon_in_a_name_hides_no_file_and_leads_nowhere_else() {
        let folder = Folder::new();
        for (name, wanted) in [("rock 12:30_color.png", "rock 12_30_color.png"), ("C:/../a/b:c.png", "a/b_c.png")] {
            let archive = folder.write("set.zip", zipped(name));
            assert_eq!(files_in(&archive).unwrap(), [archive.join(wanted)]);
            assert_eq!(read(&archive, &archive.join(wanted)).unwrap(), b"pixels");
        }
    }

    #[test]
    fn the_refusal_of_a_sound_archive_begins_with_its_cause() {
        let folder = Folder::new();
        // The offsets of the method and of the flags, from the start of the central directory's entry.
        for (offset, value, cause) in [(10, 12, "bzip2 compression"), (10, 14, "LZMA"), (8, 1, "it is encrypted")] {
            let mut bytes = zipped("a.png");
            let entry = bytes.windows(4).position(|window| window == b"PK\x01\x02").unwrap();
            bytes[entry + offset] = value;
            let archive = folder.write("set.zip", bytes);
            let error = error_text(read(&archive, &archive.join("a.png")));
            assert!(error.starts_with(cause), "{error}");
        }
    }
}
