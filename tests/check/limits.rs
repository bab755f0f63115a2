//! A search that is cut short never passes, and keeps the violations that it has found.

use std::io::Read;
use std::process::Stdio;

use itertools::iproduct;
use serde_json::Value;

use crate::common::random::{MODELS, Random};
use crate::common::{Scratch, command, fairsol, root};

/// It has thousands of millions of configurations.
const HUGE: [&str; 5] = ["check", "tests/conformance/clock.fsol", "-n", "500", "--json"];
const EARLY: [&str; 2] = ["--property", "early: always count(s2) == 0"];

fn verdicts(result: &Value) -> Vec<&str> {
    let properties = result["properties"].as_object().unwrap().values();
    properties.map(|property| property["verdict"].as_str().unwrap()).collect()
}

#[test]
fn each_limit_is_named_and_gives_unknown() {
    for (option, value, name) in [
        ("--max-configurations", "1000", "max_configurations"),
        ("--max-memory", "1M", "max_memory"),
        ("--timeout", "50ms", "timeout"),
    ] {
        let report = fairsol(&[&HUGE[..], &[option, value]].concat()).exits(3).json();
        let result = &report["results"][0];
        assert_eq!((&result["complete"], &result["stopped"]), (&false.into(), &name.into()));
        assert!(verdicts(result).iter().all(|verdict| *verdict == "unknown"), "{result}");
        let text = fairsol(&[&HUGE[..4], &[option, value]].concat()).exits(3).stdout;
        assert!(text.contains(&format!("reached {option}")), "{text}");
    }
}

#[test]
fn a_violation_outlasts_a_limit() {
    let command = [&HUGE[..], &EARLY, &["--max-configurations", "1000"]].concat();
    let report = fairsol(&command).exits(1).json();
    assert_eq!(report["results"][0]["stopped"], "max_configurations");
    assert_eq!(report["results"][0]["properties"]["early"]["verdict"], "violated");
}

#[test]
fn a_limit_never_changes_a_verdict_but_to_unknown() {
    let questions = "property a: eventually count(s0) == 0\nproperty b: stabilizes
        property c: terminates\nproperty d: possibly count(s1) > 2\nproperty e: always bonds < 3";
    let mut kept = 0;
    for (model, seed) in iproduct!(&MODELS[..4], 0..20) {
        let scratch = Scratch::with(&Random::new(model, seed).text(questions));
        let within = |most: u64| {
            let most = format!("--max-configurations={most}");
            scratch.fairsol(&["check", "p.fsol", "-n4", "--json", &most]).json()["results"][0]
                .take()
        };
        let full = within(100_000);
        let cut = within(full["configurations"].as_u64().unwrap() * 3 / 4);
        assert_eq!((&full["complete"], &cut["complete"]), (&true.into(), &false.into()));
        for (index, (cut, full)) in verdicts(&cut).into_iter().zip(verdicts(&full)).enumerate() {
            let decided = if index == 3 { "holds" } else { "violated" };
            assert!(cut == "unknown" || (cut == full && cut == decided), "{model}, seed {seed}");
            kept += usize::from(cut == "violated" && index < 3);
        }
    }
    assert!(kept > 0, "no terminal class was judged in a graph that was cut short");
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_reports_what_is_known() {
    let mut child = command(root()).args(HUGE).args(EARLY).stdout(Stdio::piped()).spawn().unwrap();
    // The search is well under way once it has touched this much memory.
    let pages = || {
        let sizes = std::fs::read_to_string(format!("/proc/{}/statm", child.id())).unwrap();
        sizes.split(' ').nth(1).unwrap().parse::<u64>().unwrap()
    };
    while (1..8000).contains(&pages()) {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let mut output = String::new();
    child.stdout.take().unwrap().read_to_string(&mut output).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(1));
    let result = &serde_json::from_str::<Value>(&output).unwrap()["results"][0];
    assert_eq!(result["stopped"], "interrupted");
    assert!(!verdicts(result).contains(&"holds"), "{result}");
}
