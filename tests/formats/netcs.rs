//! NETCS's `.prop` files.

use serde_json::json;

use crate::{EITHER, PAIRS, assert_all_refused, assert_has, column, edited, holding};

const LINE: &str = "line: stabilizes to line(n)";

#[test]
fn the_population_size_is_the_default_n() {
    let ran = holding("p.prop", PAIRS).fairsol(&["check", "p.prop", "--json"]).exits(0);
    let results = &ran.json()["results"];
    assert_eq!(column(results, "/n"), json!([4]));
    // No pair, one, two, and the line.
    assert_eq!(results[0]["configurations"], 4);
    assert_eq!(results[0]["properties"], json!({"settles": {"verdict": "holds"}}));
    assert_eq!(ran.stderr, "note: the state `w-` is called `w_minus`\n");
}

#[test]
fn formulas_name_the_states() {
    let counts = "counts: always count(l_) == count(l'', mid) and count(w_minus) % 2 == n % 2";
    let args = ["check", "p.prop", "-n2..5", "--json", "--property", LINE, "--property", counts];
    let results = &holding("p.prop", PAIRS).fairsol(&args).exits(1).json()["results"];
    let verdicts = json!(["holds", "violated", "holds", "violated"]);
    assert_eq!(column(results, "/properties/line/verdict"), verdicts);
    assert_eq!(column(results, "/properties/counts/verdict"), json!(vec!["holds"; 4]));
}

#[test]
fn a_state_may_be_called_by_any_word_of_the_language() {
    let words = "n rest any row line ring star count silent bonds halted end states model init if \
        for weight and or not true none _ 0 1st a.b é shape import first then machine let fn type \
        sizes property output halt accept id by where cells in is u sum max nondeterministic port";
    let words: Vec<&str> = words.split_whitespace().collect();
    for start in ["rest", "any", "row", "id", "line", "n"] {
        let chain: Vec<&str> =
            [start].into_iter().chain(words.iter().copied().filter(|w| *w != start)).collect();
        let rules: String =
            chain.windows(2).map(|w| format!("({0}, {0}, 0, {1}, {1}, 0)\n", w[0], w[1])).collect();
        let text =
            format!("PopulationSize:2\nInitial_Node_State:{start}\nTransition_function:\n{rules}");
        let ran = holding("p.prop", &text).fairsol(&["check", "p.prop", "--json"]).exits(0);
        assert_eq!(ran.json()["results"][0]["configurations"], words.len(), "{start}");
    }
}

#[test]
fn two_orders_with_different_results_are_both_taken() {
    let text = format!("{PAIRS}(l_, w-, 0, end, l_, 1)\n(w-, l_, 0, end, l_, 1)\n");
    let args = ["check", "p.prop", "-n3", "--json", "--no-reduce"];
    let ran = holding("p.prop", &text).fairsol(&args).exits(0);
    assert_has(&ran.stderr, "p.prop is nondeterministic: lines 14 and 15");
    assert_eq!(ran.json()["results"][0]["terminal_classes"], 2);

    let mirrored = edited(&text, "(w-, l_, 0, end, l_, 1)", "(w-, l_, 0, l_, end, 1)");
    let ran = holding("p.prop", &mirrored).fairsol(&args).exits(0);
    assert!(!ran.stderr.contains("nondeterministic"), "{}", ran.stderr);
    assert_eq!(ran.json()["results"][0]["terminal_classes"], 1);
}

#[test]
fn a_trace_points_into_the_file_and_replays_without_it() {
    let scratch = holding("p.prop", PAIRS);
    let ran = scratch.fairsol(&["check", "p.prop", "-n3", "--property", LINE, "--trace", "t.json"]);
    assert_has(&ran.exits(1).stdout, "p.prop:10");
    scratch.write("same.prop", PAIRS);
    scratch.write("other.prop", edited(PAIRS, "l'', l_, 1", "l_, l_, 1"));
    std::fs::remove_file(scratch.path("p.prop")).unwrap();
    assert_has(
        &scratch.fairsol(&["replay", "t.json"]).exits(1).stdout,
        "`output is line(n)` is false",
    );
    scratch.fairsol(&["replay", "t.json", "--against", "same.prop"]).exits(1);
    let parted = scratch.fairsol(&["replay", "t.json", "--against", "other.prop"]).exits(3);
    assert_has(&parted.stdout, "part at step 1");
}

#[test]
fn the_other_commands_read_both_formats() {
    let scratch = holding("p.prop", PAIRS);
    scratch.write("p.pp", EITHER);
    // Steps of chance 6/6, 1/6 and 1/6.
    let exact = scratch.fairsol(&["exact", "p.prop", "--fractions", "--json"]).exits(0).json();
    assert_eq!(exact["results"][0]["measures"]["time"]["fraction"], "13");
    let rules = [("p.prop", "l'', l'', 0 -> mid, mid, 1"), ("p.pp", "sick, well -> sick, alarmed")];
    for (file, rule) in rules {
        assert_has(&scratch.fairsol(&["table", file]).exits(0).stdout, rule);
        scratch.fairsol(&["run", file, "-n4", "--seed", "1"]).exits(0);
        let sampled = scratch.fairsol(&["simulate", file, "-n4", "--runs", "5", "--seed", "1"]);
        assert_has(&sampled.stdout, "no run violates it");
        assert_has(&scratch.fairsol(&["diff", file, file]).exits(0).stdout, "No verdict changes");
        assert_has(&scratch.fairsol(&["mutate", file]).exits(1).stdout, &format!("{file}:"));
        assert_has(&scratch.fairsol(&["test", file, "--update"]).exits(0).stdout, "1 written");
    }
}

#[test]
fn files_as_people_save_them_read_the_same() {
    for (name, clean) in [("p.prop", PAIRS), ("p.pp", EITHER)] {
        let scratch = holding(name, clean);
        let table = scratch.fairsol(&["table", name]).exits(0).stdout;
        let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let pasted =
            clean.replace("''", "″").replace("->", "→").replacen('"', "“", 1).replace('"', "”");
        let texts = [
            format!("\u{feff}{}", clean.replace('\n', "\r\n")),
            clean.replace(' ', "\u{a0}"),
            clean.replace(", ", ",\t").replace(':', " : "),
            pasted,
        ];
        for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
            scratch.write(name, bytes);
            assert_eq!(scratch.fairsol(&["table", name]).exits(0).stdout, table);
        }
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    let edits = [
        ("Size:4", "Size:0", 4, "`PopulationSize` must be a whole number, at least 1"),
        ("PopulationSize", "PopulationSise", 4, "did you mean `PopulationSize`?"),
        ("Iterations:10", "PopulationSize:5", 4, "given twice"),
        ("Link_State:0", "Link_State:1", 6, "every link active is not supported"),
        ("RandomScheduler", "HistoryScheduler", 7, "this scheduler is not supported"),
        ("Transition_function:\n", "", 9, "rules come after the line `Transition_function:`"),
        ("Initial_Node_State:w-\n", "", 12, "no `Initial_Node_State:` line"),
        ("mid, mid, 1)", "mid, 1)", 13, "a rule has 6 parts, but this has 5"),
        ("mid, mid, 1)", "mid, mid, 1", 13, "one pair of brackets"),
        ("mid, mid, 1)", "mid, mid, 2)", 13, "the link state `2` is not supported"),
        ("mid, mid, 1)", "mid, , 1)", 13, "the name of a state is missing"),
        ("(l'', l'', 0", "(w-, w-, 0", 13, "the same left side and different results"),
    ];
    assert_all_refused("p.prop", PAIRS, &edits);
}
