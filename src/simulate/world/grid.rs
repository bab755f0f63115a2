//! The scheduler on a grid. All counts of interactions here count each both ways round.
//!
//! The candidates are the facing ports within a component that react, and the pairs of open ports
//! that [`Sites`] offers. A step looks only at the nodes that it changes or moves, and their
//! neighbours.

use super::bag::Bag;
use super::fits::Fits;
use super::graph::{Component, Graph, Node};
use super::sites::{Host, Kind, Site, Sites};
use super::space::Space;
use super::{Encounter, Pace, Pick, World};
use crate::geometry::Port;
use crate::simulate::random::Random;
use crate::simulate::rules::Rules;
use crate::solution::{Meeting, StateId};

pub struct Grid {
    graph: Graph,
    space: Space,
    /// The facing ports that react, each pair by its lower site.
    active: Bag<Site>,
    is_active: Vec<bool>,
    sites: Sites,
    /// A component of this size is *large*. Its sites have classes of their own, so that they are
    /// never drawn against each other; there can be only few such components.
    large_size: usize,
    large: Bag<Component>,
    /// The nodes that are neither lone nor in a large component. Kept, like `fits`, only if timed.
    small: Bag<Node>,
    fits: Fits,
    pace: Pace,
    /// Room for the nodes that a step moves or comes near.
    touched: Vec<Node>,
}

fn site(node: Node, port: Port) -> Site {
    node * 6 + port as Site
}

fn ends(sites: [Site; 2]) -> ([Node; 2], [Port; 2]) {
    (sites.map(|site| site / 6), sites.map(|site| Port::ALL[site as usize % 6]))
}

impl Grid {
    pub fn new(graph: Graph, space: Space, pace: Pace, rules: &mut Rules) -> Grid {
        let n = graph.states.len();
        let mut grid = Grid {
            graph,
            space,
            active: Bag::default(),
            is_active: vec![false; n * 6],
            sites: Sites::new(n * 6),
            large_size: n.isqrt().max(3),
            large: Bag::default(),
            small: Bag::default(),
            fits: Fits::default(),
            pace,
            touched: Vec::new(),
        };
        for node in 0..n as Node {
            if grid.graph.size_at(node) > 1 {
                grid.reshaped(grid.graph.component(node));
                grid.regroup(node);
            }
            grid.refresh(node, rules);
        }
        grid
    }

    fn reshaped(&mut self, component: Component) {
        if self.pace.timed {
            self.large.set(component, self.graph.members(component).len() >= self.large_size);
            self.fits.forget(component, &self.graph);
        }
    }

    fn regroup(&mut self, node: Node) {
        if self.pace.timed {
            self.small.set(node, (2..self.large_size).contains(&self.graph.size_at(node)));
        }
    }

    /// Brings the candidates at a node's ports up to date.
    fn refresh(&mut self, node: Node, rules: &mut Rules) {
        let state = self.graph.state(node);
        let host = match self.graph.size_at(node) {
            1 => Host::Lone,
            size if size >= self.large_size => Host::Numbered(self.graph.component(node)),
            _ => Host::Unknown,
        };
        for &port in self.space.model.ports() {
            let (here, facing) = (site(node, port), self.space.facing(node, port));
            self.sites.set(here, facing.is_none().then_some(Kind { state, port, host }), rules);
            let (lower, reacts) = facing.map_or((here, false), |(other, back)| {
                let meeting = self.within([node, other], [port, back]).meeting;
                (here.min(site(other, back)), rules.reacts(meeting))
            });
            if std::mem::replace(&mut self.is_active[lower as usize], reacts) != reacts {
                self.active.set(lower, reacts);
            }
        }
    }

    #[inline]
    fn within(&self, nodes: [Node; 2], ports: [Port; 2]) -> Encounter {
        let (states, bond) =
            (nodes.map(|node| self.graph.state(node)), self.graph.are_bonded(nodes));
        Encounter { nodes, meeting: Meeting { states, ports, bond }, twist: 0 }
    }

