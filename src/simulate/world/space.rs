//! Where the nodes of a grid lie. Each component has its own frame, which outlasts its growth.

use hashbrown::HashMap;
use itertools::iproduct;

use super::graph::{Component, Graph, Node};
use crate::geometry::{Cell, Port, Rotation};
use crate::ir::{Group, Model, Start};

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Pose {
    pub cell: Cell,
    pub rotation: Rotation,
}

/// A rigid motion: a rotation about the origin, and then a shift.
#[derive(Clone, Copy)]
pub struct Motion {
    pub rotation: Rotation,
    pub shift: Cell,
}

pub struct Space {
    pub model: Model,
    poses: Vec<Pose>,
    /// The nodes of every component but those that have always been lone.
    cells: HashMap<(Component, Cell), Node>,
    /// The corners of a box around each of those components. It does not shrink when they do.
    boxes: Vec<(Cell, Cell)>,
    /// For each node and port, the node of the same component that it faces.
    facing: Vec<[Option<Node>; 6]>,
    facing_pairs: u64,
}

impl Motion {
    /// The motion that puts the second node's port face to face with the first's.
    #[inline]
    pub fn meeting([fixed, moving]: [Pose; 2], ports: [Port; 2], twist: u8) -> Motion {
        let wanted = fixed.rotation.after(Rotation::joining(ports[0], ports[1], twist));
        let rotation = wanted.after(moving.rotation.inverse());
        let target = fixed.cell + fixed.rotation.port(ports[0]).step();
        Motion { rotation, shift: target - rotation.cell(moving.cell) }
    }

    fn inverse(self) -> Motion {
        let rotation = self.rotation.inverse();
        Motion { rotation, shift: Cell::ORIGIN - rotation.cell(self.shift) }
    }

    #[inline]
    fn cell(self, cell: Cell) -> Cell {
        self.rotation.cell(cell) + self.shift
    }
}

impl Space {
    pub fn new(nodes: usize, model: Model) -> Space {
        let (poses, facing) = (vec![Pose::default(); nodes], vec![[None; 6]; nodes]);
        let boxes = vec![Default::default(); nodes];
        Space { model, poses, cells: HashMap::new(), boxes, facing, facing_pairs: 0 }
    }

    /// Bonds the nodes of `graph` as `start` says.
    pub fn assemble(&mut self, start: &Start, graph: &mut Graph) {
        let mut first = 0;
        for group in &start.groups {
            let nodes = match group {
                Group::Lone(_, count) => {
                    first += *count as Node;
                    continue;
                }
                Group::Bonded(nodes) => nodes.iter().map(|(cell, _)| *cell).zip(first..),
            };
            let at: HashMap<Cell, Node> = nodes.clone().collect();
            for ((cell, node), port) in iproduct!(nodes.clone(), [Port::R, Port::U, Port::F]) {
                if let Some(&other) = at.get(&(cell + port.step())) {
                    let ports = self.model.is_grid().then_some([port, port.opposite()]);
                    graph.bond([node, other], ports);
                }
            }
            for (cell, node) in nodes {
                self.put(node, Pose { cell, rotation: Rotation::IDENTITY }, graph.component(node));
            }
            first += at.len() as Node;
        }
    }

    #[inline]
    pub fn pose(&self, node: Node) -> Pose {
        self.poses[node as usize]
    }

    /// The node and port of the same component that a port faces, if it is not open.
    #[inline]
    pub fn facing(&self, node: Node, port: Port) -> Option<(Node, Port)> {
        let other = self.facing[node as usize][port as usize]?;
        let back = self.pose(node).rotation.port(port).opposite();
        Some((other, self.pose(other).rotation.inverse().port(back)))
    }

    pub fn facing_pairs(&self) -> u64 {
        self.facing_pairs
    }

    /// The side that moves when two components meet, and how it moves.
    fn motion(
        &self,
        graph: &Graph,
        nodes: [Node; 2],
        ports: [Port; 2],
        twist: u8,
    ) -> (usize, Motion) {
        let motion = Motion::meeting(nodes.map(|node| self.pose(node)), ports, twist);
        match graph.mover(nodes) {
            0 => (0, motion.inverse()),
            _ => (1, motion),
        }
    }

    /// The twists under which two open ports can meet, as bits. None, within one component.
    pub fn twists(&self, graph: &Graph, nodes: [Node; 2], ports: [Port; 2]) -> u8 {
        let components = nodes.map(|node| graph.component(node));
        if components[0] == components[1] {
            return 0;
        }
        if nodes.iter().any(|&node| graph.size_at(node) == 1) {
            return (1 << self.model.twists()) - 1;
        }
        let fits = |&twist: &u8| {
            let (mover, motion) = self.motion(graph, nodes, ports, twist);
            !self.overlaps(graph, nodes[mover], motion, components[1 - mover])
        };
        (0..self.model.twists()).filter(fits).fold(0, |bits, twist| bits | 1 << twist)
    }

