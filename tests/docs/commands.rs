//! `docs/commands.md` against `--help`.

use std::collections::BTreeSet;

use crate::common::{fairsol, root};

fn options(text: &str) -> BTreeSet<&str> {
    let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
    words.filter(|word| word.starts_with("--") && !word.ends_with('-')).collect()
}

#[test]
fn the_page_has_every_command_and_exactly_the_options_that_exist() {
    let page = std::fs::read_to_string(root().join("docs/commands.md")).unwrap();
    let overview = fairsol(&["--help"]).exits(0).stdout;
    let listing = overview.split_once("Commands:\n").unwrap().1.split_once("\n  help ").unwrap().0;
    let mut declared = String::new();
    for line in listing.lines().filter(|line| !line.starts_with("   ")) {
        let command = line.split_whitespace().next().unwrap();
        assert!(page.contains(&format!("\n| `{command} ")), "`{command}` has no row");
        declared += &fairsol(&[command, "--help"]).exits(0).stdout;
    }
    let (declared, documented) = (options(&declared), options(&page));
    let differing = Vec::from_iter(declared.symmetric_difference(&documented));
    assert!(differing.is_empty(), "in only one of docs/commands.md and --help: {differing:?}");
}
