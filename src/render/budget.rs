//! The limits on memory, checked against the files' headers before any texture is loaded.

use super::mask_plan::MaskPlan;
use super::parallel::jobs_at_once;
use super::plan::Plan;
use crate::scene::{Filter, Size, TextureKind};
use crate::texture::decode::MAX_IMAGE_SIDE;
use crate::texture::mask::Mask;
use crate::texture::store::MipSettings;
use crate::texture::{Asset, Header};
use anyhow::{Result, anyhow, bail};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};

const MEMORY_VARIABLE: &str = "LAPBLEND_TEXTURE_MIB";
/// A scene that does not fit with textures of this side is refused.
const LEAST_SIDE: u32 = 64;
/// Filtering holds the two levels after the first, as four floats to a texel.
const FILTERING_BYTES_PER_TEXEL: usize = 5;

/// Something that takes memory. Plans that need equal ones share them.
#[derive(PartialEq)]
enum Allocation<'a> {
    Decoded(&'a Asset),
    Layer(&'a [(Asset, Header)], TextureKind, MipSettings),
    Mask(&'a MaskPlan, Filter),
}

struct Need<'a> {
    of: Allocation<'a>,
    name: String,
    size: Size,
    texture_bytes: usize,
    /// What it takes in main memory while it loads.
    working_bytes: usize,
    /// Its working memory is given back as soon as it has loaded.
    is_released: bool,
}

/// The limit on all of a scene's textures together. wgpu does not tell an adapter's memory, so it is a quarter of the
/// machine's or the container's, or on a small one half, up to 2 GiB.
fn limit_mib() -> Result<usize> {
    static MACHINE_MIB: LazyLock<usize> = LazyLock::new(|| {
        let total = sysinfo::System::new().map_or(0, |mut system| {
            system.refresh_memory();
            system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory).min(system.total_memory())
        });
        // A system that does not tell is taken to have 4 GiB.
        if total == 0 { 4096 } else { (total >> 20) as usize }
    });
    match std::env::var(MEMORY_VARIABLE) {
        Ok(text) => text.parse().map_err(|_| anyhow!("{MEMORY_VARIABLE}: `{text}` is not a whole number")),
        Err(_) => Ok((*MACHINE_MIB / 2).min(2048).max(*MACHINE_MIB / 4)),
    }
}

fn needs_of(plan: &Plan) -> Vec<Need<'_>> {
    let name = |files: &[(Asset, Header)]| files.first().map_or("the mask".into(), |(asset, _)| asset.to_string());
    let (mut needs, mut files) = (Vec::new(), Vec::<&(Asset, Header)>::new());
    for texture in plan.layers.iter().flat_map(|layer| &layer.textures) {
        let (size, of) = (texture.header.size, Allocation::Layer(&texture.files, texture.kind, texture.settings));
        let packed = if texture.kind == TextureKind::Surface { texture.header.decoded_bytes() } else { 0 };
        let (texture_bytes, is_released) =
            (texture.settings.format.chain_bytes(texture.size()), texture.header.is_large());
        let mut working_bytes = packed + FILTERING_BYTES_PER_TEXEL * size.area();
        if is_released {
            working_bytes += texture.files.iter().map(|(_, header)| header.decoded_bytes()).sum::<usize>();
        } else {
            files.extend(&texture.files);
        }
        needs.push(Need { of, name: name(&texture.files), size, texture_bytes, working_bytes, is_released });
    }
    if let Some(mask) = &plan.mask {
        let (of, size) = (Allocation::Mask(mask, plan.draw.look.filter), mask.size);
        let texture_bytes = Mask::format(mask.layers).chain_bytes(size);
        needs.push(Need {
            of,
            name: name(&mask.files),
            size,
            texture_bytes,
            working_bytes: 2 * texture_bytes,
            is_released: false,
        });
        files.extend(&mask.files);
    }
    for (asset, header) in files {
        let (of, working_bytes) = (Allocation::Decoded(asset), header.decoded_bytes());
        needs.push(Need {
            of,
            name: asset.to_string(),
            size: header.size,
            texture_bytes: 0,
            working_bytes,
            is_released: false,
        });
    }
    needs
}

/// Whether the system would give this much memory, and a third more for decoders and drivers. The
/// memory is reserved and never touched. What passed before is taken to be loaded by now.
fn can_allocate(bytes: usize) -> bool {
    static PASSED: AtomicUsize = AtomicUsize::new(0);
    let more = bytes.saturating_sub(PASSED.load(Ordering::Relaxed));
    let mut trial = Vec::<u8>::new();
    let fits = trial.try_reserve_exact(more + more / 3).is_ok();
    // An allocation that nothing sees could be optimised away.
    std::hint::black_box(trial);
    PASSED.fetch_max(if fits { bytes } else { 0 }, Ordering::Relaxed);
    fits
}

/// Drops the plans' finest mips until they fit together, and returns the longest side left. Sides past `side` go anyway.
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
            Err(_) if side > LEAST_SIDE => side /= 2,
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
    let limit = limit_mib()?;
    let total = |bytes: fn(&Need<'_>) -> usize| -> (usize, String) {
        let largest = needs.iter().max_by_key(|need| bytes(need)).map(|need| format!("{} ({})", need.name, need.size));
        (needs.iter().map(bytes).sum::<usize>().div_ceil(1 << 20), largest.unwrap_or_default())
    };
    match (total(|need| need.texture_bytes), total(|need| need.texture_bytes + need.working_bytes)) {
        ((mib, largest), _) if mib > limit => bail!(
            "the scene's textures need {mib} MiB, past the limit of {limit} MiB; the largest is {largest}. \
             Use smaller files, or raise {MEMORY_VARIABLE}"
        ),
        (_, (mib, largest)) if !can_allocate(mib << 20) => bail!(
            "loading the scene needs {mib} MiB, past the limit of what the system will give; the largest is {largest}. Use smaller files"
        ),
        _ => Ok(()),
    }
}
