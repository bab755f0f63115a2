//! The results at one instance: as they are stored, and with their names and verdicts.

use dashu::rational::RBig;
use serde::{Deserialize, Serialize};

use super::answer::Answer;
use crate::budget::Limit;
use crate::error::{Error, Result};
use crate::explore::{Finding, Verdict};
use crate::ir::{Instance, Property};
use crate::trace::Trace;

/// All that solving finds out. Shards keep it in this form.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub(super) configurations: usize,
    pub limit: Option<Limit>,
    pub(super) out_of_range: bool,
    pub(super) trace: Option<Trace>,
    /// One for each measure, and then one for each claim.
    pub(super) answers: Vec<Answer>,
}

#[derive(Clone, Debug)]
pub struct Measured {
    pub name: String,
    pub answer: Answer,
}

#[derive(Clone, Debug)]
pub struct Decided {
    pub name: String,
    pub answer: Answer,
    pub bound: RBig,
    pub verdict: Verdict,
}

#[derive(Clone, Debug)]
pub struct Solved {
    pub instance: Instance,
    pub configurations: usize,
    /// What stopped the work before all that was asked for was done.
    pub limit: Option<Limit>,
    /// One for each measure of the protocol.
    pub measures: Vec<Measured>,
    /// One for each claim.
    pub claims: Vec<Decided>,
    /// The violation of `in_range`, if a field leaves its range. There is then no chain.
    pub out_of_range: Option<Finding>,
}

impl Solved {
    pub fn new(instance: &Instance, record: Record) -> Result<Solved> {
        let Record { configurations, limit, out_of_range, trace, answers } = record;
        let protocol = &instance.protocol;
        if answers.len() != protocol.measures.len() + protocol.claims.len() {
            let why = format!("the results at {} are for other measures", instance.label());
            return Err(Error::new(why));
        }
        let mut answers = answers.into_iter();
        let measures = (protocol.measures.iter().zip(&mut answers))
            .map(|(measure, answer)| Measured { name: measure.name.clone(), answer })
            .collect();
        let claims = protocol.claims.iter().zip(answers).map(|(claim, answer)| {
            let bound = instance.bound(claim)?;
            let verdict = answer.compared(claim.comparison, &bound);
            Ok(Decided { name: claim.name.clone(), answer, bound, verdict })
        });
        let out_of_range = out_of_range.then(|| {
            let name = Property::IN_RANGE.to_owned();
            Finding { name, verdict: Verdict::Violated, trace, shortest: true }
        });
        let (instance, claims) = (instance.clone(), claims.collect::<Result<_>>()?);
        Ok(Solved { instance, configurations, limit, measures, claims, out_of_range })
    }

    pub fn is_violated(&self) -> bool {
        self.out_of_range.is_some() || self.claims.iter().any(|c| c.verdict == Verdict::Violated)
    }

    pub fn is_undecided(&self) -> bool {
        self.limit.is_some()
            || self.claims.iter().any(|claim| claim.verdict == Verdict::Unknown)
            || self.measures.iter().any(|measure| measure.answer == Answer::Undefined)
    }
}