    /// The interaction of any two sites, if it is permitted, under a random twist that fits.
    fn permitted(&self, sites: [Site; 2], random: &mut Random) -> Option<Encounter> {
        let (nodes, ports) = ends(sites);
        match [0, 1].map(|side| self.space.facing(nodes[side], ports[side])) {
            [None, None] => {}
            [ahead, _] => {
                return (ahead == Some((nodes[1], ports[1]))).then(|| self.within(nodes, ports));
            }
        }
        let fitting = self.space.twists(&self.graph, nodes, ports);
        let twist = match fitting.count_ones() {
            0 => return None,
            1 => fitting.trailing_zeros() as u8,
            count => random.weighted(count.into(), (0..4).map(|t| (t, (fitting >> t & 1).into()))),
        };
        let meeting =
            Meeting { states: nodes.map(|node| self.graph.state(node)), ports, bond: false };
        Some(Encounter { nodes, meeting, twist })
    }

    fn candidate(&mut self, rules: &mut Rules, random: &mut Random) -> Option<Encounter> {
        let within = 2 * self.active.len() as u128;
        let at = random.below(within + self.sites.pairs());
        if at < within {
            let ([node, _], [port, _]) = ends([self.active[at as usize / 2]; 2]);
            let (other, back) =
                self.space.facing(node, port).expect("an active port faces another");
            return Some(self.within([node, other], [port, back]));
        }
        let sites = self.sites.draw(random);
        let encounter = self.permitted(sites, random);
        if encounter.is_none() {
            let dead = |sites| {
                let (nodes, ports) = ends(sites);
                self.space.twists(&self.graph, nodes, ports) == 0
            };
            self.sites.settle(sites, dead, rules);
        }
        encounter
    }

    /// The permitted interactions within a component or with a lone node.
    fn sure_to_fit(&self) -> u128 {
        let [ports, n] =
            [self.space.model.ports().len(), self.graph.states.len()].map(|x| x as u128);
        let (lone, within) =
            (u128::from(self.graph.lone()), 2 * u128::from(self.space.facing_pairs()));
        let open = ports * (n - lone) - within;
        within + ports * lone * (2 * open + ports * lone.saturating_sub(1))
    }

    /// The nodes that are not lone, in blocks, each with the number of nodes that it can meet: a
    /// large component meets the other blocks, and the small ones meet every block.
    fn blocks(&self) -> impl Iterator<Item = (&[Node], u128)> {
        let all = self.graph.states.len() as u128 - u128::from(self.graph.lone());
        let large = self.large.iter().map(|&component| self.graph.members(component));
        large.map(move |nodes| (nodes, all - nodes.len() as u128)).chain([(&*self.small, all)])
    }

    fn pairs_of_blocks(&self) -> u128 {
        self.blocks().map(|(nodes, others)| nodes.len() as u128 * others).sum()
    }

    /// Whether a uniformly random pair of ports on the [`Grid::pairs_of_blocks`] is a permitted
    /// interaction of two components.
    fn happens_to_fit(&self, random: &mut Random) -> bool {
        let blocks = || self.blocks().enumerate();
        let firsts = blocks().map(|(at, block)| ((at, block), block.0.len() as u128 * block.1));
        let (first_at, (first, others)) = random.weighted(self.pairs_of_blocks(), firsts);
        let seconds = blocks().filter(|&(at, _)| at != first_at || at == self.large.len());
        let second =
            random.weighted(others, seconds.map(|(_, (nodes, _))| (nodes, nodes.len() as u128)));
        let nodes = [first, second].map(|nodes| nodes[random.index(nodes.len())]);
        self.graph.component(nodes[0]) != self.graph.component(nodes[1])
            && self.through_any_ports(nodes, random).is_some()
    }

    fn through_any_ports(&self, nodes: [Node; 2], random: &mut Random) -> Option<Encounter> {
        let ports = self.space.model.ports();
        let sites = nodes.map(|node| site(node, ports[random.index(ports.len())]));
        self.permitted(sites, random)
    }
}

