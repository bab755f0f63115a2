//! Runs that never fall silent: noticing that one is in a small terminal class, and showing it.

use super::judge::Judge;
use super::watch::Scene;
use crate::error::Result;
use crate::ir::{PropertyKind, View};
use crate::trace::{self, Reach, Trace, World};

/// The move at which a run is first searched from, and the factor between one search and the next.
pub const FIRST_LOOK: u64 = 4096;
pub const LOOK_FACTOR: u64 = 4;

/// The terminal class that a configuration is in, if a small share of so many moves pays for
/// finding it. The price depends on the configuration alone, so every thread gives up alike.
pub fn terminal_class<'a>(scene: &Scene<'_, 'a>, moves: u64) -> Option<Reach<'a>> {
    let protocol = &scene.rules.instance().protocol;
    let states = scene.tallies.census().count() as u64;
    let nodes = states + scene.bonds().saturating_mul(2).min(scene.rules.instance().n);
    let sides = states * protocol.model.ports().len().max(1) as u64;
    // The search copies the nodes for each step, and tries all rules on each pair of sides.
    let trying = sides.saturating_mul(sides).saturating_mul(protocol.rules.len() as u64) / 8;
    let work = (moves / 8 / (8 + trying / nodes)).min(Reach::MOST_WORK as u64);
    let reach = (work > nodes).then(|| Reach::search(&scene.named(), work as usize))??;
    // A silent configuration is left to the run, which finds that out by itself.
    (reach.is_terminal_class() && !reach.worlds().all(World::silent)).then_some(reach)
}

/// Cuts a trace where it enters its terminal class, and adds a loop that violates the property.
pub fn close_loop(trace: &mut Trace, property: usize, judge: &Judge<'_>) -> Result<Option<()>> {
    let instance = judge.plan.instance;
    let last = trace::replay_steps(instance, trace, |_, _, _| Ok(())).ok();
    let Some(class) = last.and_then(|last| Reach::search(&last, usize::MAX)) else {
        return Ok(None);
    };
    let mut entry = None;
    let _ = trace::replay_steps(instance, trace, |taken, world, _| {
        if entry.is_none() && class.find(world).is_some() {
            entry = Some((taken, Reach::search(world, usize::MAX)));
        }
        Ok(())
    });
    let Some((taken, Some(class))) = entry else { return Ok(None) };
    let wrong = class.worlds().map(|world| judge.is_wrong(property, world));
    let wrong = wrong.collect::<Result<Vec<bool>>>()?;
    let restless =
        matches!(instance.protocol.properties[property].kind, PropertyKind::Stabilizes(_));
    let lap =
        class.loop_through(|from, changes_output| wrong[from] || (restless && changes_output));
    Ok(lap.map(|lap| {
        trace.steps.splice(taken.., lap);
        trace.loop_start = Some(taken);
    }))
}
