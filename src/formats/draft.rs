//! What the readers of foreign files share: a plain rule table, and its text in `.fsol`.

use std::fmt::Write;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use crate::error::{Diagnostic, Place};
use crate::lang::{Addition, plain_text};

/// Words that cannot name a state in every place where a translation or a formula may put one.
#[rustfmt::skip]
const TAKEN: [&str; 24] = [
    "_", "all", "and", "any", "else", "exists", "false", "for", "if", "implies", "in", "is", "let",
    "n", "none", "not", "or", "output", "rest", "row", "some", "then", "true", "weight",
];

pub struct Foreign<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

/// A protocol without fields, with states under the names that its file gives them.
#[derive(Default)]
pub struct Draft {
    /// The tool whose format it was in.
    pub tool: &'static str,
    pub title: String,
    pub model: &'static str,
    pub sizes: Option<String>,
    pub states: Vec<String>,
    /// Each node starts in any of these.
    pub initial: Vec<String>,
    pub accepting: Vec<String>,
    pub rules: Vec<Transition>,
    /// Asked unless an option gives a property.
    pub property: &'static str,
    /// Asked unless an option gives a measure.
    pub measure: &'static str,
    pub notes: Vec<String>,
}

#[derive(Clone)]
pub struct Transition {
    pub before: [String; 2],
    pub after: [String; 2],
    /// The bond before and after, in a network.
    pub bonds: Option<[bool; 2]>,
    /// The bytes of the foreign file that it stands for.
    pub origin: Range<usize>,
}

pub struct Translation {
    pub text: String,
    /// Where each rule begins in the text, in order, and its origin.
    pub origins: Vec<(usize, Range<usize>)>,
    pub notes: Vec<String>,
}

impl Foreign<'_> {
    /// The bytes that `part`, a slice of the text, takes in it.
    pub fn range(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    pub fn place(&self, part: &str) -> Place {
        let Range { start, end } = self.range(part);
        Place::within(self.name, self.text, start, end)
    }

    pub fn fault(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(message).at(self.place(part))
    }

    /// The empty slice after the last word, at which something missing is reported.
    pub fn end(&self) -> &str {
        let end = self.text.trim_end().len();
        &self.text[end..end]
    }

    /// Says so if two rules give one pair of nodes different results.
    pub fn note_choice(&self, draft: &mut Draft) {
        let Some(rules) = first_choice(&draft.rules) else { return };
        let [a, b] = rules.map(|rule| self.place(&self.text[rule.origin.clone()]).line);
        let lines =
            if a == b { format!("line {a} gives") } else { format!("lines {a} and {b} give") };
        let (name, [p, q]) = (self.name, &rules[0].before);
        draft.notes.push(format!(
            "{name} is nondeterministic: {lines} different results when `{p}` meets `{q}`, and \
             either may happen"
        ));
    }
}

/// The nearest thing to `name` that the language takes for the name of a protocol.
pub fn title(name: &str) -> String {
    let plain = plain_text(name);
    identifier(&plain.split(|c: char| !c.is_alphanumeric()).filter(|w| !w.is_empty()).join("_"))
}

/// The first two rules that differ on one interaction, whichever way round they are written.
fn first_choice(rules: &[Transition]) -> Option<[&Transition; 2]> {
    let mut seen = HashMap::new();
    rules.iter().find_map(|rule| {
        let mut nodes = [0, 1].map(|side| (&rule.before[side], &rule.after[side]));
        nodes.sort();
        let [bond, new_bond] = rule.bonds.unwrap_or_default();
        let result = (nodes.map(|(_, after)| after), new_bond);
        let meeting = (nodes.map(|(before, _)| before), bond);
        let (first, known) = *seen.entry(meeting).or_insert((rule, result));
        (known != result).then_some([first, rule])
    })
}

/// The nearest thing to `name` that the language takes for the name of a state.
fn identifier(name: &str) -> String {
    let mut identifier = String::new();
    for character in name.chars() {
        match character {
            '-' => identifier += "_minus",
            '+' => identifier += "_plus",
            '*' => identifier += "_star",
            _ if character.is_alphanumeric() || character == '\'' => identifier.push(character),
            _ => identifier.push('_'),
        }
    }
    if !identifier.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        identifier.insert(0, 's');
    }
    if TAKEN.contains(&identifier.as_str()) {
        identifier.push('_');
    }
    identifier
}

