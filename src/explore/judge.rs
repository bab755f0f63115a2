//! Marking the configurations that matter to each property.
//!
//! A property comes down to a few *tests* of single configurations. Tests of the long run apply only
//! in terminal classes. A silent configuration is known to be one as soon as it is expanded, so it
//! is tested then; the members of other classes are tested once the classes are known.

use std::ops::ControlFlow;

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use smallvec::SmallVec;

use super::classes::{Classes, STRIDE};
use super::shortcuts::Shortcuts;
use super::{Explorer, Graph, Id, Observer, Reductions};
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::ir::{Binary, Builtin, Expr, Instance, Observable, PropertyKind, Sight, Span};
use crate::solution::Reactor;

/// Where a test applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    /// Everywhere, but the first mark is enough.
    First,
    Everywhere,
    Starts,
    Terminal,
}

struct Test {
    scope: Scope,
    /// A configuration is marked where this formula has this value.
    formula: Option<(Expr, bool)>,
    /// It is also marked if one of its transitions changes the output.
    watches_output: bool,
    span: Span,
    /// What no shortcut may change while the test is open.
    sight: Option<Sight>,
}

pub struct Judge<'a> {
    instance: &'a Instance,
    tests: Vec<Test>,
    /// For each test, the configurations that it marked.
    marks: Vec<FixedBitSet>,
    /// For each property, the index of its first test.
    firsts: Vec<usize>,
    reductions: Reductions,
    /// The tests that the search still has to apply.
    open: Vec<usize>,
    pub shortcuts: Shortcuts,
}

/// Tests by their index, each with a configuration that it marks.
type Marks = Vec<(u32, Id)>;

fn record(sets: &mut [FixedBitSet], marks: Marks) {
    for (test, id) in marks {
        let set = &mut sets[test as usize];
        if set.len() <= id as usize {
            set.grow(2 * id as usize + 1);
        }
        set.insert(id as usize);
    }
}

/// The value of a formula in every configuration that is not silent, if that alone settles it.
fn when_active(formula: &Expr) -> Option<bool> {
    match formula {
        Expr::Observe(Observable::Silent) => Some(false),
        Expr::Builtin(Builtin::Not, inner) => when_active(&inner[0]).map(|truth| !truth),
        Expr::Binary(op @ (Binary::And | Binary::Or | Binary::Implies), left, right) => {
            match (op, when_active(left)?) {
                (Binary::And, false) => Some(false),
                (Binary::Or, true) | (Binary::Implies, false) => Some(true),
                _ => when_active(right),
            }
        }
        _ => None,
    }
}

impl Test {
    fn may_mark_active(&self) -> bool {
        let may_mark = |(formula, marked): &(Expr, bool)| when_active(formula) != Some(!marked);
        self.watches_output || self.formula.as_ref().is_some_and(may_mark)
    }
}

