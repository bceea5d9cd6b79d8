//! The limits on memory, checked against the files' headers before any texture is loaded.

use super::geometries::gpu_bytes;
use super::mask_plan::MaskPlan;
use super::parallel::jobs_at_once;
use super::plan::Plan;
use crate::scene::{Filter, Size, TextureKind};
use crate::shape::GeometryKey;
use crate::texture::decode::MAX_IMAGE_SIDE;
use crate::texture::mask::Mask;
use crate::texture::store::MipSettings;
use crate::texture::{Asset, Header};
use anyhow::{Result, anyhow, bail};
use std::sync::LazyLock;

const MEMORY_VARIABLE: &str = "LAPBLEND_TEXTURE_MIB";
/// A scene that does not fit with textures of this side is refused.
const MIN_SIDE: u32 = 64;
/// Filtering holds the two levels after the first, as four floats to a texel.
const FILTERING_BYTES_PER_TEXEL: usize = 5;

/// Something that takes memory. Plans that need equal ones share them.
#[derive(PartialEq)]
enum Allocation<'a> {
    Decoded(&'a Asset),
    Layer(&'a [(Asset, Header)], TextureKind, MipSettings),
    Mask(&'a MaskPlan, Filter),
    Geometry(&'a GeometryKey),
}

struct Need<'a> {
    of: Allocation<'a>,
    /// Its file, and its size.
    name: String,
    texture_bytes: usize,
    /// What it takes in main memory while it loads.
    working_bytes: usize,
    /// Its working memory is given back as soon as it has loaded.
    is_released: bool,
}

/// The machine's memory, or the container's.
fn machine_mib() -> usize {
    static MACHINE_MIB: LazyLock<usize> = LazyLock::new(|| {
        let total = sysinfo::System::new().map_or(0, |mut system| {
            system.refresh_memory();
            system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory).min(system.total_memory())
        });
        // A system that does not tell is taken to have 4 GiB.
        if total == 0 { 4096 } else { (total >> 20) as usize }
    });
    *MACHINE_MIB
}

/// The limit on a scene's textures and geometry together. wgpu does not tell an adapter's memory, so it is a quarter of
/// the machine's, or on a small machine half, up to 2 GiB.
fn gpu_limit_mib() -> Result<usize> {
    match std::env::var(MEMORY_VARIABLE) {
        Ok(text) => text.parse().map_err(|_| anyhow!("{MEMORY_VARIABLE}: `{text}` is not a whole number")),
        Err(_) => Ok((machine_mib() / 2).min(2048).max(machine_mib() / 4)),
    }
}

/// The limit on those with their decoded files and working copies. Drivers and threads reserve much address space
/// that they never touch, so only half of a `ulimit -v` is counted on.
fn loading_limit_mib() -> usize {
    #[cfg(unix)]
    let address_space = rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(unix))]
    let address_space: Option<u64> = None;
    (3 * machine_mib() / 4).min(address_space.map_or(usize::MAX, |bytes| (bytes >> 20) as usize / 2))
}

