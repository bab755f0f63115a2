//! The checks of the rule table.

use serde_json::{Value, json};

use crate::{prove, proved, spec, verdicts};

fn file(states: &str, rules: &str) -> String {
    format!("protocol p\nmodel population\nstates {states}\ninit rest c(0)\n{rules}")
}

fn lines(flaw: &Value) -> Vec<u64> {
    flaw["rules"].as_array().unwrap().iter().map(|rule| rule["line"].as_u64().unwrap()).collect()
}

#[test]
fn the_printed_counting_rules_overlap_where_the_counters_are_equal() {
    let printed = "specs/counting-upper-bound-printed.fsol";
    let result = prove(&spec(printed).replace("\nnondeterministic", "\n"), &[], 1);
    assert_eq!(result["properties"]["halts"]["verdict"], "unknown");
    let flaws = result["table"]["function"]["flaws"].as_array().unwrap();
    assert_eq!(flaws.len(), 2);
    for flaw in flaws {
        assert!(flaw["rules"][1]["rule"].as_str().unwrap().starts_with("leader(x, x)"));
        let values = flaw["interaction"].as_str().unwrap();
        let field = |name| values.split(name).nth(1).unwrap().split([',', ')']).next();
        assert_eq!(field("r0: "), field("r1: "), "{values}");
    }
    assert_eq!(proved(printed, &[], 1)["overlaps"].as_array().unwrap().len(), 2);
}

#[test]
fn a_conflict_is_found_among_a_billion_values() {
    let rules = "c(x), c(0) -> c(x + 1), c(0) if x < 700000000 and x > 0\n\
        c(x), c(0) -> c(0), c(0) if x >= 699999999";
    let flaw = &prove(&file("c(v: 0..1000000000)", rules), &[], 1)["table"]["function"]["flaws"][0];
    assert_eq!(lines(flaw), [5, 6]);
    assert!(flaw["interaction"].as_str().unwrap().contains("699999999"));
}

#[test]
fn a_rule_can_conflict_with_itself_swapped() {
    let text = file("c(v: 0..n)", "c(x), c(y) -> c(x), c(x)");
    assert_eq!(lines(&prove(&text, &[], 1)["table"]["function"]["flaws"][0]), [5]);
    prove(&text.replace("population", "population ordered"), &[], 0);
    prove(&file("c(v: 0..n)", "c(x), c(x) -> c(x), c(0)"), &[], 0);
}

#[test]
fn a_conflict_may_need_another_value_of_a_parameter() {
    let rules = "param k = 3\nc(0), c(k) -> c(1), c(1)\nc(0), c(7) -> c(2), c(2)";
    let text = file("c(v: 0..9)", rules);
    assert_eq!(prove(&text, &[], 1)["table"]["function"]["flaws"][0]["params"], json!({"k": 7}));
    prove(&text, &["-p", "k=3"], 0);
    prove(&format!("{text}\nassume k != 7"), &[], 0);
}

#[test]
fn a_schema_over_an_open_range_conflicts_with_itself() {
    let text = file("c(v: 0..n)", "c(0), c(0) -> c(j), c(j) for j in 1..n");
    assert_eq!(prove(&text, &[], 1)["table"]["function"]["verdict"], "violated");
}

#[test]
fn a_halting_state_must_be_inert() {
    let text = file("c(v: 0..n)", "halt c(n)\nc(x), c(x) -> c(x), c(0)");
    let result = prove(&text, &[], 1);
    assert_eq!(
        verdicts(&result["table"]),
        "function=proved inert=violated guards=proved defined=proved"
    );
    prove(&format!("{text} if x < n"), &[], 0);
}

#[test]
fn a_guard_that_nothing_satisfies_is_named() {
    let rules = "c(x), c(x) -> c(0), c(0) if x > 0\nc(x), c(y) -> c(y), c(x) if x + y > 2 * n";
    let result = prove(&file("c(v: 0..n)", rules), &[], 1);
    assert_eq!(lines(&result["table"]["guards"]["flaws"][0]), [6]);
}

#[test]
fn a_division_by_zero_is_an_error_only_where_it_is_reached() {
    let rule = |from| file("c(v: 0..3), e", &format!("c(x), {from} -> c(2 / x), c(2 / x)"));
    assert_eq!(prove(&rule("e"), &[], 0)["table"]["defined"]["verdict"], "proved");
    let scratch = crate::Scratch::with(&rule("c(x)"));
    assert!(scratch.fairsol(&["prove", "p.fsol"]).exits(2).stderr.contains("division by zero"));
}

#[test]
fn a_field_may_stay_in_range_only_because_of_an_invariant() {
    let merging = |top| {
        let rule = "c(x), c(y) -> c(x + y), c(0) if x >= y";
        file(&format!("c(v: 0..{top})"), rule).replace("rest c(0)", "rest c(1)\nassume n > 1")
    };
    assert_eq!(verdicts(&prove(&merging("n"), &[], 0)["properties"]), "in_range=proved");
    assert_eq!(verdicts(&prove(&merging("n - 1"), &[], 1)["properties"]), "in_range=violated");
}

#[test]
fn what_has_no_term_is_unknown_with_the_reason() {
    let text = "protocol p\nmodel population ordered\nstates c(me: id, met: set(id) = {})\n\
        init rest c(me: id)\nc(i, s), c(j, _) -> c(i, add(s, j)), _ if not (j in s)\n\
        property ends: eventually silent";
    let result = prove(text, &["-n", "2"], 3);
    assert_eq!(result["table"]["function"]["verdict"], "proved");
    assert!(
        result["properties"]["ends"]["reason"].as_str().unwrap().contains("hold a set of numbers")
    );
}
