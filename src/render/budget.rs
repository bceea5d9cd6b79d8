//! The limits on memory, checked against the files' headers.

use super::plan::Plan;
use crate::scene::look::{Filter, MaskLevels, Wrap};
use crate::scene::setting::Choice;
use crate::scene::source::Source;
use crate::scene::value::Size;
use crate::texture::library::Slot;
use crate::texture::material::Asset;
use crate::texture::store::Format;
use anyhow::{Result, anyhow, bail};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The limit on all of a scene's textures together, unless [`MEMORY_VARIABLE`] sets another.
const TEXTURE_MIB: usize = 2048;
const MEMORY_VARIABLE: &str = "LAPBLEND_TEXTURE_MIB";
/// The shares of a cap on the process that textures may take, and that they may with what they are
/// made from. The rest is for the driver and the threads' stacks and heaps.
const TEXTURES_PERCENT: usize = 25;
const LOADING_PERCENT: usize = 70;

/// Mips in the making: the two levels after the first, as four floats to a texel.
const HALVING_BYTES_PER_TEXEL: usize = 5;

/// The cap that `ulimit -v` puts on this process, if Linux reports one.
fn address_space_mib() -> Option<usize> {
    static CAP: LazyLock<Option<usize>> = LazyLock::new(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        let bytes =
            limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?;
        Some(bytes.parse::<usize>().ok()? >> 20)
    });
    *CAP
}

/// What takes memory. Plans share whatever is equal.
#[derive(PartialEq, Eq, Hash)]
enum Form {
    /// A mip chain on the GPU. The text tells apart those that are otherwise alike.
    Texture(Format, Filter, Wrap, String),
    /// The same in main memory: a mask's floats, or a layer's mips in the making and its packed maps.
    Source(String),
    Decoded,
}

/// The bytes of each form of each named image.
type Needs = HashMap<(String, Size, Form), usize>;

fn add_needs(needs: &mut Needs, plan: &Plan) {
    let look = &plan.draw.look;
    for (asset, header) in &plan.images {
        needs.insert((asset.to_string(), header.size, Form::Decoded), header.decoded_bytes());
    }
    for texture in plan.layers.iter().flat_map(|layer| &layer.textures) {
        let (name, slot) = (texture.asset.as_ref().map(Asset::to_string).unwrap_or_default(), texture.slot);
        let (size, format) = (texture.header.size, texture.recipe.format);
        let packed = if slot == Slot::Surface { texture.header.decoded_bytes() } else { 0 };
        let source = Form::Source(format!("{:?}", (slot, texture.recipe)));
        needs.insert((name.clone(), size, source), packed + HALVING_BYTES_PER_TEXEL * size.area());
        let form = Form::Texture(format, look.filter, look.wrap, format!("{slot:?}"));
        needs.insert((name, size, form), format.chain_bytes(size));
    }
    if let Some(mask) = &plan.mask {
        let format = if plan.layers.len() > 2 { Format::Half } else { Format::HalfRed };
        let cut = format!("{:?}", (look.mask_levels == MaskLevels::Mips).then(|| (look.threshold_now(), look.ramp)));
        let name = match &look.mask {
            Source::Path(path) => path.display().to_string(),
            Source::Builtin(mask) => format!("the mask `{}`", mask.name()),
        };
        let bytes = format.chain_bytes(mask.size);
        needs.insert((name.clone(), mask.size, Form::Source(cut.clone())), 2 * bytes);
        needs.insert((name, mask.size, Form::Texture(format, look.filter, look.wrap, cut)), bytes);
    }
}

/// Refuses the needs that `count` if with `extra` they pass the limit, and names the largest.
fn check(what: &str, needs: &Needs, (count, extra): (fn(&Form) -> bool, usize), limit: usize) -> Result<()> {
    let counted = || needs.iter().filter(|((.., form), _)| count(form));
    let total = (extra + counted().map(|(_, bytes)| bytes).sum::<usize>()).div_ceil(1 << 20);
    match counted().max_by_key(|((name, ..), bytes)| (**bytes, name)) {
        Some(((name, size, _), _)) if total > limit => bail!(
            "{what} need {total} MiB, past the limit of {limit} MiB; the largest is {name} ({size}). \
             Use smaller files, or raise {MEMORY_VARIABLE}"
        ),
        _ => Ok(()),
    }
}

/// Refuses plans that together would pass a limit.
pub(super) fn check_memory<'a>(plans: impl Iterator<Item = &'a Plan>) -> Result<()> {
    let (mut needs, mut decoders_copy) = (Needs::new(), 0);
    for plan in plans {
        add_needs(&mut needs, plan);
        decoders_copy = plan.images.iter().map(|(_, header)| header.stored_bytes()).fold(decoders_copy, usize::max);
    }
    let chosen = std::env::var(MEMORY_VARIABLE)
        .ok()
        .map(|text| text.parse::<usize>().map_err(|_| anyhow!("{MEMORY_VARIABLE}: `{text}` is not a whole number")));
    let cap = address_space_mib().filter(|_| chosen.is_none());
    let usual = cap.map_or(TEXTURE_MIB, |cap| TEXTURE_MIB.min(cap * TEXTURES_PERCENT / 100));
    let limit = chosen.transpose()?.unwrap_or(usual);
    check("the scene's textures", &needs, (|form| matches!(form, Form::Texture(..)), 0), limit)?;
    let Some(limit) = cap.map(|cap| cap * LOADING_PERCENT / 100) else { return Ok(()) };
    let what = "under `ulimit -v`, the scene's files";
    check(what, &needs, (|form| *form == Form::Decoded, decoders_copy), limit)?;
    check(what, &needs, (|_| true, 0), limit)
}
