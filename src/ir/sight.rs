//! Which changes of state a formula can see.

use super::{Expr, Instance, Observable, Pattern, Picture, Protocol, Value};

/// All that a formula reads of the nodes' states, and perhaps more.
#[derive(Clone, Debug, Default)]
pub struct Sight {
    views: Vec<(Reading, Pattern)>,
    /// Whether it asks if the configuration is silent.
    pub silence: bool,
}

#[derive(Clone, Copy, Debug)]
enum Reading {
    /// How many nodes match.
    Count,
    /// Anything about a node that matches.
    Matches,
    /// Anything about a node in one of the pattern's variants, since matching needs a context.
    Variants,
}

/// Walks a formula and all that it calls.
struct Reader<'p> {
    protocol: &'p Protocol,
    sight: Sight,
    called: Vec<bool>,
    draws: bool,
}

impl Reader<'_> {
    fn note(&mut self, reading: Reading, states: &Pattern) {
        let reading = if states.any(&mut |_| true) { Reading::Variants } else { reading };
        self.sight.views.push((reading, states.clone()));
    }

    /// Always false, so that [`Expr::any`] visits everything.
    fn visit(&mut self, expr: &Expr) -> bool {
        let protocol = self.protocol;
        match expr {
            Expr::Call(function, _) if !std::mem::replace(&mut self.called[*function], true) => {
                self.read(&protocol.functions[*function].body);
            }
            Expr::Nodes { states, .. } => self.note(Reading::Matches, states),
            Expr::Extent(..) => self.read_shapes(),
            Expr::Observe(observable) => match observable {
                Observable::Count(states) => self.note(Reading::Count, states),
                Observable::Degree(_, states) => self.note(Reading::Matches, states),
                // These two patterns have no context.
                Observable::Halted => {
                    self.sight.views.push((Reading::Count, protocol.halt.clone()))
                }
                Observable::Outputs => {
                    self.sight.views.push((Reading::Count, protocol.output.clone()));
                }
                Observable::OutputIs(..) => {
                    self.sight.views.push((Reading::Matches, protocol.output.clone()));
                    self.read_shapes();
                }
                Observable::Silent => self.sight.silence = true,
                Observable::Components | Observable::Largest | Observable::Bonds => {}
            },
            _ => {}
        }
        false
    }

    fn read(&mut self, expr: &Expr) {
        expr.any(&mut |inner| self.visit(inner));
    }

    fn read_shapes(&mut self) {
        if std::mem::replace(&mut self.draws, true) {
            return;
        }
        for shape in &self.protocol.shapes {
            let (exprs, patterns): (Vec<&Expr>, Vec<&Pattern>) = match &shape.picture {
                Picture::Cells(cells) => (vec![], cells.iter().map(|(_, state)| state).collect()),
                Picture::Formula { width, height, present, state, .. } => {
                    (vec![width, height, present], vec![state])
                }
                Picture::Polyomino { number, marked, others } => {
                    (vec![number], vec![marked, others])
                }
                Picture::Choice(cases) => {
                    let exprs = cases.iter().flat_map(|(when, _, with)| with.iter().chain([when]));
                    (exprs.collect(), vec![])
                }
            };
            exprs.into_iter().for_each(|expr| self.read(expr));
            for pattern in patterns {
                pattern.any(&mut |inner| self.visit(inner));
            }
        }
    }
}

impl Sight {
    pub fn of(protocol: &Protocol, formula: &Expr) -> Sight {
        let called = vec![false; protocol.functions.len()];
        let mut reader = Reader { protocol, sight: Sight::default(), called, draws: false };
        reader.read(formula);
        reader.sight
    }

    /// True only if, silence apart, the formula keeps its value in every configuration when two
    /// nodes go from `before` to `after` and no bond changes.
    pub fn misses(&self, instance: &Instance, before: [&Value; 2], after: [&Value; 2]) -> bool {
        let changed =
            || (0..2).filter(|&i| before[i] != after[i]).flat_map(|i| [before[i], after[i]]);
        self.views.iter().all(|(reading, states)| {
            let matches = |state: &Value| instance.is_in(states, state).ok();
            let count = |[a, b]: [&Value; 2]| Some(u8::from(matches(a)?) + u8::from(matches(b)?));
            match reading {
                Reading::Count => count(before).is_some_and(|nodes| count(after) == Some(nodes)),
                Reading::Matches => changed().all(|state| matches(state) == Some(false)),
                Reading::Variants => {
                    changed().all(|state| state.variant().is_some_and(|v| !states.may_be(v)))
                }
            }
        })
    }
}
