//! The clock protocol as a count vector in Stateright: `clock N THREADS` prints its configurations.

use stateright::{Checker, Model, Property};

const PHASES: usize = 6;

struct Clock {
    n: u8,
}

impl Model for Clock {
    type State = [u8; PHASES];
    /// The phase of the two nodes that meet.
    type Action = usize;

    fn init_states(&self) -> Vec<Self::State> {
        vec![[self.n, 0, 0, 0, 0, 0]]
    }

    fn actions(&self, counts: &Self::State, actions: &mut Vec<usize>) {
        actions.extend((0..PHASES).filter(|&phase| counts[phase] >= 2));
    }

    fn next_state(&self, counts: &Self::State, phase: usize) -> Option<Self::State> {
        let mut next = *counts;
        next[phase] -= 1;
        next[(phase + 1) % PHASES] += 1;
        Some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let moves = |_: &Clock, counts: &Self::State| counts.iter().any(|&count| count >= 2);
        vec![Property::always("not silent", moves)]
    }
}

fn main() {
    let number = |at| std::env::args().nth(at).and_then(|text| text.parse::<u8>().ok());
    let (n, threads) = number(1).zip(number(2)).expect("usage: clock N THREADS");
    let checker = Clock { n }.checker().threads(threads.into()).spawn_bfs().join();
    checker.assert_properties();
    println!("{}", checker.unique_state_count());
    // Freeing the states one by one is no part of the search.
    std::process::exit(0);
}
