//! A family of protocols, built by a Rust function and checked: `cargo run --example built_in_rust`.

use fairsol::{Builder, Error, Protocol, Rule};

/// Decides whether at least `k` nodes start in `s1`. Nodes pool their counts, and one that
/// reaches `k` tells all the others.
fn at_least(k: u32) -> Result<Protocol, Error> {
    let state = |count: u32| format!("s{count}");
    let mut builder = Builder::new("at_least", "population");
    builder.states((0..=k).map(state)).accept([state(k)]).init("any(s0, s1)");
    for a in 0..=k {
        for b in 0..=a {
            let after = if a + b < k { [a + b, 0] } else { [k, k] };
            builder.rule(Rule::new([a, b].map(state), after.map(state)));
        }
    }
    builder.property("threshold", format!("computes count(s1) >= {k}")).build()
}

fn main() -> Result<(), Error> {
    for k in 2..=5 {
        let report = at_least(k)?.check(10).no_reduce().run()?;
        assert!(report.holds(), "{report}");
        println!("k = {k} is right on 10 nodes, in all {} configurations", report.configurations());
    }
    Ok(())
}

#[test]
fn every_threshold_is_computed() -> Result<(), Error> {
    main()
}
