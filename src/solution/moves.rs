//! The interactions within one body and between two, and what each leaves behind.

use smallvec::SmallVec;

use super::body::{Body, NOBODY, Node, Occupancy, Placement};
use super::{Effect, Meeting, Roles, Table};
use crate::geometry::Port;
use crate::ir::Model;

/// A body, with the ports through which it can meet others.
#[derive(Clone, Debug, Default)]
pub struct Surface {
    pub body: Body,
    /// Filled in for two or more nodes on a grid.
    pub occupancy: Occupancy,
    /// The ports that face an empty cell and that some rule may use.
    sites: Vec<Site>,
    /// The union of the sites' roles.
    pub roles: Roles,
    /// The permitted interactions within the body to which some rule may apply.
    pub inner: Vec<Touch>,
}

#[derive(Clone, Copy, Debug)]
struct Site {
    node: u32,
    port: Port,
    roles: Roles,
}

/// A permitted interaction. Between two bodies, the second node belongs to the second body.
#[derive(Clone, Copy, Debug)]
pub struct Touch {
    pub nodes: [u32; 2],
    pub meeting: Meeting,
    /// Bit t is set if twist t fits. Where there is no choice, it is 1.
    pub twists: u8,
}

impl Surface {
    /// Finds the sites and the inner interactions, once `body` and `occupancy` are filled in.
    pub fn survey(&mut self, table: &Table<'_>) {
        self.sites.clear();
        self.inner.clear();
        self.roles = Roles::default();
        match table.instance.protocol.model.is_grid() {
            true => self.survey_grid(table),
            false => self.survey_graph(table),
        }
    }

    fn survey_graph(&mut self, table: &Table<'_>) {
        for (a, node) in (0..).zip(&self.body.nodes) {
            let roles = table.state(node.state).roles[0];
            if roles.is_empty() {
                continue;
            }
            for earlier in self.sites.iter().filter(|earlier| earlier.roles.may_meet(roles)) {
                let nodes = [earlier.node, a];
                let states = nodes.map(|node| self.body.nodes[node as usize].state);
                let bond = self.body.edges.binary_search(&nodes).is_ok();
                let meeting = Meeting::without_ports(states, bond);
                self.inner.push(Touch { nodes, meeting, twists: 1 });
            }
            self.sites.push(Site { node: a, port: Port::U, roles });
            self.roles = self.roles.union(roles);
        }
    }

    fn survey_grid(&mut self, table: &Table<'_>) {
        for (a, node) in (0..).zip(&self.body.nodes) {
            let state = table.state(node.state);
            for port in Port::among(state.live_ports) {
                let (direction, roles) = (node.rotation.port(port), state.roles[port as usize]);
                if node.links[direction as usize] == NOBODY && state.loose_ports & port.bit() == 0 {
                    continue;
                }
                let b = self.facing(node, direction);
                if b == NOBODY {
                    self.sites.push(Site { node: a, port, roles });
                    self.roles = self.roles.union(roles);
                } else if a < b {
                    let other = &self.body.nodes[b as usize];
                    let ports = [port, other.port_facing(direction.opposite())];
                    if roles.may_meet(table.state(other.state).roles[ports[1] as usize]) {
                        let bond = node.links[direction as usize] != NOBODY;
                        let meeting = Meeting { states: [node.state, other.state], ports, bond };
                        self.inner.push(Touch { nodes: [a, b], meeting, twists: 1 });
                    }
                }
            }
        }
    }

    /// The node in the next cell, bonded or not.
    #[inline]
    fn facing(&self, node: &Node, direction: Port) -> u32 {
        match node.links[direction as usize] {
            NOBODY if self.body.nodes.len() > 1 => {
                self.occupancy.at(&self.body.nodes, node.cell + direction.step())
            }
            link => link,
        }
    }

    /// On a grid, the node that faces a port, with its own port and whether the two are bonded.
    pub fn across(&self, node: u32, port: Port) -> Option<(u32, Port, bool)> {
        let node = &self.body.nodes[node as usize];
        let direction = node.rotation.port(port);
        let other = self.facing(node, direction);
        let theirs = self.body.nodes.get(other as usize)?.port_facing(direction.opposite());
        Some((other, theirs, node.links[direction as usize] != NOBODY))
    }

