//! `fairsol export`. `storm.py` has another tool read the chains and the PRISM models too.

use serde_json::{Value, json};

use crate::common::{Scratch, fairsol, root};
use crate::{EITHER, ELECTION, PAIRS, assert_has, assert_refused, column, edited, holding};

const TIMED: [&str; 3] = ["-n3", "--measure", "time: expected steps until silent"];

fn export(scratch: &Scratch, file: &str, options: &[&str]) -> crate::common::Ran {
    scratch.fairsol(&[&["export", file], options].concat())
}

#[test]
fn drn_has_the_ineffective_steps_as_loops() {
    let options = [&TIMED[..], &["--to", "drn", "--fractions"]].concat();
    let drn = export(&Scratch::with(ELECTION), "p.fsol", &options).exits(0).stdout;
    assert_has(&drn, "// \"time\": R{\"time\"}=? [ F \"time\" ];\n");
    let wanted = "@type: DTMC\n@parameters\n\n@reward_models\ntime\n@nr_states\n3\n@nr_choices\n3\n@model\n\
        state 0 [1] init\n\taction 0\n\t\t1 : 1\n\
        state 1 [1]\n\taction 0\n\t\t1 : 2/3\n\t\t2 : 1/3\n\
        state 2 [1] time elects\n\taction 0\n\t\t2 : 1\n";
    assert!(drn.ends_with(wanted), "{drn}");
}

#[test]
fn the_explicit_files_share_a_stem() {
    let scratch = Scratch::with(ELECTION);
    export(&scratch, "p.fsol", &[&TIMED[..], &["-o", "m.tra"]].concat()).exits(0);
    let transitions = "3 4\n0 1 1\n1 1 0.6666666666666666\n1 2 0.3333333333333333\n2 2 1\n";
    assert_eq!(scratch.read("m.tra"), transitions);
    assert_eq!(
        scratch.read("m.sta"),
        "(id,count_L,count_F,count_X)\n0:(0,3,0,0)\n1:(1,2,1,0)\n2:(2,1,2,0)\n"
    );
    assert_eq!(
        scratch.read("m.lab"),
        "0=\"init\" 1=\"deadlock\" 2=\"time\" 3=\"elects\"\n0: 0\n2: 2 3\n"
    );
    assert_eq!(
        scratch.read("m.srew"),
        "# Reward structure \"time\"\n# State rewards\n3 3\n0 1\n1 1\n2 1\n"
    );
    assert_has(&scratch.read("m.props"), "\"elects\": P>=1 [ F P<=0 [ F !\"elects\" ] ];\n");
}

#[test]
fn a_prism_model_needs_no_search() {
    let options = ["-n1e9", "--to", "prism", "--max-configurations", "1"];
    let model = export(&Scratch::with(ELECTION), "p.fsol", &options).exits(0).stdout;
    for line in [
        "const int n = 1000000000;",
        "formula meet0 = 1.0 * count_L * (count_L - 1);",
        "count_L : [0..n] init 1000000000;",
        "meet0 / pairs : (count_F' = min(n, count_F + 1)) & (count_L' = max(0, count_L - 1)) +",
        "label \"elects\" = ((count_L) = 1);",
    ] {
        assert_has(&model, line);
    }
}

#[test]
fn what_another_tool_cannot_be_asked_is_noted() {
    let more = "property root: always sqrt(count(L)) >= 1\nproperty still: stabilizes\n\
        measure never: probability eventually count(X) > 0\n";
    let scratch = Scratch::with(&format!("{ELECTION}{more}"));
    let model = export(&scratch, "p.fsol", &["-n3", "--to", "prism"]).exits(0);
    assert_has(&model.stderr, "no query stands for these properties: still\n");
    assert_has(&model.stderr, "cannot express their formulas: root\n");
    let chain = export(&scratch, "p.fsol", &["-n3", "--to", "drn"]).exits(0);
    assert_has(&chain.stderr, "no configuration has their labels: never\n");
    assert!(!model.stdout.contains("root") && !chain.stdout.contains("\"never\""));
}

fn itf(protocol: &str, n: &str) -> Value {
    let scratch = Scratch::with(protocol);
    scratch.fairsol(&["check", "p.fsol", "-n", n, "--trace", "t.json"]).exits(1);
    export(&scratch, "t.json", &["-o", "t.itf.json"]).exits(0);
    serde_json::from_str(&scratch.read("t.itf.json")).unwrap()
}

