//! `fairsol table`.

use insta::assert_snapshot;
use itertools::Itertools;
use serde_json::json;

use crate::common::random::{MODELS, Random};
use crate::common::{Scratch, fairsol, root};
use crate::protocols_in;

fn table(text: &str, options: &[&str]) -> String {
    Scratch::with(text).fairsol(&[&["table", "p.fsol"], options].concat()).exits(0).stdout
}

#[test]
fn every_spec_has_its_snapshot() {
    for path in protocols_in("specs") {
        let name = path.strip_prefix(root().join("specs")).unwrap().with_extension("");
        let name = name.iter().map(|part| part.to_str().unwrap()).join("__");
        let text = fairsol(&["table", path.to_str().unwrap()]).exits(0).stdout;
        insta::with_settings!({snapshot_path => "tables", prepend_module_to_snapshot => false}, {
            assert_snapshot!(name, text);
        });
    }
}

#[test]
fn definitions_are_listed_with_the_rules_that_use_them() {
    assert_snapshot!(fairsol(&["table", "tests/lang/protocols/machine.fsol"]).exits(0).stdout);
}

#[test]
fn the_order_of_rules_and_sides_does_not_show() {
    for (model, seed) in MODELS.into_iter().cartesian_product(0..8) {
        let protocol = Random::new(model, seed);
        let mut turned = protocol.clone();
        turned.rules.reverse();
        for rule in turned.rules.iter_mut().filter(|_| model != "population ordered") {
            [&mut rule.from, &mut rule.ports, &mut rule.to]
                .into_iter()
                .for_each(|pair| pair.reverse());
        }
        assert_eq!(table(&protocol.text(""), &[]), table(&turned.text(""), &[]));
    }
    let head = "model population\nstates q, c(k: 0..n)\ninit rest q\n";
    assert_eq!(
        table(&format!("{head}c(k), q -> c(k+1), q if k<n\nq, q -> c(0), q"), &[]),
        table(&format!("{head}q,q -> q,c( 0 )\nq, c(k) -> q, c(k + 1)\n  if k < n # so"), &[]),
    );
}

#[test]
fn schemas_and_wildcards_are_expanded() {
    let head = "model grid2d\nstates a, b, z\nhalt z\ninit rest a\n";
    let short = "(a,p), (a,opposite(p)), 0 -> (b, b, 1)\n(b,u), (_,u), * -> (z, _, 0) if false";
    let long = "(a,u), (a,d), 0 -> (b, b, 1)\n(a,l), (a,r), 0 -> (b, b, 1)";
    assert_eq!(table(&format!("{head}{short}"), &[]), table(&format!("{head}{long}"), &[]));
}

#[test]
fn states_are_counted_by_their_types() {
    let count = |fields: &str, options: &[&str]| {
        let text = format!(
            "model grid2d\nparam k = 2\ntype T = x | y(on: bool)\nstates q, s({fields})\ninit rest q"
        );
        let json: serde_json::Value =
            table(&text, &[options, &["--json"]].concat()).parse().unwrap();
        (json["finite_state"].as_bool().unwrap(), json["max_states"].as_u64())
    };
    assert_eq!(count("a: bool, p: port, t: T?", &[]), (true, Some(1 + 2 * 4 * 4)));
    assert_eq!(count("a: list(T, 2)", &[]), (true, Some(1 + 1 + 3 + 9)));
    assert_eq!(count("a: set(port), b: set(1..5, 2)", &[]), (true, Some(1 + 16 * 16)));
    assert_eq!(count("a: 0..k", &["-pk=6"]), (true, Some(8)));
    assert_eq!(count("a: set(1..100)", &[]), (true, None));
    assert_eq!(count("a: id", &[]), (false, None));
    assert_eq!(count("a: list(bool, log2(n))", &["-n4"]), (false, Some(8)));
}

#[test]
fn what_grows_with_n_is_named() {
    let text = "model population\nlet half = n / 2\nstates q, s(a: 0..half, b: bool)\ninit rest q\n\
                q, q -> s(half, true), q";
    let head = "# not finite-state: s.a depends on n\n# at most 7 states at n = 4\n\
                # the rules depend on n\n";
    assert!(table(text, &["-n4"]).starts_with(head));
}

#[test]
fn json_has_each_part_of_a_rule() {
    let json = fairsol(&["table", "square", "--json"]).exits(0).json();
    assert_eq!((&json["format"], &json["model"]), (&json!(1), &json!("grid2d")));
    let first = json!({
        "text": "(Ld,d), (q0,u), 0 -> (q1, Ll, 1)",
        "states": ["Ld", "q0"], "ports": ["d", "u"], "bond": "0",
        "results": ["q1", "Ll"], "new_bond": "1",
    });
    assert_eq!(json["rules"][0], first);
}

#[test]
fn names_stay_text_in_latex() {
    let text = "protocol a_b\nmodel population\nstates L_1'', λ, c(k: set(0..n))\ninit rest λ\n\
                L_1'', c(k) -> λ, c({n % 2^1}) if len(k) < 1";
    assert_snapshot!(table(text, &["--latex"]));
}

#[test]
fn no_option_is_silently_ignored() {
    for (option, code) in
        [("--only=builds_square", 0), ("--property=p: stabilizes", 0), ("--timeout=1", 2)]
    {
        assert!(fairsol(&["table", "square", option]).exits(code).stderr.contains("--flat"));
    }
    assert!(fairsol(&["table", "square", "-n4"]).exits(0).stderr.contains("bear only on"));
    assert!(fairsol(&["table", "square", "-pk=1"]).exits(2).stderr.contains("no parameter `k`"));
    fairsol(&["table", "square", "--json", "--latex"]).exits(2);
}
