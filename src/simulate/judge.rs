//! Reading the measures and testing the properties along one run.

use super::outcome::Reading;
use super::plan::{Plan, Probe};
use super::watch::{Inputs, Tallies};
use super::world::Change;
use crate::error::Result;
use crate::ir::{Expr, MeasureKind, Observable, Property, PropertyKind, View};
use crate::trace::{Reach, World};

#[derive(Clone, Copy)]
struct Meter {
    /// `None` while it is open.
    reading: Option<Reading>,
    steps: u128,
    counting: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Standing {
    Open,
    Closed,
}

pub struct Judge<'a> {
    pub plan: &'a Plan<'a>,
    meters: Vec<Meter>,
    standings: Vec<Standing>,
    /// For each `computes`, the value of its formula at the start.
    expected: Vec<bool>,
    pub shows: Vec<(usize, u64)>,
    /// What the formulas that are still followed depend on.
    inputs: Inputs,
    pub measuring: bool,
    pub testing: bool,
}

impl<'a> Judge<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Judge<'a> {
        Judge {
            plan,
            meters: vec![Meter { reading: None, steps: 0, counting: true }; plan.gauges.len()],
            standings: vec![Standing::Open; plan.probes.len()],
            expected: vec![false; plan.probes.len()],
            shows: Vec::new(),
            inputs: Inputs::MAX,
            measuring: true,
            testing: true,
        }
    }

    fn followed(&self) -> impl Iterator<Item = &Probe<'a>> {
        let gauges = self.plan.gauges.iter().zip(&self.meters).filter(|(_, m)| m.reading.is_none());
        let properties = self.plan.probes.iter().zip(&self.standings);
        let properties = properties.filter(|(_, standing)| **standing != Standing::Closed);
        (gauges.flat_map(|(gauge, _)| gauge.during.iter().chain([&gauge.goal])))
            .chain(properties.flat_map(|(probe, _)| probe))
    }

    /// Whether the changes can come in any order without any formula noticing.
    pub fn overlooks(&self, changes: &[Change], tallies: &Tallies<'_>) -> bool {
        self.followed().all(|probe| probe.inputs == 0 || tallies.is_steady(probe.formula, changes))
    }

    /// Notes steps taken from the configuration that was seen last.
    #[inline]
    pub fn pass(&mut self, steps: u128) {
        for meter in self.meters.iter_mut().filter(|meter| meter.counting) {
            meter.steps = meter.steps.saturating_add(steps);
        }
    }

    /// Looks at the configuration after so many effective steps, the last of which `changed` it.
    #[inline]
    pub fn see(&mut self, view: &dyn View, changed: Inputs, effective: u64) -> Result<()> {
        // Everything is news at the start and in silence, even to a formula with no inputs.
        match changed == Inputs::MAX || changed & self.inputs != 0 {
            true => self.evaluate(view, changed, effective),
            false => Ok(()),
        }
    }

    fn evaluate(&mut self, view: &dyn View, changed: Inputs, effective: u64) -> Result<()> {
        let (plan, instance) = (self.plan, self.plan.instance);
        let news = |probe: &Probe<'_>| match changed == Inputs::MAX || changed & probe.inputs != 0 {
            true => instance.holds(probe.formula, probe.span, view).map(Some),
            false => Ok(None),
        };
        let mut closed = changed == Inputs::MAX;
        for (gauge, meter) in plan.gauges.iter().zip(&mut self.meters) {
            if meter.reading.is_some() {
                continue;
            }
            if news(&gauge.goal)? == Some(true) {
                closed = true;
                meter.reading = Some(Reading::Reached(match gauge.kind {
                    MeasureKind::Probability(_) => 1.0,
                    MeasureKind::Steps { .. } => meter.steps as f64,
                    MeasureKind::Value { value, .. } => {
                        instance.number(value, gauge.goal.span, view)? as f64
                    }
                }));
            } else if let Some(during) = &gauge.during {
                meter.counting = news(during)?.unwrap_or(meter.counting);
            }
        }
        for (at, property) in instance.protocol.properties.iter().enumerate() {
            match (&plan.probes[at], &property.kind) {
                _ if self.standings[at] == Standing::Closed => {}
                (Some(probe), kind)
                    if news(probe)? == Some(!matches!(kind, PropertyKind::Always(_))) =>
                {
                    (self.standings[at], closed) = (Standing::Closed, true);
                    let shown = !matches!(kind, PropertyKind::Eventually(_));
                    self.shows.extend(shown.then_some((at, effective)));
                }
                (None, PropertyKind::Computes(p)) if effective == 0 => {
                    self.expected[at] = instance.holds(p, property.span, view)?;
                }
                _ => {}
            }
        }
        if closed {
            self.take_stock();
        }
        Ok(())
    }

    fn take_stock(&mut self) {
        self.inputs = self.followed().fold(0, |inputs, probe| inputs | probe.inputs);
        self.measuring = self.meters.iter().any(|meter| meter.reading.is_none());
        self.testing = self.standings.iter().any(|standing| *standing != Standing::Closed);
    }

    /// Whether a member of a terminal class violates a property of the long run.
    pub fn is_wrong(&self, at: usize, view: &dyn View) -> Result<bool> {
        let instance = self.plan.instance;
        let Property { kind, span, .. } = &instance.protocol.properties[at];
        let number = |what| instance.number(&Expr::Observe(what), *span, view);
        let accepting = || number(Observable::Count(Box::new(instance.protocol.accept.clone())));
        Ok(match kind {
            PropertyKind::Always(_)
            | PropertyKind::Possibly(_)
            | PropertyKind::Stabilizes(None) => false,
            PropertyKind::Eventually(_) => true,
            PropertyKind::EventuallyAlways(p) | PropertyKind::Stabilizes(Some(p)) => {
                !instance.holds(p, *span, view)?
            }
            PropertyKind::Terminates => !view.silent() || number(Observable::Halted)? == 0,
            PropertyKind::Computes(_) if self.expected[at] => accepting()? < instance.n as i64,
            PropertyKind::Computes(_) => accepting()? > 0,
            PropertyKind::Decides => (1..instance.n as i64).contains(&accepting()?),
        })
    }

    /// Closes every question on a silent configuration, which has been seen.
    pub fn conclude(&mut self, view: &dyn View, effective: u64) -> Result<()> {
        for at in 0..self.standings.len() {
            if self.standings[at] != Standing::Closed && self.is_wrong(at, view)? {
                self.shows.push((at, effective));
            }
        }
        self.meters.iter_mut().for_each(|meter| _ = meter.reading.get_or_insert(Reading::Never));
        Ok(())
    }

    /// Closes the questions that a terminal class settles. The others are sure to be answered in it.
    pub fn conclude_in(&mut self, class: &Reach<'_>, effective: u64) -> Result<()> {
        let (plan, instance) = (self.plan, self.plan.instance);
        let somewhere = |test: &dyn Fn(&World<'_>) -> Result<bool>| {
            class.worlds().map(test).find(|found| *found != Ok(false)).unwrap_or(Ok(false))
        };
        let takes = |probe: &Probe<'_>, value| {
            somewhere(&|world| Ok(instance.holds(probe.formula, probe.span, world)? == value))
        };
        for (gauge, meter) in plan.gauges.iter().zip(&mut self.meters) {
            meter.reading = match gauge.kind {
                _ if meter.reading.is_some() => continue,
                _ if !takes(&gauge.goal, true)? => Some(Reading::Never),
                MeasureKind::Probability(_) => Some(Reading::Reached(1.0)),
                _ => None,
            };
        }
        for (at, property) in instance.protocol.properties.iter().enumerate() {
            let violated = match (&property.kind, &plan.probes[at]) {
                _ if self.standings[at] == Standing::Closed => continue,
                (PropertyKind::Eventually(_), Some(probe)) => !takes(probe, true)?,
                (kind, Some(probe)) if takes(probe, !matches!(kind, PropertyKind::Always(_)))? => {
                    continue;
                }
                (PropertyKind::Stabilizes(_), _) if class.changes_output() => true,
                _ => somewhere(&|world| self.is_wrong(at, world))?,
            };
            self.standings[at] = Standing::Closed;
            self.shows.extend(violated.then_some((at, effective)));
        }
        self.take_stock();
        Ok(())
    }

    pub fn readings(&self) -> Vec<Reading> {
        let reading =
            |meter: &Meter| meter.reading.unwrap_or(Reading::Undecided(meter.steps as f64));
        self.meters.iter().map(reading).collect()
    }
}
