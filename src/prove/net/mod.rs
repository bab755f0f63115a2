//! A protocol as a counter system, which has every behaviour of the protocol at every n.
//!
//! Nodes are counted by *kind*: a [class](class) of states, and which bonds the node has. A *move*
//! turns two kinds into two others. A *link* says that two kinds may be bonded through two ports.
//!
//! The net grows from the start by making moves *live*. Its invariant: a configuration that is
//! reached by live moves alone has only listed kinds and links, and each effective or faulty
//! interaction in it is a listed move. [`Net::enliven`] restores that before it returns.

mod census;
mod class;
mod enabling;
mod formula;
mod moves;
mod quantity;
mod reaction;
mod start;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use hashbrown::HashMap;
use itertools::Itertools;

pub use census::{Census, Counter};
pub use formula::Reading;
pub use moves::{Flow, Joint, Move};
pub use quantity::{Changes, Quantity, spell_sum};
pub use reaction::Effect;
pub use start::sizes_allowed;

use super::smt::Solver;
use super::symbolic::{Scope, Supported, Unsupported};
use crate::geometry::Port;
use crate::ir::{Expr, Model, Observable, Value};
use class::{Class, Classes};
use reaction::Reaction;
use start::Start;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Kind {
    pub class: usize,
    /// On a grid, the set of bonded ports. In a network, the degree, cut off at [`Net::crowded`].
    pub bonds: u8,
}

/// One end of a bond: a kind by its index, and on a grid a port.
pub type End = (usize, Option<Port>);
type Relation = BTreeMap<End, BTreeSet<End>>;

pub struct Net<'a> {
    pub scope: &'a Scope,
    solver: &'a Solver,
    classes: Classes,
    /// How many times a rule has been evaluated.
    evaluations: usize,
    pub kinds: Vec<Kind>,
    indices: HashMap<Kind, usize>,
    /// Each link is here both ways round.
    pub links: Relation,
    /// What an end can become when its node takes part in a move through another port.
    heirs: Relation,
    pub moves: Vec<Move>,
    pub flows: Vec<Flow>,
    flow_indices: HashMap<Flow, usize>,
    reactions: HashMap<[usize; 2], Rc<[Rc<Reaction>]>>,
    pub start: Start,
    /// In a network, the degree that stands for itself and all above it.
    crowded: u8,
}

const MOST_KINDS: usize = 400;
const MOST_MOVES: usize = 20_000;
const MOST_EVALUATIONS: usize = 500_000;
/// Degrees are told apart up to the largest that a formula names, within these bounds.
const DEGREES: (i64, i64) = (2, 15);

