//! The model on named nodes, by brute force. It shares no code with the product, not even geometry.

use std::collections::{BTreeSet, HashMap, VecDeque};

use itertools::{Itertools, iproduct};

use super::random::Random;

type Vector = [i8; 3];
/// The images of the three axes.
type Turn = [Vector; 3];

const UPRIGHT: Turn = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
/// In the order of `random::PORTS`.
const PORTS: [Vector; 6] = [[0, 1, 0], [1, 0, 0], [0, -1, 0], [-1, 0, 0], [0, 0, 1], [0, 0, -1]];

fn plus(a: Vector, times: i8, b: Vector) -> Vector {
    [0, 1, 2].map(|i| a[i] + times * b[i])
}

fn cross(a: Vector, b: Vector) -> Vector {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - a[j] * b[i])
}

fn apply(turn: Turn, v: Vector) -> Vector {
    (0..3).fold([0; 3], |sum, axis| plus(sum, v[axis], turn[axis]))
}

fn after(second: Turn, first: Turn) -> Turn {
    first.map(|axis| apply(second, axis))
}

fn inverse(turn: Turn) -> Turn {
    [0, 1, 2].map(|i| turn.map(|axis| axis[i]))
}

/// The ways in which a node whose port `q` meets port `p` of an upright node may be turned.
fn twists(p: Vector, q: Vector, free: bool) -> Vec<Turn> {
    let axis = match cross(p, q) {
        [0, 0, 0] if p[2] == 0 => [0, 0, 1],
        [0, 0, 0] => [0, 1, 0],
        perpendicular => perpendicular,
    };
    iproduct!(PORTS, PORTS)
        .map(|(x, y)| [x, y, cross(x, y)])
        .filter(|turn| turn[2] != [0; 3] && apply(*turn, q) == plus([0; 3], -1, p))
        .filter(|turn| free || apply(*turn, axis) == axis)
        .collect()
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Configuration {
    pub states: Vec<usize>,
    /// The lower node comes first.
    pub bonds: BTreeSet<(usize, usize)>,
    /// On a grid, as seen from the lowest node of the component.
    pub poses: Vec<(Vector, Turn)>,
}

impl Configuration {
    pub fn component(&self, node: usize) -> BTreeSet<usize> {
        let mut members = BTreeSet::from([node]);
        for (_, &(a, b)) in iproduct!(0..self.states.len(), &self.bonds) {
            if members.contains(&a) || members.contains(&b) {
                members.extend([a, b]);
            }
        }
        members
    }

    pub fn settled(mut self) -> Configuration {
        let seen_from_lowest = |node: usize| {
            let (origin, frame) = self.poses[*self.component(node).first().unwrap()];
            let (cell, turn) = self.poses[node];
            (apply(inverse(frame), plus(cell, -1, origin)), after(inverse(frame), turn))
        };
        self.poses = (0..self.poses.len()).map(seen_from_lowest).collect();
        self
    }

    /// The same for two configurations exactly if one is the other with its nodes renamed.
    pub fn nameless(&self) -> Configuration {
        let n = self.states.len();
        let sorted = |old: &Vec<usize>| old.iter().map(|&node| self.states[node]).is_sorted();
        let renamed = |old: Vec<usize>| {
            let new = |node| old.iter().position(|&was| was == node).unwrap();
            let bonds = self.bonds.iter().map(|&(a, b)| (new(a).min(new(b)), new(a).max(new(b))));
            Configuration {
                states: old.iter().map(|&node| self.states[node]).collect(),
                bonds: bonds.collect(),
                poses: old.iter().filter_map(|&node| self.poses.get(node).copied()).collect(),
            }
            .settled()
        };
        (0..n).permutations(n).filter(sorted).map(renamed).min().unwrap()
    }

    /// Each placing of the nodes in which port `p` of `a` faces port `q` of `b`.
    pub fn meetings(
        &self,
        [a, b]: [usize; 2],
        ports: [usize; 2],
        free: bool,
    ) -> Vec<Configuration> {
        if self.poses.is_empty() {
            return vec![self.clone()];
        }
        let ([p, q], [host, guest]) = (ports.map(|i| PORTS[i]), [a, b].map(|i| self.component(i)));
        let faces =
            |node: usize, port| plus(self.poses[node].0, 1, apply(self.poses[node].1, port));
        if host == guest {
            let facing = faces(a, p) == self.poses[b].0 && faces(b, q) == self.poses[a].0;
            return Vec::from_iter(facing.then(|| self.clone()));
        }
        let placed = twists(p, q, free).into_iter().map(|twist| {
            let turn = after(after(self.poses[a].1, twist), inverse(self.poses[b].1));
            let mut placed = self.clone();
            for &node in &guest {
                let offset = apply(turn, plus(self.poses[node].0, -1, self.poses[b].0));
                placed.poses[node] =
                    (plus(faces(a, p), 1, offset), after(turn, self.poses[node].1));
            }
            placed
        });
        placed
            .filter(|placed| host.union(&guest).map(|&i| placed.poses[i].0).all_unique())
            .collect()
    }

    fn successors(&self, protocol: &Random) -> BTreeSet<Configuration> {
        let (nodes, mut found) = (0..self.states.len(), BTreeSet::new());
        for (a, b, rule) in iproduct!(nodes.clone(), nodes, &protocol.rules) {
            let pair = (a.min(b), a.max(b));
            let before = ([self.states[a], self.states[b]], self.bonds.contains(&pair));
            if a == b || before != (rule.from, rule.bond) || before == (rule.to, rule.new_bond) {
                continue;
            }
            for mut next in self.meetings([a, b], rule.ports, protocol.model == "grid3d") {
                [next.states[a], next.states[b]] = rule.to;
                next.bonds.remove(&pair);
                next.bonds.extend(rule.new_bond.then_some(pair));
                found.insert(next.settled());
            }
        }
        found
    }
}

pub struct Graph {
    pub configurations: Vec<Configuration>,
    pub starts: usize,
    pub successors: Vec<Vec<usize>>,
    pub terminal_classes: Vec<Vec<usize>>,
}

impl Graph {
    /// The protocol's row, and after it lone nodes in the states `rest`.
    pub fn start(protocol: &Random, rest: Vec<usize>) -> Configuration {
        let states = [protocol.row.clone(), rest].concat();
        let placed = 0..states.len() * protocol.ports().min(1);
        let bonds = (1..protocol.row.len()).map(|node| (node - 1, node)).collect();
        let poses = placed.map(|x| ([x as i8, 0, 0], UPRIGHT)).collect();
        Configuration { states, bonds, poses }.settled()
    }

    /// Each node after the protocol's row starts in any of `spare`. Gives up beyond `most`.
    pub fn explore(protocol: &Random, n: usize, spare: &[usize], most: usize) -> Option<Graph> {
        let row = protocol.row.len();
        let rests = spare.iter().copied().combinations_with_replacement(n - row);
        let mut configurations = rests.map(|rest| Graph::start(protocol, rest)).collect_vec();
        let mut ids: HashMap<_, _> = configurations.iter().cloned().zip(0..).collect();
        let (starts, mut successors) = (ids.len(), Vec::<Vec<usize>>::new());
        while let Some(next) = configurations.get(successors.len()).map(|c| c.successors(protocol))
        {
            let id = |next: Configuration| {
                *ids.entry(next.clone()).or_insert_with(|| {
                    configurations.push(next);
                    configurations.len() - 1
                })
            };
            successors.push(next.into_iter().map(id).collect());
            if configurations.len() > most {
                return None;
            }
        }
        let mut plain = petgraph::Graph::<(), ()>::new();
        for (from, to) in successors.iter().enumerate() {
            // The loop makes sure that the node exists, and changes no component.
            plain.extend_with_edges(to.iter().chain([&from]).map(|&to| (from as u32, to as u32)));
        }
        let terminal_classes = (petgraph::algo::kosaraju_scc(&plain).into_iter())
            .map(|class| class.iter().map(|node| node.index()).sorted().collect_vec())
            .filter(|all| all.iter().flat_map(|&i| &successors[i]).all(|to| all.contains(to)))
            .collect();
        Some(Graph { configurations, starts, successors, terminal_classes })
    }

    /// The fewest steps from one of `from` to one of `to`, through `allowed` configurations.
    pub fn distance(
        &self,
        from: impl Iterator<Item = usize>,
        allowed: impl Fn(usize) -> bool,
        to: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        let (mut queue, mut seen) = (VecDeque::from_iter(from.map(|id| (id, 0))), BTreeSet::new());
        while let Some((id, steps)) = queue.pop_front() {
            if allowed(id) && seen.insert(id) {
                if to(id) {
                    return Some(steps);
                }
                queue.extend(self.successors[id].iter().map(|&next| (next, steps + 1)));
            }
        }
        None
    }
}
