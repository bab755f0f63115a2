//! Named nodes, their states and bonds, and the components that these make.
//!
//! Joining and splitting renumber the smaller side only, so adding one node takes constant time.

use smallvec::{SmallVec, smallvec};

use super::outline::Outline;
use crate::geometry::Port;
use crate::solution::StateId;

pub type Node = u32;
pub type Component = u32;

/// One end of a bond.
#[derive(Clone, Copy)]
pub struct Bond {
    pub to: Node,
    /// The port at this end, on a grid.
    pub port: Option<Port>,
}

pub struct Graph {
    pub states: Vec<StateId>,
    pub outline: Outline,
    bonds: Vec<SmallVec<[Bond; 2]>>,
    bond_count: u64,
    /// Each node's component, and its place among the members.
    places: Vec<(Component, u32)>,
    members: Vec<SmallVec<[Node; 4]>>,
    vacant: Vec<Component>,
    /// How many components there are of each size.
    sizes: Vec<u32>,
    largest: usize,
    /// Which side of a search has seen each node. All `None` between searches.
    seen: Vec<Option<bool>>,
}

impl Graph {
    /// Lone nodes, none of them in the output yet.
    pub fn new(states: Vec<StateId>) -> Graph {
        let n = states.len();
        let mut sizes = vec![0; n + 1];
        sizes[1] = n as u32;
        Graph {
            states,
            outline: Outline::new(n),
            bonds: vec![SmallVec::new(); n],
            bond_count: 0,
            places: (0..n as u32).map(|node| (node, 0)).collect(),
            members: (0..n as u32).map(|node| smallvec![node]).collect(),
            vacant: Vec::new(),
            sizes,
            largest: 1,
            seen: vec![None; n],
        }
    }

    #[inline]
    pub fn state(&self, node: Node) -> StateId {
        self.states[node as usize]
    }

    #[inline]
    pub fn bonds(&self, node: Node) -> &[Bond] {
        &self.bonds[node as usize]
    }

    #[inline]
    pub fn are_bonded(&self, [a, b]: [Node; 2]) -> bool {
        let (a, b) = if self.bonds(a).len() <= self.bonds(b).len() { (a, b) } else { (b, a) };
        self.bonds(a).iter().any(|bond| bond.to == b)
    }

    #[inline]
    pub fn component(&self, node: Node) -> Component {
        self.places[node as usize].0
    }

    #[inline]
    pub fn members(&self, component: Component) -> &[Node] {
        &self.members[component as usize]
    }

    /// The size of a node's component.
    #[inline]
    pub fn size_at(&self, node: Node) -> usize {
        self.members(self.component(node)).len()
    }

    pub fn components(&self) -> u64 {
        (self.members.len() - self.vacant.len()) as u64
    }

    pub fn lone(&self) -> u64 {
        self.sizes[1].into()
    }

    pub fn largest(&self) -> u64 {
        self.largest as u64
    }

    pub fn bond_count(&self) -> u64 {
        self.bond_count
    }

    #[inline]
    pub fn set_state(&mut self, node: Node, state: StateId, output: bool) {
        self.states[node as usize] = state;
        if self.outline.contains(node) != output {
            self.outline.toggle(node);
            for &Bond { to, port } in &self.bonds[node as usize] {
                if self.outline.contains(to) {
                    // Only a grid has ports, and there a node has few bonds to look through.
                    let back = || self.bonds[to as usize].iter().find(|bond| bond.to == node)?.port;
                    self.outline.set_bond([node, to], [port, port.and_then(|_| back())], output);
                }
            }
        }
    }

    /// Which of two nodes gives up its component when they bond.
    #[inline]
    pub fn mover(&self, nodes: [Node; 2]) -> usize {
        usize::from(self.size_at(nodes[1]) <= self.size_at(nodes[0]))
    }

