//! What the rules make of one interaction.

use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use super::eval::{Eval, Evaluated};
use super::{Binder, Expr, Instance, Pattern, Protocol, Rule, Span, Value};
use crate::error::{Diagnostic, Error};
use crate::geometry::Port;

/// Two nodes that meet. In an `ordered` model the first is the initiator.
#[derive(Clone, Copy, Debug)]
pub struct Interaction<'a> {
    pub states: [&'a Value; 2],
    /// The nodes' own ports. `None` in a model without ports.
    pub ports: Option<[Port; 2]>,
    pub bond: bool,
}

/// One of the distinct results of an interaction. It may be ineffective.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub states: [Value; 2],
    pub bond: bool,
    /// The rules that give this result, in the order of the file. Never empty.
    pub rules: SmallVec<[usize; 2]>,
    /// The result's chance is its share of the weights of all results. Never 0.
    pub weight: u64,
}

/// Why an interaction has no proper result.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Fault {
    /// A rule takes a field out of its range. Where the interaction can happen, this is a violation.
    Range { rule: usize, why: String },
    /// Rules conflict, a rule moves a halted node, or arithmetic fails. Where the interaction can
    /// happen, this is bad input.
    Error(Error),
}

/// One way in which one rule applies.
struct Firing {
    rule: usize,
    swapped: bool,
    /// The values of the rule's binders, which tell the rules of one schema apart.
    choice: Vec<Value>,
    states: [Value; 2],
    bond: bool,
    weight: Option<u64>,
}

const MAX_WEIGHT: u64 = u32::MAX as u64;

impl Outcome {
    pub fn is_effective(&self, interaction: &Interaction<'_>) -> bool {
        self.bond != interaction.bond || self.states.each_ref() != interaction.states
    }
}

impl Protocol {
    pub fn halting_error(&self, state: &str, rule: Span) -> Error {
        let message = format!("the halting state `{state}` takes part in an effective rule");
        let help = "a halted node keeps its state and its bonds, and changes no other";
        Diagnostic::new(message).at(self.place(rule)).help(help).into()
    }
}

impl Instance {
    /// The distinct results of an interaction, in a fixed order. None if no rule applies.
    pub fn outcomes(&self, interaction: &Interaction<'_>) -> Result<Vec<Outcome>, Fault> {
        self.outcomes_among(interaction, |_, _| true)
    }

    /// The same, trying only the rules for which `may_apply(rule, sides swapped)`.
    pub fn outcomes_among(
        &self,
        interaction: &Interaction<'_>,
        may_apply: impl Fn(usize, bool) -> bool,
    ) -> Result<Vec<Outcome>, Fault> {
        let ways: &[bool] =
            if self.protocol.model.is_ordered() { &[false] } else { &[false, true] };
        let all = itertools::iproduct!(0..self.protocol.rules.len(), ways.iter().copied());
        let tried = all.filter(|&(rule, swapped)| may_apply(rule, swapped));
        let outcomes = self.unvetted(interaction, tried)?;
        self.vet(interaction, &outcomes)?;
        Ok(outcomes)
    }

    /// The distinct results of these rules, each with whether its sides are swapped, in order.
    pub fn unvetted(
        &self,
        interaction: &Interaction<'_>,
        mut tried: impl Iterator<Item = (usize, bool)>,
    ) -> Result<Vec<Outcome>, Fault> {
        let (mut eval, mut firings) = (Eval::new(self), SmallVec::new());
        tried.try_for_each(|(index, swapped)| {
            eval.fire(index, swapped, interaction, &mut firings).map_err(|why| {
                let why = format!("{why}, when {}", self.describe(interaction));
                Fault::Error(self.error(self.protocol.rules[index].span, &why))
            })
        })?;
        Ok(merged(&firings))
    }

