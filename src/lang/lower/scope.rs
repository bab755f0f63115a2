//! The variables of one rule, function, shape or formula, and what it may read.

use super::{Lower, Ty};
use crate::ir::{Expr, Slot, Span, VariantId};
use crate::lang::syntax::Term;

/// The evaluator recurses on expressions and calls, and must fit a small stack.
const DEEPEST: usize = 300;

/// How much an expression needs to know.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    Parameters,
    Size,
    Configuration,
}

#[derive(Default)]
pub struct Frame<'a> {
    /// The variables in scope, the innermost last.
    pub locals: Vec<Local<'a>>,
    pub slots: usize,
    /// The most that has been read, and where.
    pub reach: (Reach, Span),
    /// The greatest depth that evaluation can reach, counted as [`Lower::depth`] is.
    pub deepest: usize,
    /// What `_` means, in the result of a rule.
    pub node: Option<Local<'a>>,
    /// The `for` variables of a rule that no pattern has bound yet.
    pub schema: Vec<&'a str>,
    /// The variables of the first alternative, which the one being lowered must bind too.
    pub shared: Vec<Local<'a>>,
    /// On the left of a rule, values to compare once every variable is bound.
    pub deferred: Option<Vec<(Slot, Ty, &'a Term)>>,
    /// Bare names that patterns took for variables, and that have not been used since.
    pub unused: Vec<(Local<'a>, Span)>,
}

#[derive(Clone)]
pub struct Local<'a> {
    pub name: &'a str,
    pub value: Expr,
    pub ty: Ty,
    /// The variants that it can be, where a pattern has narrowed them.
    pub variants: Option<Vec<VariantId>>,
}

impl<'a> Lower<'a> {
    /// Runs `work` in a frame of its own, and hands that frame back.
    pub(super) fn framed<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> (T, Frame<'a>) {
        let outer = std::mem::take(&mut self.frame);
        let result = work(self);
        self.report_unused();
        (result, std::mem::replace(&mut self.frame, outer))
    }

    /// Runs `work` in a frame of its own, for `what`, which may read no more than `allowed`.
    pub(super) fn within<T>(
        &mut self,
        allowed: Reach,
        what: &str,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (result, frame) = self.framed(work);
        self.confine(frame.reach, allowed, what);
        result
    }

    pub(super) fn confine(&mut self, (reach, span): (Reach, Span), allowed: Reach, what: &str) {
        if reach > allowed {
            let read =
                if reach == Reach::Size { "depend on `n`" } else { "read the configuration" };
            self.problems.at(span, format!("{what} may not {read}"));
        }
    }

    pub(super) fn reads(&mut self, reach: Reach, span: Span) {
        if reach > self.frame.reach.0 {
            self.frame.reach = (reach, span);
        }
    }

    /// Runs `work`, and forgets the variables that it brings into scope.
    pub(super) fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.frame.locals.len();
        let result = work(self);
        self.frame.locals.truncate(outer);
        result
    }

    /// Runs `work` one level down, unless that is too deep.
    pub(super) fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        self.descends(1, span).then(|| {
            self.depth += 1;
            let result = work(self);
            self.depth -= 1;
            result
        })
    }

    /// Notes that evaluation goes so many levels further down from here, if it may.
    pub(super) fn descends(&mut self, levels: usize, span: Span) -> bool {
        let fits = self.depth + levels <= DEEPEST;
        if fits {
            self.frame.deepest = self.frame.deepest.max(self.depth + levels);
        } else {
            let message = format!("this lies more than {DEEPEST} operators and definitions deep");
            self.problems.at(span, message);
        }
        fits
    }

    pub(super) fn fresh_slot(&mut self) -> Slot {
        self.frame.slots += 1;
        self.frame.slots - 1
    }

    /// Brings a new variable into scope.
    pub(super) fn bind(&mut self, name: &'a str, ty: Ty) -> Slot {
        let slot = self.fresh_slot();
        self.alias(name, Expr::Var(slot), ty);
        slot
    }

    /// Lets `name` stand for an expression.
    pub(super) fn alias(&mut self, name: &'a str, value: Expr, ty: Ty) {
        self.frame.locals.push(Local { name, value, ty, variants: None });
    }

    pub(super) fn local(&self, name: &str) -> Option<&Local<'a>> {
        self.frame.locals.iter().rfind(|local| local.name == name)
    }

    /// A variable that nothing reads is most likely a misspelt constant.
    fn report_unused(&mut self) {
        for (Local { name, ty, .. }, span) in std::mem::take(&mut self.frame.unused) {
            let near = |other: &&str| name.len() > 2 && strsim::osa_distance(name, other) == 1;
            if matches!(ty.present(), Ty::Port | Ty::Enum(_))
                || self.names_of(&ty).iter().map(String::as_str).any(|other| near(&other))
            {
                self.unknown_name(name, span, &ty);
            }
        }
    }
}
