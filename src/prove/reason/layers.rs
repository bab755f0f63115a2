//! Layered termination, after Blondin, Esparza, Jaax and Meyer (PODC 2017).
//!
//! Each layer of flows comes to an end when it runs alone, and wakes no earlier layer. Unlike there,
//! a flow may be in no layer: it then must wake none. This needs to know exactly when a flow can
//! happen, so it is only for populations, and for flows without a guard.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::ranking::{Ledger, Ranking, prove_rankings};
use super::reach::Reach;
use crate::prove::net::{Flow, Net};
use crate::prove::smt::{Answer, Query, Sort, Term};
use crate::prove::{Gap, Obligation};

/// Two kinds, sorted.
type Pair = [usize; 2];

pub struct Layering<'a> {
    reach: &'a Reach<'a>,
    ledger: &'a Ledger,
    /// The flows that may still happen in a terminal class.
    flows: &'a [usize],
    /// The flows that happen whenever their two nodes are there.
    unguarded: BTreeSet<usize>,
    /// The pairs that no terminal class holds.
    absent: BTreeSet<Pair>,
}

/// How many layers to try, and whether they must leave no flow that can happen.
const ATTEMPTS: [(usize, bool); 3] = [(2, true), (1, false), (3, true)];

/// The search grows with the flows times the kinds, and is not tried beyond this.
const MOST_FLOWS: usize = 4000;

