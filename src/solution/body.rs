//! One component, laid out for working on: joining it to another, and splitting it.

use super::StateId;
use crate::geometry::{Cell, Port, Rotation};

pub const NOBODY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Node {
    pub state: StateId,
    /// Carried along unread, so that a caller can follow a node through its moves.
    pub name: u32,
    pub cell: Cell,
    pub rotation: Rotation,
    /// On a grid, the node bonded in each direction of the body's frame, or [`NOBODY`].
    pub links: [u32; 6],
}

/// A connected set of nodes. A population's bodies are all single nodes.
#[derive(Clone, Debug, Default)]
pub struct Body {
    pub nodes: Vec<Node>,
    /// In a network, the bonds, lower node first and sorted.
    pub edges: Vec<[u32; 2]>,
}

/// Where a body's nodes go when it meets another: turned, and then shifted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placement {
    pub turn: Rotation,
    pub shift: Cell,
}

/// Which node of a body lies in which cell: an open-addressed table, at most a quarter full.
#[derive(Clone, Debug, Default)]
pub struct Occupancy(Vec<u32>);

impl Node {
    pub fn upright(state: StateId, cell: Cell) -> Node {
        Node { state, name: 0, cell, rotation: Rotation::IDENTITY, links: [NOBODY; 6] }
    }

    /// The node's own port that faces in a direction of the body's frame.
    #[inline]
    pub fn port_facing(&self, direction: Port) -> Port {
        self.rotation.inverse().port(direction)
    }
}

impl Placement {
    /// Puts port `ports[1]` of `guest` face to face with port `ports[0]` of `host`.
    #[inline]
    pub fn meeting(host: &Node, guest: &Node, ports: [Port; 2], twist: u8) -> Placement {
        let rotation = host.rotation.after(Rotation::joining(ports[0], ports[1], twist));
        let turn = rotation.after(guest.rotation.inverse());
        let target = host.cell + host.rotation.port(ports[0]).step();
        Placement { turn, shift: target - turn.cell(guest.cell) }
    }

    #[inline]
    pub fn cell(&self, cell: Cell) -> Cell {
        self.turn.cell(cell) + self.shift
    }

    pub fn inverse(&self) -> Placement {
        let turn = self.turn.inverse();
        Placement { turn, shift: Cell::ORIGIN - turn.cell(self.shift) }
    }
}

impl Occupancy {
    /// Empties the table, with room for so many nodes.
    pub fn reset(&mut self, nodes: usize) {
        self.0.clear();
        self.0.resize((4 * nodes).next_power_of_two(), NOBODY);
    }

    pub fn of(nodes: &[Node]) -> Occupancy {
        let mut occupancy = Occupancy::default();
        occupancy.reset(nodes.len());
        for (index, node) in (0..).zip(nodes) {
            *occupancy.entry(nodes, node.cell) = index;
        }
        occupancy
    }

    #[inline]
    fn slot(&self, nodes: &[Node], cell: Cell) -> usize {
        let [x, y, z] = cell.0.map(|coordinate| coordinate as u32);
        let sum = x.wrapping_add(y << 11).wrapping_add(z << 22).wrapping_mul(0x9e37_79b9);
        let mut slot = ((u64::from(sum) * self.0.len() as u64) >> 32) as usize;
        while self.0[slot] != NOBODY && nodes[self.0[slot] as usize].cell != cell {
            slot = (slot + 1) & (self.0.len() - 1);
        }
        slot
    }

    /// The node in a cell, or [`NOBODY`].
    #[inline]
    pub fn at(&self, nodes: &[Node], cell: Cell) -> u32 {
        self.0[self.slot(nodes, cell)]
    }

    #[inline]
    pub fn entry(&mut self, nodes: &[Node], cell: Cell) -> &mut u32 {
        let slot = self.slot(nodes, cell);
        &mut self.0[slot]
    }
}

impl Body {
    /// Upright nodes with a bond between any two neighbours.
    pub fn drawn(nodes: Vec<Node>, grid: bool) -> Body {
        let occupancy = Occupancy::of(&nodes);
        let mut body = Body { nodes, edges: Vec::new() };
        for node in 0..body.nodes.len() as u32 {
            for direction in [Port::R, Port::U, Port::F] {
                let cell = body.nodes[node as usize].cell + direction.step();
                match occupancy.at(&body.nodes, cell) {
                    NOBODY => {}
                    other => body.set_bond([node, other], grid.then_some(direction), true),
                }
            }
        }
        body
    }