    /// The twists under which two ports that face empty cells meet without any overlap.
    fn twists(&self, guest: &Surface, nodes: [u32; 2], ports: [Port; 2], model: Model) -> u8 {
        if !model.is_grid() || self.body.nodes.len() == 1 || guest.body.nodes.len() == 1 {
            return (1 << model.twists()) - 1;
        }
        let [a, b] = [(self, nodes[0]), (guest, nodes[1])].map(|(s, n)| &s.body.nodes[n as usize]);
        let fits = |twist: &u8| {
            let placement = Placement::meeting(a, b, ports, *twist);
            let (large, small, placement) = match self.body.nodes.len() >= guest.body.nodes.len() {
                true => (self, guest, placement),
                false => (guest, self, placement.inverse()),
            };
            let mut cells = small.body.nodes.iter().map(|node| placement.cell(node.cell));
            cells.all(|cell| large.occupancy.at(&large.body.nodes, cell) == NOBODY)
        };
        (0..model.twists()).filter(fits).map(|twist| 1 << twist).sum()
    }

    /// The permitted interactions with another body, but for some that are surely ineffective.
    pub fn touches(&self, guest: &Surface, table: &mut Table<'_>, touches: &mut Vec<Touch>) {
        let model = table.instance.protocol.model;
        touches.clear();
        for a in self.sites.iter().filter(|site| site.roles.may_meet(guest.roles)) {
            for b in guest.sites.iter().filter(|site| site.roles.may_meet(a.roles)) {
                let (nodes, ports) = ([a.node, b.node], [a.port, b.port]);
                let states =
                    [(self, a), (guest, b)].map(|(s, x)| s.body.nodes[x.node as usize].state);
                let meeting = Meeting { states, ports, bond: false };
                // A fault counts only if the interaction is permitted, so it is passed on too.
                if table.effects(meeting).is_ok_and(|effects| effects.is_empty()) {
                    continue;
                }
                match self.twists(guest, nodes, ports, model) {
                    0 => {}
                    twists => touches.push(Touch { nodes, meeting, twists }),
                }
            }
        }
    }

    /// On a grid, every port that faces an empty cell.
    fn open_ports(&self, model: Model) -> Vec<(u32, Port)> {
        let all = itertools::iproduct!((0..).zip(&self.body.nodes), model.ports());
        all.filter(|((_, node), port)| self.facing(node, node.rotation.port(**port)) == NOBODY)
            .map(|((index, _), &port)| (index, port))
            .collect()
    }

    /// On a grid, the number of permitted interactions within this body, effective or not.
    pub fn permitted_within(&self, model: Model) -> u64 {
        (self.body.nodes.len() * model.ports().len() - self.open_ports(model).len()) as u64 / 2
    }

    /// On a grid, the number of permitted interactions with another body, effective or not.
    pub fn permitted_with(&self, guest: &Surface, model: Model) -> u64 {
        let pairs = itertools::iproduct!(self.open_ports(model), guest.open_ports(model));
        pairs.filter(|&((a, p), (b, q))| self.twists(guest, [a, b], [p, q], model) != 0).count()
            as u64
    }
}

impl Touch {
    /// The twists that give different results: all that fit if a bond is made, and else just one.
    pub fn distinct_twists(&self, effect: &Effect) -> SmallVec<[u8; 4]> {
        let fitting = (0..4).filter(|twist| self.twists >> twist & 1 == 1);
        fitting.take(if effect.bond { 4 } else { 1 }).collect()
    }

    /// Writes the one or two bodies that `effect` leaves into `products`, and returns them.
    pub fn perform<'p>(
        &self,
        (host, guest): (&Body, Option<&Body>),
        (effect, twist): (&Effect, u8),
        grid: bool,
        products: &'p mut [Body; 2],
    ) -> &'p mut [Body] {
        let [a, mut b] = self.nodes;
        let first = &host.nodes[a as usize];
        products[0].copy_from(host);
        products[0].nodes[a as usize].state = effect.states[0];
        if let Some(guest) = guest {
            if !effect.bond {
                products[1].copy_from(guest);
                products[1].nodes[b as usize].state = effect.states[1];
                return products;
            }
            let placement = match grid {
                true => {
                    Placement::meeting(first, &guest.nodes[b as usize], self.meeting.ports, twist)
                }
                false => Placement::default(),
            };
            products[0].append(guest, placement);
            b += host.nodes.len() as u32;
        }
        products[0].nodes[b as usize].state = effect.states[1];
        if effect.bond != self.meeting.bond {
            let direction = grid.then(|| first.rotation.port(self.meeting.ports[0]));
            products[0].set_bond([a, b], direction, effect.bond);
            if !effect.bond
                && let Ok(halves) = <[Body; 2]>::try_from(products[0].parts(|_| true))
            {
                *products = halves;
                return products;
            }
        }
        &mut products[..1]
    }
}