/// The parameter that says how many nodes start in a state.
fn counter(state: &str) -> String {
    format!("count_{state}")
}

impl Draft {
    /// A distinct identifier for each state. A name that is one already is kept.
    fn identifiers(&self) -> HashMap<&str, String> {
        let mut used: HashSet<String> = self.states.iter().cloned().collect();
        let mut fresh = |name: &str| {
            let mut identifier = identifier(name);
            while identifier != name && !used.insert(identifier.clone()) {
                identifier.push('_');
            }
            identifier
        };
        self.states.iter().map(|name| (name.as_str(), fresh(name))).collect()
    }

    /// The lines that give the sizes and the initial configurations.
    fn start(&self, counted: &[&str], free: &[&str]) -> String {
        let total = counted.iter().map(|state| counter(state)).join(" + ");
        let mut lines =
            counted.iter().map(|state| format!("param {} = 0", counter(state))).collect_vec();
        let mut items =
            counted.iter().map(|state| format!("{} * {state}", counter(state))).collect_vec();
        let sizes = if free.is_empty() { Some(&total) } else { self.sizes.as_ref() };
        lines.extend(sizes.map(|sizes| format!("sizes {sizes}")));
        lines.extend(
            (!counted.is_empty() && !free.is_empty()).then(|| format!("assume {total} <= n")),
        );
        items.extend(match free {
            [] => None,
            [only] => Some(format!("rest {only}")),
            _ => Some(format!("any({})", free.join(", "))),
        });
        // A complaint that there are several starts shows this line.
        let hint = free
            .get(1)
            .map(|_| format!("   # `-p {}=K` on the original fixes a count", counter(free[0])));
        lines.push(format!("init {}{}\n\n", items.join(", "), hint.unwrap_or_default()));
        lines.join("\n")
    }

    pub fn write(&self, additions: &[Addition], params: &[&str]) -> Translation {
        let (names, mut notes) = (self.identifiers(), self.notes.clone());
        let list = |states: &[String]| states.iter().map(|state| &names[&**state]).join(", ");
        let mut text = format!("# Translated from a {} file.\n", self.tool);
        let renamed = (self.states.iter().filter(|&state| names[&**state] != *state))
            .map(|state| format!("`{state}` is called `{}`", names[&**state]))
            .collect_vec();
        text.extend(renamed.iter().map(|renaming| format!("# The state {renaming}.\n")));
        if !renamed.is_empty() {
            let more = if renamed.len() > 5 { ", and so on" } else { "" };
            notes.push(format!("the state {}{more}", renamed.iter().take(5).join(", ")));
        }

        let _ = writeln!(text, "protocol {}\nmodel {}", title(&self.title), self.model);
        text.extend(first_choice(&self.rules).map(|_| "nondeterministic\n"));
        for (keyword, states) in [("states", &self.states), ("accept", &self.accepting)] {
            let rows = states.chunks(10).map(list).join(",\n    ");
            text.extend((!states.is_empty()).then(|| format!("{keyword} {rows}\n")));
        }
        let initial = self.initial.iter().map(|state| names[&**state].as_str());
        let (counted, free): (Vec<_>, Vec<_>) =
            initial.partition(|state| params.contains(&counter(state).as_str()));
        text += &self.start(&counted, &free);

        let mut origins = Vec::new();
        for rule in &self.rules {
            origins.push((text.len(), rule.origin.clone()));
            let bond =
                |at: usize| rule.bonds.map_or("", |bonds| [", 0", ", 1"][bonds[at] as usize]);
            let (before, after) = (list(&rule.before), list(&rule.after));
            let _ = writeln!(text, "{before}{} -> {after}{}", bond(0), bond(1));
        }
        text.push('\n');
        for (keyword, question) in [("property", self.property), ("measure", self.measure)] {
            let name = |line: &str| line.split(':').next().map(|name| name.trim().to_owned());
            let displaces = |added: &Addition| match added {
                Addition::Property(line) => keyword == "property" || name(line) == name(question),
                Addition::Measure(line) => keyword == "measure" || name(line) == name(question),
            };
            // A measure needs a single initial configuration.
            if !additions.iter().any(displaces) && (keyword == "property" || free.len() <= 1) {
                let _ = writeln!(text, "{keyword} {question}");
            }
        }
        Translation { text, origins, notes }
    }
}
