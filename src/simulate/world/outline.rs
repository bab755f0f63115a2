//! A few running totals about the output, from which most questions on its shape can be answered.

use super::graph::Node;
use crate::geometry::Port;

#[derive(Clone, Copy, Default)]
pub struct Totals {
    pub nodes: u64,
    pub bonds: u64,
    /// The nodes with exactly one bond in the output.
    pub leaves: u64,
    /// The nodes that no line passes through: with more than two bonds, or two at a right angle.
    pub forks: u64,
}

#[derive(Clone, Copy, Default)]
struct Corner {
    in_output: bool,
    degree: u32,
    /// The ports that hold bonds of the output, on a grid.
    ports: u8,
}

pub struct Outline {
    corners: Vec<Corner>,
    pub totals: Totals,
}

impl Corner {
    fn is_fork(self) -> bool {
        let straight = |port: Port| self.ports == port.bit() | port.opposite().bit();
        let bent = self.ports != 0 && ![Port::U, Port::R, Port::F].into_iter().any(straight);
        self.degree > 2 || (self.degree == 2 && bent)
    }
}

impl Outline {
    pub fn new(nodes: usize) -> Outline {
        Outline { corners: vec![Corner::default(); nodes], totals: Totals::default() }
    }

    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        self.corners[node as usize].in_output
    }

    /// Moves a node into the output or out of it. The caller sees to its bonds.
    pub fn toggle(&mut self, node: Node) {
        let in_output = &mut self.corners[node as usize].in_output;
        *in_output = !*in_output;
        self.totals.nodes = if *in_output { self.totals.nodes + 1 } else { self.totals.nodes - 1 };
    }

    pub fn set_bond(&mut self, nodes: [Node; 2], ports: [Option<Port>; 2], present: bool) {
        let totals = &mut self.totals;
        totals.bonds = if present { totals.bonds + 1 } else { totals.bonds - 1 };
        for (node, port) in nodes.into_iter().zip(ports) {
            let corner = &mut self.corners[node as usize];
            totals.leaves -= u64::from(corner.degree == 1);
            totals.forks -= u64::from(corner.is_fork());
            corner.degree = if present { corner.degree + 1 } else { corner.degree - 1 };
            corner.ports ^= port.map_or(0, Port::bit);
            totals.leaves += u64::from(corner.degree == 1);
            totals.forks += u64::from(corner.is_fork());
        }
    }
}
