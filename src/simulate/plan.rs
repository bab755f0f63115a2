//! What all runs of one instance have in common.

use super::random::{Random, Streams};
use super::watch::{Inputs, Terms};
use super::world::{self, Batching, Pace};
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::ir::{Expr, Instance, MeasureKind, PropertyKind, Span, Start, Starts};

/// What fixes the runs of an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Settings {
    pub seed: u64,
    /// Counts ineffective steps too. Without it, a run has only its [`Plan::patience`].
    pub max_steps: Option<u64>,
    pub batching: Batching,
}

/// A formula that is followed along a run.
#[derive(Clone, Copy)]
pub struct Probe<'a> {
    pub formula: &'a Expr,
    pub span: Span,
    pub inputs: Inputs,
}

/// A measure, which one or more of the protocol's measures and claims ask for.
pub struct Gauge<'a> {
    pub kind: &'a MeasureKind,
    /// Where it is read.
    pub goal: Probe<'a>,
    pub during: Option<Probe<'a>>,
}

pub struct Plan<'a> {
    pub instance: &'a Instance,
    pub settings: Settings,
    pub terms: Terms<'a>,
    pub gauges: Vec<Gauge<'a>>,
    /// For each property, its formula if every configuration is to be tested on it.
    pub probes: Vec<Option<Probe<'a>>>,
    pub pace: Pace,
    /// Whether a run goes on to its end even if no question is open.
    pub whole: bool,
    starts: Starts,
    streams: Streams,
}

impl<'a> Plan<'a> {
    pub fn new(instance: &'a Instance, settings: Settings) -> Result<Plan<'a>> {
        let plan = Plan::from_any_start(instance, settings)?;
        if !plan.gauges.is_empty() {
            instance.only_start("a measure")?;
        }
        Ok(plan)
    }

    /// A plan for a run that goes on to its end and counts its steps.
    pub fn for_one_run(instance: &'a Instance, settings: Settings) -> Result<Plan<'a>> {
        let plan = Plan::from_any_start(instance, settings)?;
        Ok(Plan { whole: true, pace: Pace { timed: true, ..plan.pace }, ..plan })
    }

    fn from_any_start(instance: &'a Instance, settings: Settings) -> Result<Plan<'a>> {
        let protocol = &*instance.protocol;
        let mut terms = Terms::new(instance);
        let mut probe = |formula, span| Probe { formula, span, inputs: terms.follow(formula) };
        let measures = protocol.measures.iter().map(|measure| (&measure.kind, measure.span));
        let claims = protocol.claims.iter().map(|claim| (&claim.measure, claim.span));
        let mut gauges: Vec<Gauge<'a>> = Vec::new();
        for (kind, span) in measures.chain(claims) {
            let (goal, during) = match kind {
                _ if gauges.iter().any(|gauge| gauge.kind == kind) => continue,
                MeasureKind::Probability(goal) | MeasureKind::Value { when: goal, .. } => {
                    (goal, None)
                }
                MeasureKind::Steps { until, during } => (until, during.as_ref()),
            };
            let during = during.map(|formula| probe(formula, span));
            gauges.push(Gauge { kind, goal: probe(goal, span), during });
        }
        let probes = protocol.properties.iter().map(|property| match &property.kind {
            PropertyKind::Always(p) | PropertyKind::Possibly(p) | PropertyKind::Eventually(p) => {
                Some(probe(p, property.span))
            }
            _ => None,
        });
        let probes = probes.collect();
        let counts = gauges.iter().any(|gauge| matches!(gauge.kind, MeasureKind::Steps { .. }));
        let pace =
            Pace { timed: counts || settings.max_steps.is_some(), batching: settings.batching };
        let (starts, streams) =
            (instance.start_family()?, Streams::new(settings.seed, &instance.label()));
        Ok(Plan { instance, settings, terms, gauges, probes, pace, whole: false, starts, streams })
    }

    pub fn gauge_of(&self, kind: &MeasureKind) -> usize {
        self.gauges.iter().position(|gauge| gauge.kind == kind).expect("each measure has a gauge")
    }

    /// A run's start, which is a uniformly random one if there are several, and its numbers.
    pub fn begin(&self, run: u64) -> (Start, Random) {
        let mut random = self.streams.of_run(run);
        (self.starts.with(&random.sharing(self.starts.spare, self.starts.shared.len())), random)
    }

    /// The moves after which a run is given up, so that an endless one ends without `max_steps`.
    /// A move is a draw that may be effective, or a whole batch.
    pub fn patience(&self) -> u64 {
        match self.settings.max_steps {
            Some(_) => u64::MAX,
            None => self.instance.n.min(1 << 20) * 1000 + 50_000_000,
        }
    }

    /// How many runs fit in memory at once, which is at least one.
    pub fn runs_that_fit(&self, budget: &Budget) -> Result<u64> {
        let (n, model) = (self.instance.n, self.instance.protocol.model);
        let bytes = n.saturating_mul(world::bytes_per_node(model)).max(1);
        let why = match budget.max_memory.map_or(u64::MAX, |most| most / bytes) {
            _ if model.has_bonds() && n > world::MOST_NAMED => {
                format!("a model with bonds can have {} nodes at most", world::MOST_NAMED)
            }
            0 => format!("a run needs about {} MB of memory, which is not available", bytes >> 20),
            fit => return Ok(fit),
        };
        Err(Error::new(format!("cannot simulate {}: {why}", self.instance.label())))
    }
}
