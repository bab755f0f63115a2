//! Linear invariants: weighted sums that no live move changes, exactly or modulo some number.

use itertools::Itertools;

use super::reach::Reach;
use crate::prove::Obligation;
use crate::prove::net::{Census, Changes, Net, Quantity, spell_sum};
use crate::prove::smt::{Query, Term};
use crate::prove::symbolic::Sym;

#[derive(Default)]
pub struct Invariants {
    quantities: Vec<Quantity>,
    sums: Vec<Conserved>,
}

struct Conserved {
    weights: Row,
    /// 0 if the sum itself is kept.
    modulus: i64,
}

type Row = Vec<i64>;

impl Invariants {
    /// Finds them and proves them. There are none if that fails.
    pub fn find(reach: &Reach<'_>) -> Option<(Invariants, Obligation)> {
        let (net, now) = (reach.net, &reach.now);
        let quantities = net.quantities(false);
        let dense = |row: Vec<(usize, i64)>| {
            let mut dense = vec![0; quantities.len()];
            row.into_iter().for_each(|(at, amount)| dense[at] = amount);
            dense
        };
        // That the counts add up to n is an axiom. It is left out by giving the first weight 0.
        let total = quantities.iter().map(|quantity| quantity.counts_nodes().into()).collect();
        let mut rows = vec![dense(vec![(quantities.iter().position(Quantity::counts_nodes)?, 1)])];
        for changes in net.changes(&quantities) {
            rows.extend(sparse_rows(&changes)?.into_iter().map(dense));
        }
        let sums =
            tidied(diagonalise(rows.into_iter().unique().collect(), quantities.len())?, total)?;
        let found = Invariants { quantities, sums };

        let (mut query, mut changed) = (Query::default(), Vec::new());
        for (at, (sum, text)) in found.sums.iter().zip(found.spell(net)).enumerate() {
            let name = format!("invariant {at}");
            let (gaps, weights) =
                Quantity::differences(net, &found.quantities, &sum.weights, &name);
            query = query.with(&format!("the weights in: {text}"), weights);
            changed.extend(gaps.iter().map(|gap| match sum.modulus {
                0 => !gap.is(0),
                modulus => !gap.modulo(&Term::int(modulus)).is(0),
            }));
        }
        let query = query.with("a flow changes one of the sums", [Term::any(changed)]);
        Some((found, reach.refute("every step keeps the linear invariants", &query, now).ok()?))
    }

    fn weigh(&self, sum: &Conserved, census: &Census<'_>) -> Term {
        Quantity::weigh(&self.quantities, &sum.weights, census)
    }

    pub fn facts(&self, census: &Census<'_>) -> Vec<Term> {
        let start = census.net.initial();
        let fact = |sum: &Conserved| {
            let [here, there] = [census, &start].map(|census| self.weigh(sum, census));
            match Term::int(sum.modulus) {
                _ if sum.modulus == 0 => here.equals(&there),
                modulus => here.modulo(&modulus).equals(&there.modulo(&modulus)),
            }
        };
        self.sums.iter().map(fact).collect()
    }

    pub fn spell(&self, net: &Net<'_>) -> Vec<String> {
        let scope = net.scope;
        let name = |atom: &Term| {
            let param = scope.params.iter().position(|param| *param == Sym::Int(atom.clone()));
            let param = param.map(|at| scope.protocol.params[at].name.clone());
            param.or_else(|| (*atom == scope.n).then(|| "n".to_owned()))
        };
        let spell = |sum: &Conserved| {
            let (constant, parts) = self.weigh(sum, &net.initial()).linear();
            let parts: Option<Vec<_>> =
                parts.iter().map(|(k, atom)| Some((*k, name(atom)?))).collect();
            let value = parts.map_or("stays as it starts".to_owned(), |parts| {
                format!("= {}", spell_sum(parts.into_iter().chain([(constant, String::new())])))
            });
            let modulo = (sum.modulus > 0).then(|| format!(", modulo {}", sum.modulus));
            let sum = Quantity::spell(&self.quantities, &sum.weights);
            format!("{sum} {value}{}", modulo.unwrap_or_default())
        };
        self.sums.iter().map(spell).collect()
    }
}

/// A flow's changes as rows of numbers: first the constant part, then one for each term that varies.
pub(super) fn sparse_rows(changes: &Changes) -> Option<Vec<Vec<(usize, i64)>>> {
    let (mut atoms, mut rows) = (Vec::new(), vec![Vec::new()]);
    for (&at, amount) in changes {
        let (constant, parts) = amount.linear();
        rows[0].push((at, constant.try_into().ok()?));
        for (factor, atom) in parts {
            let place = atoms.iter().position(|other| *other == atom).unwrap_or(atoms.len());
            if place == atoms.len() {
                atoms.push(atom);
                rows.push(Vec::new());
            }
            rows[place + 1].push((at, factor.try_into().ok()?));
        }
    }
    Some(rows)
}

