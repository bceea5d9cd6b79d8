//! A glTF file's buffers, and the numbers in them. Nothing is ever fetched.

use crate::causes::explain;
use crate::shape::mesh::{MAX_TRIANGLES, MAX_VERTICES, read_file};
use anyhow::{Context, Result, anyhow, bail, ensure};
use base64::Engine;
use glam::DVec4;
use gltf::json::accessor::ComponentType;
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

    /// `count` elements of `width` numbers each, from an offset into a view.
    fn read(
        &self,
        (view, offset): (Index<View>, u64),
        kind: ComponentType,
        count: usize,
        width: usize,
    ) -> Result<Vec<f64>> {
        let ((bytes, stride), element) = (self.view(view)?, width * kind.size());
        let elements = bytes.get(offset as usize..).unwrap_or_default().chunks(stride.unwrap_or(0).max(element));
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
        let numbers: Vec<f64> =
            elements.take(count).flat_map(|one| one.chunks_exact(kind.size()).take(width)).map(number).collect();
        ensure!(numbers.len() == count * width, "it runs past the end of buffer view {view}");
        Ok(numbers)
    }

    /// An accessor, with the type and the count of the numbers in each of its elements.
    fn accessor(&self, index: Index<Accessor>) -> Result<(&Accessor, ComponentType, usize)> {
        let accessor = self.root.get(index).context("an accessor's index is out of range")?;
        let width = valid(&accessor.type_)?.multiplicity();
        let max = if width == 1 { 3 * MAX_TRIANGLES } else { MAX_VERTICES };
        ensure!(width <= 4 && accessor.count.0 <= max as u64, "it is past the limit of {max} vectors");
        Ok((accessor, valid(&accessor.component_type)?.0, width))
    }

    /// An accessor's numbers as they are stored.
    pub fn numbers(&self, index: Index<Accessor>) -> Result<Vec<f64>> {
        let (accessor, kind, width) = self.accessor(index)?;
        let count = accessor.count.0 as usize;
        let offset = accessor.byte_offset.map_or(0, |offset| offset.0);
        let zeros = || Ok(vec![0.0; count * width]);
        let mut numbers =
            accessor.buffer_view.map_or_else(zeros, |view| self.read((view, offset), kind, count, width))?;
        if let Some(sparse) = &accessor.sparse {
            let indices = &sparse.indices;
            let count = (sparse.count.0 as usize).min(count);
            let places =
                self.read((indices.buffer_view, indices.byte_offset.0), valid(&indices.component_type)?.0, count, 1)?;
            let values = self.read((sparse.values.buffer_view, sparse.values.byte_offset.0), kind, count, width)?;
            for (place, value) in places.into_iter().zip(values.chunks(width)) {
                numbers
                    .chunks_mut(width)
                    .nth(place as usize)
                    .context("a sparse index is out of range")?
                    .copy_from_slice(value);
            }
        }
        Ok(numbers)
    }

    /// An accessor's elements, or those of the Draco attribute that stands in for it. A missing w is 1.
    pub fn vectors(&self, index: Index<Accessor>, draco: Option<(&draco_core::Mesh, u64)>) -> Result<Vec<DVec4>> {
        let (accessor, kind, width) = self.accessor(index)?;
        let numbers: Vec<f64> = match draco {
            None => self.numbers(index)?,
            Some((mesh, id)) => {
                let attribute = mesh.attribute_by_unique_id(id as u32).context("it is not in the Draco data")?;
                attribute.read_f32s(mesh.num_points(), width).into_iter().map(f64::from).collect()
            }
        };
        let unit: f64 = match kind {
            ComponentType::I8 if accessor.normalized => 127.0,
            ComponentType::U8 if accessor.normalized => 255.0,
            ComponentType::I16 if accessor.normalized => 32767.0,
            ComponentType::U16 if accessor.normalized => 65535.0,
            _ => 1.0,
        };
        let vector = |one: &[f64]| {
            DVec4::from(std::array::from_fn(|at| one.get(at).map_or(DVec4::W[at], |number| number / unit)))
        };
        Ok(numbers.chunks(width).map(vector).collect())
    }

    pub fn draco(&self, view: Index<View>) -> Result<draco_core::Mesh> {
        let mut input = draco_core::DecoderBuffer::new(self.view(view)?.0);
        let mut mesh = draco_core::Mesh::new();
        draco_core::MeshDecoder::new().decode(&mut input, &mut mesh).context("its Draco data is cut off or damaged")?;
        Ok(mesh)
    }
}
