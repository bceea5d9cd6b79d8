//! A terrain or a mesh, loaded once for each version of its files.

use super::mesh::{self, Mesh};
use super::terrain::{self, Terrain};
use crate::cache::{Cache, Tick};
use crate::scene::paths::file_name;
use crate::scene::{BuiltinShape, Look, ShapeSource, Source, Up};
use crate::texture::versions::{BeingWritten, Stamp, name_the_file};
use crate::texture::{Asset, Library};
use anyhow::{Context, Result, bail, ensure};
use std::path::Path;
use std::sync::Arc;

/// The budget for shapes that the current scene does not use.
const SPARE_BYTES: usize = 64 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GeometryKey {
    pub shape: ShapeSource,
    /// 0 unless the shape is built in.
    seed: u32,
    /// Y unless the shape is a mesh's file.
    up: Up,
    /// The stamps of the shape's file, and then of the files that it refers to.
    stamps: Vec<Option<Stamp>>,
}

pub enum Form {
    Terrain(Terrain),
    Mesh(Mesh),
}

pub struct Geometry {
    pub key: GeometryKey,
    pub form: Form,
    /// Warnings about what was guessed or skipped.
    pub notes: Vec<String>,
}

impl Geometry {
    /// The shape as the visibility stage reads it.
    pub fn texels(&self) -> &[[u32; 4]] {
        match &self.form {
            Form::Terrain(terrain) => &terrain.texels,
            Form::Mesh(mesh) => &mesh.texels,
        }
    }

    /// The main memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(self.texels()) + self.mesh().map_or(0, Mesh::hierarchy_bytes)
    }

    pub fn terrain(&self) -> Option<&Terrain> {
        if let Form::Terrain(terrain) = &self.form { Some(terrain) } else { None }
    }

    pub fn mesh(&self) -> Option<&Mesh> {
        if let Form::Mesh(mesh) = &self.form { Some(mesh) } else { None }
    }
}

impl std::fmt::Debug for Geometry {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.key.fmt(out)
    }
}

#[derive(Default)]
pub struct Geometries(Cache<GeometryKey, Geometry>);

impl Geometries {
    /// The look's terrain or mesh, loaded if it is not cached. The plane has no geometry.
    pub fn get(&self, look: &Look, library: &Library) -> Result<Option<Arc<Geometry>>> {
        let shape = &look.shape;
        let seed = if shape.path().is_none() { look.shape_seed } else { 0 };
        if let Some(path) = shape.path() {
            library.check_exists::<BuiltinShape>(path)?;
        }
        let stamps = match shape {
            Source::Builtin(BuiltinShape::Plane) => return Ok(None),
            Source::Builtin(_) => Vec::new(),
            Source::Path(path) if shape.is_mesh() => library.stamps_in_use(path, || mesh::other_files(path)),
            Source::Path(path) if path.is_dir() => {
                bail!("{}: this is a folder, and a height map in tiles cannot be read; give one file", path.display())
            }
            Source::Path(path) => {
                let known = library.version(&Asset::File(path.clone()));
                vec![known.context("shape: a file is a glTF, GLB or OBJ mesh, or else a height map")?.stamp]
            }
        };
        let up = if shape.is_mesh() && shape.path().is_some() { look.up } else { Up::Y };
        let key = GeometryKey { shape: shape.clone(), seed, up, stamps };
        let load = || {
            let mut notes = Vec::new();
            let form = match shape {
                Source::Builtin(BuiltinShape::Terrain) => Form::Terrain(terrain::generate(seed)),
                Source::Builtin(builtin) => Form::Mesh(mesh::generate(*builtin, seed)?),
                Source::Path(path) if shape.is_mesh() => Form::Mesh(load_mesh(path, &key, library, &mut notes)?),
                Source::Path(path) => Form::Terrain(terrain::load(path, library, &mut notes)?),
            };
            let notes = notes.iter().map(|note| format!("{}: {note}", shape.in_full())).collect();
            Ok(Geometry { key: key.clone(), form, notes })
        };
        self.0.get(key.clone(), load).map(Some)
    }

    pub fn trim(&self, since: Tick) {
        self.0.trim(since, SPARE_BYTES, Geometry::bytes);
    }
}

fn load_mesh(path: &Path, key: &GeometryKey, library: &Library, notes: &mut Vec<String>) -> Result<Mesh> {
    let stamp = key.stamps[0];
    let name = file_name(path);
    let asset = Asset::File(path.into());
    let mut load = || {
        let parts = library.while_busy(format!("{name} (step 1 of 2: reading)"), || mesh::read(path, key.up, notes))?;
        ensure!(Stamp::of(&asset) == stamp, BeingWritten);
        let sorting = format!("{name} (step 2 of 2: sorting {} triangles)", parts.triangle_count());
        library.while_busy(sorting, || Mesh::new(parts, notes))
    };
    load().map_err(|error| {
        library.forget_stamps(path);
        name_the_file(&asset, stamp, error)
    })
}
