//! A configuration of named nodes in real coordinates, and one step of it.
//!
//! This is written to be plainly right rather than fast. Its one economy is that a lone node takes
//! no memory until it interacts, so that a short trace of a huge population can be replayed.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hashbrown::HashMap;
use itertools::Itertools;

use super::{Contact, Step};
use crate::geometry::{Cell, Port, Rotation};
use crate::ir::{Fault, Group, Instance, Interaction, Outcome, Start, Value};

#[derive(Clone, Debug)]
pub struct Node {
    pub state: Value,
    /// The same for all the nodes of one component. Cells and rotations are in its frame.
    pub component: u64,
    pub cell: Cell,
    pub rotation: Rotation,
    pub bonds: Vec<u64>,
}

#[derive(Clone, Debug)]
pub struct World<'a> {
    pub instance: &'a Instance,
    /// The nodes that started bonded or have interacted.
    pub(super) nodes: BTreeMap<u64, Node>,
    /// The nodes that started alone, whether or not they have interacted since.
    pub(super) started_alone: Vec<(Range<u64>, Value)>,
    /// The members of each component of two or more nodes.
    pub(super) members: BTreeMap<u64, Vec<u64>>,
    /// On a grid, the node in each cell of each of those components.
    pub(super) cells: HashMap<(u64, Cell), u64>,
    pub(super) census: BTreeMap<Value, u64>,
    /// Components are numbered from n up, so that a lone node can go by its own number.
    next_component: u64,
}

/// What a step did.
#[derive(Clone, Debug)]
pub struct Applied {
    pub before: [Value; 2],
    pub was_bonded: bool,
    pub outcome: Outcome,
    pub changes_output: bool,
    /// The nodes whose component, cell or rotation changed.
    pub moved: Vec<u64>,
}

impl Node {
    /// The cell that one of the node's own ports faces.
    pub fn faces(&self, port: Port) -> Cell {
        self.cell + self.rotation.port(port).step()
    }
}

impl<'a> World<'a> {
    pub fn new(instance: &'a Instance, start: &Start) -> World<'a> {
        let mut world = World {
            instance,
            nodes: BTreeMap::new(),
            started_alone: Vec::new(),
            members: BTreeMap::new(),
            cells: HashMap::new(),
            census: BTreeMap::new(),
            next_component: instance.n,
        };
        let mut first = 0;
        for group in &start.groups {
            match group {
                Group::Lone(state, count) => {
                    *world.census.entry(state.clone()).or_default() += count;
                    world.started_alone.push((first..first + count, state.clone()));
                    first += count;
                }
                Group::Bonded(nodes) => {
                    let named = || (first..).zip(nodes);
                    let at: HashMap<Cell, u64> = named().map(|(id, node)| (node.0, id)).collect();
                    for (id, (cell, state)) in named() {
                        *world.census.entry(state.clone()).or_default() += 1;
                        let around = Port::ALL.iter().filter_map(|p| at.get(&(*cell + p.step())));
                        let bonds = around.copied().collect();
                        world.nodes.insert(id, Node { cell: *cell, bonds, ..lone(id, state) });
                    }
                    world.regroup(named().map(|(id, _)| id).collect());
                    first += nodes.len() as u64;
                }
            }
        }
        world
    }

    /// A configuration that another engine has reached, for drawing. Each component has two or
    /// more nodes, with their numbers; the `component` of each is ignored. Lone nodes take the
    /// numbers that are left.
    pub fn of(
        instance: &'a Instance,
        components: Vec<Vec<(u64, Node)>>,
        alone: Vec<(Value, u64)>,
    ) -> World<'a> {
        let mut world = World::new(instance, &Start { groups: Vec::new() });
        for component in components {
            let members = component.iter().map(|(id, _)| *id).collect();
            for (id, node) in component {
                *world.census.entry(node.state.clone()).or_default() += 1;
                world.nodes.insert(id, Node { component: id, ..node });
            }
            world.regroup(members);
        }
        let (mut taken, mut first) = (world.nodes.keys().peekable(), 0);
        for (state, count) in alone.into_iter().filter(|(_, count)| *count > 0) {
            let mut end = first + count;
            while taken.next_if(|&&id| id < end).is_some() {
                end += 1;
            }
            *world.census.entry(state.clone()).or_default() += count;
            world.started_alone.push((first..end, state));
            first = end;
        }
        world
    }

    /// A copy of any node below n.
    pub fn node(&self, id: u64) -> Node {
        self.nodes.get(&id).cloned().unwrap_or_else(|| {
            let group = self.started_alone.partition_point(|(range, _)| range.end <= id);
            lone(id, &self.started_alone[group].1)
        })
    }

