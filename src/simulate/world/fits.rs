//! How many pairs of ports are permitted between components of two or more nodes.
//!
//! That takes a test for overlap, so it has no running total. While the number is not known, the
//! grid draws such pairs one at a time and tests them. Each of those tests earns credit, and the
//! credit pays for counting, one changed component at a time. So the cost is within a small
//! factor of the cheaper way: thinning while shapes keep changing, counting while they last.

use hashbrown::{HashMap, HashSet};
use itertools::{Itertools, iproduct};

use super::bag::Bag;
use super::graph::{Component, Graph};
use super::space::{Motion, Pose, Space};
use crate::geometry::{Cell, Port, Rotation};
use crate::ir::Model;

/// The nodes of a component in order, each with its open ports as bits.
type Shape = Vec<(Pose, u8)>;

struct Entry {
    shape: Shape,
    copies: u64,
    /// The permitted pairs with one copy of each entry.
    with: Vec<u64>,
}

#[derive(Default)]
pub struct Fits {
    /// An entry without copies is vacant.
    entries: Vec<Entry>,
    counted: HashMap<Component, usize>,
    uncounted: Bag<Component>,
    /// The permitted pairs among the counted components.
    pairs: u128,
    /// The nodes in the entries' shapes.
    nodes: u64,
    credit: u64,
}

/// Comparing two shapes takes memory for this many pairs of nodes at most.
const MOST_WORK: u64 = 1 << 24;

impl Fits {
    /// The permitted pairs, if they are known.
    pub fn pairs(&self, graph: &Graph) -> Option<u128> {
        match graph.components() - graph.lone() {
            0 | 1 => Some(0),
            _ => self.uncounted.is_empty().then_some(self.pairs),
        }
    }

    /// Notes that a component has changed its shape, appeared or gone.
    pub fn forget(&mut self, component: Component, graph: &Graph) {
        self.uncounted.set(component, graph.members(component).len() > 1);
        if let Some(at) = self.counted.remove(&component) {
            self.entries[at].copies -= 1;
            self.pairs -= self.pairs_with(at);
            if self.entries[at].copies == 0 {
                self.nodes -= std::mem::take(&mut self.entries[at].shape).len() as u64;
            }
        }
    }

    /// Notes one test for overlap, and counts what that pays for.
    pub fn earn(&mut self, graph: &Graph, space: &Space) {
        self.credit += 1;
        while let Some(&component) = self.uncounted.last() {
            let size = graph.members(component).len() as u64;
            let work = size * (size + self.nodes);
            let price = work * if space.model.is_spatial() { 6 } else { 1 };
            if work > MOST_WORK || price > self.credit {
                return;
            }
            self.credit -= price;
            self.uncounted.set(component, false);
            let at = self.entry(shape(component, graph, space), space.model);
            self.pairs += self.pairs_with(at);
            self.entries[at].copies += 1;
            self.counted.insert(component, at);
        }
    }

    fn pairs_with(&self, at: usize) -> u128 {
        let pairs = self.entries.iter().zip(&self.entries[at].with);
        pairs.map(|(other, &pairs)| u128::from(other.copies) * u128::from(pairs)).sum()
    }

    fn entry(&mut self, shape: Shape, model: Model) -> usize {
        if let Some(at) = self.entries.iter().position(|entry| entry.shape == shape) {
            return at;
        }
        let at = self.entries.iter().position(|entry| entry.copies == 0).unwrap_or_else(|| {
            self.entries.push(Entry { shape: Shape::new(), copies: 0, with: Vec::new() });
            self.entries.len() - 1
        });
        self.nodes += shape.len() as u64;
        self.entries[at].shape = shape;
        let entries = self.entries.iter();
        let with = entries.map(|other| permitted(&self.entries[at].shape, &other.shape, model));
        let with = with.collect_vec();
        for (other, &pairs) in self.entries.iter_mut().zip(&with) {
            other.with.resize(with.len(), 0);
            other.with[at] = pairs;
        }
        self.entries[at].with = with;
        at
    }
}

/// The same for all copies of a component, however they lie.
fn shape(component: Component, graph: &Graph, space: &Space) -> Shape {
    // Only a keyed twist depends on which port of a node faces which way.
    let keyed = space.model == Model::Grid3d { keyed: true };
    let turned = |turn: Rotation| {
        let nodes = graph.members(component).iter().map(|&node| {
            let Pose { cell, rotation } = space.pose(node);
            let rotation = turn.after(rotation);
            let kept = if keyed { rotation } else { Rotation::IDENTITY };
            let open =
                space.model.ports().iter().filter(|&&port| space.facing(node, port).is_none());
            let open = open.map(|&port| kept.inverse().port(rotation.port(port)).bit()).sum();
            (Pose { cell: turn.cell(cell), rotation: kept }, open)
        });
        let mut shape: Shape = nodes.sorted_unstable().collect();
        let first = shape[0].0.cell;
        shape.iter_mut().for_each(|(pose, _)| pose.cell = pose.cell - first);
        shape
    };
    Rotation::all(space.model.is_spatial()).map(turned).min().expect("there is a rotation")
}

/// The pairs of open ports, one of each shape, that meet without overlap under some twist.
fn permitted(a: &Shape, b: &Shape, model: Model) -> u64 {
    let open = |shape: &Shape| -> Vec<(Pose, Port)> {
        let ports =
            iproduct!(shape, model.ports()).filter(|((_, open), port)| open & port.bit() != 0);
        ports.map(|(&(pose, _), &port)| (pose, port)).collect()
    };
    // Under each rotation of the second shape, the shifts that lay it over a node of the first.
    let mut blocked: [Option<HashSet<Cell>>; 24] = Default::default();
    let mut fits = |Motion { rotation, shift }| {
        let shifts = blocked[rotation.index() as usize].get_or_insert_with(|| {
            let turned = b.iter().map(|(pose, _)| rotation.cell(pose.cell));
            iproduct!(turned, a).map(|(cell, (pose, _))| pose.cell - cell).collect()
        });
        !shifts.contains(&shift)
    };
    let meet = |&((a, p), (b, q)): &((Pose, Port), (Pose, Port))| {
        (0..model.twists()).any(|twist| fits(Motion::meeting([a, b], [p, q], twist)))
    };
    iproduct!(open(a), open(b)).filter(meet).count() as u64
}
