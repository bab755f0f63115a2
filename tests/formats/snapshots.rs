//! `fairsol test`, and the snapshots of `specs/`.

use std::path::PathBuf;

use serde_json::json;

use crate::common::random::{MODELS, Random};
use crate::common::{Scratch, fairsol, root};
use crate::{ELECTION, assert_has, assert_refused, column, edited};

const SNAPSHOT: &str = "p.fsol.snapshot";

/// A spec whose snapshot counts more configurations than this in all is in the slow tier.
const QUICK: u64 = 3_000;

fn accepted(protocol: &str) -> Scratch {
    let scratch = Scratch::with(protocol);
    scratch.fairsol(&["test", "p.fsol", "--update"]).exits(0);
    scratch
}

#[test]
fn a_change_is_shown_until_it_is_accepted() {
    let scratch = Scratch::with(ELECTION);
    assert_has(&scratch.fairsol(&["test", "."]).exits(1).stdout, "no snapshot yet");
    assert!(!scratch.path(SNAPSHOT).exists());
    scratch.fairsol(&["test", ".", "--update"]).exits(0);
    scratch.fairsol(&["test", "."]).exits(0);

    let before = scratch.read(SNAPSHOT);
    scratch.write("p.fsol", edited(ELECTION, "L, L -> L, F", "L, L -> F, F"));
    let shown = scratch.fairsol(&["test", "p.fsol"]).exits(1).stdout;
    assert_has(&shown, "- L, L -> F, L\n+ L, L -> F, F\n");
    assert_has(
        &shown,
        "+ n = 2: configurations 2, terminal classes 1, elects violated (prefix 1)\n",
    );
    assert_eq!(scratch.read(SNAPSHOT), before);
    scratch.fairsol(&["test", "p.fsol", "--update"]).exits(0);
    scratch.fairsol(&["test", "p.fsol"]).exits(0);
}

#[test]
fn a_weakened_property_is_a_change() {
    let scratch = accepted(ELECTION);
    scratch.write("p.fsol", edited(ELECTION, "== 1", ">= 1"));
    assert_has(&scratch.fairsol(&["test", "."]).exits(1).stdout, "+ property elects: ");
}

#[test]
fn reordering_rules_and_swapping_sides_changes_no_snapshot() {
    let questions = "sizes 2..4\nproperty a: always count(s1) < 2\nproperty b: stabilizes";
    for (model, seed) in MODELS.into_iter().flat_map(|model| (0..8).map(move |seed| (model, seed)))
    {
        let mut random = Random::new(model, seed);
        let questions =
            if model.starts_with("grid3d") { &questions.replace("..4", "..3") } else { questions };
        let scratch = accepted(&random.text(questions));
        random.rules.reverse();
        for rule in random.rules.iter_mut().step_by(2).filter(|_| !model.ends_with("ordered")) {
            [&mut rule.from, &mut rule.ports, &mut rule.to]
                .into_iter()
                .for_each(|pair| pair.reverse());
        }
        scratch.write("p.fsol", random.text(questions));
        scratch.fairsol(&["test", "p.fsol"]).exits(0);
    }
}

#[test]
fn nor_does_it_with_fields() {
    let remainder = include_str!("../../specs/classics/remainder.fsol");
    let scratch = accepted(remainder);
    let without = edited(remainder, "active(x), passive -> _, passive(x == residue)", "");
    scratch.write("p.fsol", format!("passive, active(x) → passive(x==residue), _\n{without}"));
    scratch.fairsol(&["test", "p.fsol"]).exits(0);
}

#[test]
fn a_snapshot_keeps_its_options() {
    let scratch = Scratch::with(&format!("{ELECTION}param k = 1\n"));
    let options = ["-n2,4..5", "-pk=2", "--property", "few: always count(F) <= k", "--only", "few"];
    scratch.fairsol(&[&["test", ".", "--update"], &options[..]].concat()).exits(0);
    assert_has(
        &scratch.read(SNAPSHOT),
        "n = 4, k = 2: configurations 4, terminal classes 1, few violated (prefix 3)\n",
    );
    scratch.fairsol(&["test", "."]).exits(0);
    scratch.fairsol(&["test", ".", "-n3"]).exits(1);
    scratch.fairsol(&["test", ".", "-n3", "--update"]).exits(0);
    assert!(
        scratch
            .read(SNAPSHOT)
            .ends_with("\n\nn = 3, k = 2: configurations 3, terminal classes 1, few holds\n")
    );
}

