//! The bond invariant: which ports of which states can be bonded, and to what.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::geometry::Port;
use crate::prove::net::{End, Joint, Move, Net};
use crate::prove::smt::{Answer, Query, Solver, Sort, Term};
use crate::prove::symbolic::Scope;
use crate::prove::{Bonds, Event, Gap, Obligation};

/// Proves that the start has only listed links, and that no live move makes another.
pub fn links_are_inductive(net: &Net<'_>, solver: &Solver) -> Result<Obligation, Gap> {
    // The far end of the bond at fault. Any set of ends may be chosen, which spares Z3 the cases.
    let far = |(kind, port): End| {
        let port = port.map_or(String::new(), |port| format!(".{port}"));
        Term::var(Scope::printable(&format!("far.{kind} {}{port}", net.name(kind))), Sort::Bool)
    };
    let linked: BTreeMap<End, Term> =
        net.links.keys().map(|&end| (end, Term::any(net.partners(end).map(far)))).collect();
    let is_link = |near: End| linked.get(&near).cloned().unwrap_or(Term::bool(false));
    let (mut made, mut kept) = (BTreeSet::from_iter(net.start.links.clone()), BTreeSet::new());
    for step in net.live() {
        let to = net.results(step);
        made.extend(step.leaves_bond().then(|| ((to[0], step.port(0)), (to[1], step.port(1)))));
        for (side, kind) in to.into_iter().enumerate() {
            kept.extend(net.other_ends(step, side).into_iter().map(|end| (end, (kind, end.1))));
        }
    }
    let both_ways = made.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let made = both_ways.map(|(near, other)| far(other).and(&!is_link(near)));
    let kept = kept.iter().map(|&(before, after)| is_link(before).and(&!is_link(after)));
    let caption = "no link has a bond of the start, or one that a move leaves, or one that was a \
        link before its near node moved";
    let query = Query::default().with(caption, [Term::any(made.chain(kept))]);
    let title = "the bond invariant is inductive";
    match solver.ask(&query) {
        Answer::Unsat => Ok(Obligation::new(title, &query)),
        Answer::Unknown(why) => Err(Gap::new(title, why)),
        Answer::Sat(_) => unreachable!("the net keeps its links closed under its live moves"),
    }
}

/// The links, told by states rather than kinds.
pub fn bond_table(net: &Net<'_>) -> Vec<Bonds> {
    let state = |kind: usize| (net.class(kind).variant(), net.class(kind).name.clone());
    let mut table: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (&(kind, port), partners) in &net.links {
        let partners = partners.iter().map(|&(other, port)| (state(other), port));
        table.entry((state(kind), port)).or_default().extend(partners);
    }
    let row = |(((_, state), port), to): ((_, Option<Port>), BTreeSet<((_, String), _)>)| Bonds {
        state,
        port,
        to: to.into_iter().map(|((_, state), port)| (state, port)).collect(),
    };
    table.into_iter().map(row).collect()
}

/// Each event, with a rule, that some live move may bring about.
pub fn possible_events(net: &Net<'_>) -> BTreeSet<(Event, usize)> {
    let model = net.model();
    let bonding = || net.live().filter(|step| model.is_grid() && step.bonds() > 0);
    let askew = |step: &Move| step.reaction.ports.is_some_and(|[p, q]| p.opposite() != q);
    let turns = |step: &Move| askew(step) || model.twists() > 1;
    // In space, opposite ports within one component may face each other under any twist, unless
    // every bond keeps the orientation.
    let twisted = model.is_spatial() && bonding().any(turns);
    let events = |step: &Move| {
        let fuses = (step.joint == Joint::Fuses).then_some(Event::Fuses);
        let turned = turns(step) || (twisted && step.joint == Joint::Cycle);
        let rule = step.reaction.rule;
        fuses.into_iter().chain(turned.then_some(Event::Turns)).map(move |event| (event, rule))
    };
    let fires = net.live().map(|step| (Event::Fires, step.reaction.rule)).collect_vec();
    bonding().flat_map(events).chain(fires).collect()
}
