//! The symbolic evaluator against the concrete one: both must find the same values for an expression.

use std::collections::BTreeSet;

use crate::common::Scratch;

const DECLARATIONS: &str = "protocol p
model population
nondeterministic
type E = nil | one(k: 0..2) | two(k: 0..2, z: bool)
states idle, at(x: -3..3, o: Bit?, l: list(Bit, 2), s: set(Bit), e: E)
type Bit = 0..1
init rest idle
fn pick(e: E) -> int
    one(0) | two(0, true) -> 7
    one(k) | two(k, false) -> k + 2
    _ -> -1
end
";

const EVERY_VALUE: &str = "exists(x in -3..3: exists(o in [none, 0, 1]:
    exists(l in [[], [0], [1], [0, 0], [0, 1], [1, 0], [1, 1]]:
    exists(s in [{}, {0}, {1}, {0, 1}]: exists(e in E: f(x, o, l, s, e) == K)))))";

const EXPRESSIONS: [&str; 18] = [
    "x / 2 * 3",
    "x / -2 * 3",
    "x % -3 + 3 * (x % 2)",
    "if x == 0 then 8 else 7 / x",
    "abs(x) ^ 2 - min(x, 1) * max(x, -1)",
    "pick(e)",
    "pick(e) + (if e is two(k, z) and z then e.k else 0) * 2",
    "if e is one or e is two then pick(e{k: 1}) else 0",
    "if o is some(v) then 2 * v + 3 else -2",
    "if o == 1 or o != none and x > 2 then x else 8",
    "len(add(l, 1)) * 2 + add(l, 1)[0]",
    "sum(v in l: 3 * v - 1)",
    "max(v in l: v - 3) + min(v in s: v + 5)",
    "3 * len(remove(l, 0)) + len(drop(l, x)) - len(take(l, x))",
    "if l is [a, b] then 4 * replace(l, a, 1 - b)[1] + a else -3",
    "3 * len(union(s, {1})) - len(remove(s, x))",
    "if s == {0, x} or union(l, l) == [1, 1] and all(v in s: v in l) then x + 3 * len(s) else -3",
    "sum(b in bool: if x > 0 then 1 else 0) + (if x in 1..len(l) then x else -1)",
];

#[test]
fn an_expression_has_the_same_values_for_z3_as_for_the_explorer() {
    let candidates = -4..=9;
    for expression in EXPRESSIONS {
        let mut text = format!(
            "{DECLARATIONS}fn f(x: int, o: Bit?, l: list(Bit, 2), s: set(Bit), e: E) -> int = {expression}\n"
        );
        for k in candidates.clone() {
            text += &format!("at(x, o, l, s, e), idle -> idle, idle if f(x, o, l, s, e) == {k}\n");
        }
        let properties = candidates.clone().map(|k| {
            format!("property p{}: always {}\n", k + 4, EVERY_VALUE.replace('K', &k.to_string()))
        });
        let scratch = Scratch::with(&text);
        scratch.write("all.fsol", text.clone() + &properties.collect::<String>());

        let checked = scratch.fairsol(&["check", "all.fsol", "-n1", "--json"]).exits(1).json();
        let verdict =
            |k: i64| &checked["results"][0]["properties"][format!("p{}", k + 4)]["verdict"];
        let never: BTreeSet<i64> =
            candidates.clone().filter(|&k| verdict(k) == "violated").collect();
        assert!(never.len() + 2 <= candidates.clone().count(), "{expression}");

        let result = crate::proved(scratch.path("p.fsol").to_str().unwrap(), &["-n2"], 1);
        let flaws = result["table"]["guards"]["flaws"].as_array().unwrap().iter();
        let rules = flaws.map(|flaw| flaw["rules"][0]["rule"].as_str().unwrap());
        let unsatisfiable = rules.map(|rule| rule.rsplit(' ').next().unwrap().parse().unwrap());
        assert_eq!(BTreeSet::<i64>::from_iter(unsatisfiable), never, "{expression}");
    }
}
