//! The limits on memory, checked against the files' headers before anything is decoded.

use super::mask_plan::MaskPlan;
use super::plan::Plan;
use crate::scene::{Filter, Size, TextureKind, Wrap};
use crate::texture::mask::Mask;
use crate::texture::store::MipSettings;
use crate::texture::{Asset, Header};
use anyhow::{Result, anyhow, bail};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The limit on all of a scene's textures together, unless [`MEMORY_VARIABLE`] sets another.
const TEXTURE_MIB: usize = 2048;
const MEMORY_VARIABLE: &str = "LAPBLEND_TEXTURE_MIB";
/// Filtering holds the two levels after the first, as four floats to a texel.
const FILTERING_BYTES_PER_TEXEL: usize = 5;

/// Something that takes memory. Plans that need equal ones share them.
#[derive(PartialEq)]
enum Allocation<'a> {
    Decoded(&'a Asset),
    Layer(&'a [(Asset, Header)], TextureKind, MipSettings),
    Mask(&'a MaskPlan, Filter, Wrap),
}

struct Need<'a> {
    of: Allocation<'a>,
    name: String,
    size: Size,
    texture_bytes: usize,
    /// What it takes in main memory while it loads.
    working_bytes: usize,
}

fn needs_of(plan: &Plan) -> Vec<Need<'_>> {
    let name = |files: &[(Asset, Header)]| files.first().map_or("the mask".into(), |(asset, _)| asset.to_string());
    let (mut needs, mut files) = (Vec::new(), Vec::<&(Asset, Header)>::new());
    for texture in plan.layers.iter().flat_map(|layer| &layer.textures) {
        let (size, of) = (texture.header.size, Allocation::Layer(&texture.files, texture.kind, texture.settings));
        let packed = if texture.kind == TextureKind::Surface { texture.header.decoded_bytes() } else { 0 };
        let (texture_bytes, working_bytes) =
            (texture.settings.format.chain_bytes(size), packed + FILTERING_BYTES_PER_TEXEL * size.area());
        needs.push(Need { of, name: name(&texture.files), size, texture_bytes, working_bytes });
        files.extend(&texture.files);
    }
    if let Some(mask) = &plan.mask {
        let (of, size) = (Allocation::Mask(mask, plan.draw.look.filter, plan.draw.look.wrap), mask.size);
        let texture_bytes = Mask::format(mask.layers).chain_bytes(size);
        needs.push(Need { of, name: name(&mask.files), size, texture_bytes, working_bytes: 2 * texture_bytes });
        files.extend(&mask.files);
    }
    for (asset, header) in files {
        let (of, working_bytes) = (Allocation::Decoded(asset), header.decoded_bytes());
        needs.push(Need { of, name: asset.to_string(), size: header.size, texture_bytes: 0, working_bytes });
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

/// Refuses plans that together would pass a limit, and names the largest image.
pub(super) fn check_memory<'a>(plans: impl Iterator<Item = &'a Plan>) -> Result<()> {
    let mut needs: Vec<Need<'a>> = Vec::new();
    for need in plans.flat_map(needs_of) {
        if needs.iter().all(|other| other.of != need.of) {
            needs.push(need);
        }
    }
    let limit = std::env::var(MEMORY_VARIABLE).map_or(Ok(TEXTURE_MIB), |text| {
        text.parse::<usize>().map_err(|_| anyhow!("{MEMORY_VARIABLE}: `{text}` is not a whole number"))
    })?;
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
