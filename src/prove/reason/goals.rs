//! From invariants and dead flows to the properties.

use std::cell::OnceCell;

use itertools::Itertools;

use super::endgame::Endgame;
use super::linear::Invariants;
use super::reach::Reach;
use crate::ir::{Binary, Expr, Observable, PropertyKind, VariantId};
use crate::prove::net::{Census, Effect, Move, Net, Reading};
use crate::prove::smt::{Query, Solver, Term};
use crate::prove::symbolic::Unsupported;
use crate::prove::{Gap, Obligation, Proof};

pub struct Prover<'a> {
    reach: Reach<'a>,
    /// What the invariants and the lemmas rest on.
    pub groundwork: Vec<Obligation>,
    endgame: OnceCell<Endgame>,
}

/// Induction reads each kind after each flow, and is not tried beyond so many of those.
const MOST_FOR_INDUCTION: usize = 200_000;
const SILENT: Expr = Expr::Observe(Observable::Silent);

fn failing(reading: &Reading) -> Query {
    let facts = Query::default().with("what the formula reads", reading.facts.clone());
    facts.with("the formula is not true", [!reading.holds()])
}

impl<'a> Prover<'a> {
    pub fn new(net: &'a Net<'a>, solver: &'a Solver) -> Prover<'a> {
        let (mut reach, mut groundwork) = (Reach::new(net, solver), Vec::new());
        if let Some((invariants, obligation)) = Invariants::find(&reach) {
            reach.invariants = invariants;
            groundwork.push(obligation);
        }
        Prover { reach, groundwork, endgame: OnceCell::new() }
    }

    pub fn invariants(&self) -> Vec<String> {
        self.reach.invariants.spell(self.reach.net)
    }

    /// The argument about terminal classes and its obligations, if a property has needed one.
    pub fn endgame(&self) -> Option<(&[String], &[Obligation])> {
        self.endgame.get().map(|endgame| (&endgame.account[..], &endgame.obligations[..]))
    }

    /// Proves as many of these formulas as it can to hold always, each with the help of the others.
    /// Those that it proves are lemmas from then on.
    pub fn always(&mut self, formulas: &[(&str, &Expr)]) -> Vec<Result<Proof, Gap>> {
        let (mut results, mut candidates) = (Vec::new(), Vec::new());
        for (at, &(name, formula)) in formulas.iter().enumerate() {
            let title = format!("`{name}` is true in every reachable configuration");
            results.push(self.reach.now.read(formula).map_err(Gap::from).and_then(|reading| {
                let found = self.reach.exclude(&title, &failing(&reading));
                match &found {
                    Ok(_) => self.learn(reading),
                    Err(_) => candidates.push(at),
                }
                Ok(Proof::new("the invariants", [found?]))
            }));
        }
        // The largest subset that is inductive as a whole: drop what fails, and try again.
        let size = self.reach.net.flows.len() * self.reach.net.kinds.len();
        while !candidates.is_empty()
            && size <= MOST_FOR_INDUCTION
            && self.reach.solver.poll().is_ok()
        {
            let together = candidates.iter().map(|&at| formulas[at].1).collect_vec();
            let tried = candidates.iter().map(|&at| (at, self.inductive(formulas[at], &together)));
            let (proved, failed): (Vec<_>, Vec<_>) = tried.partition(|(_, result)| result.is_ok());
            if failed.is_empty() {
                for (at, result) in proved {
                    results[at] = result;
                    self.reach.now.read(formulas[at].1).into_iter().for_each(|r| self.learn(r));
                }
                break;
            }
            candidates = proved.into_iter().map(|(at, _)| at).collect();
        }
        results
    }

    fn learn(&mut self, reading: Reading) {
        self.reach.lemmas.push(reading.holds());
        self.reach.lemmas.extend(reading.facts);
    }

    fn inductive(&self, (name, formula): (&str, &Expr), together: &[&Expr]) -> Result<Proof, Gap> {
        let (reach, net) = (&self.reach, self.reach.net);
        let start = net.initial();
        let query = reach.start().with("any configuration", start.axioms());
        let query = query.and(&failing(&start.read(formula)?));
        let base = reach.refute(&format!("`{name}` is true at the start"), &query, &start)?;
        let mut query = Query::default();
        for formula in together {
            let reading = reach.now.read(formula)?;
            query = query.with("by induction", [reading.holds()].into_iter().chain(reading.facts));
        }
        let mut breaking = Vec::new();
        for (flow, moves) in net
            .live()
            .into_group_map_by(|step| step.flow)
            .into_iter()
            .sorted_by_key(|group| group.0)
        {
            let next =
                reach.now.after(&net.flows[flow.expect("the moves are live")]).read(formula)?;
            let allowed = Term::any(moves.iter().map(|step| reach.now.allows(step)));
            breaking.push(Term::all([allowed, !next.holds()].into_iter().chain(next.facts)));
        }
        let query = query.with("a step after which the formula is not true", [Term::any(breaking)]);
        let step = reach.exclude(&format!("every step keeps `{name}` true"), &query)?;
        Ok(Proof::new("induction", [base, step]))
    }

    /// Shows that no reachable interaction takes a field out of its range, or else that none fails.
    pub fn no_fault(&self, range: bool) -> Result<Proof, Gap> {
        let (net, protocol) = (self.reach.net, &self.reach.net.scope.protocol);
        let is_fault = |step: &&Move| match step.reaction.effect {
            Effect::Change(_) => false,
            Effect::OutOfRange => range,
            Effect::Fails => !range,
        };
        let faults = net.moves.iter().filter(is_fault).sorted_by_key(|step| step.reaction.rule);
        let by_rule = faults.chunk_by(|step| step.reaction.rule);
        let obligations = by_rule.into_iter().map(|(rule, faults)| {
            let what = if range { "keeps every field in range" } else { "always has a value" };
            let title = format!("`{}` {what}", protocol.excerpt(protocol.rules[rule].span));
            let allowed = Term::any(faults.map(|step| self.reach.now.allows(step)));
            self.reach.exclude(&title, &Query::default().with("a fault", [allowed]))
        });
        Ok(Proof::new("the invariants", obligations.collect::<Result<Vec<_>, _>>()?))
    }

    /// The same for what lies outside the rules.
    pub fn no_other_fault(&self, range: bool) -> Result<Vec<Obligation>, Gap> {
        let start = self.reach.starts_well(range)?;
        let patterns = if range { None } else { self.reach.patterns_match()? };
        Ok(start.into_iter().chain(patterns).collect())
    }

    /// Shows that no reachable configuration has two nodes in these states.
    pub fn never_together(&self, states: [VariantId; 2], title: &str) -> Option<Obligation> {
        let (net, now) = (self.reach.net, &self.reach.now);
        let [a, b] = states.map(|state| now.total(|kind| net.class(kind).variant() == state));
        let together = a.at_least(1).and(&b.at_least(1 + i64::from(states[0] == states[1])));
        self.reach.exclude(title, &Query::default().with("both are there", [together])).ok()
    }

    fn terminal(&self, census: &Census<'_>) -> Query {
        let endgame = self.endgame.get_or_init(|| Endgame::new(&self.reach));
        Query::default().with("in a terminal class", endgame.facts(census))
    }

    /// Shows that no terminal class has a move that passes the test.
    fn never_in_the_end(&self, title: &str, test: impl Fn(&Move) -> bool) -> Result<(), Gap> {
        let (net, endgame) =
            (self.reach.net, self.endgame.get_or_init(|| Endgame::new(&self.reach)));
        let flows = endgame.moves_left(&self.reach.now).filter(|step| test(step));
        let flows = flows.filter_map(|step| step.flow).unique().collect_vec();
        let Some(&first) = flows.first() else { return Ok(()) };
        let more =
            if flows.len() > 1 { format!(" and {} more", flows.len() - 1) } else { String::new() };
        let why = format!("no ranking was found for `{}`{more}", net.describe(&net.flows[first]));
        Err(endgame.gap.clone().unwrap_or(Gap::new(title, why)))
    }

    fn in_the_end(&self, name: &str, formula: &Expr, unless: &Query) -> Result<Obligation, Gap> {
        let wrong = failing(&self.reach.now.read(formula)?);
        let title = format!("every terminal class is as `{name}` asks");
        self.reach.exclude(&title, &self.terminal(&self.reach.now).and(&wrong).and(unless))
    }

    /// Proves any property but an `always`, given that no fault is reachable.
    pub fn long_run(&self, name: &str, kind: &PropertyKind) -> Result<Proof, Gap> {
        self.reach.solver.poll().map_err(Unsupported)?;
        let (reach, now, anyhow) = (&self.reach, &self.reach.now, Query::default());
        let (start, protocol) = (reach.net.initial(), &reach.net.scope.protocol);
        let accepting = Expr::Observe(Observable::Count(Box::new(protocol.accept.clone())));
        let none_accept = Expr::binary(Binary::Eq, accepting.clone(), Expr::int(0));
        let all_accept = Expr::binary(Binary::Eq, accepting, Expr::N);
        let mut obligations = Vec::new();
        match kind {
            PropertyKind::Always(_) => unreachable!("`always` has a proof rule of its own"),
            PropertyKind::EventuallyAlways(formula) => {
                obligations.push(self.in_the_end(name, formula, &anyhow)?);
            }
            PropertyKind::Eventually(formula) | PropertyKind::Possibly(formula) => {
                let Reading { fails, facts, .. } = now.read(formula)?;
                if !fails.is_false() {
                    let query = anyhow.with("it fails", facts.into_iter().chain([fails]));
                    obligations
                        .push(reach.exclude(&format!("`{name}` always has a value"), &query)?);
                }
                obligations.push(self.in_the_end(
                    name,
                    formula,
                    &failing(&start.read(formula)?),
                )?);
            }
            PropertyKind::Stabilizes(shape) => {
                shape.iter().try_for_each(|shape| now.read(shape).map(drop))?;
                let changes =
                    |step: &Move| step.change().is_some_and(|change| change.touches_output);
                self.never_in_the_end("no step of a terminal class changes the output", changes)?;
                obligations
                    .extend(shape.as_ref().map(|s| self.in_the_end(name, s, &anyhow)).transpose()?);
            }
            PropertyKind::Terminates => {
                self.never_in_the_end("every terminal class is silent", |_| true)?;
                let halted =
                    Expr::binary(Binary::Gt, Expr::Observe(Observable::Halted), Expr::int(0));
                obligations.push(self.in_the_end(
                    name,
                    &Expr::binary(Binary::And, SILENT, halted),
                    &anyhow,
                )?);
            }
            PropertyKind::Computes(predicate) => {
                let input = start.read(predicate)?;
                for (consensus, answer) in [(&all_accept, true), (&none_accept, false)] {
                    let given = input.value.equals(&Term::bool(answer)).or(&input.fails);
                    let given = input.facts.iter().cloned().chain([given]);
                    let ending = now.read(consensus)?;
                    let wrong =
                        ending.facts.iter().cloned().chain([input.fails.or(&!ending.holds())]);
                    let query =
                        self.terminal(now).with("the input", given).with("a wrong end", wrong);
                    let title =
                        format!("`{name}`: every end answers {answer} where the input does");
                    obligations.push(reach.exclude(&title, &query)?);
                }
            }
            PropertyKind::Decides => {
                let rival = reach.net.census("rival");
                let query = self.terminal(now).and(&failing(&now.read(&none_accept)?));
                let query =
                    query.and(&self.terminal(&rival)).and(&failing(&rival.read(&all_accept)?));
                let title = "no start has both an end that accepts and one that does not";
                obligations.push(reach.exclude_at(&[now, &rival], title, &query)?);
            }
        }
        let endgame = self.endgame.get().expect("each of these has asked about terminal classes");
        let by = match endgame.left.is_empty() {
            true => "eventual silence and the invariants",
            false => "the steps that come to an end, and the invariants",
        };
        Ok(Proof::new(by, obligations))
    }
}
