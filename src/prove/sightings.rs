//! Looking for the events that no proof ruled out: a rule fires, fuses two structures, or turns a node.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use super::{Event, RuleEvent, Status};
use crate::budget::Budget;
use crate::error::Result;
use crate::explore::{Explorer, Graph, Id, Observer, Stop};
use crate::ir::Instance;
use crate::solution::{Chemistry, Options, Reactor};
use crate::trace::{Shows, Trace, replay_steps};

/// For each event and rule that is sought, the first configuration and transition that show it.
struct Lookout(BTreeMap<(Event, usize), Option<(Id, usize)>>);

impl Observer<Reactor<'_>> for Lookout {
    type Notes = Vec<((Event, usize), (Id, usize))>;

    fn visit(&self, id: Id, here: &mut Reactor<'_>, notes: &mut Self::Notes) -> Result<bool> {
        for bonding in if self.0.is_empty() { Vec::new() } else { here.bondings() } {
            for (event, seen) in [(Event::Fuses, bonding.fuses), (Event::Turns, bonding.turned)] {
                if seen && self.0.get(&(event, bonding.rule)) == Some(&None) {
                    notes.push(((event, bonding.rule), (id, bonding.transition)));
                }
            }
        }
        Ok(true)
    }

    fn absorb(&mut self, notes: Self::Notes) -> ControlFlow<()> {
        for (sought, place) in notes {
            self.0.entry(sought).or_default().get_or_insert(place);
        }
        ControlFlow::Continue(())
    }

    fn bytes(&self, _: &Graph) -> u64 {
        0
    }
}

/// Marks the events that happen in an instance. Returns whether a larger one is worth trying.
pub fn watch(instance: &Instance, events: &mut [RuleEvent], budget: &Budget) -> Result<bool> {
    let mut open: Vec<_> =
        events.iter_mut().filter(|e| matches!(e.status, Status::NotRuledOut)).collect();
    if open.is_empty() || budget.poll().is_err() {
        return Ok(false);
    }
    let sought = open.iter().map(|open| &**open).filter(|open| open.event != Event::Fires);
    let mut lookout = Lookout(sought.flat_map(RuleEvent::each).map(|key| (key, None)).collect());
    let options = Options { reduce: lookout.0.is_empty(), ..Options::default() };
    let chemistry = Chemistry::new(instance, options);
    let explorer = Explorer::run(&chemistry, budget, &mut lookout)?;
    let fired = explorer.coverage().rules;
    for open in &mut open {
        if open.event == Event::Fires && open.rules.iter().any(|&rule| fired.contains(rule)) {
            open.status = Status::Happens(instance.clone(), None);
        } else if let Some((id, transition)) =
            open.each().filter_map(|key| *lookout.0.get(&key)?).min()
        {
            let mut path = explorer.path_to(id);
            path.transitions.push(transition);
            let trace = explorer.trace(&path, &[], Some(Shows::Run))?;
            if ends_in(instance, &trace, open) {
                open.status = Status::Happens(instance.clone(), Some(Box::new(trace)));
            }
        }
    }
    Ok(!matches!(explorer.stop, Some(Stop::Limit(_))))
}

/// Whether the replayer sees the event in the last step. Another rule may give the same successor.
fn ends_in(instance: &Instance, trace: &Trace, sought: &RuleEvent) -> bool {
    let Some(last) = trace.steps.last() else { return false };
    let (mut built_apart, mut seen) = (false, false);
    let replayed = replay_steps(instance, trace, |taken, world, applied| {
        let [a, b] = last.contact.nodes.map(|id| world.node(id));
        if let Some(applied) = applied.filter(|_| taken == trace.steps.len()) {
            let shown =
                if sought.event == Event::Fuses { built_apart } else { a.rotation != b.rotation };
            seen = shown
                && last.bond
                && !applied.was_bonded
                && applied.outcome.rules.iter().any(|rule| sought.rules.contains(rule));
        }
        built_apart = a.component != b.component && !a.bonds.is_empty() && !b.bonds.is_empty();
        Ok(())
    });
    replayed.is_ok() && seen
}
