//! The small changes that can be made to one rule.

use crate::geometry::Port;
use crate::ir::{Binary, Expr, Pattern, Protocol, Rule, Value};

const ORDINALS: [&str; 2] = ["first", "second"];

/// Each altered form of a rule, with the change in words. Some may mean the same as the rule.
pub fn alterations(protocol: &Protocol, rule: &Rule) -> Vec<(String, Rule)> {
    let mut all = Alterations { protocol, rule, found: Vec::new() };
    for side in [0, 1] {
        all.of_result(side);
        all.of_port(side);
    }
    all.exchange();
    all.of_bond();
    all.of_guard();
    all.found
}

struct Alterations<'a> {
    protocol: &'a Protocol,
    rule: &'a Rule,
    found: Vec<(String, Rule)>,
}

impl Alterations<'_> {
    fn add(&mut self, words: impl Into<String>, change: impl FnOnce(&mut Rule)) {
        let mut rule = self.rule.clone();
        change(&mut rule);
        self.found.push((words.into(), rule));
    }

    fn of_result(&mut self, side: usize) {
        let (own, other) = (&self.rule.sides[side], &self.rule.sides[1 - side]);
        let (node, unchanged) = (ORDINALS[side], Expr::Var(Rule::NODES[side]));
        let spelt_out =
            matches!((&own.state, &own.result), (Pattern::Const(a), Expr::Const(b)) if a == b);
        if own.result != unchanged && !spelt_out {
            let words = format!("the {node} node keeps its state");
            self.add(words, |rule| rule.sides[side].result = unchanged);
        }
        if own.result != other.result {
            let words = format!("both nodes take the {} result", ORDINALS[1 - side]);
            self.add(words, |rule| rule.sides[side].result = other.result.clone());
        }
        if let Expr::Update(value, fields) = &own.result
            && fields.len() > 1
        {
            for (at, (field, _)) in fields.iter().enumerate() {
                let fewer = [&fields[..at], &fields[at + 1..]].concat();
                let words =
                    format!("the {node} node's `{}` is not set", self.protocol.field_names[*field]);
                self.add(words, |rule| {
                    rule.sides[side].result = Expr::Update(value.clone(), fewer)
                });
            }
        }
    }

    fn of_port(&mut self, side: usize) {
        let Pattern::Const(Value::Port(port)) = self.rule.sides[side].port else { return };
        let next =
            if matches!(port, Port::F | Port::B) { port.opposite() } else { port.clockwise() };
        let words = format!("the {} port is `{next}`", ORDINALS[side]);
        self.add(words, |rule| rule.sides[side].port = Pattern::Const(Value::Port(next)));
    }

    fn exchange(&mut self) {
        let [first, second] = &self.rule.sides;
        // Without bonds, the exchange would lead to the same configuration.
        if first.result != second.result && self.protocol.model.has_bonds() {
            self.add("the results are exchanged", |rule| {
                rule.sides[0].result = second.result.clone();
                rule.sides[1].result = first.result.clone();
            });
        }
    }

    fn of_bond(&mut self) {
        let Rule { bond, new_bond, .. } = *self.rule;
        let bonds = [false, true].into_iter().filter(|_| self.protocol.model.has_bonds());
        for other in bonds {
            if new_bond.or(bond) != Some(other) {
                let words = format!("the bond afterwards is {}", u8::from(other));
                self.add(words, |rule| rule.new_bond = Some(other));
            }
            if bond != Some(other) {
                let words = format!("the bond before must be {}", u8::from(other));
                self.add(words, |rule| rule.bond = Some(other));
            }
        }
    }

    fn of_guard(&mut self) {
        let Some(guard) = &self.rule.guard else { return };
        // The results may use variables that an `is` binds.
        if !guard.any(&mut |part| matches!(part, Expr::Is(..))) {
            self.add("the guard is dropped", |rule| rule.guard = None);
        }
        let shifted = boundaries(guard);
        let several = shifted.len() > 1;
        for (at, (words, guard)) in (1..).zip(shifted) {
            let which = if several { format!(" inequality {at} of") } else { String::new() };
            self.add(format!("{words} in{which} the guard"), |rule| rule.guard = Some(guard));
        }
    }
}

/// A guard with each of its inequalities in turn made strict, or no longer strict.
fn boundaries(guard: &Expr) -> Vec<(&'static str, Expr)> {
    let Expr::Binary(op, left, right) = guard else { return Vec::new() };
    let joined = |op, left: &Expr, right: &Expr| Expr::binary(op, left.clone(), right.clone());
    let (words, shifted) = match op {
        Binary::Lt => ("`<=` stands for `<`", Binary::Le),
        Binary::Le => ("`<` stands for `<=`", Binary::Lt),
        Binary::Gt => ("`>=` stands for `>`", Binary::Ge),
        Binary::Ge => ("`>` stands for `>=`", Binary::Gt),
        Binary::And | Binary::Or | Binary::Implies => {
            let lefts = boundaries(left).into_iter().map(|(w, l)| (w, joined(*op, &l, right)));
            let rights = boundaries(right).into_iter().map(|(w, r)| (w, joined(*op, left, &r)));
            return lefts.chain(rights).collect();
        }
        _ => return Vec::new(),
    };
    vec![(words, joined(shifted, left, right))]
}
