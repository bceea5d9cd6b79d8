//! From an image file to heights: packed colours, voids, and the terraces of 8 bits.

use super::{Grid, MAX_SIDE, Terrain, tabulate};
use crate::scene::Size;
use crate::texture::decode::{CLEARLY_SMOOTHER, Decoded, roughness};
use crate::texture::pixels::{Depth, Pixels, Transfer, luma};
use crate::texture::{Asset, Library};
use anyhow::{Result, ensure};
use glam::{IVec2, Vec3, Vec4};
use rayon::prelude::*;
use std::path::Path;

/// Values that mark a void in files that do not say so. No ground is this low, in metres or in feet.
const COMMON_VOIDS: [f32; 4] = [-9999.0, -32767.0, -32768.0, -99999.0];
/// The passes that smooth a filled void, at each scale.
const FILL_PASSES: usize = 40;

pub fn load(path: &Path, library: &Library, notes: &mut Vec<String>) -> Result<Terrain> {
    let asset = Asset::File(path.into());
    let header = library.version(&asset)?.header;
    let size = header.size;
    ensure!(size.longest() <= MAX_SIDE, "{asset}: {size} is past the limit of {MAX_SIDE} heights a side");
    ensure!(size.width.min(size.height) > 1, "{asset}: a terrain needs at least 2x2 heights");
    let file = library.decoded(&asset)?;
    notes.extend(file.guess.clone());
    if is_named_as_a_tile(path) {
        notes.push("it is named as one tile of a height map, and only that tile is drawn. Export the terrain as one file to see it all".into());
    }
    let pixels = file.signed.as_ref().unwrap_or(&file.pixels);
    let (mut heights, is_packed) = heights_of(pixels, header.depth, notes);
    let voids = mark_voids(&mut heights, &file, header.depth);
    ensure!(voids < heights.len(), "{asset}: all of its heights are voids or NaN");
    if voids > 0 {
        notes.push(format!("{voids} of its heights are voids, and are filled from their rims"));
    }
    let build = || {
        fill_voids(size, &mut heights);
        let has_terraces = header.depth == Depth::Eight && !is_packed;
        Terrain::new(size, if has_terraces { without_terraces(size, &heights) } else { heights })
    };
    Ok(library.while_busy(format!("{} (building the terrain)", asset.name()), build))
}

/// World Machine, Gaea and Unreal name a tile as in `height_x0_y1`.
fn is_named_as_a_tile(path: &Path) -> bool {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().to_lowercase();
    let has_index = |axis: char| {
        name.split(['_', '-']).any(|word| word.strip_prefix(axis).is_some_and(|index| index.parse::<u32>().is_ok()))
    };
    has_index('x') && has_index('y')
}

fn read_rows(pixels: &Pixels, height_of: impl Fn(Vec4) -> f32 + Sync) -> Vec<f32> {
    let mut heights = vec![0.0; pixels.size.area()];
    heights.par_chunks_mut(pixels.size.width as usize).enumerate().for_each(|(y, out)| {
        let mut row = vec![Vec4::ZERO; out.len()];
        pixels.read_row(y, Transfer::Stored, &mut row);
        out.iter_mut().zip(row).for_each(|(out, texel)| *out = height_of(texel));
    });
    heights
}

/// The heights, and whether they were packed into red, green and blue as the digits of one number.
fn heights_of(pixels: &Pixels, depth: Depth, notes: &mut Vec<String>) -> (Vec<f32>, bool) {
    let lumas = read_rows(pixels, luma);
    let spread = |texel: Vec4| texel.truncate().max_element() - texel.truncate().min_element();
    let mean_spread = || read_rows(pixels, spread).into_iter().map(f64::from).sum::<f64>() / lumas.len() as f64;
    if pixels.channels < 3 || mean_spread() < 0.02 {
        return (lumas, false);
    }
    let width = pixels.size.width as usize;
    let packed = [read_rows(pixels, |texel| (texel.truncate() * 255.0).round().dot(Vec3::new(65536.0, 256.0, 1.0)))];
    let lumas = [lumas];
    let is_packed = depth == Depth::Eight && CLEARLY_SMOOTHER * roughness(&packed, width) < roughness(&lumas, width);
    notes.push(if is_packed {
        "it is in colour, and is read as heights packed into red, green and blue. To read its brightness, save it as grey".into()
    } else {
        "it is in colour, so its brightness is taken as the height. Export the heights as a grey image".into()
    });
    let [heights] = if is_packed { packed } else { lumas };
    (heights, is_packed)
}

/// Makes each void NaN, and counts them.
fn mark_voids(heights: &mut [f32], file: &Decoded, depth: Depth) -> usize {
    let white: f32 = match depth {
        Depth::Eight => 255.0,
        Depth::Sixteen => 65535.0,
        Depth::Half | Depth::Float => 1.0,
    };
    let stated = file.void.map(|void| void / white);
    // A sea floor may pass through such a value, and then has others close to it.
    let is_apart =
        |void: &f32| heights.par_iter().all(|height| height == void || height.is_nan() || *height > 0.9 * void);
    let void = if stated.is_none() && file.signed.is_some() {
        COMMON_VOIDS.into_iter().find(|void| heights.contains(void) && is_apart(void))
    } else {
        stated
    };
    // GDAL marks a void in floats with the lowest float.
    let is_void = |height: f32| height.is_nan() || height.abs() > 1e30 || Some(height) == void;
    heights.par_iter_mut().filter(|height| is_void(**height)).map(|height| *height = f32::NAN).count()
}

/// Replaces each NaN by a membrane stretched from the heights around it. A grid of half the size gives the first guess.
fn fill_voids(size: Size, heights: &mut [f32]) {
    let width = size.width as usize;
    let point_of = |at: usize| IVec2::new((at % width) as i32, (at / width) as i32);
    let voids: Vec<u32> = (0..heights.len() as u32).filter(|at| heights[*at as usize].is_nan()).collect();
    if voids.is_empty() {
        return;
    }
    let half = Size::new(size.width.div_ceil(2), size.height.div_ceil(2));
    let fine = Grid { size, heights };
    let mut halved = tabulate(half, |point| {
        let quad = [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|corner| fine.at(2 * point + corner));
        let known = quad.iter().filter(|height| !height.is_nan());
        known.clone().sum::<f32>() / known.count() as f32
    });
    fill_voids(half, &mut halved);
    for at in voids.iter().map(|at| *at as usize) {
        heights[at] = Grid { size: half, heights: &halved }.at(point_of(at) / 2);
    }
    for at in (0..FILL_PASSES).flat_map(|_| &voids).map(|at| *at as usize) {
        let grid = Grid { size, heights };
        heights[at] =
            IVec2::AXES.map(|step| grid.at(point_of(at) - step) + grid.at(point_of(at) + step)).iter().sum::<f32>()
                / 4.0;
    }
}

/// Smooths away the steps of an 8-bit map. No height moves by more than its rounding may have moved it.
fn without_terraces(size: Size, stored: &[f32]) -> Vec<f32> {
    let original = Grid { size, heights: stored };
    let mut heights = stored.to_vec();
    for step in [4, 2, 1, 1].into_iter().flat_map(|reach| [IVec2::X * reach, IVec2::Y * reach]) {
        let grid = Grid { size, heights: &heights };
        heights = tabulate(size, |point| {
            let blurred = (grid.at(point - step) + 2.0 * grid.at(point) + grid.at(point + step)) / 4.0;
            blurred.clamp(original.at(point) - 0.5 / 255.0, original.at(point) + 0.5 / 255.0)
        });
    }
    heights
}