    /// The components of two or more nodes, in the order of their lowest nodes.
    pub fn bonded(&self) -> Vec<Vec<(u64, &Node)>> {
        let sorted = self.members.values().map(|members| BTreeSet::from_iter(members.clone()));
        let component = |ids: BTreeSet<u64>| ids.iter().map(|id| (*id, &self.nodes[id])).collect();
        BTreeSet::from_iter(sorted).into_iter().map(component).collect()
    }

    /// How many lone nodes are in each state.
    pub fn lone(&self) -> BTreeMap<Value, u64> {
        let mut counts = self.census.clone();
        for id in self.members.values().flatten() {
            counts.entry(self.nodes[id].state.clone()).and_modify(|count| *count -= 1);
        }
        counts.retain(|_, count| *count > 0);
        counts
    }

    fn members_of(&self, id: u64, node: &Node) -> Vec<u64> {
        self.members.get(&node.component).cloned().unwrap_or_else(|| vec![id])
    }

    fn is_taken(&self, host: &Node, cell: Cell) -> bool {
        cell == host.cell || self.cells.contains_key(&(host.component, cell))
    }

    /// Where the smaller of two components goes when they meet: the node of the other that stays
    /// put, and each node that moves with its new cell and rotation.
    fn placing(&self, contact: &Contact) -> (u64, Vec<(u64, Cell, Rotation)>) {
        let nodes = contact.nodes.map(|id| self.node(id));
        let size = |node: &Node| self.members.get(&node.component).map_or(1, Vec::len);
        let host = usize::from(size(&nodes[0]) < size(&nodes[1]));
        let (stays, moves) = (&nodes[host], &nodes[1 - host]);
        let (turn, target) = contact.ports.map_or_else(Default::default, |ports| {
            let relative = Rotation::joining(ports[0], ports[1], contact.twist);
            let relative = if host == 0 { relative } else { relative.inverse() };
            let rotation = stays.rotation.after(relative);
            (rotation.after(moves.rotation.inverse()), stays.faces(ports[host]))
        });
        let placed = |id: u64| {
            let node = self.node(id);
            (id, target + Rotation::cell(turn, node.cell - moves.cell), turn.after(node.rotation))
        };
        let members = self.members_of(contact.nodes[1 - host], moves);
        (contact.nodes[host], members.into_iter().map(placed).collect())
    }

    /// Says why the scheduler may not pick this interaction, if it may not.
    pub(super) fn permits(&self, contact: &Contact) -> Result<(), String> {
        let (model, [a, b]) = (self.instance.protocol.model, contact.nodes);
        if a == b || a.max(b) >= self.instance.n {
            return Err(format!("{a} and {b} are not two of the {} nodes", self.instance.n));
        }
        let nodes = [self.node(a), self.node(b)];
        let together = nodes[0].component == nodes[1].component;
        if contact.twist >= if together { 1 } else { model.twists() } {
            return Err(format!("there is no twist {} here", contact.twist));
        }
        match contact.ports {
            None if !model.is_grid() => Ok(()),
            Some(ports) if ports.iter().all(|port| model.ports().contains(port)) => {
                if together {
                    let face = (0..2).all(|i| nodes[i].faces(ports[i]) == nodes[1 - i].cell);
                    let apart =
                        || format!("those ports of nodes {a} and {b} do not face each other");
                    return face.then_some(()).ok_or_else(apart);
                }
                let (host, placed) = self.placing(contact);
                let host = self.node(host);
                match placed.iter().find(|(_, cell, _)| self.is_taken(&host, *cell)) {
                    Some((id, ..)) => Err(format!("node {id} would land on another node")),
                    None => Ok(()),
                }
            }
            _ => Err("the ports do not suit the model".to_owned()),
        }
    }

