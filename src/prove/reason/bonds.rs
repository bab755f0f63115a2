//! The bond invariant: which ports of which states can be bonded, and to what.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::geometry::Port;
use crate::prove::net::{End, Joint, Move, Net};
use crate::prove::smt::{Answer, Query, Solver, Sort, Term};
use crate::prove::{Bonds, Event, Gap, Obligation};

/// An end as one number.
fn code((kind, port): End) -> i64 {
    8 * kind as i64 + port.map_or(7, |port| port as i64)
}

/// Proves that the start has only listed links, and that no live move makes another.
pub fn links_are_inductive(net: &Net<'_>, solver: &Solver) -> Result<Obligation, Gap> {
    let [old, new, far] =
        ["end before", "end after", "far end"].map(|name| Term::var(name, Sort::Int));
    let is_link = |near: &Term| {
        Term::any(net.links.iter().map(|(&end, partners)| {
            near.is(code(end)).and(&Term::any(partners.iter().map(|&other| far.is(code(other)))))
        }))
    };
    let (mut made, mut kept) = (BTreeSet::from_iter(net.start.links.clone()), BTreeSet::new());
    for step in net.live() {
        let to = net.results(step);
        made.extend(step.leaves_bond().then(|| ((to[0], step.port(0)), (to[1], step.port(1)))));
        for (side, kind) in to.into_iter().enumerate() {
            kept.extend(net.other_ends(step, side).into_iter().map(|end| (end, (kind, end.1))));
        }
    }
    let both_ways = made.iter().flat_map(|&(a, b)| [(a, b), (b, a)]);
    let made = Term::any(both_ways.map(|(a, b)| new.is(code(a)).and(&far.is(code(b)))));
    let kept = Term::any(kept.iter().map(|&(a, b)| old.is(code(a)).and(&new.is(code(b)))));
    let caption = "an end is 8 * kind + port (u r d l f b from 0; 7 in a network). A bond is in \
        the start or left by a move, or else it was a link and one of its nodes has moved";
    let query = Query::default().with(caption, [made.or(&kept.and(&is_link(&old)))]);
    let query = query.with("it is not a link", [!is_link(&new)]);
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