impl<'a> Layering<'a> {
    pub fn new(reach: &'a Reach<'a>, ledger: &'a Ledger, flows: &'a [usize]) -> Layering<'a> {
        let net = reach.net;
        let plain =
            net.live().filter(|step| !net.model().has_bonds() && step.reaction.guard.is_true());
        let unguarded: BTreeSet<usize> = plain.filter_map(|step| step.flow).collect();
        let dead = unguarded.iter().filter(|flow| !flows.contains(flow));
        let absent = dead.map(|&flow| net.flows[flow].from).collect();
        Layering { reach, ledger, flows, unguarded, absent }
    }

    pub fn search(&self) -> Option<Vec<Ranking<'a>>> {
        if self.flows.len() > MOST_FLOWS || !self.flows.iter().any(|f| self.unguarded.contains(f)) {
            return None;
        }
        let mut layers =
            ATTEMPTS.into_iter().find_map(|(count, whole)| self.attempt(count, whole))?;
        layers.retain(|layer| !layer.falling.is_empty());
        Some(layers).filter(|layers| !layers.is_empty())
    }

    fn attempt(&self, count: usize, whole: bool) -> Option<Vec<Ranking<'a>>> {
        let (net, mut facts) = (self.reach.net, Vec::new());
        // Whether a flow is in this layer or an earlier one.
        let within = |layer: Option<usize>, flow: usize| match layer {
            Some(layer) if layer == count => Term::bool(true),
            Some(layer) if self.unguarded.contains(&flow) => {
                Term::var(format!("within.{layer}.{flow}"), Sort::Bool)
            }
            _ => Term::bool(false),
        };
        let is_in = |layer: usize, flow| {
            within(Some(layer), flow).and(&!within(layer.checked_sub(1), flow))
        };
        let by_pair: BTreeMap<Pair, Vec<usize>> = self
            .flows
            .iter()
            .copied()
            .into_group_map_by(|&f| net.flows[f].from)
            .into_iter()
            .collect();
        // Whether a pair is gone once the layers up to this one have ended.
        let gone = |layer: usize, pair: &Pair| match by_pair.get(pair) {
            _ if self.absent.contains(pair) => Term::bool(true),
            Some(flows) => Term::any(flows.iter().map(|&flow| within(Some(layer), flow))),
            None => Term::bool(false),
        };
        let weights = (0..count).map(|at| self.ledger.unknown_weights(&format!("weight.{at}")));
        let weights = weights.collect_vec();
        for (layer, weights) in weights.iter().enumerate() {
            for &flow in self.flows {
                let (constant, change) = self.ledger.change(flow, weights);
                facts.push(is_in(layer, flow).implies(&constant.and(&!change.at_least(0))));
                facts.push(within(Some(layer), flow).implies(&within(Some(layer + 1), flow)));
                let step = &net.flows[flow];
                let asleep = by_pair.keys().filter(|pair| feeds(step, pair));
                let asleep = asleep.filter(|pair| !self.absent.contains(*pair)).map(|pair| {
                    let earlier = Term::any(held_before(step, pair).map(|held| gone(layer, &held)));
                    gone(layer, pair).implies(&earlier)
                });
                facts.push(is_in(layer + 1, flow).implies(&Term::all(asleep)));
            }
        }
        facts.push(match whole {
            true => Term::all(by_pair.keys().map(|pair| gone(count - 1, pair))),
            false => Term::any(self.flows.iter().map(|&flow| within(Some(0), flow))),
        });
        let Answer::Sat(model) = self.reach.solver.ask(&Query::default().with("layers", facts))
        else {
            return None;
        };
        let layer = |(layer, weights): (usize, &Vec<Term>)| {
            let flows = self.flows.iter().copied().filter(|&flow| model.holds(&is_in(layer, flow)));
            self.ledger.ranking(&model, weights, flows.collect())
        };
        Some(weights.iter().enumerate().map(layer).collect())
    }

    /// Proves the layers, and returns the flows that therefore never happen in a terminal class.
    pub fn prove(&self, layers: &[Ranking<'_>]) -> Result<(Vec<usize>, Vec<Obligation>), Gap> {
        let (net, now) = (self.reach.net, &self.reach.now);
        let layered = layers.iter().flat_map(|layer| layer.falling.clone()).collect_vec();
        assert!(layered.iter().all(|flow| self.unguarded.contains(flow)));
        let mut obligations = vec![prove_rankings(self.reach, layers, &layered, false)?];
        let rest = self.flows.iter().copied().filter(|flow| !layered.contains(flow)).collect_vec();
        let later = layers[1..].iter().map(|layer| &layer.falling).chain([&rest]);
        let mut gone = self.absent.clone();
        for (number, (layer, later)) in (1..).zip(layers.iter().zip(later)) {
            gone.extend(pairs(net, &layer.falling));
            let wakes = |&flow: &usize| {
                let (step, next) = (&net.flows[flow], now.after(&net.flows[flow]));
                let fed = gone.difference(&self.absent).filter(|pair| feeds(step, pair));
                now.has_pair(step.from).and(&Term::any(fed.map(|&pair| next.has_pair(pair))))
            };
            let query = Query::default()
                .with("counts", (0..net.kinds.len()).map(|kind| now.count(kind).at_least(0)))
                .with("these layers have ended", gone.iter().map(|&pair| !now.has_pair(pair)))
                .with(
                    "a step of the next layer, or of none, wakes one",
                    [Term::any(later.iter().map(wakes))],
                );
            let title = format!("what follows layer {number} wakes no layer up to it");
            obligations.push(self.reach.refute(&title, &query, now)?);
        }
        let dead = self.flows.iter().copied().filter(|&flow| gone.contains(&net.flows[flow].from));
        Ok((dead.collect(), obligations))
    }
}

fn pairs<'p>(net: &'p Net<'_>, flows: &'p [usize]) -> impl Iterator<Item = Pair> {
    flows.iter().map(|&flow| net.flows[flow].from)
}

/// Whether a step makes a node of a pair. If not, it cannot bring the pair about.
fn feeds(step: &Flow, pair: &Pair) -> bool {
    pair.iter().any(|kind| step.to.contains(kind))
}

/// The pairs that must have been there before a step, if `pair` is there after it.
fn held_before(step: &Flow, pair: &Pair) -> impl Iterator<Item = Pair> {
    let mut untouched = pair.to_vec();
    for made in step.to {
        if let Some(at) = untouched.iter().position(|&kind| kind == made) {
            untouched.remove(at);
        }
    }
    let nodes = step.from.into_iter().chain(untouched).sorted();
    nodes.tuple_combinations().map(|(a, b)| [a, b]).unique()
}
