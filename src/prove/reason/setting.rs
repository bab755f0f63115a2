//! Faults outside the rules: in the states of `init`, and in `output`, `halt` and `accept`.
//!
//! The net has no start where `init` fails, so anything at all would be proved of that size.

use super::reach::Reach;
use crate::ir::{Binary, Expr, Observable};
use crate::prove::net::sizes_allowed;
use crate::prove::smt::{Answer, Query, Term};
use crate::prove::{Gap, Obligation};

impl Reach<'_> {
    /// Shows that `init` keeps each field in range, or else that each of its states has a value.
    pub fn starts_well(&self, range: bool) -> Result<Option<Obligation>, Gap> {
        let (scope, faults) = (self.net.scope, &self.net.start.faults[usize::from(range)]);
        let fault = Term::any(faults.iter().cloned());
        if fault.is_false() {
            return Ok(None);
        }
        let title = match range {
            true => "`init` keeps every field in range",
            false => "every state of `init` has a value",
        };
        let query = Query::default().with("the instance", sizes_allowed(scope)?.0);
        let query = query.with("a fault", [fault]);
        let why = match self.solver.ask(&query) {
            Answer::Unsat => return Ok(Some(Obligation::new(title, &query))),
            Answer::Unknown(why) => why,
            Answer::Sat(model) => {
                let instance = scope.instance(&self.solver.shrink(&query, &scope.n, model));
                match instance.and_then(|instance| instance.start_family().err()) {
                    Some(error) => {
                        format!("{}; `assume` can leave that out", error.diagnostics[0].message)
                    }
                    None => "nothing rules out a fault in `init`".to_owned(),
                }
            }
        };
        Err(Gap::new(title, why))
    }

    /// Shows that `output`, `halt` and `accept` can be matched against each reachable state.
    pub fn patterns_match(&self) -> Result<Option<Obligation>, Gap> {
        let (protocol, mut query) = (&self.net.scope.protocol, Query::default());
        let mut failures = Vec::new();
        for states in [&protocol.output, &protocol.halt, &protocol.accept] {
            // Only an expression can fail.
            if states.any(&mut |_| true) {
                let count = Expr::Observe(Observable::Count(Box::new(states.clone())));
                let reading = self.now.read(&Expr::binary(Binary::Ge, count, Expr::int(0)))?;
                query = query.with("what the pattern reads", reading.facts);
                failures.push(reading.fails);
            }
        }
        let (title, fails) = ("`output`, `halt` and `accept` have values", Term::any(failures));
        let prove = || self.exclude(title, &query.with("one fails", [fails.clone()]));
        (!fails.is_false()).then(prove).transpose()
    }
}
