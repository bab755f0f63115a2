//! A protocol's table, verdicts and counts as a text that is kept beside it.
//!
//! Nothing in a snapshot may depend on the order of the rules or of their sides. So each search
//! runs to its end, and of a counterexample only the least length is kept. `docs/testing.md`
//! describes the format.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use itertools::Itertools;

use crate::budget::{Budget, Limit};
use crate::error::{Diagnostic, Error, Place, Result};
use crate::explore::{self, Checked, Finding, Stop, Verdict};
use crate::ir::{Instance, Property, Protocol};
use crate::lang::RuleTable;

/// What is added to the name of a protocol's file to name its snapshot.
pub const SUFFIX: &str = ".snapshot";
/// The first line, up to the number of the format.
const HEADER: &str = "fairsol snapshot ";
const FORMAT: u32 = 1;
const OPTION: &str = "option ";

pub fn beside(file: &Path) -> PathBuf {
    let mut name = file.as_os_str().to_owned();
    name.push(SUFFIX);
    name.into()
}

/// The command-line options with which a stored snapshot was taken, each with its value.
pub fn options(name: &str, text: &str) -> Result<Vec<(String, String)>> {
    let mut lines = text.lines().map(str::trim_end);
    let format = lines.next().and_then(|line| line.strip_prefix(HEADER)?.parse::<u32>().ok());
    match format {
        Some(FORMAT) => {}
        Some(other) => {
            let why = format!("{name} has snapshot format {other}; this release reads {FORMAT}");
            return Err(Diagnostic::new(why).help("a newer fairsol may read it").into());
        }
        None => {
            let why = format!("a snapshot begins with `{HEADER}{FORMAT}`");
            let fault = Diagnostic::new(why).at(Place::within(name, text, 0, text.len()));
            return Err(fault.help("delete the file, and take a new snapshot").into());
        }
    }
    let option = |line: &str| {
        let (flag, value) = line.split_once(' ').unwrap_or((line, ""));
        (flag.to_owned(), value.to_owned())
    };
    Ok(lines.map_while(|line| line.strip_prefix(OPTION)).map(option).collect())
}

/// The text of a snapshot, or where and why a search was cut short.
pub fn take(
    protocol: &Protocol,
    instances: &[Instance],
    options: &[(String, String)],
    budget: impl Fn() -> Budget,
) -> Result<Result<String, (String, Limit)>> {
    let mut text = format!("{HEADER}{FORMAT}\n");
    for (flag, value) in options {
        if value.contains(['\n', '\r']) {
            return Err(Error::new(format!("a snapshot can keep `{flag}` only on one line")));
        }
        let _ = writeln!(text, "{OPTION}{flag} {}", value.trim());
    }
    let table = RuleTable::of(protocol)?;
    let _ = writeln!(text, "\nprotocol {}\n{}", protocol.name, table.declarations.join("\n"));
    let _ = writeln!(text, "{}\n", super::questions(protocol).join("\n"));
    text.extend(table.rows.iter().map(|row| format!("{row}\n")));
    text.push('\n');
    for instance in instances {
        let checked = explore::check_whole(instance, &budget())?;
        if let Some(Stop::Limit(limit)) = checked.stop {
            return Ok(Err((instance.label(), limit)));
        }
        let _ = writeln!(text, "{}: {}", instance.label(), outcome(&checked));
    }
    Ok(Ok(text))
}

fn outcome(checked: &Checked) -> String {
    let verdict = |finding: &Finding| match (finding.verdict, finding.prefix()) {
        (Verdict::Holds, _) => format!("{} holds", finding.name),
        (Verdict::Violated, Some(prefix)) => format!("{} violated (prefix {prefix})", finding.name),
        (Verdict::Violated, None) => format!("{} violated", finding.name),
        (Verdict::Unknown, _) => format!("{} unknown", finding.name),
    };
    let findings = checked.findings.iter().sorted_by_key(|finding| &finding.name);
    match (&checked.stop, checked.terminal_classes) {
        (None, Some(classes)) => {
            let counts = [
                format!("configurations {}", checked.configurations),
                format!("terminal classes {classes}"),
            ];
            counts.into_iter().chain(findings.map(verdict)).join(", ")
        }
        // What else was seen before a field left its range depends on the order of the search.
        _ => findings.filter(|finding| finding.name == Property::IN_RANGE).map(verdict).collect(),
    }
}
