//! Bad input gets exit code 2, and every error with its place and its cause.

use insta::assert_snapshot;

use crate::common::Scratch;

fn errors(text: &str, options: &[&str]) -> String {
    let ran = Scratch::with(text).fairsol(&[&["check", "p.fsol"], options].concat()).exits(2);
    assert_eq!(ran.stdout, "");
    ran.stderr
}

/// Each test is a file, with the options to check it with.
macro_rules! refused {
    ($($name:ident $options:tt $text:literal)*) => {$(
        #[test]
        fn $name() {
            assert_snapshot!(stringify!($name), errors($text, &$options), $text);
        }
    )*};
}

refused! {
    every_error_comes_in_one_run ["-n3"] "\
model grid2d
states Leader, q0, q1, done
halt done
init Leader, rest q0
(Laeder,r), (q0,l), 0 -> (q1, Leader, 1)
(Leader,f), (q0,left), 2 -> (q1, Leader, 1)
(Leader,u), (q0,d), 0 => (q1, Leader, 1)
(Leader,d), (q0,u), 0 -> (q1, Leader, 1)
(q0,u), (Leader,d), 0 -> (q1, Leader, 1)
(done,r), (q0,l), 0 -> (done, q1, 0)
Leader, q0 -> q1, q1
property p: always count(Q1) < 99999999999999999999
property q: eventualy silent
"

    a_conflict_shows_both_rules ["-n3"] "\
model population
states a, b, c
init a, rest b
a, b -> c, c
b, a -> a, c
"

    a_conflict_of_fields_shows_when_it_is_met ["-n3"] "\
model population
states c(k: 0..n), q
init c(0), rest q
c(k), q -> c(k + 1), q   if k <= 2
c(k), q -> q, q          if k >= 2
"

    a_halting_state_takes_part_in_no_effective_rule ["-n3"] "\
model network
states q, stop, done(k: 0..n)
halt stop, done
init rest q
stop, q, 0 -> stop, q, 1
done(k), q, 0 -> q, q, 0
stop, stop, 0 -> stop, stop, 0
"

    n_is_too_small_for_init ["-n3..6"] "\
model grid2d
param k = 4
states L, i, q0
init row(L, (k - 1) * i), rest q0
"

    n_is_too_large_for_init ["-n3"] "\
model population
states a
init 2 * a
"

    constants_overflow ["-n3"] "\
model population
states a
init rest a
let big = 2^62 + 2^62
property p: always count(a) < 1 / 0 + 0.5
"

    a_formula_overflows ["-n100"] "\
model population
states a
init rest a
property p: always n^n > 0
"

    a_rule_overflows ["-n2"] "\
model population
states c(k: 0..2^62)
init rest c(2^40)
c(j), c(k) -> c(j * k), c(0)
"

    habits_from_papers ["-n2"] "\
model population
states 0, a
init rest a
a, a -> a, a,
a, a -> a, a
property p: always 0 < count(a) < n
property q: always count(a) > 0
and silent
"

    a_file_is_empty [] "# nothing yet"

    lines_are_missing_or_misspelt [] "\
modle population
States a, b
a, b -> b, b
"

    brackets_and_blocks_are_left_open ["-n2"] "\
model grid2d
states a, b
init rest a
(a,r), (a,l, 0 -> (b, b, 1)
fn flip(x: bool)
    true -> false
property p: always count(a) = 1
property q: always count(a) > 0 && silent
"

    names_are_declared_twice ["-n2"] "\
model population
model network
states a, a, c(k: bool, k: bool)
param n = 3
init rest a, any(a)
property p: stabilizes
property p: terminates
"

    types_do_not_fit ["-n2"] "\
model population
type Mood = calm | busy
states q, c(count: 0..n, mood: Mood), wide(k: int)
init c(0), rest q
fn loop(k: int) -> int = loop(k)
c(k, clam), q -> c(k, busy), q
c(cuont: k), q -> _{mood: 1}, q
c(k, _), c -> q, q   if k
q, q -> q, q   if count(q) > 1
q, wide -> q, q   weight 2
property p: always q < 2 and sqr(n) > 0
"

    shapes_suit_the_model ["-n2"] "\
model network
states a
init rest a
property p: stabilizes to square
property q: stabilizes to rign(n)
property r: computes true
"

    a_cycle_of_bonds_does_not_close [] "\
model grid2d
states s
init open
shape open
    tail: s, r a
    a: s, r b
    b: s, u c
    c: s, l e
    e: s, l a
end
"

    bonds_lead_to_one_cell_or_leave_a_node_out [] "\
model grid2d
states s
init spiral
shape spiral
    tail: s, r a
    a: s, r b
    b: s, u c
    c: s, l e
    e: s, d again
    again: s
end
shape horseshoe
    a: s, r b
    b: s, u c
    c: s, l e
    e: s
end
shape apart
    one: s
    two: s
end
shape misspelt
    one: s, f two, r tow
    two: s
end
"

    machines_need_symbols_and_moves ["-n2"] "\
model population
type Symbol = blank | one
states a
init rest a
machine m
    go, on -> go, one, rigth
end
"

    options_have_places_too ["-n2", "--property=p: always count(b) > 0", "--measure=expected steps"] "\
model population
states a
init rest a
"

    an_unfinished_line_leaves_the_next_declaration_alone ["-n2"] "\
states a, b,
model population
init rest a
property p: eventually #a == n
measure time: expected steps until silent
property fast: time <= n
"

    words_from_other_languages ["-n2"] "\
model population
states a, b
init rest a
a, a -> a, b when n > 2
property p: always eventually silent
property q: always a == 1 or n != b
measure time: expected time until silent
"

    a_parameter_is_misspelt ["-n2", "-pheadstrat=2"] "\
model population
param headstart = 1
states a
init rest a
"
}

#[test]
fn a_file_that_is_no_protocol_gets_a_bounded_answer() {
    let shown = errors(&"what is this?\n".repeat(50_000), &[]);
    assert_eq!(shown.matches("error: ").count(), 101);
    assert!(shown.ends_with("only the first 100 are shown\n"));
}
