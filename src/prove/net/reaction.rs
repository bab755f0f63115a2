//! What the rules make of two classes, whatever other bonds their nodes have.

use std::rc::Rc;

use hashbrown::HashMap;
use itertools::{Itertools, iproduct};

use super::{MOST_EVALUATIONS, Net, within};
use crate::geometry::Port;
use crate::ir::{STATES, Type, Value};
use crate::prove::smt::{Sort, Term};
use crate::prove::symbolic::{Eval, Firing, Meeting, Supported, Sym, Unsupported};

/// One rule applied to two classes, with its sides as written.
pub struct Reaction {
    pub rule: usize,
    pub ports: Option<[Port; 2]>,
    pub bond: bool,
    /// A condition on n, the parameters and the two nodes' [open numbers](locals).
    pub guard: Term,
    pub effect: Effect,
}

pub enum Effect {
    Change(Change),
    OutOfRange,
    /// An expression has no value.
    Fails,
}

pub struct Change {
    pub classes: [usize; 2],
    /// The open numbers before and after, with the guard's equations used to spare variables.
    pub before: [Vec<Term>; 2],
    pub after: [Vec<Term>; 2],
    pub bond: bool,
    /// False only if the output plainly stays as it is.
    pub touches_output: bool,
}

/// The variables for the open numbers of the first or the second node of an interaction.
pub fn locals(side: usize, count: usize) -> Vec<Term> {
    let node = ["first", "second"][side];
    (0..count).map(|at| Term::var(format!("{node}.{at}"), Sort::Int)).collect()
}

impl Net<'_> {
    pub(super) fn reactions(&mut self, classes: [usize; 2]) -> Supported<Rc<[Rc<Reaction>]>> {
        if let Some(known) = self.reactions.get(&classes) {
            return Ok(known.clone());
        }
        within("cases of a rule to try", self.evaluations, MOST_EVALUATIONS)?;
        self.solver.poll().map_err(Unsupported)?;
        let (scope, model) = (self.scope, self.model());
        let numbers = [0, 1].map(|side| locals(side, self.classes[classes[side]].open.len()));
        let states = [0, 1].map(|side| self.classes[classes[side]].state(&numbers[side]));
        let variants = classes.map(|class| self.classes[class].variant());
        let ports = match model.ports() {
            [] => vec![None],
            ports => ports.iter().copied().map(Some).collect(),
        };
        let as_sym = |port| Sym::of(&Value::Port(port));
        let mut found = Vec::new();
        for (index, rule) in scope.protocol.rules.iter().enumerate() {
            for &p in ports.iter().filter(|_| rule.sides[0].state.may_be(variants[0])) {
                self.evaluations += 1;
                let mut eval = Eval::new(scope);
                let first = eval.side(rule, 0, &states[0], p.map(as_sym).as_ref())?;
                let second = rule.sides[1].state.may_be(variants[1]);
                if eval.failures.is_empty() && (first.is_false() || !second) {
                    continue;
                }
                let bonds = [false, true].into_iter().filter(|&bond| !bond || model.has_bonds());
                for (&q, bond) in iproduct!(&ports, bonds) {
                    let ports = p.zip(q).map(<[Port; 2]>::from);
                    let meeting = Meeting {
                        states: states.clone(),
                        ports: ports.map(|ports| ports.map(as_sym)),
                        bond: Term::bool(bond),
                    };
                    self.evaluations += 1;
                    let (mut eval, mut effects) = (Eval::new(scope), Vec::new());
                    for firing in eval.fire(rule, &meeting)? {
                        effects.extend(self.effects(&mut eval, &meeting, &firing, &numbers)?);
                    }
                    effects.push((Term::any(eval.failures), Effect::Fails));
                    effects.retain(|(guard, _)| !guard.is_false());
                    found.extend(effects.into_iter().map(|(guard, effect)| {
                        Rc::new(Reaction { rule: index, ports, bond, guard, effect })
                    }));
                }
            }
        }
        Ok(self.reactions.entry(classes).or_insert(found.into()).clone())
    }

    fn effects(
        &mut self,
        eval: &mut Eval<'_>,
        meeting: &Meeting,
        firing: &Firing,
        numbers: &[Vec<Term>; 2],
    ) -> Supported<Vec<(Term, Effect)>> {
        let (protocol, ty) = (&self.scope.protocol, Type::Enum(STATES));
        let fit = eval.fits(&firing.states[0], &ty)?.and(&eval.fits(&firing.states[1], &ty)?);
        let mut effects = vec![(firing.when.and(&!fit), Effect::OutOfRange)];
        let effective = firing.when.and(&firing.changes(meeting)?);
        let touches_output = eval.under(&effective, |eval| {
            let mut shown = |state| eval.is_in(&protocol.output, state);
            let [a, b, c, d]: [Term; 4] = (meeting.states.iter().chain(&firing.states))
                .map(&mut shown)
                .process_results(|all| all.collect_array())?
                .expect("there are four states");
            let rebonds = Term::all([!firing.bond.equals(&meeting.bond), c.clone(), d.clone()]);
            Ok(!Term::any([!a.equals(&c), !b.equals(&d), rebonds]).is_false())
        })?;
        let Some(touches_output) = touches_output else { return Ok(effects) };
        let firsts = self.classes.split(self.scope, &firing.states[0])?;
        let seconds = self.classes.split(self.scope, &firing.states[1])?;
        for (c, d) in iproduct!(&firsts, &seconds) {
            let guard = Term::all([effective.clone(), c.when.clone(), d.when.clone()]);
            let mut terms = [&numbers[0], &numbers[1], &c.numbers, &d.numbers].map(Vec::clone);
            use_equations(&guard, &numbers.concat(), &mut terms);
            let [a, b, new_a, new_b] = terms;
            let (classes, bond) = ([c.class, d.class], firing.bond.is_true());
            let (before, after) = ([a, b], [new_a, new_b]);
            effects.push((
                guard,
                Effect::Change(Change { classes, before, after, bond, touches_output }),
            ));
        }
        Ok(effects)
    }
}

/// Rewrites `terms` by each equation of the guard that has one of `variables` alone on one side.
fn use_equations(guard: &Term, variables: &[Term], terms: &mut [Vec<Term>]) {
    let mut facts = guard.applies("and").map_or_else(|| vec![guard.clone()], <[Term]>::to_vec);
    while let Some(fact) = facts.pop() {
        let Some([a, b]) = fact.applies("=") else { continue };
        let solved = [(b, a), (a, b)].into_iter().find(|(left, _)| variables.contains(left));
        if let Some((variable, value)) = solved {
            let mut known = HashMap::from([(variable.clone(), value.clone())]);
            let all = terms.iter_mut().flatten().chain(&mut facts);
            all.for_each(|term| *term = term.replacing(&mut known));
        }
    }
}
