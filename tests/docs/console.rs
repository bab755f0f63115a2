//! Running every `console` block.
//!
//! A line that starts with `$ ` goes to the shell, with any that `\` or `<<'END'` add to it. The
//! lines after those are what a terminal shows: standard output and standard error together. `...`
//! stands for any lines, or within a line for any text, and a last line `[exit 1]` gives a code
//! other than 0. The blocks of one page run in order in one copy of the repository's data, so a
//! command sees the files that earlier ones wrote.

use std::path::Path;
use std::process::Command;

use rayon::prelude::*;

use crate::common::{Scratch, finish, root};

/// The folders that commands may read.
const COPIED: [&str; 5] = ["docs", "examples", "proofs", "specs", "tests"];

#[derive(Debug, Default, PartialEq)]
struct Example {
    line: usize,
    command: String,
    shown: Vec<String>,
    code: i32,
}

/// Whether a command goes on in the next line.
fn is_unfinished(command: &str) -> bool {
    command.ends_with('\\') || (command.contains("<<'END'") && !command.ends_with("\nEND"))
}

/// The examples of each block.
fn blocks(page: &str) -> Vec<Vec<Example>> {
    let (mut blocks, mut lines) = (Vec::new(), (1..).zip(page.lines()));
    while let Some((_, fence)) = lines.find(|(_, text)| text.trim() == "```console") {
        let indent = &fence[..fence.len() - fence.trim_start().len()];
        let mut examples: Vec<Example> = Vec::new();
        for (line, text) in lines.by_ref().take_while(|(_, text)| text.trim() != "```") {
            let text = text.strip_prefix(indent).unwrap_or(text).trim_end();
            if let Some(command) = text.strip_prefix("$ ") {
                examples.push(Example { line, command: command.to_owned(), ..Example::default() });
                continue;
            }
            let last = examples.last_mut();
            let last = last.unwrap_or_else(|| panic!("line {line}: a block starts with `$ `"));
            match text.strip_prefix("[exit ").and_then(|rest| rest.strip_suffix(']')) {
                _ if is_unfinished(&last.command) => last.command += &format!("\n{text}"),
                Some(code) => last.code = code.parse().unwrap(),
                None => last.shown.push(text.to_owned()),
            }
        }
        blocks.push(examples);
    }
    blocks
}

fn line_fits(shown: &str, actual: &str) -> bool {
    let Some((before, after)) = shown.split_once("...") else { return shown == actual };
    actual.strip_prefix(before).is_some_and(|rest| {
        (0..=rest.len()).any(|at| rest.get(at..).is_some_and(|tail| line_fits(after, tail)))
    })
}

/// Blank lines at the end do not count.
fn fits(shown: &[impl AsRef<str>], actual: &[&str]) -> bool {
    match (shown.split_first(), actual.split_first()) {
        (Some((first, rest)), _) if first.as_ref().trim() == "..." => {
            (0..=actual.len()).any(|skipped| fits(rest, &actual[skipped..]))
        }
        (Some((first, rest)), Some((line, more))) => {
            line_fits(first.as_ref(), line.trim_end()) && fits(rest, more)
        }
        _ => shown.iter().map(AsRef::as_ref).chain(actual.iter().copied()).all(str::is_empty),
    }
}

fn copy_of_the_data() -> Scratch {
    let scratch = Scratch::new();
    for file in COPIED.iter().flat_map(|folder| crate::files_under(&root().join(folder))) {
        let name = file.strip_prefix(root()).unwrap().to_str().unwrap();
        scratch.write(name, std::fs::read(&file).unwrap());
    }
    scratch
}

/// Says how the command differs from the example, if it does.
fn difference(example: &Example, scratch: &Scratch) -> Option<String> {
    let binaries = Path::new(env!("CARGO_BIN_EXE_fairsol")).parent().unwrap().to_owned();
    let others = std::env::var_os("PATH").unwrap_or_default();
    let path = std::env::join_paths([binaries].into_iter().chain(std::env::split_paths(&others)));
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1\n{}", example.command));
    shell.current_dir(scratch.path("")).env("PATH", path.unwrap());
    let ran = finish(shell.env_remove("CLICOLOR_FORCE").env_remove("COLUMNS"));
    let same =
        ran.code == example.code && fits(&example.shown, &Vec::from_iter(ran.stdout.lines()));
    (!same).then(|| format!("$ {}\n{}[exit {}]", example.command, ran.stdout, ran.code))
}

fn faults_of((name, text): &(String, String)) -> Vec<String> {
    let scratch = std::cell::LazyCell::new(copy_of_the_data);
    let is_built = |block: &Vec<Example>| {
        cfg!(feature = "prove") || !block.iter().any(|e| e.command.contains("fairsol prove"))
    };
    let fault = |example: Example| {
        let actual = difference(&example, &scratch)?;
        Some(format!("{name}:{} gives\n{actual}", example.line))
    };
    blocks(text).into_iter().filter(is_built).flatten().filter_map(fault).collect()
}

#[test]
fn every_command_prints_what_its_page_shows() {
    let faults: Vec<String> = crate::pages().par_iter().flat_map(faults_of).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n\n"));
}

#[test]
fn a_wrong_example_is_noticed() {
    let notices = |lines: &str| {
        let page =
            format!("```console\n$ printf 'a 1\\nb\\n'; echo c >&2; \\\nexit 3\n{lines}\n```");
        difference(&blocks(&page)[0][0], &Scratch::new()).is_some()
    };
    for right in ["a 1\nb\nc\n[exit 3]", "a ...\n...\n[exit 3]", "...\nb\n...\nc\n[exit 3]"] {
        assert!(!notices(right), "{right}");
    }
    for wrong in ["a 1\nb\nc", "a 1\nb\n[exit 3]", "a ...2\n...\n[exit 3]", "...\nb\n[exit 3]"] {
        assert!(notices(wrong), "{wrong}");
    }
}
