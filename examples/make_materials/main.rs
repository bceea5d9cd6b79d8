//! Makes the built-in materials in `assets/materials`, from fixed seeds.
//!
//!     cargo run --release --example make_materials [NAME...]

mod bark;
mod canvas;
mod cobbles;
mod cracked_earth;
mod grass;
mod leaves;
#[path = "../../src/texture/noise.rs"]
mod noise;
mod pattern;
mod pebbles;
mod snow;

use canvas::Canvas;
use std::path::Path;

type Recipe = fn() -> Canvas;

const MATERIALS: [(&str, Recipe); 7] = [
    ("cobbles", cobbles::make),
    ("pebbles", pebbles::make),
    ("grass", grass::make),
    ("leaves", leaves::make),
    ("bark", bark::make),
    ("cracked-earth", cracked_earth::make),
    ("snow", snow::make),
];

fn main() -> anyhow::Result<()> {
    let wanted: Vec<String> = std::env::args().skip(1).collect();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/materials");
    for (name, make) in MATERIALS {
        if wanted.is_empty() || wanted.iter().any(|one| one == name) {
            make().save(&folder, name)?;
            println!("{name}");
        }
    }
    Ok(())
}
