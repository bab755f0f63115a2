//! What expressions, patterns and rules mean.

use fairsol::{Protocol, Verdict};

use crate::common::{Scratch, fairsol};
use crate::protocols_in;

const DEFINITIONS: &str = "
    model grid2d
    param k = 3
    type Head = idle | add(carry: bool)
    states q0, cell(bit: 0..1 = 0, head: Head = idle), tag(to: port?)
    init row(cell(i % 2) for i in 1..k), tag(none), rest q0
    fn sign(x: int, strict: bool) -> int
        0, true -> 0
        x, _ -> 1   if x >= 0
        _, _ -> -1
    end
    shape ell
        * .
        * .
        * *
    end
";

#[test]
fn each_of_these_is_true() {
    let truths = [
        "7 / 2 == 3 and -7 / 2 == -4 and 7 % -2 == -1 and -7 % 2 == 1",
        "1 + 2 * 3^2 == 19 and 2^3^2 == 512 and -2^2 == -4 and 7 - 2 - 1 == 4 and 1e3 == 1_000",
        "true or false and false",
        "not (not true and false) and not 1 == 2",
        "false implies false implies false",
        "n > 9 and 1 / (n - 6) > 0 or true",
        "sqrt(15) == 3 and log2(8) == 3 and abs(-k) == 3 and min(k, n) == 3 and max(k, n) == 6",
        "opposite(u) == d and clockwise(u) == r and anticlockwise(u) == l",
        "add([1, 2], 1) == [1, 2, 1] and add({2, 1}, 1) == {1, 2} and remove([1, 2, 1], 1) == [2]",
        "take([1, 2, 3], 2) == [1, 2] and drop([1, 2, 3], 2) == [3] and replace([1, 2], 0, 5)[0] == 5",
        "len(union({1}, {1, 2})) == 2 and 2 in 1..k and not 4 in {1, 2}",
        "sum(i in 1..k: i) == 6 and max(i in 1..0: i) == 0 and sum(h in Head: 1) == 3",
        "all(p in port: opposite(p) != p) and exists(b in bool: b)",
        "(let x = k + 1 in x * x) == 16 and (if k > 2 then 1 else 2) == 1",
        "sign(0, true) == 0 and sign(0, false) == 1 and sign(-k, true) == -1",
        "cell(1){head: add(true)}.head is add(c) and c",
        "cell == cell(0, idle) and [1, 2] is [_, 1..2]",
        "count(cell) == 3 and count(cell(1)) == 2 and count(cell(bit: 0), q0) == 3",
        "count(tag(none)) == 1 and count(tag(some(_))) == 0 and count(_) == n",
        "sum(x @ cell: x.bit) == 2 and min(cell(b): b) == 0 and not all(cell(b): b == 1)",
        "degree(1) == 2 and degree(2, cell(0)) == 1 and degree(0) == 3",
        "components == 4 and largest == 3 and bonds == 2 and silent and halted == 0 and outputs == n",
        "width(ell) == 2 and height(ell) == 3 and area(ell) == 4 and polyominoes(2) == 5",
    ];
    for truth in truths {
        let text =
            format!("{DEFINITIONS}property yes: always {truth}\nproperty no: always not ({truth})");
        let protocol = Protocol::parse(&text).unwrap_or_else(|error| panic!("{error}"));
        let report = protocol.check(6).run().unwrap();
        let verdicts = [report.verdict("yes"), report.verdict("no")];
        assert_eq!(verdicts, [Some(Verdict::Holds), Some(Verdict::Violated)], "{truth}");
    }
}

#[test]
fn the_properties_of_each_example_hold() {
    for path in protocols_in("tests/lang/protocols") {
        fairsol(&["check", path.to_str().unwrap()]).exits(0);
    }
    let machine = "tests/lang/protocols/machine.fsol";
    fairsol(&["check", machine, "-pmachine=parity,increment", "-pinput=0..14"]).exits(0);
}

#[test]
fn a_picture_may_be_turned_but_not_mirrored_or_recoloured() {
    let is = |rows: &str| {
        let text = format!(
            "model grid2d\nstates a, b\ninit start\nshape start\n a .\n a .\n a b\nend\n\
             shape wanted\n{rows}\nend\nproperty p: stabilizes to wanted"
        );
        Protocol::parse(&text).unwrap().check(4).run().unwrap().holds()
    };
    assert!(is("a a a\nb . .") && is("b a\n. a\n. *") && is(". . a|b\n* * *"));
    assert!(!is(". a\n. a\nb a") && !is("a a a\na . .") && !is("a a\na b"));
}

#[test]
fn weights_add_up_and_a_symmetric_rule_shares_its_own() {
    let chance = |rules: &str| {
        let text = format!(
            "model population\nnondeterministic\nstates q, a, b\ninit 2 * q\n{rules}\n\
             measure m: probability eventually count(a) == 2"
        );
        let ran = Scratch::with(&text).fairsol(&["exact", "p.fsol", "--fractions", "--json"]);
        ran.exits(0).json()["results"][0]["measures"]["m"]["fraction"].as_str().unwrap().to_owned()
    };
    assert_eq!(chance("q, q -> a, a\nq, q -> a, a\nq, q -> b, b"), "1/2");
    assert_eq!(chance("q, q -> a, a\nq, q -> a, b"), "1/3");
    assert_eq!(chance("q, q -> a, a weight 1\nq, q -> a, b weight 1"), "1/2");
    assert_eq!(chance("q, q -> a, a for i in 1..2 weight i\nq, q -> b, b weight 4"), "3/7");
}

#[test]
fn no_word_is_reserved() {
    let text = "model grid2d\nstates l, rest, states, line, count\ninit l, states, rest rest\n\
                (l,l), (rest,r), 0 -> (line, count, 1)\nproperty p: eventually count(count, line) == 2";
    assert!(Protocol::parse(text).unwrap().check(3).run().unwrap().holds());
}
