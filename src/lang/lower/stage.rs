//! `first` and `then`: one protocol after another.
//!
//! The cases after `with` become a function from states to states. It is applied to each result of
//! the stage before that could match one of them.

use super::types::STATE;
use super::{Lower, Reach};
use crate::ir::{Expr, Function, Pattern, Rule, STATES, Type, Value};
use crate::lang::syntax::{Case, Item};

impl<'a> Lower<'a> {
    pub(super) fn stages(&mut self) {
        for file in self.order.iter().map(|&file| &self.files[file]) {
            let mut previous = None;
            for &(line, stage) in &file.stages {
                let line = &file.lines[line];
                match (&line.item, previous.replace(stage)) {
                    (Item::Stage { handover: Some(cases), .. }, Some(previous)) => {
                        let function = self.handover(cases, line.span);
                        self.hand_over(previous, function);
                    }
                    (Item::Stage { handover: None, .. }, None) => {}
                    _ if self.problems.file_missing => {}
                    _ => {
                        let message = "the stages must be one `first`, followed by each `then`";
                        self.problems.at(line.span, message);
                    }
                }
            }
        }
    }

    fn handover(&mut self, cases: &'a [Case], span: crate::ir::Span) -> usize {
        let mut ty = STATE;
        let body = self.within(Reach::Size, "a rule", |lower| {
            let unchanged = Expr::Var(lower.fresh_slot());
            lower.cases(cases, &[STATE], &mut ty, Some(unchanged))
        });
        if !ty.fits(&STATE) {
            self.mismatch(span, &STATE, &ty);
        }
        let name = format!("handover_{}", self.protocol.functions.len());
        let arguments = vec![("state".to_owned(), Type::Enum(STATES))];
        self.add_function(Function { name, arguments, body, span })
    }

    fn hand_over(&mut self, stage: usize, function: usize) {
        let Expr::Match(_, arms) = &self.protocol.functions[function].body else { return };
        let in_stage = |rule: &&mut Rule| self.files[stage].closure.contains(&rule.span.source);
        for rule in self.protocol.rules.iter_mut().filter(in_stage) {
            for (side, node) in rule.sides.iter_mut().zip(Rule::NODES) {
                let variant = match &side.result {
                    Expr::Var(slot) if *slot == node => continue,
                    Expr::Const(Value::Variant(variant, _)) | Expr::Make(variant, _) => {
                        Some(*variant)
                    }
                    _ => None,
                };
                let first = arms.iter().find(|(case, _)| variant.is_none_or(|v| case.may_be(v)));
                side.result = match (first, &side.result) {
                    (Some((Pattern::Any, Expr::Var(0))), _) => continue,
                    (Some((Pattern::Const(from), to @ Expr::Const(_))), Expr::Const(result))
                        if from == result =>
                    {
                        to.clone()
                    }
                    (_, result) => Expr::Call(function, vec![result.clone()]),
                };
            }
        }
    }
}
