//! Proofs with Z3: about the rule table, and about every n at once.
//!
//! `symbolic` turns expressions and rules into `smt` terms. `table` checks the rules with those
//! alone. `net` abstracts the protocol as a counter system, and `reason` holds the proof rules for
//! it. An `attempt` puts these together for one choice of which parameters stay open. What is left
//! goes to the explorer, in `search` and `sightings`.

mod attempt;
mod findings;
mod net;
mod reason;
mod search;
mod sightings;
mod smt;
mod symbolic;
mod table;

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

pub use findings::*;
use itertools::{Itertools, iproduct};
pub use search::own_sizes;

use crate::budget::Budget;
use crate::error::Result;
use crate::ir::{Instance, Protocol, Rule, Sweep, Value};
use attempt::Attempt;
use search::Search;
use smt::{Answer, Query, Solver};
use symbolic::Scope;
use table::{Failure, Table};

/// Proofs at the file's own values of the parameters are tried if there are at most so many.
const MOST_COVERS: usize = 64;

/// Proves what it can. `sweep` fixes parameters, and may name the sizes for the explorer, which
/// works within `budget` at each. Each query to Z3 gets `timeout`.
pub fn prove(
    protocol: &Arc<Protocol>,
    sweep: &Sweep,
    timeout: Duration,
    budget: &Budget,
) -> Result<Proofs> {
    let (solver, assignments) = (Solver::new(timeout, budget), sweep.assignments(protocol)?);
    let is_given = |name: &str| sweep.params.iter().any(|(given, _)| given == name);
    let given = protocol.params.iter().map(|param| is_given(&param.name)).collect_vec();
    let covers = |fixed: &[bool]| -> Vec<Cover> {
        let cover = |values: &Vec<_>| {
            fixed.iter().zip(values).map(|(f, v)| f.then(|| Clone::clone(v))).collect()
        };
        assignments.iter().map(cover).unique().collect()
    };
    budget.begin("proving", "queries", None);

    // First with every parameter open that no option gives, and then at the file's own values.
    let mut rounds = vec![Round::new(protocol, covers(&given), &solver)?];
    let own = covers(&vec![true; given.len()]);
    if given.contains(&false) && !rounds[0].proves_all() && own.len() <= MOST_COVERS {
        // `assume` may rule out all of the file's own values, and still allow others.
        rounds.extend(Round::new(protocol, own, &solver));
    }
    let (mut findings, used) = judge(protocol, &rounds, &assignments[0], &solver);
    let gaps =
        rounds.iter().rev().flat_map(|round| &round.attempts).flat_map(|at| at.results.values());
    let suspects = gaps.filter_map(|result| match result {
        Err(Failure::Unknown(gap)) => gap.suspect.as_deref().cloned(),
        _ => None,
    });

    let (sizes, assignments, given) = (&sweep.sizes[..], &assignments[..], &given[..]);
    let mut search = Search { protocol, sizes, assignments, given, budget, searched: Vec::new() };
    // Anything is true of no start at all, so an `init` that always fails must not pass.
    if let Some(Err(error)) = rounds[0].example.as_ref().map(Instance::start_family)
        && !search.finds_a_start()
    {
        return Err(error);
    }
    search.refute(&mut findings, &suspects.collect_vec())?;

    let basis = rounds.iter().position(|round| round.events().is_ok()).unwrap_or(rounds.len() - 1);
    let mut events = rule_events(protocol, rounds[basis].events().ok());
    let is_flawed = findings.iter().any(|finding| matches!(finding.verdict, Verdict::Flawed(_)));
    for instance in search.ladder(&assignments[0]) {
        match sightings::watch(&instance, &mut events, budget) {
            Ok(true) => {}
            Err(error) if !is_flawed => return Err(error),
            _ => break,
        }
    }

    let shown = rounds.iter().enumerate().filter(|(at, _)| used.contains(at) || *at == basis);
    Ok(Proofs {
        protocol: protocol.clone(),
        findings,
        overlaps: rounds[0].attempts[0].overlaps.clone(),
        arguments: shown
            .flat_map(|(_, round)| &round.attempts)
            .map(|at| at.argument.clone())
            .collect(),
        events,
        events_cover: rounds[basis].events().map(|_| rounds[basis].covers()),
        searched: search.searched,
    })
}

/// Attempts whose covers together include the values that were asked about. There is at least one.
struct Round {
    attempts: Vec<Attempt>,
    /// A small instance that is covered.
    example: Option<Instance>,
}

