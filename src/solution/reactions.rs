//! What one species, or a pair of them, can turn into.

use std::ops::Range;

use num_rational::Ratio;
use num_traits::CheckedAdd;
use smallvec::SmallVec;

use super::Effect;
use super::body::Body;
use super::chemistry::{Coverage, Species};
use super::codec::Codec;
use super::moves::{Surface, Touch};
use crate::error::Error;
use crate::ir::Fault;

#[derive(Clone, Debug)]
pub struct Reaction {
    /// One or two, sorted.
    pub products: SmallVec<[Species; 2]>,
    pub changes_output: bool,
    /// For one particular body or pair of bodies: the permitted interactions that lead here,
    /// each weighted by the chance that it does. `None` if that does not fit.
    pub share: Option<Ratio<u64>>,
}

/// One way in which a touch can go.
pub struct Move<'m> {
    pub touch: Touch,
    pub effect: &'m Effect,
    pub twist: u8,
    /// Whether the touch leads from the second body to the first.
    pub reversed: bool,
    pub products: &'m mut [Body],
    pub reaction: Reaction,
}

/// Scratch space for working out moves.
#[derive(Default)]
pub struct Bench {
    touches: Vec<Touch>,
    effects: Vec<Effect>,
    products: [Body; 2],
}

/// The permitted interaction that has no proper result, and why.
pub struct Mishap {
    pub touch: Touch,
    pub reversed: bool,
    pub fault: Fault,
}

impl Bench {
    /// Calls `each` for every effective move within `host`, or between `host` and `guest`.
    pub fn moves(
        &mut self,
        codec: &mut Codec<'_>,
        (host, guest): (&Surface, Option<&Surface>),
        mut each: impl FnMut(&Codec<'_>, Move<'_>),
    ) -> Result<(), Box<Mishap>> {
        let model = codec.table.instance.protocol.model;
        for reversed in [false, true].into_iter().take(1 + usize::from(model.is_ordered())) {
            let (host, guest) = match guest {
                Some(guest) if reversed => (guest, Some(host)),
                _ => (host, guest),
            };
            match guest {
                Some(guest) => host.touches(guest, &mut codec.table, &mut self.touches),
                None => self.touches.clone_from(&host.inner),
            }
            for &touch in &self.touches {
                let effects = codec.table.effects(touch.meeting);
                let effects = effects.map_err(|fault| Mishap { touch, reversed, fault })?;
                let total: u64 = effects.iter().map(|effect| effect.weight).sum();
                self.effects.clear();
                self.effects.extend(effects.iter().filter(|effect| effect.effective).cloned());
                for effect in &self.effects {
                    let twists = touch.distinct_twists(effect);
                    let share = match total * twists.len() as u64 {
                        certain if certain == effect.weight => Ratio::ONE,
                        total => Ratio::new(effect.weight, total),
                    };
                    for twist in twists {
                        let bodies = (&host.body, guest.map(|guest| &guest.body));
                        let products = touch.perform(
                            bodies,
                            (effect, twist),
                            model.is_grid(),
                            &mut self.products,
                        );
                        let first = codec.encode(&products[0]);
                        let last = products.get(1).map_or(first, |body| codec.encode(body));
                        let sorted = [first.min(last), first.max(last)];
                        let reaction = Reaction {
                            products: SmallVec::from_buf_and_len(sorted, products.len()),
                            changes_output: effect.changes_output,
                            share: Some(share),
                        };
                        each(codec, Move { touch, effect, twist, reversed, products, reaction });
                    }
                }
            }
        }
        Ok(())
    }

    /// Appends the distinct reactions of `surfaces`, in an order that depends on no numbering.
    pub fn reactions(
        &mut self,
        codec: &mut Codec<'_>,
        surfaces: (&Surface, Option<&Surface>),
        met: &mut Coverage,
        reactions: &mut Vec<Reaction>,
    ) -> Result<Range<u32>, Fault> {
        let start = reactions.len();
        let noted = self.moves(codec, surfaces, |codec, step| {
            step.effect.rules.iter().for_each(|&rule| met.rules.insert(rule));
            if codec.chemistry.options.records {
                let meeting = step.touch.meeting;
                let states = meeting.states.map(|state| codec.table.state(state).value.clone());
                met.interactions.insert((states, meeting.ports, meeting.bond));
            }
            reactions.push(step.reaction);
        });
        noted.map_err(|mishap| mishap.fault)?;
        reactions[start..].sort_unstable_by(|a, b| a.outcome().cmp(&b.outcome()));
        let mut end = start;
        for at in start..reactions.len() {
            if end > start && reactions[end - 1].outcome() == reactions[at].outcome() {
                let shares = reactions[end - 1].share.zip(reactions[at].share);
                reactions[end - 1].share = shares.and_then(|(a, b)| a.checked_add(&b));
            } else {
                reactions.swap(end, at);
                end += 1;
            }
        }
        reactions.truncate(end);
        Ok(start as u32..end as u32)
    }
}

impl Reaction {
    /// What tells two reactions of the same reactants apart.
    pub fn outcome(&self) -> (&[Species], bool) {
        (&self.products, self.changes_output)
    }

    pub fn exact_share(&self) -> Result<Ratio<u64>, Error> {
        let overflow =
            || Error::new("overflow: the rules' weights need more than 64 bits to add up");
        self.share.ok_or_else(overflow)
    }
}
