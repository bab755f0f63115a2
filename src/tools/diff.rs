//! What differs between two protocols: their canonical tables, and their verdicts.

use std::collections::BTreeMap;

use itertools::{EitherOrBoth, Itertools};

use crate::error::Result;
use crate::explore::{Checked, Finding, Verdict};
use crate::ir::{Property, Protocol};
use crate::lang::{Row, RuleTable};

/// Something of the old protocol only, of the new one only, or of both in different forms.
pub type Edit = EitherOrBoth<String>;

pub struct Edits {
    /// The declarations that rules and verdicts depend on. One may have several lines.
    pub declarations: Vec<Edit>,
    /// A rule counts as changed if its left side is still there.
    pub rules: Vec<Edit>,
}

/// A property that has different verdicts in two instances of one size.
pub struct Change<'r> {
    pub name: &'r str,
    /// The old, and then the new.
    pub checked: [&'r Checked; 2],
    /// `None` where a protocol does not have the property.
    pub verdicts: [Option<Verdict>; 2],
}

pub fn edits(old: &Protocol, new: &Protocol) -> Result<Edits> {
    let tables = [RuleTable::of(old)?, RuleTable::of(new)?];
    let declarations = [(old, &tables[0]), (new, &tables[1])].map(|(protocol, table)| {
        let lines = table.declarations.iter().cloned().chain(super::questions(protocol));
        lines.map(|line| (subject(&line), line)).collect()
    });
    let rule = |row: &Row| (row.left(), row.to_string());
    let rules = tables.each_ref().map(|table| table.rows.iter().map(rule).collect());
    Ok(Edits { declarations: paired(declarations), rules: paired(rules) })
}

/// What a declaration is about: its keyword, and the name that it declares if it is of that kind.
fn subject(declaration: &str) -> String {
    const NAMING: [&str; 7] = ["property", "param", "type", "let", "fn", "shape", "machine"];
    let words = declaration.split([' ', '(', ':', '\n']).take(2).collect_vec();
    if NAMING.contains(&words[0]) { words.join(" ") } else { words[0].to_owned() }
}

/// Drops the lines that both sides have, and pairs off the rest by their subjects.
fn paired(sides: [Vec<(String, String)>; 2]) -> Vec<Edit> {
    let mut by_subject: BTreeMap<String, [Vec<String>; 2]> = BTreeMap::new();
    for (side, lines) in sides.into_iter().enumerate() {
        for (subject, line) in lines {
            let both = by_subject.entry(subject).or_default();
            match both[1 - side].iter().position(|other| *other == line) {
                Some(same) => drop(both[1 - side].remove(same)),
                None => both[side].push(line),
            }
        }
    }
    by_subject.into_values().flat_map(|[old, new]| old.into_iter().zip_longest(new)).collect()
}

/// The verdicts that differ or that are not known to agree, by property and then by size.
pub fn changes(results: &[[Checked; 2]]) -> Vec<Change<'_>> {
    let mut changes = Vec::new();
    for pair in results {
        let names = pair.iter().flat_map(|checked| &checked.findings).map(|f| f.name.as_str());
        for name in names.unique() {
            // A protocol without fields has none to take out of range.
            let absent = (name == Property::IN_RANGE).then_some(Verdict::Holds);
            let verdicts = pair.each_ref().map(|c| finding(c, name).map(|f| f.verdict).or(absent));
            if verdicts[0] != verdicts[1] || verdicts[0] == Some(Verdict::Unknown) {
                changes.push(Change { name, checked: pair.each_ref(), verdicts });
            }
        }
    }
    changes.sort_by_key(|change| (change.name, change.checked[1].instance.n));
    changes
}

fn finding<'r>(checked: &'r Checked, name: &str) -> Option<&'r Finding> {
    checked.findings.iter().find(|finding| finding.name == name)
}

impl<'r> Change<'r> {
    pub fn is_undecided(&self) -> bool {
        self.verdicts.contains(&Some(Verdict::Unknown))
    }

    /// Whether the property is violated in one protocol and certainly not in the other.
    pub fn is_flip(&self) -> bool {
        self.verdicts.contains(&Some(Verdict::Violated)) && !self.is_undecided()
    }

    /// The side whose trace explains the change, if one has a trace: a counterexample, or the
    /// witness of a `possibly`.
    pub fn evidence(&self) -> Option<(usize, &'r Finding)> {
        let found = [1, 0].map(|side| Some((side, finding(self.checked[side], self.name)?)));
        let traced = found.into_iter().flatten().filter(|(_, finding)| finding.trace.is_some());
        traced.min_by_key(|(_, finding)| finding.verdict != Verdict::Violated)
    }
}
