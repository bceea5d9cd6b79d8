//! The real shader, against its CPU twin and against the properties of the maths.

mod against_twin;
mod caching;
mod hex;
mod materials;
mod properties;
mod reloading;
mod shaders;
mod twin;