impl<'a> Net<'a> {
    /// The net of the initial configurations, in which no move is live yet.
    pub fn new(scope: &'a Scope, solver: &'a Solver) -> Supported<Net<'a>> {
        let protocol = &scope.protocol;
        let mut largest = DEGREES.0;
        let formulas = protocol.properties.iter().filter_map(|property| property.kind.formula());
        for formula in formulas.chain(protocol.invariants.iter().map(|hint| &hint.formula)) {
            formula.any(&mut |expr| {
                if let Expr::Observe(Observable::Degree(degree, _)) = expr
                    && let Expr::Const(Value::Int(degree)) = **degree
                {
                    largest = largest.max(degree.min(DEGREES.1));
                }
                false
            });
        }
        let mut net = Net {
            scope,
            solver,
            classes: Classes::default(),
            evaluations: 0,
            kinds: Vec::new(),
            indices: HashMap::new(),
            links: Relation::new(),
            heirs: Relation::new(),
            moves: Vec::new(),
            flows: Vec::new(),
            flow_indices: HashMap::new(),
            reactions: HashMap::new(),
            start: Start::default(),
            crowded: largest as u8 + 1,
        };
        net.read_init()?;
        Ok(net)
    }

    pub fn model(&self) -> Model {
        self.scope.protocol.model
    }

    pub fn class(&self, kind: usize) -> &Class {
        &self.classes[self.kinds[kind].class]
    }

    pub fn live(&self) -> impl Iterator<Item = &Move> {
        self.moves.iter().filter(|step| step.flow.is_some())
    }

    pub fn is_lone(&self, kind: usize) -> bool {
        self.kinds[kind].bonds == 0
    }

    /// Whether a node has two bonds at a right angle.
    pub fn is_bent(&self, kind: usize) -> bool {
        let ports = self.bonded_ports(kind);
        ports.iter().tuple_combinations().any(|(p, q)| p.opposite() != *q)
    }

    fn bonded_ports(&self, kind: usize) -> Vec<Port> {
        let ports = self.model().ports().iter().copied();
        ports.filter(|port| self.kinds[kind].bonds & port.bit() != 0).collect()
    }

    /// The number of bonds of a node, and whether it may have more.
    fn degree(&self, kind: usize) -> (i64, bool) {
        let bonds = self.kinds[kind].bonds;
        match self.model().is_grid() {
            true => (bonds.count_ones().into(), false),
            false => (bonds.into(), bonds == self.crowded),
        }
    }

    /// The ends of the bonds of a kind. In a network they are all one.
    pub fn ends(&self, kind: usize) -> Vec<End> {
        match self.model().is_grid() {
            true => self.bonded_ports(kind).into_iter().map(|port| (kind, Some(port))).collect(),
            false => Vec::from_iter((!self.is_lone(kind)).then_some((kind, None))),
        }
    }

    pub fn partners(&self, end: End) -> impl Iterator<Item = End> {
        self.links.get(&end).into_iter().flatten().copied()
    }

    /// `q1`, or with its bonds: `q1[r l]` on a grid, and `q1[2]` in a network.
    pub fn name(&self, kind: usize) -> String {
        let state = &self.class(kind).name;
        match (self.model(), self.degree(kind)) {
            (Model::Population { .. }, _) => state.clone(),
            (Model::Network, (degree, false)) => format!("{state}[{degree}]"),
            (Model::Network, (degree, true)) => format!("{state}[{degree}+]"),
            _ => format!("{state}[{}]", self.bonded_ports(kind).iter().join(" ")),
        }
    }

    /// The index of a kind. A new one brings the moves in which it meets a node with no bond to it.
    fn admit(&mut self, kind: Kind) -> Supported<usize> {
        if let Some(&index) = self.indices.get(&kind) {
            return Ok(index);
        }
        let new = self.kinds.len();
        within("kinds of node", new, MOST_KINDS)?;
        self.kinds.push(kind);
        self.indices.insert(kind, new);
        for other in 0..=new {
            for pair in [[other, new], [new, other]].into_iter().dedup() {
                self.list_moves(pair, None)?;
            }
        }
        Ok(new)
    }

    /// Adds a link, those that it can become, and the moves across them all.
    fn link(&mut self, first: End, second: End) -> Supported<()> {
        let mut pending = vec![(first, second)];
        while let Some((a, b)) = pending.pop() {
            if self.links.entry(a).or_default().insert(b) {
                self.list_moves([a.0, b.0], Some(a.1.zip(b.1).map(<[Port; 2]>::from)))?;
                pending.push((b, a));
                pending.extend(self.heirs.get(&a).into_iter().flatten().map(|&heir| (heir, b)));
            }
        }
        Ok(())
    }

    /// Makes a move live, with all that follows from it. A faulty one has no result, so it never is.
    pub fn enliven(&mut self, index: usize) -> Supported<()> {
        let step = self.moves[index].clone();
        let (Some([c, d]), None) = (step.results, step.flow) else { return Ok(()) };
        let to = [self.admit(c)?, self.admit(d)?];
        let flow = self.flow_of(&step, to);
        let number = *self.flow_indices.entry(flow.clone()).or_insert(self.flows.len());
        self.flows.extend((number == self.flows.len()).then_some(flow));
        self.moves[index].flow = Some(number);

        for (side, kind) in to.into_iter().enumerate() {
            for end in self.other_ends(&step, side) {
                let heir = (kind, end.1);
                if self.heirs.entry(end).or_default().insert(heir) {
                    for partner in self.partners(end).collect_vec() {
                        self.link(heir, partner)?;
                    }
                }
            }
        }
        if step.leaves_bond() {
            self.link((to[0], step.port(0)), (to[1], step.port(1)))?;
        }
        Ok(())
    }

    /// The ends of one node's bonds to nodes that take no part in a move.
    pub fn other_ends(&self, step: &Move, side: usize) -> Vec<End> {
        let kind = step.from[side];
        let mut ends = self.ends(kind);
        match step.port(side) {
            Some(port) => ends.retain(|end| end.1 != Some(port)),
            None if step.reaction.bond && self.degree(kind) == (1, false) => ends.clear(),
            None => {}
        }
        ends
    }

    /// The kinds that a live move leaves.
    pub fn results(&self, step: &Move) -> [usize; 2] {
        step.results.expect("a live move has a result").map(|kind| self.indices[&kind])
    }
}

fn within(what: &str, count: usize, most: usize) -> Supported<()> {
    match count < most {
        true => Ok(()),
        false => Err(Unsupported(format!("the protocol has more than {most} {what}"))),
    }
}