#[test]
fn a_limit_is_no_pass_and_is_never_stored() {
    let scratch = accepted(ELECTION);
    let before = scratch.read(SNAPSHOT);
    scratch.fairsol(&["test", ".", "--max-configurations", "2"]).exits(3);
    scratch.fairsol(&["test", ".", "--max-configurations", "2", "--update"]).exits(3);
    assert_eq!(scratch.read(SNAPSHOT), before);
}

#[test]
fn a_folder_is_searched_past_parts_and_faults() {
    let scratch = accepted(ELECTION);
    scratch.write("deep/er/q.fsol", ELECTION);
    scratch.write("deep/part.fsol", "states Y\n");
    scratch.write(".hidden/h.fsol", ELECTION);
    scratch.write("bad.fsol", edited(ELECTION, "L, F\n", "L, G\n"));
    scratch.write("gone.fsol.snapshot", scratch.read(SNAPSHOT));
    let ran = scratch.fairsol(&["test", ".", "--json"]).exits(2);
    let results = &ran.json()["results"];
    let files = json!(["./bad.fsol", "./deep/er/q.fsol", "./gone.fsol", "./p.fsol"]);
    assert_eq!(column(results, "/file"), files);
    assert_eq!(column(results, "/status"), json!(["error", "missing", "error", "same"]));
    assert_has(&ran.stderr, "bad.fsol:6:");
    assert_refused(Scratch::new().fairsol(&["test", "."]), "there is no protocol in .");
}

#[test]
fn format_1_is_read_and_no_other_is_overwritten() {
    let kept = root().join("tests/formats/format-1");
    assert_has(&fairsol(&["test", kept.to_str().unwrap()]).exits(0).stdout, "3 same");

    let scratch = accepted(ELECTION);
    let snapshot = scratch.read(SNAPSHOT);
    scratch.write(SNAPSHOT, format!("\u{feff}{}\r\n", snapshot.replace('\n', "\r\n")));
    scratch.fairsol(&["test", "."]).exits(0);
    for (header, cause) in [
        ("fairsol snapshot 2", "has snapshot format 2"),
        ("my notes", "a snapshot begins with"),
        ("fairsol snapshot 1\noption --trace t", "has a bad `option` line"),
    ] {
        let other = edited(&snapshot, "fairsol snapshot 1", header);
        scratch.write(SNAPSHOT, &other);
        assert_refused(scratch.fairsol(&["test", ".", "--update"]), cause);
        assert_eq!(scratch.read(SNAPSHOT), other);
    }
}

#[test]
fn the_small_specs_match_their_snapshots() {
    let configurations = |snapshot: &PathBuf| -> u64 {
        let text = std::fs::read_to_string(snapshot).unwrap();
        let counts = text.split(": configurations ").skip(1);
        counts.map(|rest| rest.split(',').next().unwrap().parse::<u64>().unwrap()).sum()
    };
    let files = walkdir::WalkDir::new(root().join("specs"))
        .into_iter()
        .map(|entry| entry.unwrap().into_path());
    let snapshots =
        files.filter(|file| file.extension().is_some_and(|ending| ending == "snapshot"));
    let small: Vec<PathBuf> =
        snapshots.filter(|snapshot| configurations(snapshot) <= QUICK).collect();
    assert!(small.len() >= 10, "{small:?}");
    let paths = small.iter().map(|path| path.to_str().unwrap());
    fairsol(&["test"].into_iter().chain(paths).collect::<Vec<_>>()).exits(0);
}

#[test]
#[ignore = "slow"]
fn every_spec_matches_its_snapshot() {
    fairsol(&["test", "specs"]).exits(0);
}
