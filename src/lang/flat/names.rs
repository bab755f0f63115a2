//! A plain name for each reachable state.

use std::cell::Cell;

use hashbrown::HashSet;
use itertools::Itertools;

use crate::error::Result;
use crate::ir::{Instance, Value};

/// A state, by its place among [`Names::states`].
pub type StateId = usize;

pub struct Names {
    /// Sorted.
    pub states: Vec<Value>,
    pub output: Vec<StateId>,
    pub halting: Vec<StateId>,
    pub accepting: Vec<StateId>,
    names: Vec<String>,
    taken: HashSet<String>,
    /// A state that no node has, for the places where the language wants a state and none fits.
    unreached: String,
    uses_unreached: Cell<bool>,
}

impl Names {
    pub fn new<'a>(instance: &Instance, states: impl Iterator<Item = &'a Value>) -> Result<Names> {
        let states = states.sorted().dedup().cloned().collect_vec();
        let those = |test: fn(&Instance, &Value) -> Result<bool>| -> Result<Vec<StateId>> {
            let tests = states.iter().map(|state| test(instance, state));
            tests.process_results(|passed| passed.positions(|passed| passed).collect())
        };
        let mut names = states.iter().map(|state| instance.protocol.show(state)).collect_vec();
        // What is a plain name already keeps it.
        let mut taken: HashSet<String> = names.iter().cloned().collect();
        for name in names.iter_mut().filter(|name| name.contains('(')) {
            *name = unused(joined(name), &taken);
            taken.insert(name.clone());
        }
        Ok(Names {
            output: those(Instance::is_output)?,
            halting: those(Instance::is_halting)?,
            accepting: those(Instance::is_accepting)?,
            unreached: unused("unreached".to_owned(), &taken),
            uses_unreached: Cell::new(false),
            states,
            names,
            taken,
        })
    }

    pub fn of(&self, state: &Value) -> &str {
        &self.names[self.states.binary_search(state).expect("a result is a reachable state")]
    }

    pub fn name(&self, state: StateId) -> &str {
        &self.names[state]
    }

    pub fn list(&self, states: &[StateId]) -> String {
        states.iter().map(|&state| self.name(state)).join(", ")
    }

    pub fn at_least_one(&self, states: &[StateId]) -> String {
        self.uses_unreached.update(|used| used || states.is_empty());
        if states.is_empty() { self.unreached.clone() } else { self.list(states) }
    }

    /// All the states that have been used so far.
    pub fn declared(&self) -> String {
        self.names.iter().chain(self.uses_unreached.get().then_some(&self.unreached)).join(", ")
    }

    /// A name like `wanted` that no state has.
    pub fn fresh(&self, wanted: String) -> String {
        unused(wanted, &self.taken)
    }
}

/// `leader(r0: 3, r1: -1)` as `leader_r0_3_r1_m1`. In the core, a prime can only end a name.
fn joined(state: &str) -> String {
    let state = state.replace("{}", "empty").replace("[]", "empty");
    let state = state.replace('-', "m").replace('\'', "p");
    state.split(|c| "()[]{},: ".contains(c)).filter(|word| !word.is_empty()).join("_")
}

fn unused(wanted: String, taken: &HashSet<String>) -> String {
    let mut name = wanted.clone();
    for number in 2.. {
        if !taken.contains(&name) {
            break;
        }
        name = format!("{wanted}_v{number}");
    }
    name
}
