//! One run.
//!
//! A configuration is judged as it is left, since only then is it known not to be silent. The
//! ineffective steps on the way out are counted after that, so each measure gets its exact time.

use super::circling::{self, FIRST_LOOK, LOOK_FACTOR};
use super::judge::Judge;
use super::outcome::{End, Outcome};
use super::plan::Plan;
use super::random::Random;
use super::record::{MOST_RECORDED, Record};
use super::rules::Rules;
use super::watch::{Inputs, Scene, Tallies};
use super::world::{self, Batch, Encounter, Pick, World};
use crate::error::{Error, Result};
use crate::ir::Fault;
use crate::solution::{Effect, Meeting, StateId};
use crate::trace::Shows;

/// What a thread keeps from one run to the next. No run can tell what came before it.
pub struct Bench<'a> {
    rules: Rules<'a>,
    tallies: Tallies<'a>,
}

/// The bytes that a thread's rule table may take before it is emptied.
const TABLE_BYTES: usize = 64 << 20;
/// The moves between two looks at the clock and at the size of the table.
const STRIDE: u64 = 256;

pub struct Run<'r, 'a> {
    plan: &'a Plan<'a>,
    bench: &'r mut Bench<'a>,
    number: u64,
    world: Box<dyn World>,
    random: Random,
    pub judge: Judge<'a>,
    /// Dropped if it grows too long.
    pub record: Option<Record>,
    /// It means nothing unless the plan is timed.
    pub steps: u128,
    pub effective: u64,
    moves: u64,
    /// The move at which the run ends if its measures have all been read.
    overtime: Option<u64>,
    /// The move at which to search for a terminal class, or `None` once the run is in one.
    next_look: Option<u64>,
}

/// Why a run does not go on.
enum Exit {
    Ended(End),
    Failed(Error),
}

type Flow<T = ()> = Result<T, Exit>;

impl From<Error> for Exit {
    fn from(error: Error) -> Exit {
        Exit::Failed(error)
    }
}

impl<'a> Bench<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Bench<'a> {
        Bench { rules: Rules::new(plan.instance, TABLE_BYTES), tallies: Tallies::new(&plan.terms) }
    }

    /// Counts the nodes afresh.
    fn recount(&mut self, world: &dyn World, census: &[(StateId, u64)]) {
        self.tallies.clear();
        self.tallies.catch_up(&self.rules);
        let Some(graph) = world.graph() else {
            return census
                .iter()
                .for_each(|&(state, nodes)| self.tallies.count(state, 0, nodes as i64));
        };
        for (node, &state) in (0..).zip(&graph.states) {
            self.tallies.count(state, graph.bonds(node).len() as u64, 1);
        }
    }

    /// Empties the table if it is full, as it gets where states have large fields.
    fn make_room(&mut self, world: &mut dyn World) {
        if self.rules.is_full() {
            let mut census: Vec<_> = self.tallies.census().collect();
            self.rules.keep_only(|new| {
                world.renumber(new);
                census.iter_mut().for_each(|(state, _)| *state = new(*state));
            });
            self.tallies = Tallies::new(self.tallies.terms);
            self.recount(world, &census);
        }
    }
}

impl<'r, 'a> Run<'r, 'a> {
    pub fn new(
        plan: &'a Plan<'a>,
        bench: &'r mut Bench<'a>,
        number: u64,
        recorded: bool,
    ) -> Result<Self> {
        let (start, random) = plan.begin(number);
        let census = world::census(&start, &mut bench.rules)?;
        let mut world = world::start(&start, &census, plan.pace, &mut bench.rules);
        bench.recount(&*world, &census);
        bench.make_room(&mut *world);
        let (judge, record) =
            (Judge::new(plan), recorded.then(|| Record::new(plan.instance, &start)));
        let (steps, effective, moves, overtime) = Default::default();
        Ok(Run {
            plan,
            bench,
            number,
            world,
            random,
            judge,
            record,
            steps,
            effective,
            moves,
            overtime,
            next_look: Some(FIRST_LOOK),
        })
    }

