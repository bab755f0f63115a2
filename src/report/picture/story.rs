//! What a picture shows: a start, steps that are known to be possible, and their point.

use std::collections::BTreeSet;

use crate::error::{Error, Result};
use crate::ir::{Instance, View};
use crate::report::check::heading;
use crate::report::text::plain;
use crate::trace::{self, Applied, Rejection, Shows, Step, Trace, World};

pub struct Story<'a> {
    pub title: String,
    /// A sentence on what `climax` shows.
    pub moral: String,
    /// Lines on what else is known of the execution, which a page has in place of verdicts.
    pub summary: String,
    pub(super) start: World<'a>,
    pub(super) steps: &'a [Step],
    pub(super) loop_start: Option<usize>,
    /// The configuration that makes the point, which comes after `point` steps.
    pub(super) climax: World<'a>,
    pub(super) point: usize,
    /// Two nodes whose next interaction would take a field out of its range.
    pub(super) fault: Option<[u64; 2]>,
    /// A second execution from the same start, which ends in another answer.
    pub(super) rival: Option<Box<Story<'a>>>,
}

/// In a population up to this size, every node can be followed through the story.
const ALL_NAMED: u64 = 400;

impl<'a> Story<'a> {
    /// Fails if the replayer does not accept the trace.
    pub fn of(instance: &'a Instance, trace: &'a Trace) -> Result<Story<'a>> {
        let invalid = |why: Rejection| Error::new(format!("the trace is not valid: {why}"));
        let replayed = trace::replay(instance, trace).map_err(invalid)?;
        let start = trace.start_in(instance)?.expect("the replayer has found the start");
        let start = World::new(instance, &start);
        let rival = trace.rival.as_deref().map(|rival| {
            let end = trace::replay_steps(instance, rival, |_, _, _| Ok(())).map_err(invalid)?;
            Ok::<_, Error>(Box::new(Story {
                start: start.clone(),
                steps: &rival.steps,
                loop_start: rival.loop_start,
                point: rival.steps.len(),
                ..Story::still(&end, "The other execution from the same start.")
            }))
        });
        Ok(Story {
            rival: rival.transpose()?,
            title: plain(&heading(instance, trace)).trim_end().replace('\n', " "),
            moral: replayed.why,
            summary: String::new(),
            start,
            steps: &trace.steps,
            loop_start: trace.loop_start,
            climax: replayed.world,
            point: replayed.after,
            fault: match trace.shows {
                Shows::OutOfRange { interaction } => Some(interaction.nodes),
                _ => None,
            },
        })
    }

    /// One configuration, with no steps.
    pub fn still(world: &World<'a>, title: &str) -> Story<'a> {
        Story {
            title: title.to_owned(),
            moral: if world.silent() { "It is silent." } else { "" }.to_owned(),
            summary: String::new(),
            start: world.clone(),
            steps: &[],
            loop_start: None,
            climax: world.clone(),
            point: 0,
            fault: None,
            rival: None,
        }
    }

    pub(super) fn instance(&self) -> &'a Instance {
        self.start.instance
    }

    /// The nodes that are followed one by one, in order. The others stay alone and never change.
    pub(super) fn cast(&self) -> Vec<u64> {
        let n = self.instance().n;
        let bonded = self.start.bonded().into_iter().flatten().map(|(id, _)| id);
        let moving = self.steps.iter().map(|step| step.contact.nodes).chain(self.fault).flatten();
        let all = 0..if n <= ALL_NAMED { n } else { 0 };
        Vec::from_iter(BTreeSet::from_iter(bonded.chain(moving).chain(all)))
    }

    /// Calls `each(steps taken, world, last step)` at the start and after each step.
    pub(super) fn play(&self, mut each: impl FnMut(usize, &World<'a>, Option<(&Step, &Applied)>)) {
        let mut world = self.start.clone();
        each(0, &world, None);
        for (taken, step) in (1..).zip(self.steps) {
            let applied = world.apply(step).expect("the replayer has taken this step before");
            each(taken, &world, Some((step, &applied)));
        }
    }
}
