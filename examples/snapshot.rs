//! A protocol's table and verdicts as insta snapshots: `cargo test --example snapshot`.
//!
//! In a crate of your own this file goes in `tests/`, without `main`. When a rule changes, the
//! tests fail with a diff, and `cargo insta review` accepts it.

use fairsol::{Error, Protocol};

const STAR: &str = "
    protocol star
    model network
    states c, p
    init rest c

    c, c, 0 -> c, p, 1
    p, p, 1 -> p, p, 0
    c, p, 0 -> c, p, 1

    property spans: stabilizes to star(n)
    property one_centre: eventually always count(c) == 1
";

/// Without reductions, the counts depend on the protocol alone.
fn verdicts() -> Result<String, Error> {
    Ok(Protocol::parse(STAR)?.check(5).no_reduce().run()?.to_string())
}

fn main() -> Result<(), Error> {
    print!("{}", verdicts()?);
    Ok(())
}

#[test]
fn the_table_is_unchanged() -> Result<(), Error> {
    insta::assert_snapshot!(Protocol::parse(STAR)?.table()?);
    Ok(())
}

#[test]
fn the_verdicts_are_unchanged() -> Result<(), Error> {
    insta::assert_snapshot!(verdicts()?);
    Ok(())
}
