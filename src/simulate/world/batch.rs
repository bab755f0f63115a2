//! Many steps of a population at once, after Berenbrink et al. (arXiv 2005.03584).
//!
//! About sqrt(n) steps pass before any node is picked twice. Until then the steps are those of a
//! random matching, so it is enough to draw how many there are of each kind. Every order of them
//! is as likely as any other, so the order can be drawn later, and only as far as it matters.

use smallvec::SmallVec;

use crate::simulate::random::Random;
use crate::simulate::rules::Rules;
use crate::solution::{Meeting, StateId};

/// So many effective steps of one kind.
#[derive(Clone, Copy)]
pub struct Change {
    pub from: [StateId; 2],
    pub to: [StateId; 2],
    pub count: u64,
}

/// Steps that share no node.
pub struct Batch {
    /// Including the ineffective ones.
    pub steps: u64,
    pub changes: SmallVec<[Change; 8]>,
    /// Fixes the order of the steps, so that looking into it takes no number from the run.
    order: u64,
}

pub type Counts = SmallVec<[(StateId, u64); 8]>;

/// The step that ends a batch: it picks a node that the batch has touched.
pub struct Collision {
    pub touched: Counts,
    pub untouched: Counts,
}

impl Batch {
    /// The next steps, up to `most` of them, and the collision if that is what ends them.
    /// No two states of the census may fault when they meet.
    pub fn draw(
        mut census: Counts,
        most: u64,
        rules: &mut Rules,
        random: &mut Random,
    ) -> (Batch, Option<Collision>) {
        let n = rules.instance().n;
        let free = random.disjoint_pairs(n);
        let mut batch = Batch { steps: free.min(most), changes: SmallVec::new(), order: 0 };
        let mut touched: Counts = census.iter().map(|&(state, _)| (state, 0)).collect();
        let mut touch = |states: [StateId; 2], count| {
            for state in states {
                match touched.iter_mut().find(|(other, _)| *other == state) {
                    Some((_, nodes)) => *nodes += count,
                    None => touched.push((state, count)),
                }
            }
        };
        let (mut initiators, mut left) = (Counts::new(), n - batch.steps);
        take(&mut census, n, batch.steps, random, |state, count, _| {
            initiators.push((state, count))
        });
        for (first, count) in initiators {
            take(&mut census, left, count, random, |second, mut count, random| {
                let from = [first, second];
                let effects = rules.effects(Meeting::without_ports(from, false));
                let effects = effects.expect("no meeting faults");
                let mut weight = effects.iter().map(|effect| effect.weight).sum();
                for effect in effects {
                    let share = random.binomial(count, effect.weight, weight);
                    (count, weight) = (count - share, weight - effect.weight);
                    if share > 0 {
                        touch(effect.states, share);
                        let change = Change { from, to: effect.states, count: share };
                        batch.changes.extend(effect.effective.then_some(change));
                    }
                }
                touch(from, count);
            });
            left -= count;
        }
        batch.order = random.seed();
        (batch, (free < most).then_some(Collision { touched, untouched: census }))
    }

    pub fn effective(&self) -> u64 {
        self.changes.iter().map(|change| change.count).sum()
    }

    /// The earlier and the later half of the steps.
    pub fn halves(&self) -> [Batch; 2] {
        let mut random = Random::seeded(self.order);
        let mut halves = [self.steps / 2, self.steps.div_ceil(2)].map(|steps| Batch {
            steps,
            changes: SmallVec::new(),
            order: random.seed(),
        });
        let (mut left, mut wanted) = (self.steps, halves[0].steps);
        for change in &self.changes {
            let early = random.hypergeometric(left, change.count, wanted);
            (left, wanted) = (left - change.count, wanted - early);
            for (half, count) in halves.iter_mut().zip([early, change.count - early]) {
                half.changes.extend((count > 0).then_some(Change { count, ..*change }));
            }
        }
        halves
    }

    /// Calls `each` on the effective steps, in their order.
    pub fn in_order(&self, each: &mut impl FnMut(&Change)) {
        match &self.changes[..] {
            [] => {}
            [only] => (0..only.count).for_each(|_| each(only)),
            _ => self.halves().iter().for_each(|half| half.in_order(each)),
        }
    }
}

/// Takes `wanted` of the `total` nodes out of a census, and tells `each` how many of each state.
#[inline]
fn take(
    census: &mut Counts,
    mut total: u64,
    mut wanted: u64,
    random: &mut Random,
    mut each: impl FnMut(StateId, u64, &mut Random),
) {
    for (state, count) in census {
        let taken = random.hypergeometric(total, *count, wanted);
        (total, wanted, *count) = (total - *count, wanted - taken, *count - taken);
        if taken > 0 {
            each(*state, taken, random);
        }
    }
}

impl Collision {
    /// The states of a random ordered pair of nodes, not both untouched.
    pub fn draw(mut self, random: &mut Random) -> [StateId; 2] {
        let size = |counts: &Counts| counts.iter().map(|&(_, count)| u128::from(count)).sum();
        let (old, new): (u128, u128) = (size(&self.touched), size(&self.untouched));
        let ways = [([true, true], old - 1), ([true, false], new), ([false, true], new)];
        random.weighted(old - 1 + 2 * new, ways).map(|is_touched| {
            let counts = if is_touched { &mut self.touched } else { &mut self.untouched };
            let weights = counts.iter().map(|&(_, count)| u128::from(count));
            let at = random.weighted(size(counts), weights.enumerate());
            counts[at].1 -= 1;
            counts[at].0
        })
    }
}
