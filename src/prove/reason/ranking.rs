//! Rankings: weighted sums that some flows lower and no other raises.
//!
//! In a terminal class every step can be undone by later ones, so such a sum is constant there, and
//! the flows that lower it never happen.

use itertools::Itertools;

use super::linear::sparse_rows;
use super::reach::Reach;
use crate::prove::net::{Net, Quantity};
use crate::prove::smt::{Answer, Model, Query, Sort, Term};
use crate::prove::{Gap, Obligation};

/// Quantities, and what each flow does to them.
pub struct Ledger {
    pub quantities: Vec<Quantity>,
    /// For each flow, its [`sparse_rows`].
    rows: Vec<Vec<Vec<(usize, i64)>>>,
}

pub struct Ranking<'l> {
    pub ledger: &'l Ledger,
    pub weights: Vec<i64>,
    /// The flows that lower the sum.
    pub falling: Vec<usize>,
}

impl Ledger {
    pub fn new(net: &Net<'_>, by_kind: bool) -> Option<Ledger> {
        let quantities = net.quantities(by_kind);
        let rows = net.changes(&quantities).iter().map(sparse_rows).collect::<Option<_>>()?;
        Some(Ledger { quantities, rows })
    }

    pub fn unknown_weights(&self, name: &str) -> Vec<Term> {
        (0..self.quantities.len()).map(|at| Term::var(format!("{name}.{at}"), Sort::Int)).collect()
    }

    /// Whether a flow changes the sum by a constant, and that constant.
    pub fn change(&self, flow: usize, weights: &[Term]) -> (Term, Term) {
        let mut sums = self.rows[flow].iter().map(|row| {
            Term::weighted(row.iter().map(|&(at, amount)| (amount.into(), weights[at].clone())))
        });
        let constant = sums.next().expect("the first row is the constant part");
        (Term::all(sums.map(|varying| varying.is(0))), constant)
    }

    pub fn ranking(&self, model: &Model, weights: &[Term], falling: Vec<usize>) -> Ranking<'_> {
        let weights = weights.iter().map(|weight| model.int(weight)).collect();
        Ranking { ledger: self, weights, falling }
    }

    /// The one quantity that, rising or falling, ranks the most of these flows.
    pub fn simplest(&self, flows: &[usize]) -> Option<Ranking<'_>> {
        let width = self.quantities.len();
        let (mut rises, mut falls) = (vec![Vec::new(); width], vec![Vec::new(); width]);
        for &flow in flows {
            for (row, entries) in self.rows[flow].iter().enumerate() {
                for &(at, amount) in entries {
                    rises[at].extend((row > 0 || amount > 0).then_some(flow));
                    falls[at].extend((row > 0 || amount < 0).then_some(flow));
                }
            }
        }
        let candidates =
            rises.into_iter().zip(falls).enumerate().filter_map(|(at, ways)| match ways {
                (rises, falls) if rises.is_empty() && !falls.is_empty() => Some((at, 1, falls)),
                (rises, falls) if falls.is_empty() && !rises.is_empty() => Some((at, -1, rises)),
                _ => None,
            });
        let (at, sign, falling) = candidates.min_by_key(|c| std::cmp::Reverse(c.2.len()))?;
        let weights = (0..width).map(|other| if other == at { sign } else { 0 }).collect();
        Some(Ranking { ledger: self, weights, falling })
    }

    /// Any ranking of these flows; if there is one, a ranking that they all lower.
    pub fn search(&self, reach: &Reach<'_>, flows: &[usize]) -> Option<Ranking<'_>> {
        let weights = self.unknown_weights("weight");
        let (constant, changes): (Vec<Term>, Vec<Term>) =
            flows.iter().map(|&flow| self.change(flow, &weights)).unzip();
        let ask = |most: i64| {
            let bounded = changes.iter().map(|change| change.at_most(&Term::int(most)));
            let progress = Term::sum(changes.clone()).at_most(&Term::int(-1));
            let facts = constant.iter().cloned().chain(bounded).chain([progress]);
            match reach.solver.ask(&Query::default().with("a ranking", facts)) {
                Answer::Sat(model) => Some(model),
                _ => None,
            }
        };
        let model = ask(-1).or_else(|| ask(0))?;
        let falling = flows.iter().zip(&changes).filter(|(_, change)| model.int(change) < 0);
        Some(self.ranking(&model, &weights, falling.map(|(&flow, _)| flow).collect()))
    }
}

impl Ranking<'_> {
    pub fn spell(&self) -> String {
        let (quantities, weights) = (&self.ledger.quantities, &self.weights);
        match weights.iter().any(|&weight| weight > 0) {
            true => format!("`{}` falls", Quantity::spell(quantities, weights)),
            false => {
                let negated = weights.iter().map(|weight| weight.saturating_neg()).collect_vec();
                format!("`{}` rises", Quantity::spell(quantities, &negated))
            }
        }
    }
}

/// Proves that a step by one of `flows` lowers the first ranking that lists it. In a
/// `lexicographic` order it also raises none before that, or none at all if none lists it.
pub fn prove_rankings(
    reach: &Reach<'_>,
    rankings: &[Ranking<'_>],
    flows: &[usize],
    lexicographic: bool,
) -> Result<Obligation, Gap> {
    let (mut query, mut wrong, mut open) = (Query::default(), Vec::new(), flows.to_vec());
    for (at, ranking @ Ranking { ledger, weights, falling }) in rankings.iter().enumerate() {
        let name = format!("ranking {at}");
        let (gaps, weights) = Quantity::differences(reach.net, &ledger.quantities, weights, &name);
        query = query.with(&format!("the weights in: {}", ranking.spell()), weights);
        open.retain(|flow| !falling.contains(flow));
        wrong.extend(falling.iter().map(|&flow| gaps[flow].at_least(0)));
        wrong.extend(open.iter().filter(|_| lexicographic).map(|&flow| gaps[flow].at_least(1)));
    }
    let title = match lexicographic {
        true => "each step respects the rankings, in their order",
        false => "each step of a layer lowers that layer's ranking",
    };
    reach.refute(title, &query.with("a flow goes the wrong way", [Term::any(wrong)]), &reach.now)
}