    pub fn bond(&mut self, nodes: [Node; 2], ports: Option<[Port; 2]>) {
        let ports = [0, 1].map(|side| ports.map(|ports| ports[side]));
        for side in 0..2 {
            self.bonds[nodes[side] as usize].push(Bond { to: nodes[1 - side], port: ports[side] });
        }
        self.bond_count += 1;
        if nodes.iter().all(|&node| self.outline.contains(node)) {
            self.outline.set_bond(nodes, ports, true);
        }
        let mover = self.mover(nodes);
        let [from, into] = [mover, 1 - mover].map(|side| self.component(nodes[side]));
        if from != into {
            let moved = self.members[from as usize].clone();
            self.transfer(&moved, from, into);
            self.vacant.push(from);
        }
    }

    /// Drops a bond. If that splits the component, returns the new one, which is the smaller.
    pub fn unbond(&mut self, nodes: [Node; 2]) -> Option<Component> {
        let ports = [0, 1].map(|side| {
            let bonds = &mut self.bonds[nodes[side] as usize];
            let at = bonds.iter().rposition(|bond| bond.to == nodes[1 - side]);
            bonds.swap_remove(at.expect("the two are bonded")).port
        });
        self.bond_count -= 1;
        if nodes.iter().all(|&node| self.outline.contains(node)) {
            self.outline.set_bond(nodes, ports, false);
        }
        let severed = self.severed(nodes)?;
        let into = self.vacant.pop().expect("there are as many numbers as nodes");
        self.transfer(&severed, self.component(nodes[0]), into);
        Some(into)
    }

    /// Searches from both nodes in turn, until the searches meet or one has found all its side.
    fn severed(&mut self, nodes: [Node; 2]) -> Option<SmallVec<[Node; 16]>> {
        let mut found: [SmallVec<[Node; 16]>; 2] = nodes.map(|node| smallvec![node]);
        (0..2).for_each(|side| self.seen[nodes[side] as usize] = Some(side == 1));
        let mut turn = 0;
        let finished = 'search: loop {
            let side = turn % 2;
            let Some(&node) = found[side].get(turn / 2) else { break Some(side) };
            for bond in &self.bonds[node as usize] {
                match self.seen[bond.to as usize] {
                    Some(other) if other != (side == 1) => break 'search None,
                    Some(_) => {}
                    None => {
                        self.seen[bond.to as usize] = Some(side == 1);
                        found[side].push(bond.to);
                    }
                }
            }
            turn += 1;
        };
        found.iter().flatten().for_each(|&node| self.seen[node as usize] = None);
        finished.map(|side| std::mem::take(&mut found[side]))
    }

    fn transfer(&mut self, nodes: &[Node], from: Component, into: Component) {
        let (from, into) = (from as usize, into as usize);
        for size in [from, into].map(|at| self.members[at].len()) {
            self.sizes[size] -= u32::from(size > 0);
        }
        for &node in nodes {
            let place = self.places[node as usize].1;
            self.members[from].swap_remove(place as usize);
            if let Some(&moved) = self.members[from].get(place as usize) {
                self.places[moved as usize].1 = place;
            }
            self.places[node as usize] = (into as Component, self.members[into].len() as u32);
            self.members[into].push(node);
        }
        if self.members[from].is_empty() {
            self.members[from].shrink_to_fit();
        }
        for size in [from, into].map(|at| self.members[at].len()) {
            self.sizes[size] += u32::from(size > 0);
            self.largest = self.largest.max(size);
        }
        while self.sizes[self.largest] == 0 {
            self.largest -= 1;
        }
    }

    /// Calls `each(nodes, bonds, the most bonds at one node)` for each connected part of the output.
    pub fn output_parts(&self, mut each: impl FnMut(&[Node], usize, usize)) {
        let (mut seen, mut part) = (vec![false; self.states.len()], Vec::new());
        for first in 0..self.states.len() as Node {
            if !self.outline.contains(first) || std::mem::replace(&mut seen[first as usize], true) {
                continue;
            }
            part.clear();
            part.push(first);
            let (mut done, mut ends, mut most) = (0, 0, 0);
            while let Some(&node) = part.get(done) {
                let mut degree = 0;
                for bond in self.bonds(node).iter().filter(|bond| self.outline.contains(bond.to)) {
                    degree += 1;
                    if !std::mem::replace(&mut seen[bond.to as usize], true) {
                        part.push(bond.to);
                    }
                }
                (done, ends, most) = (done + 1, ends + degree, most.max(degree));
            }
            each(&part, ends / 2, most);
        }
    }
}
