//! Chains that defeat plain floating point, with their values in closed form.

use dashu::rational::RBig;

use crate::{WALK, assert_encloses, exact};

fn measures(protocol: &str, args: &[&str]) -> serde_json::Value {
    exact(protocol, &[args, &["--json"]].concat()).exits(0).json()["results"][0]["measures"].take()
}

#[test]
fn a_tiny_probability_keeps_its_relative_precision() {
    let truth = RBig::ONE / (RBig::from(2).pow(900) - RBig::ONE);
    assert_encloses(&measures(WALK, &["-n900"])["wins"], &truth.to_string());
}

#[test]
fn so_does_one_that_no_double_can_hold() {
    let wins = &measures(WALK, &["-n5000"])["wins"];
    // 2^-5000 is 7.0798112610...e-1506.
    let decimal = wins["decimal"].as_str().unwrap();
    assert!(decimal.starts_with("7.07981126") && decimal.ends_with("e-1506"), "{wins}");
    assert_eq!((wins["low"].as_f64(), wins["high"].as_f64()), (Some(0.0), Some(5e-324)));
}

#[test]
fn a_wait_that_no_iteration_would_see_the_end_of_is_solved() {
    // From x, the walk with a wall at 0 first gets to x + 1 after 2^(x + 2) - 3 moves.
    let walled =
        format!("{WALK}at(0), other -> at(1), _\nmeasure time: expected steps until silent");
    let moves = RBig::from(2).pow(202) - RBig::from(8 + 3 * 199);
    let time = moves * RBig::from(100);
    assert_encloses(&measures(&walled, &["-n200"])["time"], &time.to_string());
    assert_eq!(measures(&walled, &["-n200", "--fractions"])["time"]["fraction"], time.to_string());
}

#[test]
fn a_value_that_cancels_shows_its_error() {
    let end = "--measure=end: expected max(at(x): x) - 1 when silent";
    let fair = exact(WALK, &["-n7", "-pdown=1", end]).exits(0).stdout;
    assert!(fair.contains("  0 ± "), "{fair}");
    assert_eq!(measures(WALK, &["-n7", "-pdown=1", end, "--fractions"])["end"]["fraction"], "0");
}

/// Five counters that each go up and down make a component that elimination would fill in.
#[test]
#[ignore = "slow"]
fn a_component_of_many_dimensions_is_solved_by_iteration() {
    let protocol = "
        protocol ring
        model population ordered
        states s(i: 0..5)
        init rest s(0)
        s(i), _ -> s((i + 1) % 6), _   if i < 5
        s(5), _ -> s(0), _
        measure returns: expected steps until count(s(3)) >= 6
    ";
    let time = |limit| measures(protocol, &["-n20", limit, "--timeout=60"])["returns"].take();
    let (roomy, cramped) = (time("--max-memory=1G"), time("--max-memory=25M"));
    assert_eq!(roomy, cramped);
    let [low, high] = ["low", "high"].map(|end| roomy[end].as_f64().unwrap());
    assert!(high - low < 1e-10 * low, "{roomy}");
}
