//! What `prove` finds, as plain data.

use std::sync::Arc;

use super::smt::Query;
use super::symbolic::Unsupported;
use crate::error::Diagnostic;
use crate::geometry::Port;
use crate::ir::{Instance, Protocol, Value};
use crate::trace::Trace;

pub struct Proofs {
    pub protocol: Arc<Protocol>,
    pub findings: Vec<Finding>,
    /// In a `nondeterministic` protocol, the interactions that have several results.
    pub overlaps: Vec<Flaw>,
    /// The arguments that the proofs belong to.
    pub arguments: Vec<Argument>,
    pub events: Vec<RuleEvent>,
    /// What "cannot happen" covers, or why nothing could be ruled out.
    pub events_cover: Result<Vec<Cover>, Gap>,
    /// The instances that the explorer searched.
    pub searched: Vec<Instance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    /// No interaction has two results.
    Function,
    /// No halting state takes part in an effective rule.
    Inert,
    /// Each rule applies to some interaction.
    Guards,
    /// No expression in a rule fails.
    Defined,
    InRange,
    /// An `invariant` line, by its index.
    Hint(usize),
    Property(usize),
}

pub struct Finding {
    pub claim: Claim,
    pub name: String,
    pub verdict: Verdict,
}

pub enum Verdict {
    Proved {
        by: &'static str,
        covers: Vec<Cover>,
    },
    /// Interactions that the concrete rules have confirmed, whether or not they are reachable.
    Flawed(Vec<Flaw>),
    /// The explorer's counterexample. A `possibly` has no trace.
    Violated(Instance, Option<Box<Trace>>),
    Unknown(Gap),
}

/// Every n that `init` and `assume` allow, and every value of each parameter that is `None` here.
pub type Cover = Vec<Option<Value>>;

#[derive(Clone)]
pub struct Flaw {
    pub rules: Vec<usize>,
    /// The values, unless the flaw is that there are none.
    pub at: Option<(Instance, String)>,
    pub diagnostic: Diagnostic,
}

/// Why there is no proof.
#[derive(Clone, Debug)]
pub struct Gap {
    /// What could not be shown, if the proof got so far.
    pub obligation: Option<String>,
    pub why: String,
    /// An instance in which the obligation fails, where a counterexample may be.
    pub suspect: Option<Box<Instance>>,
}

/// SMT-LIB 2 declarations and assertions, which Z3 has found unsatisfiable.
#[derive(Clone)]
pub struct Obligation {
    pub title: String,
    pub script: String,
}

#[derive(Clone)]
pub struct Proof {
    pub by: &'static str,
    pub obligations: Vec<Obligation>,
}

/// All that was shown for one [`Cover`].
#[derive(Clone, Default)]
pub struct Argument {
    pub cover: Cover,
    pub kinds: Vec<String>,
    pub flows: Vec<String>,
    pub bonds: Vec<Bonds>,
    pub invariants: Vec<String>,
    /// Why flows never happen in a terminal class.
    pub endgame: Vec<String>,
    /// The pairs of states on which rules conflict, but which never meet.
    pub apart: Vec<String>,
    /// Each may use those before it, and formulas proved by induction may use each other.
    pub obligations: Vec<Obligation>,
}

/// What one port of a state can be bonded to. In a network there are no ports.
#[derive(Clone)]
pub struct Bonds {
    pub state: String,
    pub port: Option<Port>,
    pub to: Vec<(String, Option<Port>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    /// A rule has an effect.
    Fires,
    /// It bonds two components of two or more nodes each.
    Fuses,
    /// It bonds two nodes whose orientations then differ.
    Turns,
}

pub struct RuleEvent {
    pub event: Event,
    /// The rules of one line of the file.
    pub rules: Vec<usize>,
    pub status: Status,
}

pub enum Status {
    CannotHappen,
    /// The last step of the trace is the event. [`Event::Fires`] has no trace.
    Happens(Instance, Option<Box<Trace>>),
    NotRuledOut,
}

impl Claim {
    pub const TABLE: [Claim; 5] =
        [Claim::Function, Claim::Inert, Claim::Guards, Claim::Defined, Claim::InRange];

    pub fn name(self, protocol: &Protocol) -> String {
        match self {
            Claim::Function => "function".to_owned(),
            Claim::Inert => "inert".to_owned(),
            Claim::Guards => "guards".to_owned(),
            Claim::Defined => "defined".to_owned(),
            Claim::InRange => crate::ir::Property::IN_RANGE.to_owned(),
            Claim::Property(at) => protocol.properties[at].name.clone(),
            Claim::Hint(at) => {
                let properties = protocol.properties.iter().map(|property| &property.name);
                let taken = protocol.sources.iter().map(|source| &source.text).chain(properties);
                let mut name = format!("invariant_{}", at + 1);
                while taken.clone().any(|text| text.contains(&name)) {
                    name.push('\'');
                }
                name
            }
        }
    }
}

impl Verdict {
    pub fn is_proved(&self) -> bool {
        matches!(self, Verdict::Proved { .. })
    }

    pub fn is_violated(&self) -> bool {
        matches!(self, Verdict::Flawed(_) | Verdict::Violated(..))
    }
}

impl RuleEvent {
    pub(super) fn each(&self) -> impl Iterator<Item = (Event, usize)> + use<> {
        let event = self.event;
        self.rules.clone().into_iter().map(move |rule| (event, rule))
    }
}

impl Gap {
    pub fn new(obligation: &str, why: String) -> Gap {
        Gap { obligation: Some(obligation.to_owned()), why, suspect: None }
    }
}

impl From<Unsupported> for Gap {
    fn from(Unsupported(why): Unsupported) -> Gap {
        Gap { obligation: None, why, suspect: None }
    }
}

impl Obligation {
    pub fn new(title: &str, query: &Query) -> Obligation {
        Obligation { title: title.to_owned(), script: query.text() }
    }
}

impl Proof {
    pub fn new(by: &'static str, obligations: impl IntoIterator<Item = Obligation>) -> Proof {
        Proof { by, obligations: Vec::from_iter(obligations) }
    }
}
