//! Moves, which are reactions between kinds, and flows, which are what moves do to the counters.

use std::collections::BTreeMap;
use std::rc::Rc;

use itertools::iproduct;

use super::reaction::{Change, Reaction};
use super::{Counter, Effect, Kind, MOST_MOVES, Net, within};
use crate::geometry::Port;
use crate::prove::smt::Term;
use crate::prove::symbolic::Supported;

#[derive(Clone)]
pub struct Move {
    pub reaction: Rc<Reaction>,
    pub from: [usize; 2],
    /// `None` if the reaction is a fault.
    pub results: Option<[Kind; 2]>,
    pub joint: Joint,
    /// Shared by the moves of one reaction of two kinds. Which of them happens depends on what the
    /// kinds do not tell.
    pub group: usize,
    /// Present once the move is live.
    pub flow: Option<usize>,
}

/// What a move does to the components of a grid. One of two or more nodes is *built*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    /// The number of built components stays. Every move off the grid is taken as this.
    Plain,
    /// Two lone nodes bond.
    Founds,
    /// A pair falls apart.
    Dissolves,
    /// A cycle of bonds is closed or opened.
    Cycle,
    Fuses,
    Splits,
}

/// The moves that look the same to the counters.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Flow {
    /// Both are sorted.
    pub from: [usize; 2],
    pub to: [usize; 2],
    /// By how much each counter changes, where that is not 0.
    pub changes: BTreeMap<Counter, Term>,
}

impl Joint {
    /// The change in the number of built components.
    pub fn built(self) -> i64 {
        match self {
            Joint::Plain | Joint::Cycle => 0,
            Joint::Founds | Joint::Splits => 1,
            Joint::Dissolves | Joint::Fuses => -1,
        }
    }
}

impl Move {
    pub fn change(&self) -> Option<&Change> {
        if let Effect::Change(change) = &self.reaction.effect { Some(change) } else { None }
    }

    pub fn port(&self, side: usize) -> Option<Port> {
        self.reaction.ports.map(|ports| ports[side])
    }

    pub fn leaves_bond(&self) -> bool {
        self.change().is_some_and(|change| change.bond)
    }

    /// The change in the number of bonds.
    pub fn bonds(&self) -> i64 {
        self.change().map_or(0, |change| i64::from(change.bond) - i64::from(self.reaction.bond))
    }
}

impl Net<'_> {
    /// Lists the moves of two kinds: those across a link with these ports, or else the unbonded.
    pub(super) fn list_moves(
        &mut self,
        from: [usize; 2],
        link: Option<Option<[Port; 2]>>,
    ) -> Supported<()> {
        let kinds = from.map(|kind| self.kinds[kind]);
        let are_free = |ports: [Port; 2]| (0..2).all(|i| kinds[i].bonds & ports[i].bit() == 0);
        for reaction in self.reactions(kinds.map(|kind| kind.class))?.iter() {
            let applies = match link {
                Some(ports) => reaction.bond && reaction.ports == ports,
                None => !reaction.bond && reaction.ports.is_none_or(are_free),
            };
            if !applies {
                continue;
            }
            let (reaction, group) = (reaction.clone(), self.moves.len());
            let step =
                Move { reaction, from, results: None, joint: Joint::Plain, group, flow: None };
            let Some(change) = step.change() else {
                self.moves.push(step);
                continue;
            };
            let [firsts, seconds] = [0, 1].map(|side| self.rebonded(&step, side));
            for (&c, &d) in iproduct!(&firsts, &seconds) {
                let results = [0, 1].map(|i| Kind { class: change.classes[i], bonds: [c, d][i] });
                for &joint in self.joints(&step, results) {
                    self.moves.push(Move { results: Some(results), joint, ..step.clone() });
                }
            }
        }
        within("moves", self.moves.len(), MOST_MOVES)
    }

    /// The bonds that one node may have after a move.
    fn rebonded(&self, step: &Move, side: usize) -> Vec<u8> {
        let bonds = self.kinds[step.from[side]].bonds;
        match (step.bonds(), step.port(side)) {
            (0, _) => vec![bonds],
            (_, Some(port)) => vec![bonds ^ port.bit()],
            (1, None) => vec![self.crowded.min(bonds + 1)],
            (_, None) if bonds == self.crowded => vec![bonds - 1, bonds],
            (_, None) => vec![bonds - 1],
        }
    }

    fn joints(&self, step: &Move, results: [Kind; 2]) -> &'static [Joint] {
        let lone = |kinds: [Kind; 2]| kinds.iter().filter(|kind| kind.bonds == 0).count();
        match (step.bonds(), lone(step.from.map(|kind| self.kinds[kind])), lone(results)) {
            _ if !self.model().is_grid() => &[Joint::Plain],
            (1, 2, _) => &[Joint::Founds],
            (1, 0, _) => &[Joint::Cycle, Joint::Fuses],
            (-1, _, 2) => &[Joint::Dissolves],
            (-1, _, 0) => &[Joint::Cycle, Joint::Splits],
            _ => &[Joint::Plain],
        }
    }

    pub(super) fn flow_of(&self, step: &Move, to: [usize; 2]) -> Flow {
        let change = step.change().expect("only a change has a flow");
        let mut changes = BTreeMap::from([
            (Counter::Bonds, Term::int(step.bonds())),
            (Counter::Built, Term::int(step.joint.built())),
        ]);
        for (sign, kinds, numbers) in [(-1, step.from, &change.before), (1, to, &change.after)] {
            for (kind, numbers) in kinds.into_iter().zip(numbers) {
                let sums = (0..).map(|at| Counter::Sum(kind, at)).zip(numbers.iter().cloned());
                for (counter, amount) in sums.chain([(Counter::Nodes(kind), Term::int(1))]) {
                    let total = changes.entry(counter).or_insert(Term::int(0));
                    *total = Term::weighted([(1, total.clone()), (sign, amount)]);
                }
            }
        }
        changes.retain(|_, amount| amount.as_int() != Some(0));
        let sorted = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
        Flow { from: sorted(step.from), to: sorted(to), changes }
    }

    /// `a, b -> c, d`
    pub fn describe(&self, flow: &Flow) -> String {
        let ([a, b], [c, d]) = (flow.from.map(|k| self.name(k)), flow.to.map(|k| self.name(k)));
        format!("{a}, {b} -> {c}, {d}")
    }
}
