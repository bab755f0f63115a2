//! What is proved for every n, and what must not be.

use serde_json::json;

use crate::{prove, proved, spec, verdicts};

#[track_caller]
fn expect(file: &str, code: i32, expected: &str) -> serde_json::Value {
    let result = proved(file, &["-n", "2..5"], code);
    assert_eq!(verdicts(&result["properties"]), expected, "{file}");
    result
}

#[test]
fn the_line_and_the_leader_election_are_proved() {
    expect("specs/line.fsol", 0, "spanning=proved one_leader=proved");
    expect("specs/leaderless-line.fsol", 0, "spanning=proved falls_silent=proved");
    expect("tests/conformance/leader-election.fsol", 0, "elects=proved settles=proved");
}

#[test]
fn majority_computes_at_least_but_not_more() {
    let result = expect("tests/conformance/majority.fsol", 1, "at_least=proved more=violated");
    assert_eq!(result["properties"]["more"]["n"], 2);
    assert_eq!(result["properties"]["more"]["prefix"], 2);
}

#[test]
fn protocol_1_has_one_leader_and_falls_silent() {
    let expected = "builds_square=violated spanning=unknown one_leader=proved falls_silent=proved";
    let unknown = &expect("specs/square.fsol", 1, expected)["properties"]["spanning"];
    assert!(unknown["obligation"].as_str().unwrap().contains("terminal class"));
    assert!(unknown["reason"].as_str().unwrap().contains("q0[]"));
}

#[test]
fn counting_halts_for_every_head_start() {
    let result = expect("specs/counting-upper-bound.fsol", 0, "in_range=proved halts=proved");
    assert_eq!(result["properties"]["halts"]["covers"], json!([{}]));
    let invariants = result["arguments"][0]["invariants"].as_array().unwrap();
    assert!(invariants.contains(&json!("leader.r0 - leader.r1 - count(q1) = 0")), "{invariants:?}");
}

#[test]
fn a_threshold_and_a_remainder_of_over_twenty_states_are_proved() {
    let threshold = "in_range=proved below_one=proved one_leader=proved falls_silent=proved";
    expect("specs/predicates/threshold.fsol", 0, threshold);
    let remainder = "in_range=proved congruent=proved one_active=proved falls_silent=proved";
    expect("specs/predicates/remainder.fsol", 0, remainder);
}

#[test]
fn a_network_has_proofs_of_counts_and_degrees_but_not_of_shapes() {
    let all = "knows_degree=proved covers=proved small_waste=proved settles=proved";
    expect("specs/classics/cycle-cover.fsol", 0, all);
    let star = expect("specs/classics/spanning-star.fsol", 3, "spanning=unknown one_centre=proved");
    assert!(
        star["properties"]["spanning"]["reason"].as_str().unwrap().contains("counts and degrees")
    );
}

#[test]
fn a_consensus_needs_no_predicate() {
    let only = ["--property", "one: decides", "--only", "one"];
    let exact = proved("tests/conformance/majority.fsol", &only, 0);
    assert_eq!(verdicts(&exact["properties"]), "one=proved");
    let coin = "protocol p\nmodel population ordered\nstates a, b\naccept a\ninit any(a, b)\n\
        a, b -> a, a\nb, a -> b, b\nproperty one: decides\nproperty ends: eventually silent";
    assert_eq!(verdicts(&prove(coin, &[], 1)["properties"]), "one=violated ends=proved");
}

#[test]
fn a_terminal_class_need_not_be_silent() {
    let text = "protocol p\nmodel population\nstates L, tick, tock\noutput L\ninit rest L\n\
        L, L -> L, tick\nL, tick -> L, tock\nL, tock -> L, tick\nproperty settles: stabilizes\n\
        property elects: eventually always count(L) == 1\nproperty ends: eventually silent";
    let result = prove(text, &[], 1);
    assert_eq!(verdicts(&result["properties"]), "settles=proved elects=proved ends=violated");
}

#[test]
fn a_failed_obligation_leads_the_explorer_to_a_large_size() {
    let text = "protocol p\nmodel population\nstates a, b\ninit rest a\na, a -> b, b\n\
        property few: always count(b) < 100";
    let few = &prove(text, &[], 1)["properties"]["few"];
    assert!((100..=128).contains(&few["n"].as_u64().unwrap()) && few["prefix"] == 50, "{few}");
    assert_eq!(verdicts(&prove(text, &["-n", "2..9"], 3)["properties"]), "few=unknown");
}

#[test]
fn hints_are_used_once_proved_and_never_trusted() {
    let text = "protocol p\nmodel population\nstates a(x: 0..n), b\ninit a(0), rest b\n\
        a(x), b -> a(min(x + 1, min(5, n))), b\nproperty low: eventually always sum(a(x): x) < 9\n";
    assert_eq!(prove(text, &[], 3)["properties"]["low"]["verdict"], "unknown");
    let helped = prove(&format!("{text}invariant all(a(x): x <= 5)"), &[], 0);
    assert_eq!(verdicts(&helped["hints"]), "invariant_1=proved");
    let misled = prove(&format!("{text}invariant all(a(x): x <= 4)"), &[], 1);
    assert_eq!(verdicts(&misled["hints"]), "invariant_1=violated");
    assert_eq!(misled["properties"]["low"]["verdict"], "unknown");
}

#[test]
fn a_proof_says_which_values_of_the_parameters_it_covers() {
    let text = "protocol p\nmodel population\nparam k = 3\nstates a, b\ninit k * a, rest b\n\
        a, b -> b, a\nproperty kept: always count(a) == k\nproperty some: always count(a) > 0\n";
    let covers = |result: &serde_json::Value| {
        ["kept", "some"].map(|p| result["properties"][p]["covers"].clone())
    };
    assert_eq!(covers(&prove(text, &[], 0)), [json!([{}]), json!([{"k": 3}])]);
    assert_eq!(covers(&prove(text, &["-p", "k=1,2"], 0))[0], json!([{"k": 1}, {"k": 2}]));

    // With an `assume`, the file claims the property of every value that it allows.
    let ranged = prove(&format!("{text}assume k >= 0"), &[], 1);
    assert_eq!(ranged["properties"]["some"]["params"], json!({"k": 0}));
    assert_eq!(covers(&prove(&format!("{text}assume k >= 1"), &[], 0)), [json!([{}]), json!([{}])]);
}

#[test]
fn nothing_is_proved_of_a_protocol_that_leaves_its_range() {
    let text =
        spec("specs/counting-upper-bound.fsol").replace("leader(r0: 0..n,", "leader(r0: 0..n - 2,");
    assert_eq!(verdicts(&prove(&text, &[], 1)["properties"]), "in_range=violated halts=unknown");
}
