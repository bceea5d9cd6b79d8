//! How many pixels a bake has.

use crate::render::Plan;
use crate::scene::{MAX_OUTPUT_SIDE, Size};
use anyhow::{Result, bail};
use glam::DVec2;

/// The size at one pixel to a texel of the largest layer.
pub fn natural(plan: &Plan) -> Size {
    let sides = (plan.space.baked(&plan.draw.look) * f64::from(plan.space.tile.width)).round().max(DVec2::ONE);
    Size::new(sides.x as u32, sides.y as u32)
}

/// The size of a bake that was given none, with a warning if that is not the natural size.
pub fn default(plan: &Plan, is_of_mask: bool) -> Result<(Size, Option<String>)> {
    let natural = natural(plan);
    if natural.longest() <= MAX_OUTPUT_SIDE {
        return Ok((natural, None));
    }
    let excess = format!("at one pixel a texel the bake is {natural}, past the limit of {MAX_OUTPUT_SIDE} a side");
    // A mask that repeats with a layer cannot fall back on its own size, which holds only one repeat.
    match plan.mask.as_ref().filter(|mask| is_of_mask && !mask.repeats_with_layer()) {
        Some(mask) => Ok((mask.size, Some(format!("The mask has its own size, {}, because {excess}", mask.size)))),
        None => bail!("repeats: {excess}; give a --size"),
    }
}