    /// Whether the motion lays the component of `contact` over any node of `host`.
    fn overlaps(&self, graph: &Graph, contact: Node, motion: Motion, host: Component) -> bool {
        let mover = graph.component(contact);
        let [(low, high), (from, to)] =
            [host, mover].map(|component| self.boxes[component as usize]);
        let (from, to) = Cell::bounds([motion.cell(from), motion.cell(to)]);
        let shared = |axis: usize| low.0[axis].max(from.0[axis])..high.0[axis].min(to.0[axis]) + 1;
        let volume =
            (0..3).fold(1, |volume: usize, axis| volume.saturating_mul(shared(axis).len()));
        let is_taken = |component, cell| self.cells.contains_key(&(component, cell));
        if volume < graph.members(mover).len() {
            let back = motion.inverse();
            let mut cells =
                iproduct!(shared(0), shared(1), shared(2)).map(|(x, y, z)| Cell([x, y, z]));
            return volume > 0
                && cells.any(|cell| is_taken(host, cell) && is_taken(mover, back.cell(cell)));
        }
        // What overlaps at all mostly does so next to the contact.
        let near = graph.bonds(contact).iter().map(|bond| bond.to);
        let mut nodes = near.chain(graph.members(mover).iter().copied());
        nodes.any(|node| is_taken(host, motion.cell(self.pose(node).cell)))
    }

    /// Moves one component against the other, just before the graph joins them. Adds every node
    /// that moves or gains a neighbour to `touched`.
    pub fn join(
        &mut self,
        graph: &Graph,
        (nodes, ports, twist): ([Node; 2], [Port; 2], u8),
        touched: &mut Vec<Node>,
    ) {
        let (mover, motion) = self.motion(graph, nodes, ports, twist);
        let [from, into] = [mover, 1 - mover].map(|side| graph.component(nodes[side]));
        let anchor = nodes[1 - mover];
        if graph.size_at(anchor) == 1 {
            let cell = self.pose(anchor).cell;
            self.cells.insert((into, cell), anchor);
            self.boxes[into as usize] = (cell, cell);
        }
        // Ports are matched up by the poses, so all must have moved before any is put down.
        for &node in graph.members(from) {
            let Pose { cell, rotation } = self.pose(node);
            self.cells.remove(&(from, cell));
            let moved = Pose { cell: motion.cell(cell), rotation: motion.rotation.after(rotation) };
            self.poses[node as usize] = moved;
        }
        for &node in graph.members(from) {
            self.put(node, self.pose(node), into);
            touched.push(node);
            let neighbours = self.facing[node as usize].into_iter().flatten();
            touched.extend(neighbours.filter(|&other| graph.component(other) == into));
        }
    }

    fn put(&mut self, node: Node, pose: Pose, component: Component) {
        self.poses[node as usize] = pose;
        self.cells.insert((component, pose.cell), node);
        let (low, high) = self.boxes[component as usize];
        self.boxes[component as usize] = Cell::bounds([low, high, pose.cell]);
        for &port in self.model.ports() {
            let ahead = (component, pose.cell + pose.rotation.port(port).step());
            if self.facing[node as usize][port as usize].is_none()
                && let Some(&other) = self.cells.get(&ahead)
            {
                self.facing[node as usize][port as usize] = Some(other);
                let (_, back) = self.facing(node, port).expect("it was just set");
                self.facing[other as usize][back as usize] = Some(node);
                self.facing_pairs += 1;
            }
        }
    }

    /// Parts a component that the graph has just split off `from`. Adds every node that leaves or
    /// loses a neighbour to `touched`.
    pub fn split(&mut self, graph: &Graph, [from, into]: [Component; 2], touched: &mut Vec<Node>) {
        let cells = graph.members(into).iter().map(|&node| self.pose(node).cell);
        self.boxes[into as usize] = Cell::bounds(cells);
        for &node in graph.members(into) {
            let cell = self.pose(node).cell;
            self.cells.remove(&(from, cell));
            self.cells.insert((into, cell), node);
            touched.push(node);
            for &port in self.model.ports() {
                if let Some((other, back)) = self.facing(node, port)
                    && graph.component(other) == from
                {
                    self.facing[node as usize][port as usize] = None;
                    self.facing[other as usize][back as usize] = None;
                    self.facing_pairs -= 1;
                    touched.push(other);
                }
            }
        }
    }
}