fn needs_of(plan: &Plan) -> Vec<Need<'_>> {
    let name = |files: &[(Asset, Header)], size: Size| {
        format!("{} ({size})", files.first().map_or("the mask".into(), |(asset, _)| asset.to_string()))
    };
    let mut needs = Vec::new();
    let mut kept_files: Vec<&(Asset, Header)> = Vec::new();
    for (_, texture) in plan.textures() {
        let size = texture.header.size;
        let is_released = texture.header.is_large();
        let packed = if texture.kind == TextureKind::Surface { texture.header.decoded_bytes() } else { 0 };
        let mut working_bytes = packed + FILTERING_BYTES_PER_TEXEL * size.area();
        if is_released {
            working_bytes += texture.files.iter().map(|(_, header)| header.decoded_bytes()).sum::<usize>();
        } else {
            kept_files.extend(&texture.files);
        }
        needs.push(Need {
            of: Allocation::Layer(&texture.files, texture.kind, texture.settings),
            name: name(&texture.files, size),
            texture_bytes: texture.settings.format.chain_bytes(texture.size()),
            working_bytes,
            is_released,
        });
    }
    if let Some(mask) = &plan.mask {
        let texture_bytes = Mask::format(mask.layers).chain_bytes(mask.size);
        needs.push(Need {
            of: Allocation::Mask(mask, plan.draw.look.filter),
            name: name(&mask.files, mask.size),
            texture_bytes,
            working_bytes: 2 * texture_bytes,
            is_released: false,
        });
        kept_files.extend(&mask.files);
    }
    needs.extend(plan.drawn_geometry().map(|geometry| Need {
        of: Allocation::Geometry(&geometry.key),
        name: format!("the shape {}", geometry.key.shape.in_full()),
        texture_bytes: gpu_bytes(geometry),
        working_bytes: geometry.bytes(),
        is_released: false,
    }));
    needs.extend(kept_files.into_iter().map(|(asset, header)| Need {
        of: Allocation::Decoded(asset),
        name: format!("{asset} ({})", header.size),
        texture_bytes: 0,
        working_bytes: header.decoded_bytes(),
        is_released: false,
    }));
    needs
}

/// Drops the plans' finest mips until they fit together, and returns the longest side left. Mips larger than `side`
/// are always dropped.
pub(super) fn fit(plans: &mut [Plan], mut side: u32) -> Result<u32> {
    let full = check_memory(plans);
    let is_whole = full.is_ok() && side >= MAX_IMAGE_SIDE;
    if is_whole || plans.iter().any(|plan| plan.draw.needs_every_mip) {
        return full.map(|()| side);
    }
    loop {
        plans.iter_mut().for_each(|plan| plan.drop_mips_past(side));
        match check_memory(plans) {
            Ok(()) => break,
            Err(_) if side > MIN_SIDE => side /= 2,
            Err(error) => return full.and(Err(error)),
        }
    }
    if let (Err(cause), Some(plan)) = (full, plans.first_mut()) {
        plan.notes.push(format!("Mips of more than {side} texels a side are dropped, because {cause}"));
    }
    Ok(side)
}

/// Refuses plans that together would pass a limit, and names the largest image.
fn check_memory(plans: &[Plan]) -> Result<()> {
    let mut needs: Vec<Need<'_>> = Vec::new();
    for need in plans.iter().flat_map(needs_of) {
        if needs.iter().all(|other| other.of != need.of) {
            needs.push(need);
        }
    }
    // Of the images that are released, only as many are held at once as there are jobs.
    needs.sort_by_key(|need| std::cmp::Reverse(need.working_bytes));
    needs.iter_mut().filter(|need| need.is_released).skip(jobs_at_once()).for_each(|need| need.working_bytes = 0);
    let limit = gpu_limit_mib()?;
    let loading_limit = loading_limit_mib();
    let total = |bytes: fn(&Need<'_>) -> usize| -> (usize, String) {
        let largest = needs.iter().max_by_key(|need| bytes(need)).map(|need| need.name.clone());
        (needs.iter().map(bytes).sum::<usize>().div_ceil(1 << 20), largest.unwrap_or_default())
    };
    match (total(|need| need.texture_bytes), total(|need| need.texture_bytes + need.working_bytes)) {
        ((mib, largest), _) if mib > limit => bail!(
            "the scene's textures and shape need {mib} MiB, past the limit of {limit} MiB; the largest is {largest}. \
             Use smaller files, or raise {MEMORY_VARIABLE}"
        ),
        (_, (mib, largest)) if mib > loading_limit => bail!(
            "loading the scene needs {mib} MiB, past the limit of {loading_limit} MiB on this system; the largest is {largest}. Use smaller files"
        ),
        _ => Ok(()),
    }
}
