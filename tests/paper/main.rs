//! Runs every row of `docs/paper.md`, and compares what comes out with the row's verdict.

#[path = "../common/mod.rs"]
mod common;

mod rows;
mod verdict;

use itertools::Itertools;
use rayon::prelude::*;

use rows::Row;

fn all_agree(slow: bool) {
    let wanted = std::env::var("ROW").unwrap_or_default();
    let mut rows = rows::of_the_page();
    rows.retain(|row| row.is_slow == slow && row.command.contains(&wanted));
    assert!(!rows.is_empty() || !wanted.is_empty());
    rows.retain(|row| cfg!(feature = "prove") || row.tool() != "prove");
    let faults: Vec<String> = rows.par_iter().filter_map(|row| row.run().err()).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn the_quick_rows_give_their_verdicts() {
    all_agree(false);
}

#[test]
#[ignore = "slow"]
fn the_slow_rows_give_their_verdicts() {
    all_agree(true);
}

#[test]
fn every_numbered_statement_of_the_paper_has_a_row() {
    let claims = rows::of_the_page().into_iter().map(|row| row.claim).collect_vec();
    let numbered = [
        ("Protocol", 5),
        ("Theorem", 5),
        ("Lemma", 2),
        ("Proposition", 1),
        ("Remark", 5),
        ("Conjecture", 1),
    ];
    for (kind, count) in numbered {
        for name in (1..=count).map(|number| format!("**{kind} {number}**")) {
            assert!(claims.iter().any(|claim| claim.contains(&name)), "{name} has no row");
        }
    }
}

#[test]
fn a_wrong_row_is_noticed() {
    let agrees = |command: &str, verdict: &str, strength: &str| {
        let spec = "[square](../specs/square.fsol)";
        let line = format!("| claim | {spec} | `fairsol {command}` | {verdict} | {strength} |");
        Row::parse(1, &line).run().is_ok()
    };
    let (check, exact) = ("check square -n 5 --only builds_square", "exact square -n 4,5");
    assert!(agrees(check, "`builds_square` violated in 5 steps", "refuted"));
    assert!(agrees(exact, "`time` ≈ 102.5, 193", "exact"));
    for (command, verdict, strength) in [
        (check, "`builds_square` holds", "exhaustive"),
        (check, "`builds_square` violated in 4 steps", "refuted"),
        (check, "`spanning` violated", "refuted"),
        (check, "it fails", "refuted"),
        ("check square -n 4", "`spanning` holds", "proved"),
        ("check square -n 4,5", "`builds_square` holds", "exhaustive"),
        ("check square -n 5", "`spanning` holds", "exhaustive"),
        ("check line -n 4", "`spanning` holds", "exhaustive"),
        (exact, "`time` ≈ 102.5, 193.4", "exact"),
        (exact, "`time` ≈ 102.5", "exact"),
        (exact, "`time` = 205/2, 580/7", "exact"),
        ("simulate square -n 4 --only time --seed 1", "`time` ≈ 150", "estimated"),
    ] {
        assert!(!agrees(command, verdict, strength), "{command}: {verdict}, {strength}");
    }
}
