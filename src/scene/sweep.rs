//! Sweeps: `levels=3,4,5` makes a row of panes, and a second sweep makes a grid.

use super::Scene;
use super::layout::{Arrangement, MAX_PANES};
use super::method::Method;
use super::pane::{Pane, look_key};
use super::setting::Key;
use super::value::value_text;
use toml::Value;

#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    name: &'static str,
    /// Which parameter it is, if the setting is `parameter`.
    parameter: Option<String>,
    values: Vec<Value>,
}

impl Sweep {
    /// Reads `setting=value,value,…`, where `2..6` stands for 2, 3, 4, 5 and 6.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (name, list) =
            text.split_once('=').ok_or_else(|| format!("`{text}` is not a sweep such as levels=3,4,5"))?;
        let Key { name, kind, .. } = *look_key(name)?;
        // A method's parameter is swept as `parameter=gain=0,1,2`.
        let parameter = if name == "parameter" { list.split_once('=') } else { None };
        let list = parameter.map_or(list, |(_, list)| list);
        let mut values: Vec<Value> = Vec::new();
        for part in list.split(',').map(str::trim) {
            match part.split_once("..") {
                Some((first, last)) if !kind.names_files() => {
                    values.extend(range(first, last).map_err(|cause| format!("{name}: `{part}`: {cause}"))?)
                }
                _ => values.push(part.into()),
            }
        }
        check_count(values.len())?;
        if let Some((parameter, _)) = parameter {
            values.iter_mut().for_each(|value| *value = format!("{parameter}={}", value_text(value)).into());
        }
        for value in &values {
            Pane::default().set(name, value).map_err(|cause| format!("{name}: {cause}"))?;
        }
        Ok(Self { name, parameter: parameter.map(|(parameter, _)| parameter.trim().into()), values })
    }
}

/// The whole numbers from one to another, up or down, with both ends.
fn range(first: &str, last: &str) -> Result<Vec<Value>, String> {
    let whole = |text: &str| text.trim_start_matches('=').trim().parse::<i16>().map(i64::from);
    let (Ok(first), Ok(last)) = (whole(first), whole(last)) else {
        return Err("a range runs between whole numbers, such as 2..6".into());
    };
    check_count(first.abs_diff(last) as usize + 1)?;
    Ok((0..=(last - first).abs()).map(|step| (first + step * (last - first).signum()).into()).collect())
}

pub(super) fn check_count(panes: usize) -> Result<(), String> {
    if panes > MAX_PANES {
        return Err(format!("{panes} panes are past the limit of {MAX_PANES}"));
    }
    Ok(())
}

impl Scene {
    /// Replaces the panes: the first sweep runs along each row, and the second, then `bases`,
    /// down the rows. Without `bases` the panes are Laplacian, or in a sweep of a parameter they have the main
    /// pane's method.
    pub fn sweep(&mut self, sweeps: &[Sweep], bases: &[Pane]) -> Result<(), String> {
        let Some(first) = sweeps.first() else { return Ok(()) };
        match sweeps {
            [_, _, _, ..] => return Err("a grid has two sweeps at most".into()),
            [_, second] if second.name == first.name && second.parameter == first.parameter => {
                return Err(format!("`{}` is swept twice", first.parameter.as_deref().unwrap_or(first.name)));
            }
            _ => {}
        }
        let is_of_parameter = sweeps.iter().any(|sweep| sweep.parameter.is_some());
        let method = if is_of_parameter { self.main_look().method } else { Method::Laplacian.into() };
        let mut panes = if bases.is_empty() { vec![Pane::of(method)] } else { bases.to_vec() };
        check_count(sweeps.iter().fold(panes.len(), |count, sweep| count * sweep.values.len()))?;
        for sweep in sweeps.iter().rev() {
            let mut crossed = Vec::new();
            for base in &panes {
                for value in &sweep.values {
                    let mut pane = base.clone();
                    pane.set(sweep.name, value)?;
                    crossed.push(pane);
                }
            }
            panes = crossed;
        }
        self.replace_panes(panes);
        self.layout.columns = Some(first.values.len() as u32);
        self.layout.arrangement = Arrangement::Side;
        Ok(())
    }
}
