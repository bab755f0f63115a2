//! The configuration in a reactor, spelt out for drawing.

use super::Reactor;
use crate::geometry::{Cell, Rotation};
use crate::ir::Value;

/// A node of a component.
pub struct Member<'r> {
    pub state: &'r Value,
    pub cell: Cell,
    pub rotation: Rotation,
    /// The members that it is bonded to, by their places in the component.
    pub bonds: Vec<u32>,
}

impl Reactor<'_> {
    /// The members of each species, and how many copies of it there are.
    pub fn portraits(&self) -> impl Iterator<Item = (Vec<Member<'_>>, u64)> {
        self.bodies().map(|(body, copies)| {
            let members = body.nodes.iter().zip(body.neighbours()).map(|(node, bonds)| Member {
                state: &self.codec.table.state(node.state).value,
                cell: node.cell,
                rotation: node.rotation,
                bonds,
            });
            (members.collect(), copies)
        })
    }
}
