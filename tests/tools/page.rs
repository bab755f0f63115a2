//! What `--html` puts in the page. `tests/page` tests what a browser makes of it.

use serde_json::{Value, json};

use crate::common::Scratch;
use crate::{ELECTION, between, with_conformance, words};

/// The page's data, and its films.
fn page(scratch: &Scratch, line: &str, code: i32) -> [Value; 2] {
    scratch.fairsol(&words(&format!("{line} --html p.html"))).exits(code);
    let html = scratch.read("p.html");
    assert!(!html.contains("http:") && !html.contains("https:") && !html.contains("\nimport "));
    serde_json::from_str(between(&html, "type=\"application/json\">", "</script>")[0]).unwrap()
}

fn column(rows: &Value, pointer: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row.pointer(pointer).cloned()).collect()
}

#[test]
fn each_size_has_its_verdicts_and_the_smallest_counterexample_opens() {
    let line = "check p.fsol -n 4..6 --only builds_square";
    let [data, films] = page(&with_conformance("square"), line, 1);
    let verdicts = column(&data["verdicts"]["rows"], "/verdicts/0/verdict");
    assert_eq!(verdicts, json!(["holds", "violated", "violated"]));
    let title = films[data["opening"].as_u64().unwrap() as usize]["title"].as_str().unwrap();
    assert!(title.contains("violated at n = 5"), "{title}");
}

#[test]
fn a_limit_is_no_pass_on_the_page_either() {
    let line = "check p.fsol -n 100000 --max-configurations 10";
    let [data, _] = page(&Scratch::with(ELECTION), line, 3);
    assert_eq!(data["verdicts"]["conclusion"], "Undecided: elects.");
    assert_eq!((&data["tiles"], &data["opening"]), (&json!([]), &Value::Null));
    assert!(data["omissions"][0].as_str().unwrap().contains("stopped"));
}

#[test]
fn the_gallery_has_each_final_shape_once() {
    // Any two nodes may bond at any ports, so every tree on the grid is an end. Up to rotation,
    // four cells have 7 shapes, and the one square has a bond missing.
    let trees = Scratch::with(
        "protocol trees\nmodel grid2d\nstates a, q\ninit a, rest q\n(a,_), (q,_), 0 -> (a, a, 1)\n",
    );
    let tiles = |scratch, line| page(scratch, line, 0)[0]["tiles"].as_array().unwrap().len();
    assert_eq!(tiles(&trees, "check p.fsol -n 4"), 7);
    assert_eq!(tiles(&trees, "check p.fsol -n 3 --no-reduce"), 2);

    let trees = Scratch::with(
        "protocol trees\nmodel network\nstates a, q\ninit a, rest q\na, q, 0 -> a, a, 1\n",
    );
    assert_eq!(tiles(&trees, "check p.fsol -n 7"), 11);
    let [data, _] = page(&trees, "check p.fsol -n 9", 0);
    assert_eq!(data["omissions"], json!(["At n = 9: 17 more shapes."]), "there are 47");
}

#[test]
fn a_replay_has_a_page_with_the_components_of_its_end() {
    let scratch = with_conformance("leaderless-replication");
    scratch.fairsol(&words("check p.fsol -n 6 -p k=3 --only replicates --trace t.json")).exits(0);
    let [data, _] = page(&scratch, "replay t.json", 0);
    assert_eq!(column(&data["tiles"], "/caption"), json!(["2 components of this shape."]));
}

#[test]
fn a_run_of_each_model_has_the_page_of_its_saved_trace() {
    for name in ["leader-election", "network-star", "square", "line3d"] {
        let scratch = with_conformance(name);
        let [data, films] = page(&scratch, "run p.fsol -n 9 --seed 1 --trace t.json", 0);
        assert!(data["notes"].as_str().unwrap().contains("seed 1\n\nSilent after"), "{name}");
        let trace: Value = serde_json::from_str(&scratch.read("t.json")).unwrap();
        let length = |steps: &Value| steps.as_array().unwrap().len();
        assert_eq!(length(&films[0]["steps"]), 10 * length(&trace["steps"]), "{name}");
        assert_eq!(page(&scratch, "replay t.json", 0)[1], films, "{name}");
    }
}
