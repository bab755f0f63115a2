//! The scheduler on a population, which goes on in whichever of three ways is cheapest.
//!
//! It *jumps* from one effective step to the next, takes a *batch* of steps where the states are
//! few and the nodes many, and takes *plain* steps on a list of nodes where the states are many.
//! Each way is exact, and the choice rests on the past alone, so the mixture is exact too.

use hashbrown::HashMap;

use super::batch::{Batch, Collision, Counts};
use super::index::{Index, Slot};
use super::{Batching, Encounter, Pace, Pick, World, listed};
use crate::geometry::Port;
use crate::simulate::random::{Random, real};
use crate::simulate::rules::Rules;
use crate::solution::{Meeting, StateId};

/// With no more states than this at once, jumps are always cheap enough.
const FEW_STATES: usize = 8;
/// No more nodes than this are ever listed.
const MOST_LISTED: u64 = 1 << 26;
/// The jumps between two looks at whether another way would be cheaper.
const REST: u64 = 32;

pub struct Population {
    n: u64,
    pace: Pace,
    way: Way,
}

enum Way {
    Counted(Box<Counted>),
    Listed(Listed),
}

struct Counted {
    index: Index<StateId>,
    collision: Option<Collision>,
    /// Whether a batch has changed the index since it was last put in order.
    disordered: bool,
    rest: u64,
    /// The jumps so far, and about what they have cost in plain steps.
    jumps: u64,
    spent: u64,
}

struct Listed {
    nodes: Vec<StateId>,
    /// The steps since the nodes were listed, and since they were last counted.
    spent: u64,
    steps: u64,
    /// Those of the latter that could have an effect.
    hits: u64,
}

fn encounter(nodes: [usize; 2], states: [StateId; 2]) -> Encounter {
    let meeting = Meeting::without_ports(states, false);
    Encounter { nodes: nodes.map(|node| node as u32), meeting, twist: 0 }
}

impl Population {
    pub fn new(census: &[(StateId, u64)], pace: Pace, rules: &mut Rules) -> Population {
        let n = rules.instance().n;
        let states = census.len() as u64;
        let way = match census.len() > FEW_STATES && n <= MOST_LISTED.min(states * states) {
            true => Way::listed(census),
            false => Way::counted(census, rules),
        };
        Population { n, pace, way }
    }
}

impl Way {
    fn listed(census: &[(StateId, u64)]) -> Way {
        Way::Listed(Listed { nodes: listed(census), spent: 0, steps: 0, hits: 0 })
    }

    fn counted(census: &[(StateId, u64)], rules: &mut Rules) -> Way {
        let mut counted = Counted {
            index: Index::new(),
            collision: None,
            disordered: false,
            rest: 0,
            jumps: 0,
            spent: 0,
        };
        census.iter().for_each(|&(state, count)| counted.add(state, count, rules));
        Way::Counted(Box::new(Counted { spent: 0, ..counted }))
    }
}

impl Counted {
    #[inline]
    fn add(&mut self, state: StateId, count: u64, rules: &mut Rules) {
        self.index.add(state, count, |a, b| {
            self.spent += 1;
            rules.attracts([a, b], [Port::U; 2])
        });
    }

    fn slot(&self, state: StateId) -> Slot {
        self.index.slot(state).expect("a node is in that state")
    }

    fn census(&self) -> Counts {
        let classes = self.index.live().iter().map(|&slot| self.index.class(slot));
        classes.map(|class| (class.key, class.count)).collect()
    }

    /// The most steps that are sure to leave two nodes untouched which react. That is none if a
    /// step could fault, since a fault must be met in its turn.
    fn room(&self, rules: &mut Rules) -> u64 {
        let mut nodes = 0;
        for class in self.index.live().iter().map(|&slot| self.index.class(slot)) {
            for other in class.partners.iter().map(|&slot| self.index.class(slot)) {
                if rules.effects(Meeting::without_ports([class.key, other.key], false)).is_err() {
                    return 0;
                }
                nodes = nodes.max(class.count.min(other.count));
            }
        }
        nodes.saturating_sub(2) / 2
    }

    /// Whether a batch holds more jumps than it costs. `share` of all steps are candidates.
    fn batch_pays(&self, n: u64, share: f64, batching: Batching) -> bool {
        let states = self.index.live().len() as f64;
        match batching {
            Batching::Never => false,
            Batching::Auto => 0.63 * (n as f64).sqrt() * share > 4.0 + states * states,
            Batching::Always => true,
        }
    }
}

impl Listed {
    fn pick(&mut self, window: u64, rules: &mut Rules, random: &mut Random) -> Pick {
        let before = self.steps;
        while self.steps < window {
            self.steps += 1;
            let nodes = random.two_indices(self.nodes.len());
            let encounter = encounter(nodes, nodes.map(|node| self.nodes[node]));
            if rules.reacts(encounter.meeting) {
                self.hits += 1;
                return Pick::Meet((self.steps - before).into(), encounter);
            }
        }
        Pick::Idle((self.steps - before).into())
    }

