//! A glTF file's buffers, and the numbers in them. Nothing is ever fetched.

use crate::causes::explain;
use crate::shape::mesh::{MAX_TRIANGLES, MAX_VERTICES, read_file};
use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::Engine;
use glam::{DMat4, DVec4};
use gltf::json::accessor::ComponentType;
use gltf::json::accessor::sparse::Sparse;
use gltf::json::buffer::View;
use gltf::json::validation::Checked;
use gltf::json::{Accessor, Buffer, Index, Root};
use std::path::{Path, PathBuf};

pub fn valid<T: Copy>(checked: &Checked<T>) -> Result<T> {
    let Checked::Valid(value) = checked else { bail!("it has a type or a mode that glTF does not define") };
    Ok(*value)
}

/// The file that a URI names, beside the glTF file at `path`.
pub fn local_file(path: &Path, uri: &str) -> Result<PathBuf> {
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy().replace('\\', "/");
    ensure!(
        !name.contains(':') && !name.starts_with("//"),
        "its buffer `{uri:.80}` is not a local file, and lapblend fetches nothing"
    );
    Ok(path.with_file_name("").join(name))
}

pub struct Buffers<'a> {
    root: &'a Root,
    /// A buffer that fails is an error only once it is needed, as it may hold nothing but images.
    contents: Vec<Result<Vec<u8>>>,
}

/// An accessor whose type and count have been checked.
struct CheckedAccessor<'a> {
    accessor: &'a Accessor,
    kind: ComponentType,
    /// How many numbers each element has.
    width: usize,
}

impl<'a> Buffers<'a> {
    pub fn new(root: &'a Root, path: &Path, mut binary: Option<Vec<u8>>) -> Self {
        let content = |buffer: &Buffer| -> Result<Vec<u8>> {
            let Some(uri) = &buffer.uri else { return binary.take().context("a buffer has neither a URI nor a chunk") };
            if let Some((_, encoded)) = uri.strip_prefix("data:").and_then(|data| data.split_once(',')) {
                return base64::prelude::BASE64_STANDARD_NO_PAD
                    .decode(encoded.trim_end_matches('='))
                    .context("a data URI is cut off or damaged");
            }
            let file = local_file(path, uri)?;
            read_file(&file).with_context(|| format!("its buffer {}", file.display()))
        };
        Self { root, contents: root.buffers.iter().map(content).collect() }
    }

    /// A view's bytes, and its stride if it has one.
    fn view(&self, index: Index<View>) -> Result<(&[u8], Option<usize>)> {
        let view = self.root.get(index).context("a buffer view's index is out of range")?;
        let buffer = self.contents.get(view.buffer.value()).context("a buffer's index is out of range")?;
        let buffer = buffer.as_ref().map_err(|error| anyhow!(explain(error)))?;
        let rest = buffer.get(view.byte_offset.map_or(0, |offset| offset.0 as usize)..);
        let bytes = rest.and_then(|rest| rest.get(..view.byte_length.0 as usize));
        Ok((
            bytes.with_context(|| format!("buffer {} is cut off", view.buffer))?,
            view.byte_stride.map(|stride| stride.0),
        ))
    }

    /// Some of the `count` elements that start at an offset into a view. Each has `width` numbers.
    fn read(
        &self,
        view: Index<View>,
        offset: u64,
        kind: ComponentType,
        width: usize,
        count: usize,
        picks: impl Iterator<Item = usize>,
    ) -> Result<Vec<f64>> {
        let (bytes, stride) = self.view(view)?;
        let element = width * kind.size();
        let stride = stride.unwrap_or(0).max(element);
        let bytes = bytes.get(offset as usize..).unwrap_or_default();
        let end = count.checked_sub(1).map_or(0, |last| last.saturating_mul(stride).saturating_add(element));
        ensure!(end <= bytes.len(), "it runs past the end of buffer view {view}");
        let number = |bytes: &[u8]| -> f64 {
            match kind {
                ComponentType::I8 => (bytes[0] as i8).into(),
                ComponentType::U8 => bytes[0].into(),
                ComponentType::I16 => bytemuck::pod_read_unaligned::<i16>(bytes).into(),
                ComponentType::U16 => bytemuck::pod_read_unaligned::<u16>(bytes).into(),
                ComponentType::U32 => bytemuck::pod_read_unaligned::<u32>(bytes).into(),
                ComponentType::F32 => bytemuck::pod_read_unaligned::<f32>(bytes).into(),
            }
        };
        Ok(picks.flat_map(|at| bytes[at * stride..][..element].chunks_exact(kind.size())).map(number).collect())
    }