    /// Refuses results that conflict, that move a halted node, or that are out of range.
    pub fn vet(&self, interaction: &Interaction<'_>, outcomes: &[Outcome]) -> Result<(), Fault> {
        let protocol = &*self.protocol;
        if let Some(effective) = outcomes.iter().find(|outcome| outcome.is_effective(interaction)) {
            for state in interaction.states {
                if self.is_halting(state).map_err(Fault::Error)? {
                    let error =
                        protocol.halting_error(&protocol.show(state), self.span_of(effective));
                    return Err(Fault::Error(error));
                }
            }
        }
        if let [first, others @ ..] = outcomes
            && !protocol.nondeterministic
        {
            let alike = !protocol.model.is_ordered()
                && interaction.states[0] == interaction.states[1]
                && interaction.ports.is_none_or(|[p, q]| p == q);
            let mirrors = |other: &Outcome| {
                alike && other.bond == first.bond && other.states.iter().rev().eq(&first.states)
            };
            if let Some(other) = others.iter().find(|other| !mirrors(other)) {
                return Err(Fault::Error(self.conflict(interaction, [first, other])));
            }
        }
        for outcome in outcomes {
            if let Some(why) = outcome.states.iter().find_map(|state| self.out_of_range(state)) {
                return Err(Fault::Range { rule: outcome.rules[0], why });
            }
        }
        Ok(())
    }

    fn span_of(&self, outcome: &Outcome) -> Span {
        self.protocol.rules[outcome.rules[0]].span
    }

    fn conflict(&self, interaction: &Interaction<'_>, outcomes: [&Outcome; 2]) -> Error {
        let protocol = &*self.protocol;
        let message = format!("conflicting rules: two results when {}", self.describe(interaction));
        let places = outcomes.map(|outcome| {
            let [a, b] = outcome.states.each_ref().map(|state| protocol.show(state));
            let label = match protocol.model.has_bonds() {
                true => format!("gives {a}, {b}, {}", u8::from(outcome.bond)),
                false => format!("gives {a}, {b}"),
            };
            protocol.place(self.span_of(outcome)).labelled(label)
        });
        let swapping = match protocol.model.is_ordered() {
            true => "",
            false => "a rule also applies with its sides swapped; ",
        };
        let help = format!("{swapping}if both results are meant, declare `nondeterministic`");
        places.into_iter().fold(Diagnostic::new(message), Diagnostic::at).help(help).into()
    }

    /// The interaction in words: "`(L,r)` meets `(q0,l)` with bond 0".
    pub fn describe(&self, interaction: &Interaction<'_>) -> String {
        let [a, b] = [0, 1].map(|side| {
            let state = self.protocol.show(interaction.states[side]);
            match interaction.ports {
                Some(ports) => format!("({state},{})", ports[side]),
                None => state,
            }
        });
        match self.protocol.model.has_bonds() {
            true => format!("`{a}` meets `{b}` with bond {}", u8::from(interaction.bond)),
            false => format!("`{a}` meets `{b}`"),
        }
    }

    /// Whether one side of a rule could match a node, whatever the other node and the guard say.
    /// It errs only towards `true`.
    pub fn may_match(&self, rule: usize, side: usize, state: &Value, port: Option<Port>) -> bool {
        let side = &self.protocol.rules[rule].sides[side];
        let mut known = SmallVec::new();
        loosely_matches(&side.state, state, &mut known)
            && port.is_none_or(|port| match &side.port {
                Pattern::Equal(Expr::Var(slot)) => {
                    known.iter().all(|(bound, value)| bound != slot || **value == Value::Port(port))
                }
                other => loosely_matches(other, &Value::Port(port), &mut SmallVec::new()),
            })
            && !(side.state.is_wildcard() && self.is_halting(state) == Ok(true))
    }
}

/// Matches with every computed part taken as a wildcard, noting the variables that are certain.
fn loosely_matches<'v>(
    pattern: &Pattern,
    value: &'v Value,
    known: &mut SmallVec<[(usize, &'v Value); 4]>,
) -> bool {
    let mut all = |parts: &[Pattern], values: &'v [Value]| {
        parts.len() == values.len()
            && parts.iter().zip(values).all(|(part, value)| loosely_matches(part, value, known))
    };
    match (pattern, value) {
        (Pattern::Any | Pattern::Equal(_), _) => true,
        (Pattern::Const(constant), _) => constant == value,
        (Pattern::Variant(wanted, parts), Value::Variant(variant, fields)) => {
            wanted == variant && all(parts, fields)
        }
        (Pattern::List(parts), Value::List(items)) => all(parts, items),
        (Pattern::Variant(..) | Pattern::List(_), _) => false,
        (Pattern::Bind(slot, inner), _) => {
            known.push((*slot, value));
            loosely_matches(inner, value, known)
        }
        (Pattern::Some(inner), _) => *value != Value::None && loosely_matches(inner, value, known),
        (Pattern::Or(parts), _) => {
            parts.iter().any(|part| loosely_matches(part, value, &mut SmallVec::new()))
        }
    }
}