    /// The census, if jumps would now be cheaper, and the steps so far pay for an index.
    fn review(&mut self) -> Option<Counts> {
        let (mut census, mut places) = (Counts::new(), HashMap::new());
        for &state in &self.nodes {
            let at = *places.entry(state).or_insert_with(|| {
                census.push((state, 0));
                census.len() - 1
            });
            census[at].1 += 1;
        }
        let (steps, hits) = (std::mem::take(&mut self.steps), std::mem::take(&mut self.hits));
        self.spent += steps;
        let states = census.len() as u64;
        let sparse = 4 * hits * states < steps && self.spent >= states * states;
        (sparse || census.len() <= FEW_STATES).then_some(census)
    }
}

impl World for Population {
    fn pick(&mut self, rules: &mut Rules, random: &mut Random) -> Pick {
        let counted = match &mut self.way {
            Way::Counted(counted) => counted,
            Way::Listed(listed) => {
                let window = 4 * self.n;
                if listed.steps < window {
                    return listed.pick(window, rules, random);
                }
                if let Some(census) = listed.review() {
                    self.way = Way::counted(&census, rules);
                }
                return Pick::Idle(0);
            }
        };
        if std::mem::take(&mut counted.disordered) {
            // The order must not depend on the parts in which the batch was carried out.
            counted.index.sort_by(|a, b| rules.state(a).value.cmp(&rules.state(b).value));
        }
        if let Some(collision) = counted.collision.take() {
            let states = collision.draw(random);
            return Pick::Meet(1, encounter(states.map(|state| counted.slot(state)), states));
        }
        let (pairs, total) = (counted.index.pairs(), u128::from(self.n) * u128::from(self.n - 1));
        if pairs == 0 {
            return Pick::Silent;
        }
        if counted.rest == 0 {
            let (share, states) = (real(pairs) / real(total), counted.index.live().len());
            if counted.batch_pays(self.n, share, self.pace.batching)
                && let most @ 1.. = counted.room(rules)
            {
                let (batch, collision) = Batch::draw(counted.census(), most, rules, random);
                (counted.collision, counted.disordered) = (collision, true);
                return Pick::Batch(batch);
            }
            // A plain step costs 1, and it takes 1 / share of them to do as much as one jump.
            let dear = share * counted.spent as f64 > 2.0 * counted.jumps as f64;
            counted.rest = if self.pace.batching == Batching::Always { 1 } else { REST };
            counted.jumps += counted.rest;
            counted.spent += counted.rest * states as u64 / 4;
            if dear && states > FEW_STATES && self.n <= MOST_LISTED.min(counted.spent) {
                self.way = Way::listed(&counted.census());
                return Pick::Idle(0);
            }
        }
        counted.rest -= 1;
        let slots = counted.index.draw(random);
        let states = slots.map(|slot| counted.index.class(slot).key);
        Pick::Meet(self.pace.steps(pairs, total, random), encounter(slots, states))
    }

    fn apply(&mut self, encounter: &Encounter, states: [StateId; 2], _: bool, rules: &mut Rules) {
        let changed = || (0..2).filter(|&side| states[side] != encounter.meeting.states[side]);
        let place = |side: usize| encounter.nodes[side] as usize;
        match &mut self.way {
            Way::Listed(listed) => {
                changed().for_each(|side| listed.nodes[place(side)] = states[side])
            }
            Way::Counted(counted) => {
                changed().for_each(|side| counted.index.remove(place(side), 1));
                changed().for_each(|side| counted.add(states[side], 1, rules));
            }
        }
    }

    fn apply_batch(&mut self, part: &Batch, splits: u64, rules: &mut Rules) {
        let Way::Counted(counted) = &mut self.way else {
            unreachable!("a list of nodes picks no batch")
        };
        for change in &part.changes {
            for (from, to) in change.from.into_iter().zip(change.to).filter(|(from, to)| from != to)
            {
                counted.add(to, change.count, rules);
                counted.index.remove(counted.slot(from), change.count);
            }
        }
        // Where the formulas keep forcing batches apart, jumps do most of the work.
        if self.pace.batching == Batching::Auto && 8 * splits > part.effective() {
            counted.rest += 2 * REST * splits;
        }
    }

    fn renumber(&mut self, new: &mut dyn FnMut(StateId) -> StateId) {
        match &mut self.way {
            Way::Listed(listed) => listed.nodes.iter_mut().for_each(|state| *state = new(*state)),
            Way::Counted(counted) => {
                counted.index.rekey(&mut *new);
                if let Some(Collision { touched, untouched }) = &mut counted.collision {
                    touched.iter_mut().chain(untouched).for_each(|(state, _)| *state = new(*state));
                }
            }
        }
    }
}
