//! The state equation, and the traps and siphons that cut false solutions from it.
//!
//! This follows Blondin, Esparza, Jaax and Meyer, "Towards efficient verification of population
//! protocols" (PODC 2017). The fact for a cut is true of every execution whatever kinds it holds,
//! so nothing depends on how one is found.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::prove::net::{Census, Flow};
use crate::prove::smt::{Model, Sort, Term};

#[derive(Clone, PartialEq, Eq)]
pub enum Cut {
    /// Kinds that no step leaves without a node, once they have one.
    Trap(BTreeSet<usize>),
    /// Kinds that no step gives a node, while they have none.
    Siphon(BTreeSet<usize>),
}

/// An execution from the start to a census.
pub struct Run<'r> {
    pub end: &'r Census<'r>,
    /// Whether it counts how often each flow is taken. If not, any may have been.
    pub counted: bool,
}

fn meets(kinds: &[usize], set: &BTreeSet<usize>) -> bool {
    kinds.iter().any(|kind| set.contains(kind))
}

impl Run<'_> {
    fn times(&self, flow: usize) -> Term {
        self.end.variable(&format!("times.{flow}"), Sort::Int)
    }

    /// Each counter is its initial value plus what the steps added.
    pub fn equation(&self) -> Vec<Term> {
        let (net, start) = (self.end.net, self.end.net.initial());
        let (mut facts, mut added) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        for (index, flow) in net.flows.iter().enumerate() {
            let times = self.times(index);
            facts.push(times.at_least(0));
            // What varies from one step to the next has a total of its own, which may be anything.
            let atoms = flow.changes.values().flat_map(|amount| amount.linear().1);
            let atoms = atoms.map(|(_, atom)| atom).unique().collect_vec();
            let total = |at| self.end.variable(&format!("total.{index}.{at}"), Sort::Int);
            facts.extend((0..atoms.len()).map(|at| times.is(0).implies(&total(at).is(0))));
            for (counter, amount) in &flow.changes {
                let (constant, parts) = amount.linear();
                let place = |atom| atoms.iter().position(|other| *other == atom);
                let parts =
                    parts.into_iter().filter_map(|(k, atom)| Some((k, total(place(atom)?))));
                added.entry(*counter).or_default().extend(parts.chain([(constant, times.clone())]));
            }
        }
        for counter in net.counters() {
            let added = Term::weighted(added.remove(&counter).unwrap_or_default());
            facts.push(self.end.get(counter).equals(&(&start.get(counter) + &added)));
        }
        facts
    }

    /// Whether a flow that passes the test was taken, or without counts may have been.
    fn took(&self, test: impl Fn(&Flow) -> bool) -> Term {
        let flows = self.end.net.flows.iter().positions(test);
        Term::any(
            flows
                .map(|at| if self.counted { self.times(at).at_least(1) } else { Term::bool(true) }),
        )
    }

    pub fn fact(&self, cut: &Cut) -> Term {
        let (Cut::Trap(set) | Cut::Siphon(set)) = cut;
        let occupied = |census: &Census<'_>| census.total(|kind| set.contains(&kind)).at_least(1);
        let (at_start, at_end) = (occupied(&self.end.net.initial()), occupied(self.end));
        let (takes, gives) = (|f: &Flow| meets(&f.from, set), |f: &Flow| meets(&f.to, set));
        let surely = |test: &dyn Fn(&Flow) -> bool| Term::bool(self.counted).and(&self.took(test));
        match cut {
            Cut::Trap(_) => {
                let is_trap = !self.took(|flow| takes(flow) && !gives(flow));
                is_trap.and(&at_start.or(&surely(&gives))).implies(&at_end)
            }
            Cut::Siphon(_) => {
                let is_siphon = !self.took(|flow| gives(flow) && !takes(flow));
                is_siphon.and(&!at_start).implies(&!at_end.or(&surely(&takes)))
            }
        }
    }

    /// A trap that is empty in a model, and a siphon that starts empty, if the model contradicts
    /// them. Each is minimal, which cuts away the most.
    pub fn cuts_against(&self, model: &Model) -> Vec<Cut> {
        let net = self.end.net;
        let taken = |&(at, _): &(usize, &Flow)| !self.counted || model.int(&self.times(at)) > 0;
        let flows = net.flows.iter().enumerate().filter(taken).map(|(_, flow)| flow);
        let (forwards, backwards): (Vec<_>, Vec<_>) =
            flows.map(|flow| ([flow.from, flow.to], [flow.to, flow.from])).unzip();
        let empty = |census: &Census<'_>| -> BTreeSet<usize> {
            (0..net.kinds.len()).filter(|&kind| model.int(&census.count(kind)) == 0).collect()
        };
        let (at_start, at_end) = (empty(&net.initial()), empty(self.end));
        // A siphon is a trap of the execution run backwards.
        let trap = self.empty_trap(&forwards, &at_start, &at_end).map(Cut::Trap);
        let siphon = self.empty_trap(&backwards, &at_end, &at_start).map(Cut::Siphon);
        trap.into_iter().chain(siphon).collect()
    }

    /// A minimal trap of `steps` that is empty at the last, although it has had a node.
    fn empty_trap(
        &self,
        steps: &[[[usize; 2]; 2]],
        empty_at_first: &BTreeSet<usize>,
        empty_at_last: &BTreeSet<usize>,
    ) -> Option<BTreeSet<usize>> {
        let largest_within = |mut set: BTreeSet<usize>| {
            loop {
                let size = set.len();
                for [from, to] in steps {
                    if !meets(to, &set) {
                        from.iter().for_each(|kind| _ = set.remove(kind));
                    }
                }
                if set.len() == size {
                    let filled = self.counted && steps.iter().any(|[_, to]| meets(to, &set));
                    return (filled || !set.is_subset(empty_at_first)).then_some(set);
                }
            }
        };
        let mut trap = largest_within(empty_at_last.clone())?;
        for kind in trap.clone().into_iter().rev() {
            if trap.contains(&kind) {
                trap = largest_within(&trap - &BTreeSet::from([kind])).unwrap_or(trap);
            }
        }
        Some(trap)
    }
}
