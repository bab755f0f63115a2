//! Faults in the rule table that show without running it: conflicts, and halted nodes that move.
//!
//! What depends on `n`, a parameter or the value of a field is left to the back ends, which vet
//! every interaction that they meet.

use hashbrown::HashSet;
use itertools::Itertools;

use super::Lower;
use super::pattern::variants;
use crate::ir::{Expr, Fault, Pattern, Rule, Side, Value, VariantId};
use crate::lang::ground::Ground;

/// An evaluation that fails may have used up its whole allowance of work.
const MOST_FAILURES: usize = 8;

impl Lower<'_> {
    /// The protocol may lack its faulty rules, but everything else in it must be sound.
    pub(super) fn vet(&mut self) {
        let mut reported = HashSet::new();
        for (index, rule) in self.protocol.rules.iter().enumerate() {
            if let Some(state) = rule.sides.iter().find_map(|side| self.moves_halted(rule, side)) {
                let name = &self.protocol.variant(state).name;
                self.problems.adopt(rule.span, self.protocol.halting_error(name, rule.span));
                reported.insert(index);
            }
        }
        let Some(ground) = Ground::of(&self.protocol) else { return };
        let (mut seen, mut failures) = (HashSet::new(), 0);
        for (interaction, outcomes) in ground.interactions() {
            failures += usize::from(outcomes.is_err());
            if failures > MOST_FAILURES || self.problems.is_full() {
                return;
            }
            // Arithmetic that fails is an error only where the interaction can happen.
            let Ok(outcomes) = outcomes else { continue };
            let rules = outcomes.iter().map(|outcome| outcome.rules[0]).sorted().dedup();
            let rules = rules.collect_vec();
            if rules.iter().any(|rule| reported.contains(rule)) || seen.contains(&rules) {
                continue;
            }
            if let Err(Fault::Error(error)) = ground.instance.vet(&interaction, &outcomes) {
                self.problems.adopt(self.protocol.rules[rules[0]].span, error);
                seen.insert(rules);
            }
        }
    }

    /// A state with fields that halts whatever they hold, and that the rule always changes.
    fn moves_halted(&self, rule: &Rule, side: &Side) -> Option<VariantId> {
        let rebonds = rule.new_bond.is_some() && rule.new_bond != rule.bond;
        let changes = |state| match side.result {
            Expr::Const(Value::Variant(result, _)) | Expr::Make(result, _) => result != state,
            _ => false,
        };
        let certain = rule.guard.is_none() && rule.binders.is_empty() && rule.weight.is_none();
        let mut states = variants(&side.state).filter(|_| certain)?.into_iter();
        states.find(|&state| covers(&self.protocol.halt, state) && (rebonds || changes(state)))
    }
}

fn covers(pattern: &Pattern, state: VariantId) -> bool {
    match pattern {
        Pattern::Variant(own, parts) => *own == state && parts.iter().all(Pattern::is_wildcard),
        Pattern::Or(all) => all.iter().any(|pattern| covers(pattern, state)),
        _ => false,
    }
}
