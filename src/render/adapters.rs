//! Listing the graphics adapters, and choosing one.

use crate::causes::explain;
use crate::panics;
use anyhow::{Result, bail};
use wgpu::{Backends, DeviceType};

const NO_ADAPTER: &str = "no graphics adapter was found. Install your GPU's Vulkan driver, or on a \
    machine without a GPU the software one (Debian and Ubuntu: `apt install mesa-vulkan-drivers`)";

/// Makes an instance's descriptor; a window's also carries its display.
pub type Describe<'a> = &'a dyn Fn() -> wgpu::InstanceDescriptor;

/// The adapters, best first. OpenGL is slow to start, so it is started only if the caller reads that far.
fn all(describe: Describe<'_>) -> impl Iterator<Item = (wgpu::Instance, wgpu::Adapter)> {
    let allowed = describe().backends;
    let groups = [Backends::PRIMARY, Backends::GL].into_iter().filter(move |group| allowed.intersects(*group));
    groups.flat_map(move |group| {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends: allowed & group, ..describe() });
        let mut adapters = pollster::block_on(instance.enumerate_adapters(group));
        adapters.sort_by_key(|adapter| match adapter.get_info().device_type {
            DeviceType::DiscreteGpu => 0,
            DeviceType::IntegratedGpu => 1,
            DeviceType::Other | DeviceType::VirtualGpu => 2,
            DeviceType::Cpu => 3,
        });
        adapters.into_iter().map(move |adapter| (instance.clone(), adapter))
    })
}

pub(super) fn name_of(adapter: &wgpu::Adapter) -> String {
    let info = adapter.get_info();
    format!("{}, {:?}", info.name, info.backend)
}

/// The adapters' names, in the order in which `--adapter` numbers them.
pub fn list() -> Result<Vec<String>> {
    let adapters = all(&wgpu::InstanceDescriptor::new_without_display_handle_from_env);
    let names: Vec<String> = adapters.map(|(_, adapter)| name_of(&adapter)).collect();
    anyhow::ensure!(!names.is_empty(), NO_ADAPTER);
    Ok(names)
}

/// Opens the adapter of the given number or name, or else the best one that opens. Also returns a warning for each
/// adapter that was tried and did not open.
pub(super) fn open_best<T>(
    choice: Option<&str>,
    describe: Describe<'_>,
    mut open: impl FnMut(wgpu::Instance, wgpu::Adapter) -> Result<T>,
) -> Result<(T, Vec<String>)> {
    let named = all(describe).map(|(instance, adapter)| (name_of(&adapter), (instance, adapter)));
    open_first(choice, named, |(instance, adapter)| open(instance, adapter))
}

fn open_first<Adapter, T>(
    choice: Option<&str>,
    adapters: impl Iterator<Item = (String, Adapter)>,
    mut open: impl FnMut(Adapter) -> Result<T>,
) -> Result<(T, Vec<String>)> {
    let mut seen: Vec<String> = Vec::new();
    let mut failures: Vec<String> = Vec::new();
    for (number, (name, adapter)) in (1..).zip(adapters) {
        seen.push(format!("{number}: {name}"));
        let is_chosen = choice.is_none_or(|choice| match choice.parse::<usize>() {
            Ok(chosen) => chosen == number,
            Err(_) => name.to_lowercase().contains(&choice.to_lowercase()),
        });
        if is_chosen {
            match panics::catch(|| open(adapter)) {
                Ok(opened) => return Ok((opened, failures.iter().map(|one| format!("{one}. Using {name}")).collect())),
                Err(error) => failures.push(format!("cannot open the adapter {name}: {}", explain(&error))),
            }
        }
    }
    match (choice, std::env::var("WGPU_BACKEND")) {
        _ if !failures.is_empty() => bail!(failures.join("; ")),
        (Some(choice), _) if !seen.is_empty() => {
            bail!("--adapter: `{choice}` is not a usable adapter; there are {}", seen.join("; "))
        }
        (_, Ok(backend)) => bail!("{NO_ADAPTER}, or unset WGPU_BACKEND={backend}"),
        (_, Err(_)) => bail!(NO_ADAPTER),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_adapter_that_does_not_open_gives_way_to_the_next_unless_it_was_asked_for() {
        let open = |choice: Option<&str>| {
            let adapters = ["Fast", "Faulty", "Slow"].into_iter().map(|name| (name.into(), name));
            open_first(choice, adapters, |name| match name {
                "Fast" => bail!("no driver"),
                "Faulty" => panic!("a fault"),
                name => Ok(name),
            })
        };
        let (opened, warnings) = open(None).unwrap();
        assert_eq!((opened, warnings.len()), ("Slow", 2));
        assert_eq!(warnings[0], "cannot open the adapter Fast: no driver. Using Slow");
        assert_eq!(open(Some("1")).unwrap_err().to_string(), "cannot open the adapter Fast: no driver");
        assert_eq!(open(Some("slow")).unwrap(), ("Slow", Vec::new()));
    }
}