/// Gathers firings by result.
///
/// Rules without a weight give a result weight 1, however many of them give it. Written weights add
/// up, and a rule that applies both ways round shares its weight between the two ways. To keep the
/// shares whole, every weight is doubled.
fn merged(firings: &[Firing]) -> Vec<Outcome> {
    let outcome = |firing: &Firing, weight| Outcome {
        states: firing.states.clone(),
        bond: firing.bond,
        rules: smallvec![firing.rule],
        weight,
    };
    if let [only] = firings {
        return vec![outcome(only, 2 * only.weight.unwrap_or(1))];
    }
    let weighted = firings.iter().filter(|firing| firing.weight.is_some());
    let ways: HashSet<_> = weighted.map(|f| (f.rule, &f.choice, f.swapped)).collect();
    let (mut outcomes, mut places) = (Vec::new(), HashMap::new());
    for firing in firings {
        let (at, has_unweighted) =
            places.entry((&firing.states, firing.bond)).or_insert_with(|| {
                outcomes.push(outcome(firing, 0));
                (outcomes.len() - 1, false)
            });
        let same = &mut outcomes[*at];
        same.weight += match firing.weight {
            Some(share) if ways.contains(&(firing.rule, &firing.choice, !firing.swapped)) => share,
            Some(weight) => 2 * weight,
            None => 2 * u64::from(!std::mem::replace(has_unweighted, true)),
        };
        if same.rules.last() != Some(&firing.rule) {
            same.rules.push(firing.rule);
        }
    }
    outcomes
}

type Firings = SmallVec<[Firing; 2]>;

impl Eval<'_> {
    fn fire(
        &mut self,
        index: usize,
        swapped: bool,
        interaction: &Interaction<'_>,
        firings: &mut Firings,
    ) -> Evaluated<()> {
        let rule = &self.instance.protocol.rules[index];
        if rule.bond.is_some_and(|bond| bond != interaction.bond) {
            return Ok(());
        }
        let node = |side: usize| side ^ usize::from(swapped);
        for (at, side) in rule.sides.iter().enumerate() {
            let state = interaction.states[node(at)];
            self.bind(Rule::NODES[at], state.clone());
            let halt = &self.instance.protocol.halt;
            if side.state.is_wildcard() && self.calling(&[], |eval| eval.matches(halt, state))? {
                return Ok(());
            }
            if !self.matches(&side.state, state)? {
                return Ok(());
            }
            if let Some(ports) = interaction.ports
                && !self.matches(&side.port, &Value::Port(ports[node(at)]))?
            {
                return Ok(());
            }
        }
        self.for_each_choice(&rule.binders, 1, &mut Vec::new(), &mut |eval, choice| {
            if !rule.guard.as_ref().map_or(Ok(true), |guard| eval.truth(guard))? {
                return Ok(());
            }
            let weight = rule.weight.as_ref().map(|weight| eval.int(weight)).transpose()?;
            if let Some(weight) = weight.filter(|w| !(0..=MAX_WEIGHT as i64).contains(w)) {
                return Err(format!("the weight {weight} is outside 0..{MAX_WEIGHT}").into());
            }
            if weight != Some(0) {
                let mut result = |side: usize| eval.value(&rule.sides[node(side)].result);
                firings.push(Firing {
                    rule: index,
                    swapped,
                    choice: choice.to_vec(),
                    states: [result(0)?, result(1)?],
                    bond: rule.new_bond.unwrap_or(interaction.bond),
                    weight: weight.map(|weight| weight as u64),
                });
            }
            Ok(())
        })
    }

    /// `rules` is the product of the sizes of the domains that have been chosen from.
    fn for_each_choice(
        &mut self,
        binders: &[Binder],
        rules: usize,
        choice: &mut Vec<Value>,
        each: &mut dyn FnMut(&mut Self, &[Value]) -> Evaluated<()>,
    ) -> Evaluated<()> {
        let Some((binder, later)) = binders.split_first() else {
            return each(self, choice);
        };
        let items = self.items(&binder.over)?;
        let rules = rules.saturating_mul(items.len());
        if rules > Rule::LARGEST_SCHEMA {
            return Err(Rule::too_large_a_schema().into());
        }
        self.spend(items.len())?;
        for item in items.iter() {
            self.bind(binder.slot, item.clone());
            choice.push(item.clone());
            self.for_each_choice(later, rules, choice, each)?;
            choice.pop();
        }
        Ok(())
    }
}
