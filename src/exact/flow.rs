//! Letting the probability flow from the start until it meets a target or cannot any more.
//!
//! When a component's turn comes, all that ever flows into it has arrived. One pass serves all the
//! measures that share a target.

use dashu::rational::RBig;
use itertools::Itertools;

use super::answer::{Answer, Enclosure};
use super::block::{Block, Solver};
use super::chain::Chain;
use super::number::{Meter, Rounded, Sum};
use super::order::Order;
use crate::budget::Limit;
use crate::explore::Id;
use crate::ir::MeasureKind;
use crate::solution::Rate;

struct Flow<'a, N> {
    chain: &'a Chain,
    /// The chance that each configuration is the first of its component to be reached.
    inflow: Vec<Rounded<N>>,
    /// The measures that count steps, each with its count so far.
    clocks: Vec<(usize, Sum<N>)>,
    meter: Meter<'a>,
}

/// Solves measures that have one target. Each comes with its number in the chain.
pub fn answers<N: Solver>(
    chain: &Chain,
    measures: &[(usize, &MeasureKind)],
    mut meter: Meter<'_>,
) -> Result<Vec<Answer>, Limit> {
    let target = chain.target(measures[0].0);
    let order = Order::new(&chain.graph, target, &mut meter)?;
    let certain = !order.may_miss[0];
    let timed = measures.iter().filter(|(_, kind)| matches!(kind, MeasureKind::Steps { .. }));
    let clocks = timed.filter(|_| certain).map(|&(at, _)| (at, Sum::default())).collect_vec();
    let asks_where = measures.iter().any(|(_, kind)| matches!(kind, MeasureKind::Value { .. }));
    let asks_whether = measures.iter().any(|(_, kind)| matches!(kind, MeasureKind::Probability(_)));
    let to_the_end = asks_where || !clocks.is_empty();

    let (mut hit, mut miss) = (Sum::<N>::default(), Sum::default());
    meter.reserve(chain.len() * size_of::<Rounded<N>>())?;
    let inflow = vec![Rounded::default(); chain.len()];
    let mut flow = Flow { chain, inflow, clocks, meter };
    flow.inflow[0] = Rounded::exactly(N::whole(1));
    for members in order.components().take_while(|_| to_the_end || asks_whether) {
        let first = members[0] as usize;
        flow.meter.advance(members.len());
        let mut arrived = members.iter().map(|&id| &flow.inflow[id as usize]);
        if arrived.all(|inflow| inflow.value.is_zero()) {
            continue;
        }
        let end = match (order.may_hit[first], order.may_miss[first]) {
            (false, _) => Some(&mut miss),
            (true, false) if target[first] || !to_the_end => Some(&mut hit),
            _ => None,
        };
        match (end, members) {
            (Some(end), _) => {
                members.iter().for_each(|&id| end.add(flow.inflow[id as usize].clone()));
            }
            (None, &[id]) => flow.through_one(id)?,
            (None, _) => flow.through_many(members)?,
        }
    }

    let (hit, miss) = (Enclosure::of(&hit.total())?, Enclosure::of(&miss.total())?);
    let answer = |&(at, kind): &(usize, &MeasureKind)| {
        Ok(match kind {
            MeasureKind::Probability(_) => Answer::Finite(hit.share_beside(&miss)),
            MeasureKind::Steps { .. } => match flow.clocks.iter().find(|clock| clock.0 == at) {
                Some((_, steps)) => Answer::Finite(Enclosure::of(&steps.total())?),
                None => Answer::Infinite,
            },
            MeasureKind::Value { .. } if !order.may_hit[0] => Answer::Undefined,
            MeasureKind::Value { .. } => Answer::Finite(flow.mean(at, &hit)?),
        })
    };
    measures.iter().map(answer).collect()
}

impl<N: Solver> Flow<'_, N> {
    fn take_inflow(&mut self, id: Id) -> Rounded<N> {
        let inflow = std::mem::take(&mut self.inflow[id as usize]);
        self.meter.resize(inflow.value.heap_bytes(), 0);
        inflow
    }

    #[inline]
    fn through_one(&mut self, id: Id) -> Result<(), Limit> {
        let (chain, mut total) = (self.chain, Rounded::default());
        chain.leaving::<N>(id).for_each(|(_, rate)| total.add(&rate));
        let sojourn = self.take_inflow(id).over(&total);
        self.leave(id, &sojourn, chain.leaving(id))
    }

    fn through_many(&mut self, members: &[Id]) -> Result<(), Limit> {
        let (mut block, mut inherited) = (Block::default(), 0);
        let mut meter = self.meter.clone();
        for &id in members {
            let inflow = self.take_inflow(id);
            inherited = inherited.max(inflow.roundings);
            let edges = self.chain.leaving::<N>(id);
            let edges = edges.map(|(next, rate)| (members.binary_search(&next).ok(), rate));
            block.add_state(inflow.value, edges, &mut meter)?;
        }
        // Sojourns are linear in the inflow, so they take over its roundings as they are.
        let (sojourns, own) = N::sojourns(&block, meter)?;
        for (&id, value) in members.iter().zip(sojourns) {
            let edges = self.chain.leaving::<N>(id);
            let edges = edges.filter(|(next, _)| members.binary_search(next).is_err());
            self.leave(id, &Rounded { value, roundings: inherited + own }, edges)?;
        }
        Ok(())
    }

    /// Counts the steps spent in a configuration, and sends on what leaves its component from it.
    #[inline]
    fn leave(
        &mut self,
        id: Id,
        sojourn: &Rounded<N>,
        edges: impl Iterator<Item = (Id, Rounded<N>)>,
    ) -> Result<(), Limit> {
        for (measure, steps) in &mut self.clocks {
            if self.chain.during(*measure).is_none_or(|during| during[id as usize]) {
                steps.add(sojourn.times(&self.chain.permitted(id)));
            }
        }
        for (next, rate) in edges {
            let inflow = &mut self.inflow[next as usize];
            let before = inflow.value.heap_bytes();
            inflow.add(&sojourn.times(&rate));
            self.meter.resize(before, inflow.value.heap_bytes());
            self.meter.spend::<N>(1)?;
        }
        Ok(())
    }

    /// The mean of a measure's value over the targets, once all the flow has arrived in them.
    fn mean(&self, measure: usize, hit: &Enclosure) -> Result<Enclosure, Limit> {
        let values = self.chain.values(measure).iter();
        let reached = values.filter(|&&(id, _)| !self.inflow[id as usize].value.is_zero());
        let range = reached.clone().map(|&(_, value)| value).minmax().into_option();
        let (least, most) = range.expect("a target can be reached");
        let (mut sums, mut meter) = ([Sum::<N>::default(), Sum::default()], self.meter.clone());
        for &(id, value) in reached {
            let size = Rounded::of(Rate { ways: value.unsigned_abs().into(), numer: 1, denom: 1 });
            sums[usize::from(value < 0)].add(self.inflow[id as usize].times(&size));
            meter.spend::<N>(1)?;
        }
        let [above, below] = [Enclosure::of(&sums[0].total())?, Enclosure::of(&sums[1].total())?];
        let mean = above.over(hit).minus(&below.over(hit));
        Ok(mean.within(&RBig::from(least), &RBig::from(most)))
    }
}
