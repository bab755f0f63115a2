//! A tempting new rule, and the counterexample to it: `cargo run --example new_rule`.

use fairsol::{Error, Protocol, Trace};

/// In the four-state majority protocol, `b` wins when it meets `a`, so that a tie ends in `b`.
/// Would it not be quicker if a `b` could also cancel a vote for A?
const SHORTCUT: &str = "A, b -> a, b";

/// The counterexample on the fewest nodes, up to ten.
fn smallest_counterexample(protocol: &Protocol) -> Result<Option<Trace>, Error> {
    for n in 1..=10 {
        if let Some(trace) = protocol.check(n).run()?.counterexample("majority") {
            return Ok(Some(trace));
        }
    }
    Ok(None)
}

fn main() -> Result<(), Error> {
    let majority = Protocol::load("classics/exact-majority")?;
    assert!(smallest_counterexample(&majority)?.is_none());

    // The old rule for `A, b` stays, so that interaction now has two results.
    let hasty = majority.extended("nondeterministic")?.extended(SHORTCUT)?;
    let trace = smallest_counterexample(&hasty)?.expect("the shortcut loses a vote");
    assert!(trace.rules().iter().any(|rule| rule == SHORTCUT));
    print!("{trace}");
    Ok(())
}

#[test]
fn the_shortcut_is_refuted() -> Result<(), Error> {
    main()
}
