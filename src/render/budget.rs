//! The limit on texture memory.

use super::plan::Plan;
use crate::scene::look::{Filter, MaskLevels, Wrap};
use crate::scene::setting::Choice;
use crate::scene::source::Source;
use crate::scene::value::Size;
use crate::texture::material::Asset;
use crate::texture::store::Format;
use anyhow::{Result, bail};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The limit on all of a scene's textures together, unless [`MEMORY_VARIABLE`] sets another.
const TEXTURE_MIB: usize = 2048;
const MEMORY_VARIABLE: &str = "LAPBLEND_TEXTURE_MIB";

/// The cap that `ulimit -v` puts on this process, if Linux reports one. Decoded files, mips in the
/// making and the driver take up to three quarters of it.
fn address_space_mib() -> Option<usize> {
    static CAP: LazyLock<Option<usize>> = LazyLock::new(|| {
        let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
        let bytes =
            limits.lines().find_map(|line| line.strip_prefix("Max address space"))?.split_whitespace().next()?;
        Some(bytes.parse::<usize>().ok()? >> 20)
    });
    *CAP
}

/// Refuses plans whose textures together would pass the limit, naming the largest.
pub(super) fn check_memory<'a>(plans: impl Iterator<Item = &'a Plan>) -> Result<()> {
    let mut needs: HashMap<(String, Size, Format, Filter, Wrap, String), usize> = HashMap::new();
    for plan in plans {
        let look = &plan.draw.look;
        let mut need = |name: String, size: Size, format: Format, variety: String| {
            needs.insert((name, size, format, look.filter, look.wrap, variety), format.chain_bytes(size));
        };
        for texture in plan.layers.iter().flat_map(|layer| &layer.textures) {
            let name = texture.asset.as_ref().map(Asset::to_string).unwrap_or_default();
            need(name, texture.header.size, texture.recipe.format, format!("{:?}", texture.slot));
        }
        if let Some(mask) = &plan.mask {
            let format = if plan.layers.len() > 2 { Format::Half } else { Format::HalfRed };
            let cut = (look.mask_levels == MaskLevels::Mips).then(|| (look.threshold_now(), look.ramp));
            let name = match &look.mask {
                Source::Path(path) => path.display().to_string(),
                Source::Builtin(mask) => format!("the mask `{}`", mask.name()),
            };
            need(name, mask.size, format, format!("{cut:?}"));
        }
    }
    let limit = match std::env::var(MEMORY_VARIABLE) {
        Ok(text) => text.parse().map_err(|_| anyhow::anyhow!("{MEMORY_VARIABLE}: `{text}` is not a whole number"))?,
        Err(_) => address_space_mib().map_or(TEXTURE_MIB, |cap| TEXTURE_MIB.min(cap / 4)),
    };
    let total = needs.values().sum::<usize>().div_ceil(1 << 20);
    match needs.iter().max_by_key(|(key, bytes)| (**bytes, &key.0)) {
        Some(((name, size, ..), _)) if total > limit => bail!(
            "the scene's textures need {total} MiB, past the limit of {limit} MiB; the largest is \
             {name} ({size}). Use smaller files, or raise {MEMORY_VARIABLE}"
        ),
        _ => Ok(()),
    }
}
