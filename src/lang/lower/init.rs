//! The initial configuration.

use super::types::STATE;
use super::{Lower, Reach, Ty};
use crate::ir::{Binary, Builtin, Expr, Init, InitItem, Run, STATES};
use crate::lang::files;
use crate::lang::syntax::{self, Form, Item, Line, Term};

impl<'a> Lower<'a> {
    pub(super) fn init(&mut self) {
        let lines = files::inherited(self.files, |item| matches!(item, Item::Init(_)), true);
        let Some(Line { item: Item::Init(written), span }) = self.single("init", &lines) else {
            return self.missing("init", "init rest q0");
        };
        let (mut items, mut filler) = (Vec::new(), None);
        for item in written {
            let lowered = self.within(Reach::Size, "`init`", |lower| lower.init_item(item));
            if matches!(lowered, Some(InitItem::Rest(_) | InitItem::Any(_)))
                && let Some(first) = filler.replace(item.term.span)
            {
                let problem = self.problems.at(item.term.span, "no nodes are left for this");
                problem.also(first, "this takes them all").help("use one `rest` or one `any`");
            }
            items.extend(lowered);
        }
        self.protocol.init = Init { items, span: *span };
    }

    fn init_item(&mut self, item: &'a syntax::InitItem) -> Option<InitItem> {
        self.frame.slots = Init::INDEX + 1;
        if item.rest {
            return Some(InitItem::Rest(self.initial_state(&item.term)));
        }
        let repeated = match &item.term.form {
            Form::Binary(Binary::Mul, sides) => &sides[1],
            _ => &item.term,
        };
        let is_state = |(name, arguments): &(&str, &[_])| {
            let state = self.variant_in(name, STATES);
            state.is_some_and(|id| arguments.is_empty() || !self.fields[id as usize].is_empty())
        };
        Some(match repeated.applied().filter(|applied| !is_state(applied)) {
            Some(("any", states @ [_, ..])) if std::ptr::eq(repeated, &item.term) => {
                let terms = self.unlabelled(states);
                InitItem::Any(terms.into_iter().map(|term| self.check(term, &STATE)).collect())
            }
            Some(("row", runs @ [_, ..])) => {
                if !self.protocol.model.has_bonds() {
                    let problem = self.problems.at(repeated.span, "a population has no bonds");
                    problem.help("a row belongs to the models `network`, `grid2d` and `grid3d`");
                }
                let runs = self.unlabelled(runs).into_iter().map(|term| self.run(term)).collect();
                InitItem::Row(self.copies(&item.term).0, runs)
            }
            Some((name, _)) if self.shapes.contains_key(name) => {
                let (shape, arguments) = self.drawn(repeated)?;
                InitItem::Drawn(self.copies(&item.term).0, shape, arguments)
            }
            _ => InitItem::Lone(self.run(&item.term)),
        })
    }

    /// `s`, `K * s`, or `s for i in A..B`.
    fn run(&mut self, term: &'a Term) -> Run {
        let Form::For(name, parts) = &term.form else {
            let (count, state) = self.copies(term);
            return Run { count, state: self.initial_state(state) };
        };
        let index = Expr::Var(Init::INDEX);
        let (count, value, ty) = if let Form::Range(ends) = &parts[1].form {
            let [low, high] = ends.each_ref().map(|end| self.int(end));
            let gap = self.folded(Expr::binary(Binary::Sub, high, low.clone()), term.span);
            let count = self.folded(Expr::binary(Binary::Add, gap, Expr::int(1)), term.span);
            let count = Expr::Builtin(Builtin::Max, vec![count, Expr::int(0)]);
            (count, Expr::binary(Binary::Add, low, index), Ty::Int)
        } else {
            let (list, ty) = self.typed(&parts[1], &Ty::List(Box::new(Ty::Any)));
            let count = Expr::Builtin(Builtin::Len, vec![list.clone()]);
            (count, Expr::Builtin(Builtin::Index, vec![list, index]), ty.item())
        };
        let state = self.scoped(|lower| {
            lower.alias(&name.text, value, ty);
            lower.initial_state(&parts[0])
        });
        Run { count: self.folded(count, term.span), state }
    }

    fn initial_state(&mut self, term: &'a Term) -> Expr {
        self.scoped(|lower| {
            if lower.local("id").is_none() && !lower.params.contains_key("id") {
                lower.alias("id", Expr::Var(Init::ID), Ty::Int);
            }
            lower.check(term, &STATE)
        })
    }
}
