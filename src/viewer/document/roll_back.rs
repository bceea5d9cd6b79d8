//! Takes back a step whose scene could not be drawn, as if it had not been taken.

use super::history::{History, Snapshot};
use super::origin::Origins;
use super::recent::WorkId;
use super::viewpoint::same_work;
use crate::scene::Scene;

/// What a roll-back leaves for its caller to do.
pub struct RollBack {
    /// Recovered work that failed. It is still in the file that it was recovered from, and needs no second copy.
    pub failed_recovery: Option<WorkId>,
}

impl RollBack {
    /// Drops the history's current snapshot. `good` is the last scene that was drawn. Edits made between the two stay,
    /// even if they were never drawn.
    pub fn run(history: &mut History, origins: &mut Origins, good: &Scene) -> Self {
        let failed_id = history.current().id.clone();
        let failed = origins.get(&failed_id).clone();
        let was_reached_by_undo = history.later().next().is_some();
        let previous = if was_reached_by_undo {
            history.pop_later_if(|snapshot| same_work(&snapshot.scene, good))
        } else {
            history.pop_earlier()
        };
        let fallback = match previous {
            // The good scene has the viewpoint that was last on screen.
            Some(previous) if same_work(&previous.scene, good) => Snapshot { scene: good.clone(), id: previous.id },
            Some(previous) => previous,
            // The good scene is not the failed file's, so it gets an origin of its own.
            None => Snapshot { scene: good.clone(), id: origins.add(failed.with_saved(good)) },
        };

        let mut failed_recovery = None;
        if fallback.id != failed_id {
            if failed.is_recovered() {
                // Work that an undo came back to may have edits that are kept nowhere else.
                if !was_reached_by_undo {
                    failed_recovery = Some(failed_id);
                }
            } else if let Some(path) = failed.path() {
                origins.mark_failed(&fallback.id, path);
            }
        }
        history.replace_current(fallback);
        Self { failed_recovery }
    }
}