#[test]
fn itf_places_each_node_of_a_grid() {
    let bent = "protocol bent\nmodel grid2d\nstates a, b, c\ninit a, rest b\n\
        (a,r), (b,u), 0 -> (c, c, 1)\nproperty apart: always bonds == 0\n";
    let trace = itf(bent, "2");
    assert_eq!(trace["vars"], json!(["state", "bonds", "component", "cell", "facing"]));
    let int = |number: i32| json!({"#bigint": number.to_string()});
    let map = |values: [Value; 2]| json!({"#map": [[int(0), values[0]], [int(1), values[1]]]});
    assert_eq!(
        column(&trace["states"], "/state"),
        json!([map([json!("a"), json!("b")]), map([json!("c"), json!("c")])])
    );
    let last = &trace["states"][1];
    assert_eq!(last["bonds"], json!({"#set": [{"#tup": [int(0), int(1)]}]}));
    assert_eq!(last["component"], map([0, 0].map(int)));
    assert_eq!(
        last["cell"],
        map([[0, 0, 0], [1, 0, 0]].map(|cell| json!({"#tup": cell.map(int)})))
    );
    // Node 1 lies to the right, so its `u` faces left and its `r` faces up.
    assert_eq!(last["facing"], map([["u", "r"], ["l", "u"]].map(|ports| json!({"#tup": ports}))));
}

#[test]
fn itf_has_a_loop_only_if_the_same_nodes_return() {
    let with = |rules| {
        format!(
            "protocol p\nmodel population\nstates a, b, c\ninit a, b\n{rules}\nproperty p: eventually silent\n"
        )
    };
    let blinking = itf(&with("a, b -> c, b\nc, b -> a, b"), "2");
    assert_eq!((&blinking["loop"], &blinking["vars"]), (&json!(0), &json!(["state"])));
    let swapping = itf(&with("a, b -> b, a"), "2");
    assert_eq!(
        (&swapping["loop"], &swapping["#meta"]["loopUpToRenaming"]),
        (&Value::Null, &json!(0))
    );
}

#[test]
fn the_ir_keeps_format_1() {
    let ir =
        fairsol(&["export", "tests/formats/format-1/fields.fsol", "--to", "json"]).exits(0).json();
    let kept: Value = serde_json::from_str(include_str!("format-1/fields.json")).unwrap();
    for (field, value) in kept.as_object().unwrap() {
        assert_eq!(&ir[field], value, "{field}");
    }
}

#[test]
fn the_ir_of_each_kind_of_spec_has_its_rules() {
    for entry in std::fs::read_dir(root().join("specs")).unwrap() {
        let file = entry.unwrap().path();
        if file.extension().is_some_and(|ending| ending == "fsol") {
            let ir = fairsol(&["export", file.to_str().unwrap(), "--to", "json"]).exits(0).json();
            assert!(ir["rules"][0]["sides"][1]["result"].is_array(), "{file:?}");
        }
    }
}

#[test]
fn a_translation_is_the_same_protocol() {
    for (name, text) in [("p.prop", PAIRS), ("p.pp", EITHER)] {
        let (scratch, added) = (holding(name, text), ["--property", "quiet: eventually silent"]);
        export(&scratch, name, &["-o", "p.fsol"]).exits(0);
        export(&scratch, name, &["-o", "p.fsol"]).exits(0);
        let same = scratch.fairsol(&["diff", name, "p.fsol"]).exits(0).stdout;
        assert!(same.starts_with("The rules are the same.\n\nNo verdict changes"), "{same}");
        export(&scratch, name, &[&added[..], &["-o", "p.fsol"]].concat()).exits(0);
        scratch.fairsol(&["check", "p.fsol", "--only", "quiet"]).exits(0);
    }
}

#[test]
fn nothing_is_written_of_a_chain_that_is_cut_short() {
    let scratch = Scratch::with(ELECTION);
    scratch.write("m.drn", "earlier");
    let ran = export(&scratch, "p.fsol", &["-n9", "-o", "m.drn", "--max-configurations", "3"]);
    assert_has(&ran.exits(3).stderr, "Nothing was written");
    assert_eq!(scratch.read("m.drn"), "earlier");
}

#[test]
fn bad_usage_names_its_cause() {
    let scratch = Scratch::with(ELECTION);
    scratch.write("p.prop", PAIRS);
    scratch.write("any.fsol", edited(ELECTION, "rest L", "any(L, F)"));
    for (line, cause) in [
        ("p.fsol --to drn", "takes one instance, but there are 3"),
        ("p.fsol -o m.txt", "implies no format"),
        ("p.fsol -n3 --to explicit", "give their stem with `-o`"),
        ("p.fsol -n3 --to json", "`--to json` has no use for `-n`"),
        ("p.fsol -n3 --to prism --fractions", "no use for `--fractions`"),
        ("p.fsol --to fsol", "is no NETCS or Peregrine file"),
        ("p.fsol --to itf", "not a fairsol trace"),
        ("p.fsol --to json -o p.fsol", "it is the input"),
        ("p.fsol -n3 -o nowhere/m.drn", "its folder does not exist"),
        ("p.prop --to prism", "only a population protocol"),
        ("any.fsol -n3 --to drn", "needs one initial configuration"),
    ] {
        let words: Vec<&str> = line.split(' ').collect();
        assert_refused(export(&scratch, words[0], &words[1..]), cause);
    }
    assert_eq!(scratch.read("p.fsol"), ELECTION);
}
