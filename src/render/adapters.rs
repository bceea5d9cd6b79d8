//! Listing the graphics adapters, and choosing one.

use anyhow::{Result, bail};
use wgpu::{Backends, DeviceType};

const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver, or on a \
    machine without a GPU the software one (Debian and Ubuntu: `apt install mesa-vulkan-drivers`)";

/// Makes an instance's descriptor; a window's also carries its display.
pub type Describe<'a> = &'a dyn Fn() -> wgpu::InstanceDescriptor;

/// Adapters, best first. OpenGL is slow to start, so it is tried only if `wanted` needs it.
fn find(
    describe: Describe<'_>,
    mut wanted: impl FnMut(&wgpu::Instance, &wgpu::Adapter) -> bool,
) -> Option<(wgpu::Instance, wgpu::Adapter)> {
    let allowed = describe().backends;
    [Backends::PRIMARY, Backends::GL].into_iter().filter(|group| allowed.intersects(*group)).find_map(|group| {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends: allowed & group, ..describe() });
        let mut adapters = pollster::block_on(instance.enumerate_adapters(group));
        adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
            DeviceType::DiscreteGpu => 0,
            DeviceType::IntegratedGpu => 1,
            DeviceType::Other | DeviceType::VirtualGpu => 2,
            DeviceType::Cpu => 3,
        });
        let adapter = adapters.into_iter().find(|adapter| wanted(&instance, adapter))?;
        Some((instance, adapter))
    })
}

pub(super) fn name_of(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    format!("{}, {:?}", info.name, info.backend)
}

/// The adapters' names, in the order in which `--adapter` numbers them.
pub fn list() -> Result<Vec<String>> {
    let mut names = Vec::new();
    find(&wgpu::InstanceDescriptor::new_without_display_handle_from_env, |_, adapter| {
        names.push(name_of(adapter));
        false
    });
    anyhow::ensure!(!names.is_empty(), NO_ADAPTER);
    Ok(names)
}

/// The adapter of the given number or name, or else the best one, among those that are `usable`.
pub(super) fn choose(
    choice: Option<&str>,
    describe: Describe<'_>,
    mut usable: impl FnMut(&wgpu::Instance, &wgpu::Adapter) -> bool,
) -> Result<(wgpu::Instance, wgpu::Adapter)> {
    let mut seen: Vec<String> = Vec::new();
    let found = find(describe, |instance, adapter| {
        let name = name_of(adapter);
        let chosen = choice.is_none_or(|choice| match choice.parse::<usize>() {
            Ok(number) => number == seen.len() + 1,
            Err(_) => name.to_lowercase().contains(&choice.to_lowercase()),
        });
        seen.push(format!("{}: {name}", seen.len() + 1));
        chosen && usable(instance, adapter)
    });
    match (found, choice) {
        (Some(found), _) => Ok(found),
        (None, Some(choice)) if !seen.is_empty() => {
            bail!("--adapter: `{choice}` is not a usable adapter; there are {}", seen.join("; "))
        }
        (None, _) => match std::env::var("WGPU_BACKEND") {
            Ok(backend) => bail!("{NO_ADAPTER}, or unset WGPU_BACKEND={backend}"),
            Err(_) => bail!(NO_ADAPTER),
        },
    }
}
