//! Each limit of docs/language.md is met with a refusal that states it.

use crate::common::Scratch;

const HEAD: &str = "model population\nstates a, b\ninit rest a\n";

#[track_caller]
fn refuses(lines: &str, why: &str) {
    let scratch = Scratch::with(&format!("{HEAD}{lines}"));
    let shown = scratch.fairsol(&["check", "p.fsol", "-n2"]).exits(2).stderr;
    assert!(shown.contains(why), "{shown}");
}

/// `line(1)` to `line(count)`.
fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|at| line(at) + "\n").collect()
}

#[test]
fn size() {
    refuses(&"#".repeat(16 << 20), "larger than the limit of 16 MiB");
}

#[test]
fn nesting() {
    for (open, close) in
        [("(", ")"), ("not ", ""), ("[", "]"), ("abs(", ")"), ("", " + 1"), ("-", "")]
    {
        let deep = format!("{}n{}", open.repeat(20_000), close.repeat(20_000));
        refuses(&format!("property p: always {deep}"), "more than 200 operators or brackets");
    }
    let chain = lines(2000, |at| format!("let x{at} = x{} + 1", at + 1));
    refuses(&format!("{chain}let x2001 = n"), "more than 300 operators and definitions");
    let chain = lines(2000, |at| format!("let x{at} = x{} + 1", at - 1));
    refuses(&format!("let x0 = n\n{chain}"), "more than 300 operators and definitions");
    let types = lines(40, |at| format!("type T{at} = t{at}(inner: T{})", at + 1));
    refuses(&format!("{types}type T41 = leaf"), "more than 32 levels");
}

#[test]
fn the_deepest_nesting_that_is_allowed_works() {
    let deep = format!("{}count(a){}", "abs(".repeat(190), ")".repeat(190));
    let scratch = Scratch::with(&format!("{HEAD}property p: always {deep} == n"));
    scratch.fairsol(&["check", "p.fsol", "-n2"]).exits(0);
    scratch.fairsol(&["table", "--flat", "p.fsol", "-n2"]).exits(0);
}

#[test]
fn imports() {
    let import = |at: usize| format!("import \"{at}.fsol\"");
    let scratch = Scratch::with(&format!("{HEAD}{}", import(1)));
    (1..=70).for_each(|at| scratch.write(&format!("{at}.fsol"), import(at + 1)));
    assert!(scratch.fairsol(&["table", "p.fsol"]).exits(2).stderr.contains("more than 64 deep"));

    let scratch = Scratch::with(&format!("{HEAD}{}", lines(1000, import)));
    (1..=1000).for_each(|at| scratch.write(&format!("{at}.fsol"), ""));
    assert!(scratch.fairsol(&["table", "p.fsol"]).exits(2).stderr.contains("at most 1000 files"));

    refuses("import \"p.fsol\"", "import each other in a cycle");
}

#[test]
fn schemas() {
    let why = "stands for more than 1048576 rules";
    refuses("a, a -> b, b for i in 1..1000, j in 1..1000, k in 1..1000", why);
    refuses("a, a -> b, b for i in 1..1000 * n, j in 1..1000 * n", why);
}

#[test]
fn lists_and_ranges() {
    refuses("property p: always sum(i in 0..10^12: 0) == 0", "more than 4194304 values");
    let doubling = lines(40, |at| format!("let x{at} = union(x{0}, x{0})", at - 1));
    refuses(&format!("let x0 = [0]\n{doubling}"), "more than 4194304 items");
    refuses("param k = 1..2000\nparam j = 1..10^9", "at most 1000000 instances");
}

#[test]
fn nodes_in_init() {
    let scratch = Scratch::with("model grid2d\nstates a\ninit 10^7 * row(10^7 * a)");
    let shown = scratch.fairsol(&["check", "p.fsol"]).exits(2).stderr;
    assert!(shown.contains("can list 16777216 nodes one by one"), "{shown}");
}

#[test]
#[ignore = "slow"]
fn work() {
    let why = "more than 33554432 steps";
    refuses("property p: always all(i in 1..10^6: all(j in 1..10^6: true))", why);
    let doubling = lines(45, |at| format!("fn f{at}(x: int) = f{0}(x) + f{0}(x)", at - 1));
    refuses(&format!("fn f0(x: int) = 0\n{doubling}a, a -> b, b if f45(n) == 0"), why);

    let wide = "property p: always len({count(a) * 10^9, 0}) == 2";
    let ran =
        Scratch::with(&format!("{HEAD}{wide}")).fairsol(&["table", "--flat", "p.fsol", "-n2"]);
    assert!(ran.exits(2).stderr.contains("too large to write out flat"));
}