    pub fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
    }

    pub fn copy_from(&mut self, other: &Body) {
        self.nodes.clone_from(&other.nodes);
        self.edges.clone_from(&other.edges);
    }

    /// Sets the bond between two nodes. On a grid, `direction` leads from the first to the second.
    pub fn set_bond(&mut self, [a, b]: [u32; 2], direction: Option<Port>, bond: bool) {
        if let Some(direction) = direction {
            let [to_b, to_a] = if bond { [b, a] } else { [NOBODY; 2] };
            self.nodes[a as usize].links[direction as usize] = to_b;
            self.nodes[b as usize].links[direction.opposite() as usize] = to_a;
            return;
        }
        let edge = [a.min(b), a.max(b)];
        match (self.edges.binary_search(&edge), bond) {
            (Err(at), true) => self.edges.insert(at, edge),
            (Ok(at), false) => drop(self.edges.remove(at)),
            _ => {}
        }
    }

    /// Adds the nodes of `guest` after this body's own, not yet bonded to them.
    pub fn append(&mut self, guest: &Body, placement: Placement) {
        let offset = self.nodes.len() as u32;
        self.nodes.extend(guest.nodes.iter().map(|node| {
            let mut links = [NOBODY; 6];
            for (&direction, &link) in placement.turn.ports().iter().zip(&node.links) {
                if link != NOBODY {
                    links[direction as usize] = link + offset;
                }
            }
            let rotation = placement.turn.after(node.rotation);
            Node { cell: placement.cell(node.cell), rotation, links, ..*node }
        }));
        self.edges.extend(guest.edges.iter().map(|edge| edge.map(|node| node + offset)));
    }

    /// Every bond, once.
    pub fn bonds(&self) -> impl Iterator<Item = [u32; 2]> {
        let ahead = |(index, node): (u32, &Node)| {
            [Port::R, Port::U, Port::F].map(|direction| [index, node.links[direction as usize]])
        };
        let links = (0..).zip(&self.nodes).flat_map(ahead).filter(|bond| bond[1] != NOBODY);
        links.chain(self.edges.iter().copied())
    }

    pub fn bond_count(&self) -> usize {
        let links = |node: &Node| node.links.iter().filter(|&&link| link != NOBODY).count();
        self.nodes.iter().map(links).sum::<usize>() / 2 + self.edges.len()
    }

    /// For each node, the nodes bonded to it, sorted.
    pub fn neighbours(&self) -> Vec<Vec<u32>> {
        let mut neighbours = vec![Vec::new(); self.nodes.len()];
        for [a, b] in self.bonds() {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        neighbours.iter_mut().for_each(|around| around.sort_unstable());
        neighbours
    }

    /// The connected parts of the nodes that `keep` accepts, in the order of their first nodes.
    pub fn parts(&self, keep: impl Fn(&Node) -> bool) -> Vec<Body> {
        let kept = |node: u32| keep(&self.nodes[node as usize]);
        let mut sets = petgraph::unionfind::UnionFind::new(self.nodes.len());
        for [a, b] in self.bonds().filter(|&[a, b]| kept(a) && kept(b)) {
            sets.union(a, b);
        }
        let (mut parts, mut part_of) = (Vec::new(), vec![NOBODY; self.nodes.len()]);
        // For each node kept, its part and its index there.
        let mut places = vec![(NOBODY, NOBODY); self.nodes.len()];
        for node in (0..self.nodes.len() as u32).filter(|&node| kept(node)) {
            let part = &mut part_of[sets.find_mut(node) as usize];
            if *part == NOBODY {
                *part = parts.len() as u32;
                parts.push(Body::default());
            }
            let nodes = &mut parts[*part as usize].nodes;
            places[node as usize] = (*part, nodes.len() as u32);
            nodes.push(self.nodes[node as usize]);
        }
        let renamed = |node: u32| places.get(node as usize).map_or(NOBODY, |place| place.1);
        for node in parts.iter_mut().flat_map(|part| &mut part.nodes) {
            node.links = node.links.map(renamed);
        }
        for edge in self.edges.iter().filter(|edge| edge.iter().all(|&node| kept(node))) {
            parts[places[edge[0] as usize].0 as usize].edges.push(edge.map(renamed));
        }
        parts
    }
}