impl<'a> Judge<'a> {
    pub fn new(instance: &'a Instance, mut reductions: Reductions) -> Judge<'a> {
        use Binary::{And, Gt, Lt};
        let (mut tests, mut firsts) = (Vec::new(), Vec::new());
        let more = |op, what, than| Expr::binary(op, Expr::Observe(what), than);
        let accepting = || Observable::Count(Box::new(instance.protocol.accept.clone()));
        for property in &instance.protocol.properties {
            firsts.push(tests.len());
            let watches_output = matches!(property.kind, PropertyKind::Stabilizes(_));
            let mut test = |scope, formula: Option<&Expr>, marked| {
                let on_the_way = matches!(scope, Scope::First | Scope::Everywhere);
                let sight =
                    formula.filter(|_| on_the_way).map(|f| Sight::of(&instance.protocol, f));
                let formula = formula.map(|formula| (formula.clone(), marked));
                tests.push(Test { scope, formula, watches_output, span: property.span, sight });
            };
            let formula = property.kind.formula();
            match property.kind {
                PropertyKind::Always(_) => test(Scope::First, formula, false),
                PropertyKind::Possibly(_) => test(Scope::First, formula, true),
                PropertyKind::Eventually(_) => test(Scope::Everywhere, formula, true),
                PropertyKind::EventuallyAlways(_) | PropertyKind::Stabilizes(_) => {
                    test(Scope::Terminal, formula, false);
                }
                PropertyKind::Terminates => {
                    let halted = more(Gt, Observable::Halted, Expr::int(0));
                    let ended = Expr::binary(And, Expr::Observe(Observable::Silent), halted);
                    test(Scope::Terminal, Some(&ended), false);
                }
                PropertyKind::Computes(_) | PropertyKind::Decides => {
                    test(Scope::Starts, formula, true);
                    test(Scope::Terminal, Some(&more(Lt, accepting(), Expr::N)), true);
                    test(Scope::Terminal, Some(&more(Gt, accepting(), Expr::int(0))), true);
                }
            }
        }
        let marks = vec![FixedBitSet::new(); tests.len()];
        let open = (0..tests.len()).filter(|&test| tests[test].scope != Scope::Starts).collect();
        reductions.shortcuts &= instance.protocol.model.is_grid();
        Judge { instance, tests, marks, firsts, reductions, open, shortcuts: Shortcuts::default() }
    }

    /// What the tests of a property marked, in the order in which [`Judge::new`] makes them.
    pub fn marks(&self, property: usize) -> &[FixedBitSet] {
        &self.marks[self.firsts[property]..]
    }

    #[inline]
    fn marks_here(&self, test: &Test, here: &Reactor<'_>) -> Result<bool> {
        if test.watches_output && (0..here.transitions()).any(|t| here.changes_output(t)) {
            return Ok(true);
        }
        let Some((formula, marked)) = &test.formula else { return Ok(false) };
        Ok(self.instance.holds(formula, test.span, here)? == *marked)
    }

    /// Tests the initial configurations that were expanded.
    pub fn mark_starts(&mut self, explorer: &Explorer<'_>) -> Result<()> {
        let starts = explorer.graph.starts.min(explorer.graph.expanded()) as Id;
        let chosen = |test: &Test| test.scope == Scope::Starts;
        let marked = self.mark(chosen, &Vec::from_iter(0..starts), explorer, &Budget::default());
        marked.map(|unlimited| unlimited.expect("there was no limit"))
    }

    /// Tests the members of the terminal classes that are not silent.
    pub fn mark_classes(
        &mut self,
        classes: &Classes,
        explorer: &Explorer<'_>,
        budget: &Budget,
    ) -> Result<Result<(), Limit>> {
        let chosen = |test: &Test| test.scope == Scope::Terminal && test.may_mark_active();
        self.mark(chosen, classes.active.items(), explorer, budget)
    }

    fn mark(
        &mut self,
        chosen: fn(&Test) -> bool,
        ids: &[Id],
        explorer: &Explorer<'_>,
        budget: &Budget,
    ) -> Result<Result<(), Limit>> {
        let tests: Vec<_> = (0..).zip(&self.tests).filter(|(_, test)| chosen(test)).collect();
        if tests.is_empty() {
            return Ok(Ok(()));
        }
        let mut marks = self.marks.clone();
        for round in ids.chunks(64 * STRIDE) {
            let found = round.par_chunks(STRIDE / 4).map(|ids| {
                let mut marks = Marks::new();
                explorer.with_reactor(|reactor| {
                    for &id in ids.iter().take_while(|&id| id % 64 != 0 || budget.poll().is_ok()) {
                        explorer.reload(reactor, id);
                        for &(index, test) in &tests {
                            marks.extend(self.marks_here(test, reactor)?.then_some((index, id)));
                        }
                    }
                    budget.advance(ids.len() as u64);
                    Ok(marks)
                })
            });
            for found in found.collect::<Vec<Result<Marks>>>() {
                record(&mut marks, found?);
            }
            if let Err(limit) = budget.poll() {
                return Ok(Err(limit));
            }
        }
        self.marks = marks;
        Ok(Ok(()))
    }
}

impl Observer<Reactor<'_>> for Judge<'_> {
    type Notes = (Marks, Shortcuts);

    #[inline]
    fn visit(&self, id: Id, here: &mut Reactor<'_>, notes: &mut Self::Notes) -> Result<bool> {
        for &index in &self.open {
            let test = &self.tests[index];
            if (test.scope != Scope::Terminal || here.transitions() == 0)
                && self.marks_here(test, here)?
            {
                notes.0.push((index as u32, id));
            }
        }
        if self.reductions.shortcuts && here.transitions() > 1 && self.shortcuts.are_worth_seeking()
        {
            let sights = self.open.iter().filter_map(|&test| self.tests[test].sight.as_ref());
            notes.1.seek(id, here, &sights.collect::<SmallVec<[_; 8]>>());
        }
        Ok(true)
    }

    fn absorb(&mut self, (marks, shortcuts): Self::Notes) -> ControlFlow<()> {
        self.shortcuts.append(shortcuts);
        if marks.is_empty() {
            return ControlFlow::Continue(());
        }
        record(&mut self.marks, marks);
        let settled =
            |test: usize| self.tests[test].scope == Scope::First && !self.marks[test].is_empty();
        self.open.retain(|&test| !settled(test));
        // Without a violation the search must go on, since a field may yet leave its range.
        let mut properties = self.instance.protocol.properties.iter();
        let violated = properties.any(|property| matches!(property.kind, PropertyKind::Always(_)));
        match self.reductions.early_end && self.open.is_empty() && violated {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn bytes(&self, graph: &Graph) -> u64 {
        // The searches for classes and paths come after the visited set is freed, and need little
        // more than it took.
        (graph.found * (8 + self.tests.len() / 4) + 8 * self.shortcuts.len()) as u64
    }
}
