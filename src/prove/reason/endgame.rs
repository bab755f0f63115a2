//! Which flows are *dead*: they never happen in a terminal class.
//!
//! Three rules take turns, each using what the others have shown, until none finds more.

use itertools::Itertools;

use super::cuts::Run;
use super::layers::Layering;
use super::ranking::{Ledger, prove_rankings};
use super::reach::Reach;
use crate::prove::net::{Census, Move};
use crate::prove::smt::{Answer, Query, Term};
use crate::prove::{Gap, Obligation};

#[derive(Default)]
pub struct Endgame {
    /// The flows that are not known to be dead, in order.
    pub left: Vec<usize>,
    pub obligations: Vec<Obligation>,
    /// The argument in words, one line for each use of a rule.
    pub account: Vec<String>,
    /// An obligation that failed although its search had succeeded.
    pub gap: Option<Gap>,
}

impl Endgame {
    pub fn new(reach: &Reach<'_>) -> Endgame {
        let mut endgame =
            Endgame { left: (0..reach.net.flows.len()).collect(), ..Endgame::default() };
        if let [Some(by_class), Some(by_kind)] = [false, true].map(|by| Ledger::new(reach.net, by))
        {
            endgame.gap = endgame.play(reach, &by_class, &by_kind).err();
        }
        endgame
    }

    fn play(&mut self, reach: &Reach<'_>, by_class: &Ledger, by_kind: &Ledger) -> Result<(), Gap> {
        let may_go_on = reach.solver.allowance();
        loop {
            self.rank(reach, by_class, by_kind)?;
            if self.left.is_empty()
                || !may_go_on()
                || !(self.layer(reach, by_kind)? || self.starve(reach))
            {
                return Ok(());
            }
        }
    }

    fn bury(&mut self, dead: &[usize]) {
        self.left.retain(|flow| !dead.contains(flow));
    }

    fn rank(&mut self, reach: &Reach<'_>, by_class: &Ledger, by_kind: &Ledger) -> Result<(), Gap> {
        let (mut left, mut rankings) = (self.left.clone(), Vec::new());
        let search = |ledger, left: &[usize]| Ledger::search(ledger, reach, left);
        let may_go_on = reach.solver.allowance();
        let finer = by_kind.quantities.len() > by_class.quantities.len();
        while !left.is_empty()
            && may_go_on()
            && let Some(ranking) = (by_class.simplest(&left).or_else(|| search(by_class, &left)))
                .or_else(|| finer.then(|| search(by_kind, &left))?)
            && !ranking.falling.is_empty()
        {
            left.retain(|flow| !ranking.falling.contains(flow));
            rankings.push(ranking);
        }
        if !rankings.is_empty() {
            self.obligations.push(prove_rankings(reach, &rankings, &self.left, true)?);
            let line = |ranking: &super::ranking::Ranking<'_>| {
                format!(
                    "{} in {}, and no flow that is left undoes that",
                    ranking.spell(),
                    flows(&ranking.falling)
                )
            };
            self.account.extend(rankings.iter().map(line));
            self.left = left;
        }
        Ok(())
    }

    fn layer(&mut self, reach: &Reach<'_>, ledger: &Ledger) -> Result<bool, Gap> {
        let left = self.left.clone();
        let layering = Layering::new(reach, ledger, &left);
        let Some(layers) = layering.search() else { return Ok(false) };
        let (dead, obligations) = layering.prove(&layers)?;
        self.obligations.extend(obligations);
        for (number, layer) in (1..).zip(&layers) {
            let (ranking, flows) = (layer.spell(), flows(&layer.falling));
            self.account.push(format!(
                "layer {number}: {ranking} in {flows}, which what follows does not wake"
            ));
        }
        self.bury(&dead);
        Ok(true)
    }

    /// Buries the flows that no reachable configuration allows in which the dead ones are stuck.
    fn starve(&mut self, reach: &Reach<'_>) -> bool {
        let (now, mut cuts) = (&reach.now, Vec::new());
        let stuck = Query::default().with("in a terminal class", self.facts(now));
        let mut suspects = self.moves_left(now).collect_vec();
        let may_go_on = reach.solver.allowance();
        while !suspects.is_empty() && may_go_on() {
            let allowed = suspects.iter().map(|step| now.allows(step)).collect_vec();
            let goal = stuck.clone().with("one of these moves", [Term::any(allowed.clone())]);
            match reach.ask(&[Run { end: now, counted: true }], &goal, &mut cuts) {
                (Answer::Unknown(_), _) => break,
                (Answer::Sat(model), _) => {
                    let cases = suspects.iter().zip(&allowed);
                    let alive = cases.filter(|(_, allowed)| !model.value(allowed).is_false());
                    let alive = alive.map(|(step, _)| step.flow).collect_vec();
                    suspects.retain(|step| !alive.contains(&step.flow));
                }
                (Answer::Unsat, query) => {
                    let dead = suspects.iter().filter_map(|step| step.flow).unique().collect_vec();
                    let title = format!("no terminal class has the nodes for {}", flows(&dead));
                    self.obligations.push(Obligation::new(&title, &query));
                    self.account.push(title);
                    self.bury(&dead);
                    return true;
                }
            }
        }
        false
    }

    fn is_left(&self, step: &Move) -> bool {
        step.flow.is_some_and(|flow| self.left.binary_search(&flow).is_ok())
    }

    /// The moves that may happen in a terminal class.
    pub fn moves_left<'m>(&self, census: &Census<'m>) -> impl Iterator<Item = &'m Move> {
        census.net.live().filter(|step| self.is_left(step))
    }

    /// What is true of a census in a terminal class.
    pub fn facts(&self, census: &Census<'_>) -> Vec<Term> {
        let mut facts = census.stuck(|step| !self.is_left(step));
        let busy = Term::any(self.moves_left(census).map(|step| census.has_nodes_for(step)));
        facts.push(census.silent().or(&busy));
        facts
    }
}

/// `flow 3`, `flows 0 to 4, 7`.
fn flows(numbers: &[usize]) -> String {
    let sorted = numbers.iter().copied().sorted().collect_vec();
    let runs = sorted.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, _, .., last] => format!("{first} to {last}"),
        short => short.iter().join(", "),
    });
    format!("flow{} {}", if numbers.len() == 1 { "" } else { "s" }, runs.format(", "))
}