    fn accessor(&self, index: Index<Accessor>) -> Result<CheckedAccessor<'_>> {
        let accessor = self.root.get(index).context("an accessor's index is out of range")?;
        let width = valid(&accessor.type_)?.multiplicity();
        let max = if width == 1 { 3 * MAX_TRIANGLES } else { MAX_VERTICES / width.div_ceil(4) };
        ensure!(accessor.count.0 <= max as u64, "it is past the limit of {max} vectors");
        Ok(CheckedAccessor { accessor, kind: valid(&accessor.component_type)?.0, width })
    }

    pub fn count(&self, index: Index<Accessor>) -> Result<usize> {
        Ok(self.accessor(index)?.accessor.count.0 as usize)
    }

    pub fn is_float(&self, index: Index<Accessor>) -> Result<bool> {
        Ok(self.accessor(index)?.kind == ComponentType::F32)
    }

    /// The stored numbers of an accessor's elements at `picks`, which rise and are in range.
    fn numbers(&self, index: Index<Accessor>, picks: &[u32]) -> Result<Vec<f64>> {
        let CheckedAccessor { accessor, kind, width } = self.accessor(index)?;
        let count = accessor.count.0 as usize;
        let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
        let mut numbers = match accessor.buffer_view {
            Some(view) => self.read(view, offset, kind, width, count, picks.iter().map(|at| *at as usize))?,
            None => vec![0.0; picks.len() * width],
        };
        let Some(Sparse { indices, values, count: changed, .. }) = &accessor.sparse else { return Ok(numbers) };
        let changed = (changed.0 as usize).min(count);
        let index_type = valid(&indices.component_type)?.0;
        let places = self.read(indices.buffer_view, indices.byte_offset.0, index_type, 1, changed, 0..changed)?;
        let values = self.read(values.buffer_view, values.byte_offset.0, kind, width, changed, 0..changed)?;
        for (place, value) in places.into_iter().zip(values.chunks(width)) {
            ensure!((place as usize) < count, "a sparse index is out of range");
            if let Ok(at) = picks.binary_search(&(place as u32)) {
                numbers[at * width..][..width].copy_from_slice(value);
            }
        }
        Ok(numbers)
    }

    /// The index of each of an accessor's elements.
    pub fn all_of(&self, index: Index<Accessor>) -> Result<Vec<u32>> {
        Ok((0..self.count(index)? as u32).collect())
    }

    pub fn indices(&self, index: Index<Accessor>) -> Result<Vec<u32>> {
        Ok(self.numbers(index, &self.all_of(index)?)?.into_iter().map(|index| index as u32).collect())
    }

    /// An accessor's elements at `picks`, or those of the Draco attribute that stands in for it. A missing w is 1.
    pub fn vectors(
        &self,
        index: Index<Accessor>,
        draco: Option<(&draco_core::Mesh, u64)>,
        picks: &[u32],
    ) -> Result<Vec<DVec4>> {
        let CheckedAccessor { accessor, kind, width } = self.accessor(index)?;
        let count = draco.map_or(accessor.count.0 as usize, |(mesh, _)| mesh.num_points());
        ensure!(picks.last().is_none_or(|last| (*last as usize) < count), "it has only {count} elements");
        let numbers: Vec<f64> = match draco {
            None => self.numbers(index, picks)?,
            Some((mesh, id)) => {
                let attribute = mesh.attribute_by_unique_id(id as u32).context("it is not in the Draco data")?;
                let all = attribute.read_f32s(count, width);
                picks.iter().flat_map(|at| &all[*at as usize * width..][..width]).map(|one| f64::from(*one)).collect()
            }
        };
        let decoded = |number: &f64| match kind {
            ComponentType::I8 if accessor.normalized => (number / 127.0).max(-1.0),
            ComponentType::U8 if accessor.normalized => number / 255.0,
            ComponentType::I16 if accessor.normalized => (number / 32767.0).max(-1.0),
            ComponentType::U16 if accessor.normalized => number / 65535.0,
            _ => *number,
        };
        let vector = |one: &[f64]| DVec4::from(std::array::from_fn(|at| one.get(at).map_or(DVec4::W[at], decoded)));
        Ok(numbers.chunks(width).map(vector).collect())
    }

    pub fn first_matrix(&self, index: Index<Accessor>) -> Result<DMat4> {
        let numbers = self.numbers(index, &self.all_of(index)?)?;
        Ok(DMat4::from_cols_slice(numbers.get(..16).context("it has no matrix")?))
    }

    pub fn draco(&self, view: Index<View>) -> Result<draco_core::Mesh> {
        let mut input = draco_core::DecoderBuffer::new(self.view(view)?.0);
        let mut mesh = draco_core::Mesh::new();
        draco_core::MeshDecoder::new().decode(&mut input, &mut mesh).context("its Draco data is cut off or damaged")?;
        Ok(mesh)
    }
}
