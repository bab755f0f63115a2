//! The instances that a proof covers.

use std::cell::Cell;
use std::sync::Arc;

use super::{Eval, Supported, Sym};
use crate::ir::{Instance, Protocol, Value};
use crate::prove::smt::{Model, Sort, Term};

/// Every n, and every value of the parameters that are not fixed, as far as `assume` allows.
pub struct Scope {
    pub protocol: Arc<Protocol>,
    pub fixed: Vec<Option<Value>>,
    pub n: Term,
    pub params: Vec<Sym>,
    /// What is true of every instance covered.
    pub premise: Vec<Term>,
    variables: Cell<usize>,
}

impl Scope {
    pub fn new(protocol: &Arc<Protocol>, fixed: Vec<Option<Value>>) -> Supported<Scope> {
        let n = Term::var("n", Sort::Int);
        let (protocol, premise, variables) = (protocol.clone(), vec![n.at_least(1)], Cell::new(0));
        let mut scope = Scope { protocol, fixed, n, params: Vec::new(), premise, variables };
        for index in 0..scope.fixed.len() {
            let param = &scope.protocol.params[index];
            let mut eval = Eval::new(&scope);
            let value = match &scope.fixed[index] {
                Some(value) => Sym::of(value),
                None => eval.arbitrary(&param.name, &param.ty)?,
            };
            let facts = eval.facts;
            scope.premise.extend(facts);
            scope.params.push(value);
        }
        // Leaving out an assumption that has no term only makes the proof cover more.
        let assumptions = scope.protocol.assumptions.iter();
        let assumed: Vec<Term> =
            assumptions.filter_map(|a| Eval::new(&scope).truth(&a.formula).ok()).collect();
        scope.premise.extend(assumed);
        Ok(scope)
    }

    /// A variable that is like no other.
    pub fn fresh(&self, hint: &str, sort: Sort) -> Term {
        let number = self.variables.replace(self.variables.get() + 1);
        Term::var(format!("{}#{number}", Scope::printable(hint)), sort)
    }

    /// A text as it may stand in the name of a variable.
    pub fn printable(text: &str) -> String {
        text.replace(|c: char| matches!(c, '|' | '\\') || !(' '..='~').contains(&c), "?")
    }

    /// The instance that a model stands for, if `assume` allows it.
    pub fn instance(&self, model: &Model) -> Option<Instance> {
        let params = self.protocol.params.iter().zip(&self.params);
        let params = params.map(|(param, sym)| self.value_in(model, sym, &param.ty));
        let n = model.int(&self.n).try_into().ok()?;
        let instance = Instance::new(self.protocol.clone(), n, params.collect()).ok()?;
        instance.excluded_by().is_ok_and(|by| by.is_none()).then_some(instance)
    }
}
