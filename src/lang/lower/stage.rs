//! `first` and `then`: one protocol after another.
//!
//! The cases after `with` become a function from states to states. It is applied to each result of
//! the stage before that could match one of them, and to what the handover before gives, since a
//! stage may be over as soon as it begins.

use super::types::STATE;
use super::{Lower, Reach};
use crate::ir::{Expr, Function, Pattern, Rule, STATES, Span, Type, Value};
use crate::lang::files::File;
use crate::lang::syntax::{Case, Item};

impl<'a> Lower<'a> {
    pub(super) fn stages(&mut self) {
        for file in self.order.iter().map(|&file| &self.files[file]) {
            let (mut functions, outer) = (Vec::new(), self.depth);
            // From the last to the first, as each function calls the next.
            for (stage, cases, span) in self.handovers(file).into_iter().rev() {
                let next = functions.last().map(|&(_, function)| function);
                functions.push((stage, self.handover(cases, next, span)));
                self.depth += 2;
            }
            self.depth = outer;
            for (stage, function) in functions.into_iter().rev() {
                self.hand_over(stage, function);
            }
        }
    }

    /// For each `then`, the file of the stage before it, its cases and its place.
    fn handovers(&mut self, file: &'a File) -> Vec<(usize, &'a [Case], Span)> {
        let (mut handovers, mut previous) = (Vec::new(), None);
        for &(line, stage) in &file.stages {
            let line = &file.lines[line];
            match (&line.item, previous.replace(stage)) {
                (Item::Stage { handover: Some(cases), .. }, Some(previous)) => {
                    handovers.push((previous, &cases[..], line.span));
                }
                (Item::Stage { handover: None, .. }, None) => {}
                _ if self.problems.file_missing => {}
                _ => {
                    let message = "the stages must be one `first`, followed by each `then`";
                    self.problems.at(line.span, message);
                }
            }
        }
        handovers
    }

    fn handover(&mut self, cases: &'a [Case], next: Option<usize>, span: Span) -> usize {
        let mut ty = STATE;
        let mut body = self.within(Reach::Size, "a rule", |lower| {
            let unchanged = Expr::Var(lower.fresh_slot());
            lower.cases(cases, &[STATE], &mut ty, Some(unchanged))
        });
        if !ty.fits(&STATE) {
            self.mismatch(span, &STATE, &ty);
        }
        if let (Expr::Match(_, arms), Some(next)) = (&mut body, next) {
            for (_, result) in arms.iter_mut().rev().skip(1) {
                hand_on(result, next, &self.protocol.functions);
            }
        }
        let name = format!("handover_{}", self.protocol.functions.len());
        let arguments = vec![("state".to_owned(), Type::Enum(STATES))];
        self.add_function(Function { name, arguments, body })
    }

    fn hand_over(&mut self, stage: usize, function: usize) {
        let in_stage = |rule: &&mut Rule| self.files[stage].closure.contains(&rule.span.source);
        for rule in self.protocol.rules.iter_mut().filter(in_stage) {
            for (side, node) in rule.sides.iter_mut().zip(Rule::NODES) {
                if side.result != Expr::Var(node) {
                    hand_on(&mut side.result, function, &self.protocol.functions);
                }
            }
        }
    }
}

/// Passes `result` through a handover, unless no case could change it.
fn hand_on(result: &mut Expr, handover: usize, functions: &[Function]) {
    let Expr::Match(_, arms) = &functions[handover].body else { return };
    let variant = match result {
        Expr::Const(Value::Variant(variant, _)) | Expr::Make(variant, _) => Some(*variant),
        _ => None,
    };
    let first = arms.iter().find(|(case, _)| variant.is_none_or(|variant| case.may_be(variant)));
    *result = match (first, &*result) {
        (Some((Pattern::Any, Expr::Var(0))), _) => return,
        (Some((Pattern::Const(from), to @ Expr::Const(_))), Expr::Const(made)) if from == made => {
            to.clone()
        }
        (_, made) => Expr::Call(handover, vec![made.clone()]),
    };
}
