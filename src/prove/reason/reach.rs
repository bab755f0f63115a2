//! Showing that no reachable configuration meets some conditions.

use itertools::Itertools;

use super::cuts::{Cut, Run};
use super::linear::Invariants;
use crate::prove::net::{Census, Counter, Net};
use crate::prove::smt::{Answer, Model, Query, Solver, Term};
use crate::prove::{Gap, Obligation};

/// What is known of every configuration that live moves reach.
pub struct Reach<'a> {
    pub net: &'a Net<'a>,
    pub solver: &'a Solver,
    pub now: Census<'a>,
    pub invariants: Invariants,
    /// Facts about `now` from formulas that have been proved to hold always.
    pub lemmas: Vec<Term>,
}

impl<'a> Reach<'a> {
    pub fn new(net: &'a Net<'a>, solver: &'a Solver) -> Reach<'a> {
        let (invariants, lemmas) = (Invariants::default(), Vec::new());
        Reach { net, solver, now: net.census("now"), invariants, lemmas }
    }

    pub fn start(&self) -> Query {
        Query::default().with("the instance and its start", self.net.start.facts.clone())
    }

    /// Asks for `goal` at the ends of executions, adding to `cuts` until none contradicts the model.
    pub fn ask(&self, runs: &[Run<'_>], goal: &Query, cuts: &mut Vec<Cut>) -> (Answer, Query) {
        let mut known = self.start();
        for run in runs {
            known = known.with("any configuration", run.end.axioms());
            known = known.with("linear invariants", self.invariants.facts(run.end));
            if run.counted {
                known = known.with("the state equation", run.equation());
            }
        }
        known = known.with("what has been proved to hold always", self.lemmas.clone());
        let may_go_on = self.solver.allowance();
        loop {
            let facts = runs.iter().cartesian_product(&*cuts).map(|(run, cut)| run.fact(cut));
            let query = known.clone().with("traps and siphons", facts).and(goal);
            let answer = self.solver.ask(&query);
            let more = match &answer {
                Answer::Sat(model) => runs.iter().flat_map(|run| run.cuts_against(model)).collect(),
                _ => Vec::new(),
            };
            if more.is_empty() {
                return (answer, query);
            } else if !may_go_on() {
                let why = "the search for traps and siphons reached its limit".to_owned();
                return (Answer::Unknown(why), query);
            }
            cuts.extend(more);
        }
    }

    /// Shows that `goal` is false of `now`, whenever that is reachable.
    pub fn exclude(&self, title: &str, goal: &Query) -> Result<Obligation, Gap> {
        self.exclude_at(&[&self.now], title, goal)
    }

    /// The same for several censuses, all reached from one start.
    pub fn exclude_at(
        &self,
        ends: &[&Census<'_>],
        title: &str,
        goal: &Query,
    ) -> Result<Obligation, Gap> {
        let mut cuts = Vec::new();
        let mut ask = |counted| {
            self.ask(&ends.iter().map(|&end| Run { end, counted }).collect_vec(), goal, &mut cuts)
        };
        // The state equation is stronger than the invariants, but slower and much longer.
        let (answer, query) = match ask(false) {
            (Answer::Sat(_), _) => ask(true),
            settled => settled,
        };
        self.conclude(title, &query, answer, ends[0])
    }

    /// Shows that a query has no model, with no help from what is reachable.
    pub fn refute(
        &self,
        title: &str,
        query: &Query,
        census: &Census<'_>,
    ) -> Result<Obligation, Gap> {
        self.conclude(title, query, self.solver.ask(query), census)
    }

    fn conclude(
        &self,
        title: &str,
        query: &Query,
        answer: Answer,
        census: &Census<'_>,
    ) -> Result<Obligation, Gap> {
        let scope = self.net.scope;
        match answer {
            Answer::Unsat => Ok(Obligation::new(title, query)),
            Answer::Unknown(why) => Err(Gap::new(title, why)),
            Answer::Sat(model) => {
                let model = self.solver.shrink(query, &scope.n, model);
                let suspect = scope.instance(&model).map(Box::new);
                let at =
                    suspect.as_ref().map_or(String::new(), |at| format!(", at {}", at.label()));
                let why =
                    format!("nothing rules out the configuration {}{at}", describe(census, &model));
                Err(Gap { suspect, ..Gap::new(title, why) })
            }
        }
    }
}

/// A census in words: `2 * q0, leader(r0: _) with r0 = 3`.
fn describe(census: &Census<'_>, model: &Model) -> String {
    let net = census.net;
    let of_kind = |kind| {
        let (count, name) = (model.int(&census.count(kind)), net.name(kind));
        let sums = net.class(kind).open.iter().enumerate().map(|(at, open)| {
            format!("{} = {}", open.field, model.int(&census.get(Counter::Sum(kind, at))))
        });
        match (count, sums.format(" and ").to_string()) {
            (..=0, _) => None,
            (1, sums) if sums.is_empty() => Some(name),
            (1, sums) => Some(format!("{name} with {sums}")),
            (_, sums) if sums.is_empty() => Some(format!("{count} * {name}")),
            (_, sums) => Some(format!("{count} * {name} with {sums} in all")),
        }
    };
    (0..net.kinds.len()).filter_map(of_kind).join(", ")
}
