//! A scene and its textures to pixels, with wgpu and no window.
//!
//! A [`PaneRequest`] holds one [`DrawRequest`] or more. Each becomes a [`plan::Plan`], from
//! the files' headers alone, and then a `BoundDraw`, with its textures and its pipeline. Those make a
//! [`BoundPane`], which draws any part of any viewport.

pub mod adapters;
mod bound_draw;
mod bound_pane;
mod budget;
mod geometries;
mod gpu;
mod local_space;
mod mapping;
mod mask_plan;
mod masks;
mod method;
mod module;
pub mod palette;
mod parallel;
mod pipelines;
pub mod plan;
mod prune;
mod rays;
mod renderer;
mod request;
mod resources;
mod shapes;
mod slide;
mod target;
#[cfg(test)]
mod tests;
mod textures;
mod uniforms;
mod variant;
mod visibility;
mod wgsl;

pub use bound_pane::BoundPane;
pub use gpu::Gpu;
pub use masks::{BoundMask, MaskHint};
pub use method::MethodCode;
pub use module::check_method;
pub use plan::Plan;
pub use renderer::Renderer;
pub use request::{Data, DrawRequest, PaneRequest, Purpose};
pub use resources::is_directx;
pub use target::{Precision, Rect, Target};
pub use uniforms::to_light;
