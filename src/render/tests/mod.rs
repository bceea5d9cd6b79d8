//! The real shader, against its CPU twin and against the properties of the maths.

mod against_twin;
mod caching;
mod gpu;
mod hex;
mod materials;
mod own_methods;
mod properties;
mod reloading;
mod shaders;
mod shapes;
mod soft;
mod splat_maps;
mod twin;
mod twin_histogram;
mod twin_surface;
mod two_band;
mod visibility;
