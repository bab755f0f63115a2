//! Laying out a shape that is given by its bonds.
//!
//! A search from the first node gives each node a cell, along a spanning tree. Any fault then lies
//! on the tree's path between two nodes, so that the error can name just the bonds that cause it.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::Lower;
use crate::geometry::{Cell, Port};
use crate::ir::{Picture, Span};
use crate::lang::syntax::{Node, Word};

/// An error points at so many bonds, and only lists the others.
const MOST_SHOWN: usize = 12;

#[derive(Clone, Copy)]
struct Bond {
    from: usize,
    port: Port,
    to: usize,
    span: Span,
}

/// For each node that the search has reached, its cell and the bond by which it was reached.
struct Layout(Vec<Option<(Cell, Option<Bond>)>>);

impl Bond {
    fn other(&self, node: usize) -> usize {
        if node == self.from { self.to } else { self.from }
    }
}

impl Layout {
    fn of(nodes: usize, bonds: &[Bond]) -> Layout {
        let around = bonds.iter().flat_map(|b| [(b.from, b), (b.to, b)]).into_group_map();
        let (mut places, mut queue) = (vec![None; nodes], vec![(0, Cell::ORIGIN)]);
        places[0] = Some((Cell::ORIGIN, None));
        let mut next = 0;
        while let Some(&(node, cell)) = queue.get(next) {
            next += 1;
            for &&bond in around.get(&node).into_iter().flatten() {
                let step = bond.port.step();
                let cell = if node == bond.from { cell + step } else { cell - step };
                if places[bond.other(node)].is_none() {
                    places[bond.other(node)] = Some((cell, Some(bond)));
                    queue.push((bond.other(node), cell));
                }
            }
        }
        Layout(places)
    }

    /// The bonds of the tree from one node to another.
    fn path(&self, from: usize, to: usize) -> Vec<Bond> {
        let [mut up, mut down] = [from, to].map(|mut node| {
            let bonds = std::iter::from_fn(|| {
                let bond = self.0[node]?.1?;
                node = bond.other(node);
                Some(bond)
            });
            bonds.collect_vec()
        });
        while up.last().zip(down.last()).is_some_and(|(a, b)| a.span == b.span) {
            up.pop();
            down.pop();
        }
        up.extend(down.into_iter().rev());
        up
    }
}

impl<'a> Lower<'a> {
    pub(super) fn embedded(&mut self, nodes: &'a [Node]) -> Picture {
        let states = nodes.iter().map(|node| self.cell(&node.state)).collect_vec();
        let before = self.problems.count();
        let bonds = self.bonds(nodes);
        let sound = self.problems.count() == before;
        let cells = sound.then(|| self.lay_out(nodes, &bonds)).flatten().unwrap_or_default();
        Picture::Cells(cells.into_iter().zip(states).collect())
    }

    fn bonds(&mut self, nodes: &[Node]) -> Vec<Bond> {
        let mut named = HashMap::new();
        for (at, Node { name, .. }) in nodes.iter().enumerate() {
            if let Some(first) = named.insert(&*name.text, at) {
                self.duplicate("node", &name.text, name.span, nodes[first].name.span);
            }
        }
        let names = nodes.iter().map(|node| &*node.name.text).collect_vec();
        let ports = self.protocol.model.ports().iter().map(|port| port.name()).collect_vec();
        let mut bonds = Vec::new();
        for (from, node) in nodes.iter().enumerate() {
            for [side, Word { text: other, span }] in &node.bonds {
                let port = Port::named(&side.text).filter(|port| ports.contains(&port.name()));
                match (port, named.get(&**other)) {
                    (Some(port), Some(&to)) => {
                        bonds.push(Bond {
                            from,
                            port,
                            to,
                            span: Span { end: span.end, ..side.span },
                        });
                    }
                    (None, _) => {
                        let help = format!("choose from {}", ports.join(", "));
                        self.problems.unknown(side.span, "port", &side.text, &[], &help);
                    }
                    (_, None) => self.problems.unknown(*span, "node", other, &names, ""),
                }
            }
        }
        bonds
    }

    fn lay_out(&mut self, nodes: &[Node], bonds: &[Bond]) -> Option<Vec<Cell>> {
        let (layout, name) = (Layout::of(nodes.len(), bonds), |at: usize| &nodes[at].name.text);
        if let Some(apart) = layout.0.iter().position(Option::is_none) {
            let message = format!("no bonds lead from `{}` to `{}`", name(0), name(apart));
            self.problems.at(nodes[apart].name.span, message).help("a shape is connected");
            return None;
        }
        let cells = layout.0.iter().flatten().map(|(cell, _)| *cell).collect_vec();
        let before = self.problems.count();
        for bond in
            bonds.iter().filter(|b| cells[b.from] + b.port.step() != cells[b.to]).take(MOST_SHOWN)
        {
            let cycle = [vec![*bond], layout.path(bond.to, bond.from)].concat();
            self.blame(nodes, "this cycle of bonds does not close", &cycle);
        }
        if self.problems.count() > before {
            return None;
        }
        let mut occupant = HashMap::new();
        for (node, &cell) in cells.iter().enumerate() {
            if let Some(other) = occupant.insert(cell, node) {
                let message = format!("`{}` and `{}` overlap", name(other), name(node));
                self.blame(nodes, &message, &layout.path(other, node));
                return None;
            }
        }
        let bonded: HashSet<_> =
            bonds.iter().flat_map(|b| [(b.from, b.to), (b.to, b.from)]).collect();
        for (node, port) in (0..nodes.len()).cartesian_product([Port::R, Port::U, Port::F]) {
            let neighbour = occupant.get(&(cells[node] + port.step()));
            if let Some(&other) = neighbour.filter(|&&other| !bonded.contains(&(node, other))) {
                let message =
                    format!("`{}` and `{}` touch without a bond", name(node), name(other));
                let help = format!(
                    "a shape has every bond between neighbours: add `{port} {}`",
                    name(other)
                );
                self.problems.at(nodes[node].name.span, message).help(help);
            }
        }
        Some(cells)
    }

    fn blame(&mut self, nodes: &[Node], message: &str, bonds: &[Bond]) {
        let name = |at: usize| &nodes[at].name.text;
        let listed = bonds.iter().map(|b| format!("`{} {} {}`", name(b.from), b.port, name(b.to)));
        let help = format!("the bonds at fault are {}", listed.format(", "));
        let problem = self.problems.at(bonds[0].span, message).help(help);
        for bond in bonds.iter().take(MOST_SHOWN).skip(1) {
            problem.also(bond.span, "");
        }
    }
}