    /// Goes on to the end, or until `stop(effective steps)`, which is asked now and then.
    pub fn finish(&mut self, stop: &mut dyn FnMut(u64) -> bool) -> Result<Outcome> {
        let end = loop {
            match self.advance(stop) {
                Ok(()) => {}
                Err(Exit::Ended(end)) => break end,
                Err(Exit::Failed(error)) => return Err(error),
            }
        };
        let (readings, shows) = (self.judge.readings(), self.judge.shows.clone());
        Ok(Outcome { run: self.number, end, readings, shows })
    }

    pub fn scene(&self, silent: bool) -> Scene<'_, 'a> {
        let Bench { rules, tallies } = &*self.bench;
        Scene { world: &*self.world, rules, tallies, silent, recalls: true }
    }

    /// Takes the next effective step, or the next batch.
    #[inline]
    fn advance(&mut self, stop: &mut dyn FnMut(u64) -> bool) -> Flow {
        let mut waited: u128 = 0;
        loop {
            self.moves += 1;
            if self.moves.is_multiple_of(STRIDE) {
                if stop(self.effective) {
                    return Err(Exit::Ended(End::Stopped));
                }
                self.bench.make_room(&mut *self.world);
            }
            let encounter = match self.world.pick(&mut self.bench.rules, &mut self.random) {
                Pick::Silent => return self.see(true),
                Pick::Idle(steps) => {
                    waited = waited.saturating_add(steps);
                    continue;
                }
                Pick::Meet(steps, encounter) => {
                    waited = waited.saturating_add(steps);
                    encounter
                }
                Pick::Batch(batch) => {
                    self.bench.tallies.catch_up(&self.bench.rules);
                    self.see(false)?;
                    self.pass(waited)?;
                    return self.take(&batch, &mut 0);
                }
            };
            let drawn = match self.bench.rules.effects(encounter.meeting) {
                Ok([]) => continue,
                Ok(effects) => match one_of(effects, &mut self.random) {
                    effect if effect.effective => {
                        Ok((effect.states, effect.bond, effect.changes_output))
                    }
                    _ => continue,
                },
                Err(fault) => Err(fault),
            };
            self.see(false)?;
            self.pass(waited)?;
            return match drawn {
                Ok((states, bond, output)) => {
                    self.apply(&encounter, states, bond, output);
                    Ok(())
                }
                Err(fault) => Err(self.fail(&encounter, fault)),
            };
        }
    }

    /// Judges the configuration, and ends the run if that was all there was to do.
    #[inline]
    fn see(&mut self, silent: bool) -> Flow {
        let changed = self.bench.tallies.changes() | if silent { Inputs::MAX } else { 0 };
        let Bench { rules, tallies } = &*self.bench;
        let scene = Scene { world: &*self.world, rules, tallies, silent, recalls: true };
        self.judge.see(&scene, changed, self.effective)?;
        if silent {
            self.judge.conclude(&scene, self.effective)?;
            return Err(Exit::Ended(End::Silent));
        }
        if let Some(look) = self.next_look.filter(|&look| self.moves >= look) {
            self.next_look = Some(look.saturating_mul(LOOK_FACTOR));
            if let Some(class) = circling::terminal_class(&scene, look) {
                self.judge.conclude_in(&class, self.effective)?;
                self.next_look = None;
            }
        }
        self.end().map_or(Ok(()), |end| Err(Exit::Ended(end)))
    }

    /// Why the run ends here, if it does, though it is not silent.
    #[inline]
    fn end(&mut self) -> Option<End> {
        let (plan, Judge { measuring, testing, .. }) = (self.plan, &self.judge);
        if self.next_look.is_none() && !measuring && !testing {
            return Some(End::Circling);
        }
        let only_tests =
            || plan.gauges.is_empty() && (*testing || plan.instance.protocol.has_fields());
        if *measuring || plan.whole || only_tests() {
            return (self.moves > plan.patience()).then_some(End::GivenUp);
        }
        // The properties get a share of the work, and cannot hold the measures up for ever.
        let last = 10 * self.moves + 100 * plan.instance.n.min(1 << 20) + 10_000;
        (!testing || self.moves > *self.overtime.get_or_insert(last)).then_some(End::Answered)
    }

