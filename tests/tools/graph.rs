//! The configuration graph as DOT.

use crate::common::Scratch;
use crate::common::random::{MODELS, Random};
use crate::{ELECTION, with_conformance, words};

#[test]
fn a_small_graph_is_written_out() {
    let scratch = with_conformance("network-star");
    scratch.fairsol(&words("check p.fsol -n 3 --dot g.dot")).exits(0);
    insta::assert_snapshot!(scratch.read("g.dot"));
}

#[test]
fn random_protocols_of_every_model_are_drawn_with_all_their_configurations() {
    let mut drawn = 0;
    for (model, seed) in MODELS.iter().flat_map(|model| (0..8).map(move |seed| (model, seed))) {
        let text = Random::new(model, seed).text("property settles: stabilizes");
        let scratch = Scratch::with(&text);
        let line = "check p.fsol -n 3 --no-reduce --json --html p.html --svg f.svg";
        let result = scratch.fairsol(&words(line)).json()["results"][0].take();
        let configurations = result["configurations"].as_u64().unwrap() as usize;
        assert!(scratch.path("p.html").exists() && scratch.path("f.svg").exists(), "{text}");
        if configurations <= 60 {
            scratch.fairsol(&words("check p.fsol -n 3 --no-reduce --dot g.dot"));
            let dot = scratch.read("g.dot");
            let is_node = |line: &&str| {
                line.split_whitespace().nth(1).is_some_and(|word| word.starts_with("[label="))
            };
            assert_eq!(dot.lines().filter(is_node).count(), configurations, "{text}");
            drawn += 1;
        }
    }
    assert!(drawn >= 30, "only {drawn} were small enough");
}

#[test]
fn a_violation_does_not_cut_the_graph_short() {
    let scratch = Scratch::with(&ELECTION.replace("eventually always", "always"));
    scratch.fairsol(&words("check p.fsol -n 500 --dot g.dot")).exits(1);
    assert_eq!(scratch.read("g.dot").matches(" -> c").count(), 499);
}

#[test]
fn a_graph_that_cannot_be_drawn_is_refused() {
    let scratch = Scratch::with(ELECTION);
    for (sizes, why) in [("501", "more than 500 configurations"), ("2..3", "there are 2")] {
        let ran = scratch.fairsol(&["check", "p.fsol", "-n", sizes, "--dot", "g.dot"]).exits(2);
        assert!(ran.stderr.contains(why), "{}", ran.stderr);
        assert!(!scratch.path("g.dot").exists());
    }
}
