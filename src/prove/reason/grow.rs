//! Finding the live moves: as few as leave every other move impossible.
//!
//! A move is made live when a configuration that the live moves may reach allows it. Making too
//! many live is always sound, so cheap walks on the counters do most of the work. The last query,
//! which finds nothing more, is the proof.

use std::collections::BTreeMap;

use itertools::Itertools;
use rand::SeedableRng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::cuts::Run;
use super::reach::Reach;
use crate::prove::Obligation;
use crate::prove::net::{Census, Counter, Joint, Move, Net};
use crate::prove::smt::{Answer, Model, Query, Solver, Term};
use crate::prove::symbolic::Supported;

/// A walk ends after so many steps without a new move.
const PATIENCE: usize = 100;
/// The first walks start with this many nodes of each kind of which there can be so many.
const PLENTY: i64 = 24;
const FIRST_WALKS: usize = 4;

type Counts = BTreeMap<Counter, i64>;

/// Returns the obligation that no other move happens, unless all are live.
pub fn grow(net: &mut Net<'_>, solver: &Solver) -> Supported<Option<Obligation>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    if let Some(counts) = rich_start(net, solver) {
        (0..FIRST_WALKS).try_for_each(|_| walk(net, counts.clone(), &mut random))?;
    }
    let (mut cuts, may_go_on) = (Vec::new(), solver.allowance());
    while may_go_on() {
        let waiting = waiting(net);
        if waiting.is_empty() {
            return Ok(None);
        }
        let reach = Reach::new(net, solver);
        let allowed = waiting.iter().map(|&at| reach.now.allows(&net.moves[at])).collect_vec();
        let goal = Query::default().with("a move that is not live", [Term::any(allowed.clone())]);
        let model = match reach.ask(&[Run { end: &reach.now, counted: true }], &goal, &mut cuts) {
            (Answer::Sat(model), _) => model,
            (Answer::Unknown(_), _) => break,
            (Answer::Unsat, query) => {
                return Ok(Some(Obligation::new("no move happens but the live ones", &query)));
            }
        };
        let counts = counts(&reach.now, &model);
        for (at, allowed) in waiting.into_iter().zip(allowed) {
            if !model.value(&allowed).is_false() {
                net.enliven(at)?;
            }
        }
        walk(net, counts, &mut random)?;
    }
    // Without a proof that the other moves are impossible, they are all live.
    let mut at = 0;
    while at < net.moves.len() {
        net.enliven(at)?;
        at += 1;
    }
    Ok(None)
}

fn waiting(net: &Net<'_>) -> Vec<usize> {
    net.moves.iter().positions(|step| step.results.is_some() && step.flow.is_none()).collect()
}

fn counts(census: &Census<'_>, model: &Model) -> Counts {
    census.net.counters().into_iter().map(|c| (c, model.int(&census.get(c)))).collect()
}

fn rich_start(net: &Net<'_>, solver: &Solver) -> Option<Counts> {
    let start = net.initial();
    let mut query = Query::default().with("start", net.start.facts.clone());
    let mut best = None;
    for kind in 0..net.kinds.len() {
        let richer = query.clone().with("plenty", [start.count(kind).at_least(PLENTY)]);
        if let Answer::Sat(model) = solver.ask(&richer) {
            (query, best) = (richer, Some(counts(&start, &model)));
        }
    }
    best
}

/// Takes random moves that have no guard, and makes live every such move that it could take.
fn walk(net: &mut Net<'_>, mut counts: Counts, random: &mut Xoshiro256PlusPlus) -> Supported<()> {
    let mut idle = 0;
    while idle < PATIENCE {
        let count = |counter| counts.get(&counter).copied().unwrap_or(0);
        let nodes = (0..net.kinds.len()).map(|kind| count(Counter::Nodes(kind))).collect_vec();
        let bent = (0..nodes.len()).any(|kind| nodes[kind] > 0 && net.is_bent(kind));
        let is_allowed = |step: &Move| {
            let [a, b] = step.from;
            let room = match step.joint {
                Joint::Fuses => count(Counter::Built) >= 2,
                Joint::Cycle => bent,
                _ => true,
            };
            let plain = step.results.is_some() && step.reaction.guard.is_true();
            nodes[a] > 0 && nodes[b] > i64::from(a == b) && room && plain
        };
        let allowed = net.moves.iter().positions(is_allowed).collect_vec();
        let new = allowed.iter().copied().filter(|&at| net.moves[at].flow.is_none()).collect_vec();
        new.iter().try_for_each(|&at| net.enliven(at))?;
        idle = if new.is_empty() { idle + 1 } else { 0 };
        let choices = if new.is_empty() { &allowed } else { &new };
        let Some(flow) = choices.choose(random).and_then(|&at| net.moves[at].flow) else { break };
        for (counter, amount) in &net.flows[flow].changes {
            let count = counts.entry(*counter).or_default();
            *count = count.saturating_add(amount.as_int().unwrap_or(0));
        }
    }
    Ok(())
}
