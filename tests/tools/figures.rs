//! Configurations and traces as SVG and TikZ.

use std::collections::BTreeSet;

use crate::common::{Scratch, fairsol, root};
use crate::{ELECTION, between, with_conformance, words};

const README_PICTURE: &str = "docs/images/protocol-5.svg";

fn texts(svg: &str) -> Vec<&str> {
    between(svg, "<text ", "</text>").iter().map(|text| text.split_once('>').unwrap().1).collect()
}

/// The centre of each node.
fn nodes(svg: &str) -> Vec<[i64; 2]> {
    let circles = between(svg, "<circle", "/>").into_iter().filter(|tag| tag.contains("stroke="));
    let number = |tag, name| between(tag, name, "\"")[0].parse::<f64>().unwrap().round() as i64;
    circles.map(|tag| [number(tag, "cx=\""), number(tag, "cy=\"")]).collect()
}

fn bonds(svg: &str) -> usize {
    svg.matches("<path").count()
}

#[test]
fn the_picture_in_the_readme_is_the_counterexample_to_protocol_5() {
    let scratch = Scratch::new();
    let line = "check leaderless-replication --only always_replicates --svg fresh.svg";
    scratch.fairsol(&words(line)).exits(1);
    let kept = std::fs::read_to_string(root().join(README_PICTURE)).unwrap();
    let remedy = line.replace("fresh.svg", README_PICTURE);
    assert!(scratch.read("fresh.svg") == kept, "it is stale; run `fairsol {remedy}`");
}

#[test]
fn each_model_has_its_nodes_and_bonds_drawn() {
    for (name, n, bonded) in [
        ("leader-election", 5, 0),
        ("network-star", 6, 5),
        ("square", 9, 12),
        ("line3d-keyed", 4, 3),
    ] {
        let scratch = with_conformance(name);
        let line = format!("check p.fsol -n {n} --svg f.svg --tikz f.tex --frames end --only end");
        let end = ["--property", "end: possibly silent"];
        scratch.fairsol(&[&words(&line)[..], &end].concat()).exits(0);
        let (svg, tikz) = (scratch.read("f.svg"), scratch.read("f.tex"));
        assert_eq!((BTreeSet::from_iter(nodes(&svg)).len(), bonds(&svg)), (n, bonded), "{name}");
        assert_eq!(between(&tikz, "\\texttt{", "}"), texts(&svg), "{name}");
        assert_eq!(tikz.matches(") -- (").count(), bonded, "{name}");
    }
}

#[test]
fn a_shape_is_drawn_upright_and_never_mirrored() {
    let scratch = Scratch::with(
        "protocol p\nmodel grid2d\nstates a, b, c\nshape corner\n a .\n b c\nend\ninit corner\n",
    );
    scratch.fairsol(&words("check p.fsol -n 3 --svg f.svg")).exits(0);
    let svg = scratch.read("f.svg");
    let at = |state| nodes(&svg)[texts(&svg).iter().position(|text| *text == state).unwrap()];
    let [x, y] = at("b");
    assert_eq!([at("a"), at("c")], [[x, y - 44], [x + 44, y]]);
}

#[test]
fn frames_are_chosen_by_step() {
    let scratch = Scratch::with(ELECTION);
    let steps = |more: &str| {
        scratch.fairsol(&words(&format!("check p.fsol -n 40 --svg f.svg {more}"))).exits(0);
        let svg = scratch.read("f.svg");
        between(&svg, ">step ", "<").iter().map(|step| step.parse().unwrap()).collect::<Vec<u32>>()
    };
    assert_eq!(steps("--frames 3..5,end,0"), [3, 4, 5, 39]);
    assert_eq!(steps("--frames all"), Vec::from_iter(1..=39));
    assert_eq!((steps("").len(), steps("").pop()), (11, Some(39)));

    for (more, why) in [
        ("--svg g.svg --frames 40", "no frame 40: the trace has 39 steps"),
        ("--svg g.svg --frames 5..3", "write numbers of steps"),
        ("--html g.html --frames 3", "--svg"),
    ] {
        let ran = scratch.fairsol(&words(&format!("check p.fsol -n 40 {more}"))).exits(2);
        assert!(ran.stderr.contains(why), "{}", ran.stderr);
    }
    assert!(!scratch.path("g.svg").exists());
}

#[test]
fn a_crowd_is_counted_and_a_long_name_gets_a_key() {
    let scratch = Scratch::with(
        "protocol p\nmodel population\nstates q, leader(seen: 0..1)\ninit leader(0), rest q\n\
         leader(0), q -> leader(1), q\n",
    );
    scratch.fairsol(&words("check p.fsol -n 10^12 --svg f.svg --frames end")).exits(0);
    let svg = scratch.read("f.svg");
    assert_eq!(texts(&svg), ["q", "× 999,999,999,999", "1", "× 1", "1", "leader(seen: 1)"]);
}

#[test]
fn the_loop_is_marked() {
    let scratch = with_conformance("wandering-output");
    scratch.fairsol(&words("check p.fsol -n 3 --svg f.svg")).exits(1);
    assert!(texts(&scratch.read("f.svg")).contains(&"step 1, in the loop"));
}

#[test]
fn a_saved_trace_is_drawn_as_it_was_when_found() {
    let scratch = with_conformance("square3d");
    scratch.fairsol(&words("check p.fsol -n 5 --trace t.json --tikz found.tex")).exits(1);
    scratch.fairsol(&words("replay t.json --tikz replayed.tex")).exits(1);
    assert_eq!(scratch.read("found.tex"), scratch.read("replayed.tex"));
}

#[test]
fn markup_in_a_file_stays_text() {
    let written = |option: &str| {
        let line = format!("check tests/tools/hostile.pp -n 2 {option} /dev/stdout --json");
        fairsol(&words(&line)).exits(1).stdout.split_once('\n').unwrap().1.to_owned()
    };
    let svg = written("--svg");
    let tags = svg.split('<').skip(1).map(|tag| tag.split([' ', '>']).next().unwrap());
    let tags = BTreeSet::from_iter(tags.map(|tag| tag.trim_start_matches('/')));
    assert_eq!(Vec::from_iter(tags), ["circle", "rect", "svg", "text", "title"]);
    assert!(texts(&svg).concat().contains("&lt;/text&gt;&lt;/script&gt;&lt;b&gt;&amp;lt;"));

    let tikz = written("--tikz");
    assert!(tikz.contains("\\symbol{92}end\\symbol{123}document\\symbol{125}"), "{tikz}");
    assert!(!tikz.contains("5%") && tikz.contains("$\\lambda$"), "{tikz}");

    assert!(written("--dot").contains(r#"<b>&amp;lt; \"q\" \\N"#));
}
