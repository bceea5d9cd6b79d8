//! Files to pixels to mip chains; masks; material folders. No GPU and no UI.

mod archive;
pub mod builtin;
pub mod decode;
pub mod histogram;
pub mod inspect;
pub mod library;
pub mod mask;
pub mod material;
pub mod mips;
pub mod noise;
pub mod pixels;
pub mod prepare;
pub mod relief;
pub mod relink;
pub mod store;
pub mod surface;
#[cfg(test)]
mod tests;
pub mod versions;

pub use decode::Header;
pub use library::Library;
pub use material::{Asset, Material};
