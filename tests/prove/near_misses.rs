//! False properties that a proof rule would prove, were one of its side conditions left out.
//!
//! Random protocols seldom come this close.

use crate::common::Scratch;

const HOOK: &str = "model grid2d\nshape hook\n    a .\n    b c\nend\ninit hook, rest q";

/// What each is about, its lines besides `states a, b, c, q, v(x: 0..n)`, and the false property.
const CASES: [(&str, &[&str], &str); 15] = [
    (
        "a free port of a bent component may face that component",
        &[HOOK, "(a,r), (q,l), 0 -> (b, v(0), 1)", "(v,d), (q,u), 0 -> (b, b, 1)"],
        "eventually always count(v) == 0 or count(q) == 0",
    ),
    ("a bent component is no line", &[HOOK, "output a, b, c"], "always output is line"),
    (
        "the two tips of one line cannot meet",
        &["model grid2d", "init row(a, b), rest q", "(b,r), (a,l), 0 -> (c, c, 0)"],
        "eventually always count(a) == 0",
    ),
    (
        "the output may be a line with a gap",
        &["model grid2d", "init row(a, b, a), rest q", "output a"],
        "always output is line",
    ),
    (
        "a lost bond may split a component",
        &["model grid2d", "init row(q, a, b, q), rest q", "(a,r), (b,l), 1 -> (c, c, 0)"],
        "always components == n - 3",
    ),
    (
        "nodes that are bonded do not meet unbonded",
        &["model network", "init row(a, b), rest q", "a, b, 0 -> c, c, 0"],
        "eventually always count(a) == 0",
    ),
    (
        "a guard on a bond may be false",
        &["model network", "init row(v(0), a), rest q", "v(x), a, 1 -> c, c, 1 if x > 0"],
        "eventually always count(a) == 0",
    ),
    (
        "degrees go on beyond those that are told apart",
        &["model network", "init a, rest q", "a, q, 0 -> a, b, 1"],
        "always degree(n - 1, a) == 0 or n < 5",
    ),
    (
        "a sum is not one node's number",
        &["model population", "init rest v(n)"],
        "always sum(v(x): x) <= n",
    ),
    (
        "two nodes of a kind may differ",
        &["model population", "init rest v(id)"],
        "always exists(v(x): x == 0) implies all(v(x): x == 0)",
    ),
    (
        "a guard may be false of some pairs only",
        &["model population", "init rest v(id)", "v(x), v(x) -> c, c"],
        "eventually always count(v) < 2",
    ),
    (
        "a layer may be woken",
        &["model population", "init a, rest q", "a, q -> b, q", "b, q -> a, q"],
        "eventually silent",
    ),
    (
        "a step that keeps every count may move the output",
        &["model population", "init a, rest q", "output a", "a, q -> q, a"],
        "stabilizes",
    ),
    (
        "a trap of some flows is none of the others",
        &["model population", "init a, a, rest q", "a, a -> a, b", "a, b -> c, c", "assume n > 2"],
        "always count(a) > 0",
    ),
    (
        "a formula may be inductive and yet false at the start",
        &["model population", "init a, rest q", "a, q -> a, b"],
        "always count(a) == 2",
    ),
];

#[test]
fn no_side_condition_is_left_out() {
    for (about, lines, property) in CASES {
        let scratch = Scratch::with(&format!(
            "protocol p\nstates a, b, c, q, v(x: 0..n)\n{}\nproperty wrong: {property}",
            lines.join("\n"),
        ));
        // The explorer is never asked about what has been proved, so a wrong proof would stand.
        let ran = scratch.fairsol(&[&["prove", "p.fsol", "--json"][..], &crate::PATIENT].concat());
        let result = &ran.json()["results"][0];
        assert_eq!(result["properties"]["wrong"]["verdict"], "violated", "{about}");
        assert_eq!(result["properties"]["in_range"]["verdict"], "proved", "{about}");
    }
}