    /// Runs `work` on the interaction that a contact stands for.
    pub(super) fn meeting<T>(
        &self,
        contact: &Contact,
        work: impl FnOnce(&Interaction<'_>) -> T,
    ) -> T {
        let [a, b] = contact.nodes.map(|id| self.node(id));
        let bond = a.bonds.contains(&contact.nodes[1]);
        work(&Interaction { states: [&a.state, &b.state], ports: contact.ports, bond })
    }

    /// Takes a step, or says why the protocol does not allow it and changes nothing.
    pub fn apply(&mut self, step: &Step) -> Result<Applied, String> {
        self.permits(&step.contact)?;
        let (instance, protocol) = (self.instance, &self.instance.protocol);
        let outcome = self.meeting(&step.contact, |interaction| {
            let outcomes = instance.outcomes(interaction).map_err(|fault| match fault {
                Fault::Range { why, .. } => why,
                Fault::Error(error) => error.diagnostics[0].message.clone(),
            })?;
            let shown = |outcome: &Outcome| outcome.states.each_ref().map(|s| protocol.show(s));
            let effective = || outcomes.iter().filter(|o| o.is_effective(interaction));
            let found = effective().find(|o| o.bond == step.bond && shown(o) == step.states);
            found.cloned().ok_or_else(|| {
                let result = |[c, d]: &[String; 2], bond: bool| match protocol.model.has_bonds() {
                    true => format!("`{c}, {d}, {}`", u8::from(bond)),
                    false => format!("`{c}, {d}`"),
                };
                let others =
                    effective().map(|other| result(&shown(other), other.bond)).join(" or ");
                let only = if others.is_empty() { others } else { format!(", only {others}") };
                let (wanted, when) =
                    (result(&step.states, step.bond), instance.describe(interaction));
                format!("no effective rule gives {wanted} when {when}{only}")
            })
        })?;
        self.perform(&step.contact, outcome)
    }

    /// Gives a permitted interaction one of its outcomes.
    pub(super) fn perform(
        &mut self,
        contact: &Contact,
        outcome: Outcome,
    ) -> Result<Applied, String> {
        let [a, b] = contact.nodes;
        let nodes = [self.node(a), self.node(b)];
        let was_bonded = nodes[0].bonds.contains(&b);
        let before = nodes.each_ref().map(|node| node.state.clone());
        let shown = |states: &[Value; 2]| -> Result<[bool; 2], String> {
            let is_output =
                |i: usize| self.instance.is_output(&states[i]).map_err(|e| e.to_string());
            Ok([is_output(0)?, is_output(1)?])
        };
        let (was_shown, is_shown) = (shown(&before)?, shown(&outcome.states)?);
        let rebonds = was_bonded != outcome.bond;
        let changes_output = was_shown != is_shown || (rebonds && is_shown == [true, true]);
        let joins = outcome.bond && nodes[0].component != nodes[1].component;
        let placing = joins.then(|| self.placing(contact));

        for (side, mut node) in nodes.into_iter().enumerate() {
            let old = std::mem::replace(&mut node.state, outcome.states[side].clone());
            *self.census.entry(node.state.clone()).or_default() += 1;
            if *self.census.entry(old.clone()).and_modify(|count| *count -= 1).or_default() == 0 {
                self.census.remove(&old);
            }
            node.bonds.retain(|&other| other != contact.nodes[1 - side]);
            node.bonds.extend(outcome.bond.then_some(contact.nodes[1 - side]));
            self.nodes.insert(contact.nodes[side], node);
        }
        let moved = match placing {
            Some((host, placed)) => self.join(host, placed),
            None if rebonds && !outcome.bond => self.split(a, b),
            None => Vec::new(),
        };
        Ok(Applied { before, was_bonded, outcome, changes_output, moved })
    }

    fn join(&mut self, host: u64, placed: Vec<(u64, Cell, Rotation)>) -> Vec<u64> {
        if !self.members.contains_key(&self.nodes[&host].component) {
            self.regroup(vec![host]);
        }
        let component = self.nodes[&host].component;
        self.members.remove(&self.nodes[&placed[0].0].component);
        for &(id, cell, rotation) in &placed {
            self.relocate(id, component, cell, rotation);
            self.members.entry(component).or_default().push(id);
        }
        placed.into_iter().map(|(id, ..)| id).collect()
    }

    fn split(&mut self, a: u64, b: u64) -> Vec<u64> {
        let (mut reached, mut pending) = (BTreeSet::from([b]), vec![b]);
        while let Some(id) = pending.pop() {
            pending.extend(self.nodes[&id].bonds.iter().filter(|&&other| reached.insert(other)));
        }
        if reached.contains(&a) {
            return Vec::new();
        }
        let all = self.members.remove(&self.nodes[&a].component).unwrap_or_default();
        let halves: (Vec<u64>, Vec<u64>) = all.iter().partition(|id| reached.contains(id));
        for half in [halves.0, halves.1] {
            match half[..] {
                [id] => self.relocate(id, id, Cell::ORIGIN, Rotation::IDENTITY),
                _ => self.regroup(half),
            }
        }
        all
    }

    /// Makes a new component of these nodes, where they lie.
    fn regroup(&mut self, members: Vec<u64>) {
        for id in &members {
            let Node { cell, rotation, .. } = self.nodes[id];
            self.relocate(*id, self.next_component, cell, rotation);
        }
        self.members.insert(self.next_component, members);
        self.next_component += 1;
    }

    fn relocate(&mut self, id: u64, component: u64, cell: Cell, rotation: Rotation) {
        let node = self.nodes.get_mut(&id).expect("only listed nodes are bonded");
        self.cells.remove(&(node.component, node.cell));
        (node.component, node.cell, node.rotation) = (component, cell, rotation);
        if component != id && self.instance.protocol.model.is_grid() {
            self.cells.insert((component, cell), id);
        }
    }
}

fn lone(id: u64, state: &Value) -> Node {
    let (cell, rotation) = (Cell::ORIGIN, Rotation::IDENTITY);
    Node { state: state.clone(), component: id, cell, rotation, bonds: Vec::new() }
}
