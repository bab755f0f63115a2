//! What lies outside the rules: `init`, and the patterns of `output`, `halt` and `accept`.

use crate::{prove, verdicts};

fn population(lines: &str) -> String {
    format!("protocol p\nmodel population\n{lines}\nproperty quiet: always silent")
}

#[test]
fn a_shape_that_goes_through_the_ids_depends_on_n() {
    let text = "protocol p\nmodel grid2d\nstates a, q\ninit bar, rest q\n\
        shape bar = cells (x, y) in 3 by 1 where x == 0 or exists(i in id: i == x): a\n\
        property wrong: always count(a) == 1";
    assert_eq!(verdicts(&prove(text, &[], 1)["properties"]), "wrong=violated");
}

#[test]
fn a_size_at_which_init_leaves_a_range_is_not_passed_over() {
    for (model, init, most) in [
        ("population", "rest v(n)", 200),
        ("population", "rest v(id)", 201),
        ("population", "q, any(q, v(n))", 200),
        ("network", "row(v(i) for i in 1..n)", 200),
        ("grid2d", "(n / 2) * row(q, v(id)), rest q", 201),
    ] {
        let text = population(&format!("states q, v(x: 0..200)\ninit {init}"));
        let text = text.replace("population", model);
        let found = &prove(&text, &["-n2"], 3)["properties"];
        assert_eq!(verdicts(found), "in_range=unknown quiet=unknown", "{init}");
        assert_eq!(found["in_range"]["obligation"], "`init` keeps every field in range");
        prove(&format!("{text}\nassume n <= {most}"), &["-n2"], 0);
    }
}

#[test]
fn an_expression_that_fails_outside_the_rules_leaves_defined_unproved() {
    for lines in [
        "init v(min(1, abs(6 / (n - 70)))), rest q",
        "init v(0), rest q\noutput v(6 / (n - 70))",
        "init v(0), rest q\nhalt v(6 / (n - 70))",
        "init v(0), rest q\naccept v(6 / (n - 70))",
    ] {
        let text = population(&format!("states q, v(x: 0..1)\n{lines}"));
        let result = prove(&text, &["-n2"], 3);
        assert_eq!(result["table"]["defined"]["verdict"], "unknown", "{lines}");
        assert_eq!(result["properties"]["quiet"]["verdict"], "unknown", "{lines}");
        prove(&format!("{text}\nassume n < 70"), &["-n2"], 0);
    }
}

#[test]
fn a_rule_that_only_leaves_a_range_is_not_said_never_to_fire() {
    let text = population("states q, v(x: 0..0)\ninit v(0), rest q\nv(x), q -> v(x + 1), q");
    let result = prove(&text, &[], 1);
    assert_eq!(result["properties"]["in_range"]["verdict"], "violated");
    assert_eq!(result["rules"]["fires"][0]["status"], "not_ruled_out");
}
