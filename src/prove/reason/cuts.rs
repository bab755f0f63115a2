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

    /// The largest trap that is empty in a model, and the largest siphon that starts empty, if the
    /// model contradicts them.
    pub fn cuts_against(&self, model: &Model) -> Vec<Cut> {
        let net = self.end.net;
        let taken = |&(at, _): &(usize, &Flow)| !self.counted || model.int(&self.times(at)) > 0;
        let flows = net.flows.iter().enumerate().filter(taken).map(|(_, flow)| flow).collect_vec();
        let largest = |census: &Census<'_>, sides: fn(&Flow) -> ([usize; 2], [usize; 2])| {
            let empty = (0..net.kinds.len()).filter(|&kind| model.int(&census.count(kind)) == 0);
            let mut set: BTreeSet<usize> = empty.collect();
            let leaks = |set: &_, (near, far): &([usize; 2], [usize; 2])| {
                meets(near, set) && !meets(far, set)
            };
            while let Some((near, _)) = flows.iter().map(|f| sides(f)).find(|f| leaks(&set, f)) {
                set.retain(|kind| !near.contains(kind));
            }
            set
        };
        let trap = Cut::Trap(largest(self.end, |flow| (flow.from, flow.to)));
        let siphon = Cut::Siphon(largest(&net.initial(), |flow| (flow.to, flow.from)));
        [trap, siphon].into_iter().filter(|cut| model.value(&self.fact(cut)).is_false()).collect()
    }
}
