//! Every interaction that could change a configuration.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::{Itertools, iproduct};

use super::{Contact, World};
use crate::geometry::Port;
use crate::ir::{Interaction, Value};

impl World<'_> {
    /// Whether the rules change anything here. A fault counts, since it is not silence.
    fn is_effective(&self, interaction: &Interaction<'_>) -> bool {
        let outcomes = self.instance.outcomes(interaction);
        outcomes.map_or(true, |all| all.iter().any(|outcome| outcome.is_effective(interaction)))
    }

    /// Nodes by state: all that are bonded, and two lone ones, which stand for the rest.
    fn representatives(&self) -> BTreeMap<Value, Vec<u64>> {
        let mut chosen: BTreeMap<Value, Vec<u64>> = BTreeMap::new();
        let untouched = self.started_alone.iter().flat_map(|(range, state)| {
            range
                .clone()
                .filter(|id| !self.nodes.contains_key(id))
                .take(2)
                .map(move |id| (id, state))
        });
        let touched = self.nodes.iter().filter(|(_, node)| node.bonds.is_empty());
        for (id, state) in touched.map(|(id, node)| (*id, &node.state)).chain(untouched) {
            let ids = chosen.entry(state.clone()).or_default();
            ids.extend((ids.len() < 2).then_some(id));
        }
        for id in self.members.values().flatten() {
            chosen.entry(self.nodes[id].state.clone()).or_default().push(*id);
        }
        chosen
    }

    /// Calls `each` for the permitted, effective interactions, up to the choice among lone nodes.
    pub(super) fn contacts(
        &self,
        mut each: impl FnMut(Contact) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let model = self.instance.protocol.model;
        for (&a, node) in &self.nodes {
            for (b, ports) in self.partners_within(node) {
                let contact = Contact { nodes: [a, b], ports, twist: 0 };
                if a < b && self.meeting(&contact, |interaction| self.is_effective(interaction)) {
                    each(contact)?;
                }
            }
        }
        let port_pairs = match model.ports() {
            [] => vec![None],
            ports => iproduct!(ports, ports).map(|(p, q)| Some([*p, *q])).collect(),
        };
        let chosen = self.representatives();
        for ((x, xs), (y, ys), &ports) in iproduct!(&chosen, &chosen, &port_pairs) {
            if (x > y && !model.is_ordered())
                || !self.is_effective(&Interaction { states: [x, y], ports, bond: false })
            {
                continue;
            }
            let [xs, ys] = [(xs, 0), (ys, 1)].map(|(ids, side)| {
                let nodes = ids.iter().map(|&id| (id, self.node(id)));
                let open = nodes.filter(|(_, node)| {
                    ports.is_none_or(|p| {
                        !self.cells.contains_key(&(node.component, node.faces(p[side])))
                    })
                });
                open.into_group_map_by(|(_, node)| node.component)
                    .into_iter()
                    .sorted_by_key(|c| c.0)
                    .collect_vec()
            });
            for ((_, xs), (_, ys)) in iproduct!(&xs, &ys).filter(|(x, y)| x.0 != y.0) {
                for ((a, _), (b, _), twist) in iproduct!(xs, ys, 0..model.twists()) {
                    let contact = Contact { nodes: [*a, *b], ports, twist };
                    if self.permits(&contact).is_ok() {
                        each(contact)?;
                    }
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// The nodes of its own component that a node may interact with, and through which ports.
    fn partners_within(&self, node: &super::Node) -> Vec<(u64, Option<[Port; 2]>)> {
        let model = self.instance.protocol.model;
        if !model.is_grid() {
            let members = self.members.get(&node.component).into_iter().flatten();
            return members.map(|&id| (id, None)).collect();
        }
        let partner = |&port: &Port| {
            let id = *self.cells.get(&(node.component, node.faces(port)))?;
            let back =
                model.ports().iter().find(|&&back| self.nodes[&id].faces(back) == node.cell)?;
            Some((id, Some([port, *back])))
        };
        model.ports().iter().filter_map(partner).collect()
    }

    pub(super) fn is_silent(&self) -> bool {
        if self.instance.protocol.model.has_bonds() {
            return self.contacts(|_| ControlFlow::Break(())).is_continue();
        }
        // In a population the counts say it all, and a long trace asks at every step.
        let pairs = iproduct!(&self.census, self.census.keys());
        !pairs.filter(|((x, count), y)| x != y || **count > 1).any(|((x, _), y)| {
            self.is_effective(&Interaction { states: [x, y], ports: None, bond: false })
        })
    }
}