    /// The steps that `max_steps` still allows.
    fn allowed(&self) -> u128 {
        self.plan.settings.max_steps.map_or(u128::MAX, |most| u128::from(most) - self.steps)
    }

    #[inline]
    fn pass(&mut self, steps: u128) -> Flow {
        let taken = steps.min(self.allowed());
        self.steps = self.steps.saturating_add(taken);
        self.judge.pass(taken);
        if taken < steps { Err(Exit::Ended(End::MaxSteps)) } else { Ok(()) }
    }

    #[inline]
    fn apply(&mut self, encounter: &Encounter, states: [StateId; 2], bond: bool, output: bool) {
        let (Bench { rules, tallies }, before) = (&mut *self.bench, encounter.meeting);
        self.effective += 1;
        self.record.take_if(|_| self.effective > MOST_RECORDED);
        if let Some(record) = &mut self.record {
            record.step(encounter, states, bond, rules);
        }
        tallies.catch_up(rules);
        let mut colours = false;
        for (side, (old, new)) in before.states.into_iter().zip(states).enumerate() {
            if old != new || bond != before.bond {
                let bonds =
                    self.world.graph().map_or(0, |g| g.bonds(encounter.nodes[side]).len() as u64);
                tallies.count(new, bonds + u64::from(bond) - u64::from(before.bond), 1);
                tallies.count(old, bonds, -1);
                colours |= old != new && rules.state(new).output;
            }
        }
        tallies.note(bond != before.bond, output, colours);
        self.world.apply(encounter, states, bond, rules);
    }

    /// Takes a part of a batch at once if no formula can tell, and else half by half.
    fn take(&mut self, part: &Batch, splits: &mut u64) -> Flow {
        if part.changes.is_empty() {
            return self.pass(part.steps.into());
        }
        let fits = u128::from(part.steps) <= self.allowed();
        if part.steps > 1 && !(fits && self.judge.overlooks(&part.changes, &self.bench.tallies)) {
            *splits += 1;
            return part.halves().iter().try_for_each(|half| self.take(half, splits));
        }
        self.pass(part.steps.into())?;
        let Bench { rules, tallies } = &mut *self.bench;
        self.effective = self.effective.saturating_add(part.effective());
        self.record.take_if(|_| self.effective > MOST_RECORDED);
        if let Some(record) = &mut self.record {
            part.in_order(&mut |change| {
                let meeting = Meeting::without_ports(change.from, false);
                record.step(
                    &Encounter { nodes: [0; 2], meeting, twist: 0 },
                    change.to,
                    false,
                    rules,
                );
            });
        }
        for change in &part.changes {
            for (old, new) in change.from.into_iter().zip(change.to).filter(|(old, new)| old != new)
            {
                tallies.count(new, 0, change.count as i64);
                tallies.count(old, 0, -(change.count as i64));
            }
        }
        tallies.note(false, true, true);
        self.world.apply_batch(part, std::mem::take(splits), rules);
        if part.steps == 1 { self.see(false) } else { Ok(()) }
    }

    fn fail(&mut self, encounter: &Encounter, fault: Fault) -> Exit {
        if let Fault::Error(error) = fault {
            return Exit::Failed(error);
        }
        self.judge.shows.push((self.plan.probes.len(), self.effective));
        if let Some(record) = &mut self.record {
            let interaction = record.contact(encounter, &self.bench.rules);
            record.trace.shows = Shows::OutOfRange { interaction };
        }
        Exit::Ended(End::OutOfRange)
    }
}

#[inline]
fn one_of<'e>(effects: &'e [Effect], random: &mut Random) -> &'e Effect {
    if let [only] = effects {
        return only;
    }
    let weighted = effects.iter().map(|effect| (effect, u128::from(effect.weight)));
    random.weighted(weighted.clone().map(|(_, weight)| weight).sum(), weighted)
}
