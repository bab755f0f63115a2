//! Asking Z3, with a time limit on each query.

use std::cell::{Cell, RefCell};
use std::time::Duration;

use hashbrown::HashMap;
use z3::ast::{Bool, Int};
use z3::{Params, SatResult, Tactic};

use super::term::Node;
use super::{Query, Sort, Term};
use crate::budget::Budget;

pub struct Solver {
    timeout: Duration,
    budget: Budget,
    /// The length of all the queries so far.
    asked: Cell<usize>,
}

/// A search that asks many times gives up after this many bytes of queries.
const EFFORT: usize = 2 << 20;

pub enum Answer {
    Unsat,
    Sat(Model),
    /// With the reason.
    Unknown(String),
}

/// Values for the variables of a query.
pub struct Model(RefCell<HashMap<Term, Term>>);

impl Solver {
    pub fn new(timeout: Duration, budget: &Budget) -> Solver {
        Solver { timeout, budget: budget.clone(), asked: Cell::new(0) }
    }

    /// A test of whether a search that begins now may still go on. It reads no clock, so that a
    /// proof is the same on a slow machine.
    pub fn allowance(&self) -> impl Fn() -> bool {
        let end = self.asked.get() + EFFORT;
        move || self.asked.get() < end
    }

    /// Fails, with the reason, once the user has interrupted.
    pub fn poll(&self) -> Result<(), String> {
        self.budget.poll().map_err(|limit| limit.to_string())
    }

    pub fn ask(&self, query: &Query) -> Answer {
        if let Err(why) = self.poll() {
            return Answer::Unknown(why);
        }
        if query.facts().any(Term::is_false) {
            return Answer::Unsat;
        }
        self.budget.advance(1);
        let (script, variables) = query.script();
        self.asked.update(|asked| asked + script.len());
        // The default solver takes longer to set up than most queries take to answer.
        let solver = Tactic::new("simplify").and_then(&Tactic::new("smt")).solver();
        let mut params = Params::new();
        // To Z3, 0 and the largest number both mean no limit.
        let millis = self.timeout.as_millis().clamp(1, u128::from(u32::MAX - 1));
        params.set_u32("timeout", millis as u32);
        solver.set_params(&params);
        solver.from_string(script);
        // The crate hides a parse error, after which Z3 holds no assertion.
        assert!(
            query.facts().next().is_none() || !solver.get_assertions().is_empty(),
            "Z3 cannot read this query:\n{}",
            query.text()
        );
        match solver.check() {
            SatResult::Unsat => Answer::Unsat,
            SatResult::Sat => match solver.get_model().and_then(|model| read(&model, variables)) {
                Some(model) => Answer::Sat(model),
                None => Answer::Unknown("Z3's model has a number beyond 64 bits".to_owned()),
            },
            SatResult::Unknown => Answer::Unknown(self.reason(solver.get_reason_unknown())),
        }
    }

    fn reason(&self, given: Option<String>) -> String {
        let given = given.unwrap_or_default();
        // Z3 takes over Ctrl-C while it works.
        if given.contains("keyboard") {
            self.budget.interrupt();
            "interrupted".to_owned()
        } else if given.contains("timeout") || given.contains("canceled") {
            format!("Z3 reached the time limit of {:?} (--timeout)", self.timeout)
        } else {
            format!("Z3 gave up: {given}")
        }
    }

    /// A model in which `size` is within a factor of two of the least possible.
    pub fn shrink(&self, query: &Query, size: &Term, model: Model) -> Model {
        let found = model.int(size);
        let bounds = (1..24).map(|power| 1 << power).take_while(|&bound| bound < found);
        for bound in bounds {
            match self.ask(&query.clone().with("small", [size.at_most(&Term::int(bound))])) {
                Answer::Sat(smaller) => return smaller,
                Answer::Unsat => {}
                Answer::Unknown(_) => break,
            }
        }
        model
    }
}

fn read(model: &z3::Model, variables: Vec<Term>) -> Option<Model> {
    let value = |variable: Term| {
        let Node::Var(name, sort) = variable.node() else { return None };
        let value = match sort {
            Sort::Bool => Term::bool(model.eval(&Bool::new_const(&**name), true)?.as_bool()?),
            Sort::Int => Term::int(model.eval(&Int::new_const(&**name), true)?.as_i64()?),
        };
        Some((variable, value))
    };
    variables.into_iter().map(value).collect::<Option<_>>().map(|all| Model(RefCell::new(all)))
}

impl Model {
    /// The term's value. It is no constant if it depends on what the query left out.
    pub fn value(&self, term: &Term) -> Term {
        term.replacing(&mut self.0.borrow_mut())
    }

    /// The value, or 0 if the query left it open.
    pub fn int(&self, term: &Term) -> i64 {
        self.value(term).as_int().unwrap_or(0)
    }

    /// The value, or false if the query left it open.
    pub fn holds(&self, term: &Term) -> bool {
        self.value(term).is_true()
    }
}