impl World for Grid {
    fn pick(&mut self, rules: &mut Rules, random: &mut Random) -> Pick {
        let after =
            |steps, drawn: Option<_>| drawn.map_or(Pick::Idle(steps), |e| Pick::Meet(steps, e));
        let candidates = 2 * self.active.len() as u128 + self.sites.pairs();
        if candidates == 0 {
            return Pick::Silent;
        }
        if !self.pace.timed {
            return after(0, self.candidate(rules, random));
        }
        let ports = self.space.model.ports().len() as u128;
        let (known, unsure) = match self.fits.pairs(&self.graph) {
            Some(pairs) => (self.sure_to_fit() + 2 * pairs, 0),
            None => (self.sure_to_fit(), ports * ports * self.pairs_of_blocks()),
        };
        if candidates > known {
            // The candidates cannot pass for steps, so this is one plain step. The candidate that
            // is thrown away lets dead ones settle.
            self.candidate(rules, random);
            self.fits.earn(&self.graph, &self.space);
            let nodes = [0, 1].map(|_| random.index(self.graph.states.len()) as Node);
            let drawn = self.through_any_ports(nodes, random);
            return after(drawn.is_some().into(), drawn);
        }
        // The candidates stand in for some of the known interactions. That leaves the unsure ones
        // to be ineffective steps, where they are permitted at all.
        let steps = self.pace.steps(candidates + unsure, known + unsure, random);
        if unsure == 0 || random.below(candidates + unsure) < candidates {
            return after(steps, self.candidate(rules, random));
        }
        let fits = self.happens_to_fit(random);
        self.fits.earn(&self.graph, &self.space);
        Pick::Idle(steps - u128::from(!fits))
    }

    fn apply(
        &mut self,
        encounter: &Encounter,
        states: [StateId; 2],
        bond: bool,
        rules: &mut Rules,
    ) {
        let Encounter { nodes, meeting, twist } = *encounter;
        for side in 0..2 {
            self.graph.set_state(nodes[side], states[side], rules.state(states[side]).output);
        }
        if bond == meeting.bond {
            let changed = (0..2).filter(|&side| states[side] != meeting.states[side]);
            return changed.for_each(|side| self.refresh(nodes[side], rules));
        }
        let mut touched = std::mem::take(&mut self.touched);
        touched.extend(nodes);
        let before = nodes.map(|node| (self.graph.component(node), self.graph.size_at(node)));
        let mut reshaped = [before[0].0, before[1].0];
        if bond {
            if reshaped[0] != reshaped[1] {
                self.space.join(&self.graph, (nodes, meeting.ports, twist), &mut touched);
            }
            self.graph.bond(nodes, Some(meeting.ports));
        } else if let Some(severed) = self.graph.unbond(nodes) {
            reshaped[1] = severed;
            self.space.split(&self.graph, reshaped, &mut touched);
            self.sites.unsettle_all(rules);
        }
        if reshaped[0] != reshaped[1] {
            reshaped.into_iter().for_each(|component| self.reshaped(component));
            for (component, size) in before {
                let members = self.graph.members(component);
                if (size >= self.large_size) != (members.len() >= self.large_size) {
                    touched.extend(members);
                }
            }
            touched.iter().for_each(|&node| self.regroup(node));
        }
        touched.sort_unstable();
        touched.dedup();
        touched.drain(..).for_each(|node| self.refresh(node, rules));
        self.touched = touched;
    }

    fn renumber(&mut self, new: &mut dyn FnMut(StateId) -> StateId) {
        self.graph.states.iter_mut().for_each(|state| *state = new(*state));
        self.sites.renumber(new);
    }

    fn graph(&self) -> Option<&Graph> {
        Some(&self.graph)
    }

    fn space(&self) -> Option<&Space> {
        Some(&self.space)
    }
}