impl Round {
    fn new(protocol: &Arc<Protocol>, covers: Vec<Cover>, solver: &Solver) -> Result<Round> {
        let (mut attempts, mut example) = (Vec::new(), None);
        for cover in covers {
            let scope = Scope::new(protocol, cover).map_err(|why| crate::Error::new(why.0))?;
            let sizes =
                net::sizes_allowed(&scope).map_or(scope.premise.clone(), |(facts, _)| facts);
            let query = Query::default().with("an instance", sizes);
            match solver.ask(&query) {
                Answer::Unsat => continue,
                Answer::Sat(model) if example.is_none() => {
                    example = scope.instance(&solver.shrink(&query, &scope.n, model));
                }
                _ => {}
            }
            // A property needs a proof in every attempt, so after one without a net none is built.
            let no_net = attempts.last().and_then(|last: &Attempt| last.events.clone().err());
            attempts.push(Attempt::new(&scope, solver, no_net));
        }
        let span = protocol.assumptions.first().map_or(protocol.init.span, |first| first.span);
        match attempts.is_empty() {
            true => Err(protocol
                .error(span, "`init` and `assume` allow no n, so there is nothing to prove")),
            false => Ok(Round { attempts, example }),
        }
    }

    fn covers(&self) -> Vec<Cover> {
        self.attempts.iter().map(|attempt| attempt.argument.cover.clone()).collect()
    }

    fn proves_all(&self) -> bool {
        self.attempts.iter().all(|at| at.events.is_ok() && at.results.values().all(Result::is_ok))
    }

    fn verdict(&self, claim: Claim) -> Verdict {
        let results = || self.attempts.iter().map(|attempt| &attempt.results[&claim]);
        let failures = || results().filter_map(|result| result.as_ref().err());
        match failures().find(|failure| matches!(failure, Failure::Flawed(_))).or(failures().next())
        {
            Some(failure) => failure.verdict(),
            None => Verdict::Proved {
                by: results().flatten().next().unwrap_or(&""),
                covers: self.covers(),
            },
        }
    }

    fn events(&self) -> Result<BTreeSet<(Event, usize)>, Gap> {
        self.attempts.iter().map(|attempt| attempt.events.clone()).flatten_ok().collect()
    }
}

impl Failure {
    fn verdict(&self) -> Verdict {
        match self {
            Failure::Flawed(flaws) => Verdict::Flawed(flaws.clone()),
            Failure::Unknown(gap) => Verdict::Unknown(gap.clone()),
        }
    }
}

/// Each claim's verdict from the first round that settles it, and the rounds that gave a proof.
fn judge(
    protocol: &Arc<Protocol>,
    rounds: &[Round],
    own: &[Value],
    solver: &Solver,
) -> (Vec<Finding>, BTreeSet<usize>) {
    let (mut findings, mut used) = (Vec::new(), BTreeSet::new());
    for claim in rounds[0].attempts[0].results.keys().copied().chain([Claim::Guards]).sorted() {
        let verdict = if claim == Claim::Guards {
            guards(protocol, own, solver)
        } else {
            let mut verdicts = rounds.iter().map(|round| round.verdict(claim)).collect_vec();
            let settled =
                verdicts.iter().position(|verdict| !matches!(verdict, Verdict::Unknown(_)));
            used.extend(settled.filter(|&at| verdicts[at].is_proved()));
            verdicts.swap_remove(settled.unwrap_or(rounds.len() - 1))
        };
        if claim != Claim::InRange || protocol.has_fields() {
            findings.push(Finding { claim, name: claim.name(protocol), verdict });
        }
    }
    (findings, used)
}

/// A rule may be meant for some values of the parameters only, so here they are all open.
fn guards(protocol: &Arc<Protocol>, own: &[Value], solver: &Solver) -> Verdict {
    let check = |cover: Cover| -> Result<Proof, Failure> {
        let scope = Scope::new(protocol, cover).map_err(Gap::from)?;
        Table::new(&scope, solver).map_err(Gap::from)?.guards()
    };
    let open = vec![None; own.len()];
    let checked = check(open.clone()).or_else(|failure| match failure {
        // An example at the file's own values is as good as any.
        Failure::Unknown(_) => check(own.iter().cloned().map(Some).collect()).map_err(|_| failure),
        flawed => Err(flawed),
    });
    checked
        .map_or_else(|f| f.verdict(), |proof| Verdict::Proved { by: proof.by, covers: vec![open] })
}

/// The rules, grouped by the line of the file that they come from.
fn lines(protocol: &Protocol) -> Vec<Vec<usize>> {
    let rules = (0..protocol.rules.len()).chunk_by(|&rule| protocol.rules[rule].span);
    rules.into_iter().map(|(_, rules)| rules.collect()).collect()
}

/// Each event for each line that could bring it about, as far as proofs decide it.
fn rule_events(protocol: &Protocol, possible: Option<BTreeSet<(Event, usize)>>) -> Vec<RuleEvent> {
    let mut events = Vec::new();
    for (event, rules) in iproduct!([Event::Fires, Event::Fuses, Event::Turns], lines(protocol)) {
        let bonds = |rule: &Rule| rule.bond != Some(true) && rule.new_bond == Some(true);
        let bonds = protocol.model.is_grid() && rules.iter().any(|&at| bonds(&protocol.rules[at]));
        let mut found = RuleEvent { event, rules, status: Status::NotRuledOut };
        if possible.as_ref().is_some_and(|possible| !found.each().any(|e| possible.contains(&e))) {
            found.status = Status::CannotHappen;
        }
        events.extend((event == Event::Fires || bonds).then_some(found));
    }
    events
}