/// `a * these - b * those`, unless a number gets too large to go on with.
fn combine(a: i64, these: &[i64], b: i64, those: &[i64]) -> Option<Row> {
    let entry = |(x, y): (&i64, &i64)| a.checked_mul(*x)?.checked_sub(b.checked_mul(*y)?);
    these.iter().zip(those).map(|pair| entry(pair).filter(|&entry| entry != i64::MIN)).collect()
}

/// Makes the matrix diagonal by whole-number operations on its rows and columns. Each column then
/// stands for a sum that the rows change only by multiples of its diagonal entry.
fn diagonalise(mut rows: Vec<Row>, width: usize) -> Option<Vec<Conserved>> {
    let unit =
        |at| Conserved { weights: (0..width).map(|i| (i == at).into()).collect(), modulus: 0 };
    let mut columns = (0..width).map(unit).collect_vec();
    loop {
        rows.retain(|row| row.iter().any(|&entry| entry != 0));
        let Some(last) = rows.last() else { return Some(columns) };
        // Each round leaves a smaller pivot, or a pivot alone in its row and its column.
        let least = |entries: &mut dyn Iterator<Item = i64>| {
            let nonzero = entries.enumerate().filter(|(_, entry)| *entry != 0);
            nonzero.min_by_key(|(_, entry)| entry.unsigned_abs()).map(|(at, _)| at)
        };
        let column = least(&mut last.iter().copied())?;
        let mut pivot = rows.swap_remove(least(&mut rows.iter().map(|row| row[column]))?);
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            *row = combine(1, row, row[column] / pivot[column], &pivot)?;
        }
        if rows.iter().all(|row| row[column] == 0) {
            for other in (0..width).filter(|&other| other != column) {
                let times = pivot[other] / pivot[column];
                pivot[other] %= pivot[column];
                columns[other].weights =
                    combine(1, &columns[other].weights, times, &columns[column].weights)?;
            }
            if pivot.iter().filter(|&&entry| entry != 0).count() == 1 {
                columns[column].modulus = pivot[column].checked_abs()?;
                continue;
            }
            rows.push(pivot);
        } else {
            // The row with the least remainder in this column goes on as the last.
            let next = least(&mut rows.iter().map(|row| row[column]))?;
            rows.push(pivot);
            let last = rows.len() - 1;
            rows.swap(next, last);
        }
    }
}

/// The same invariants with few terms and small weights, and none that says nothing.
fn tidied(sums: Vec<Conserved>, total: Row) -> Option<Vec<Conserved>> {
    let (exact, mut modular): (Vec<_>, Vec<_>) =
        sums.into_iter().filter(|sum| sum.modulus != 1).partition(|sum| sum.modulus == 0);
    let size = |row: &Row| {
        let weights = row.iter().filter(|&&weight| weight != 0);
        (weights.clone().count(), weights.map(|&weight| i128::from(weight).abs()).sum::<i128>())
    };
    let mut exact = exact.into_iter().map(|sum| reduced(sum.weights)).chain([total]).collect_vec();
    let (found, mut improved) = (exact.len() - 1, true);
    while std::mem::take(&mut improved) {
        for (i, j) in (0..found).cartesian_product(0..=found).filter(|(i, j)| i != j) {
            let (these, those) = (&exact[i], &exact[j]);
            let shared = these.iter().zip(those).filter(|(a, b)| **a != 0 && **b != 0).unique();
            let others = shared.filter_map(|(&a, &b)| combine(b, these, a, those)).map(reduced);
            if let Some(smaller) = others.min_by_key(size).filter(|other| size(other) < size(these))
            {
                (exact[i], improved) = (smaller, true);
            }
        }
    }
    for sum in &mut modular {
        let modulus = sum.modulus;
        let residues =
            |row: Row| row.into_iter().map(|weight| weight.rem_euclid(modulus)).collect();
        for other in &exact {
            let multiples = sum.weights.iter().copied().chain([0]).unique();
            let others = multiples.filter_map(|times| combine(1, &sum.weights, times, other));
            sum.weights = others.map(residues).min_by_key(size)?;
        }
        // The first weight is made 1, if multiplying can do that.
        let first = sum.weights.iter().copied().find(|&weight| weight != 0).unwrap_or(1);
        let inverts = |k: &i64| i128::from(*k) * i128::from(first) % i128::from(modulus) == 1;
        let inverse = (1..modulus).take(1 << 12).find(inverts).unwrap_or(1);
        sum.weights = residues(combine(inverse, &sum.weights, 0, &sum.weights)?);
    }
    exact.truncate(found);
    exact.sort_by_key(|row| row.iter().map(|&weight| weight == 0).collect_vec());
    Some(
        exact.into_iter().map(|weights| Conserved { weights, modulus: 0 }).chain(modular).collect(),
    )
}

/// The row divided by what its entries share, with a positive first entry.
fn reduced(row: Row) -> Row {
    let sign = row.iter().find(|&&weight| weight != 0).map_or(1, |weight| weight.signum());
    let divisor = row.iter().fold(0, |divisor, weight| gcd(divisor, weight.abs())).max(1);
    row.into_iter().map(|weight| weight / divisor * sign).collect()
}

fn gcd(a: i64, b: i64) -> i64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
