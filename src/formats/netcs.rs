//! The `.prop` files of NETCS, the simulator of network constructors.
//!
//! A file has `Key:value` lines, and after `Transition_function:` one rule a line, as
//! `(a, b, link, c, d, link)`.

use std::path::Path;

use hashbrown::HashMap;
use itertools::Itertools;

use super::draft::{Draft, Foreign, Transition};
use crate::error::Result;
use crate::lang::{self, plain_text};

const SIZE: &str = "PopulationSize";
const NODES: &str = "Initial_Node_State";
const LINKS: &str = "Initial_Link_State";
const RULES: &str = "Transition_function";
const KEYS: [&str; 8] =
    [SIZE, NODES, LINKS, RULES, "Scheduler", "Iterations", "Debug_Level", "Terminating"];

struct Reader<'a> {
    file: &'a Foreign<'a>,
    draft: Draft,
    /// The line that gave each key.
    keys: HashMap<&'static str, &'a str>,
    /// The first rule for each left side, as written.
    lefts: HashMap<([String; 2], bool), Transition>,
}

pub fn read(file: &Foreign<'_>) -> Result<Draft> {
    let draft = Draft {
        tool: "NETCS",
        title: Path::new(file.name).file_stem().unwrap_or_default().display().to_string(),
        model: "network",
        property: "settles: stabilizes",
        measure: "time: expected steps until silent",
        ..Draft::default()
    };
    let mut reader = Reader { file, draft, keys: HashMap::new(), lefts: HashMap::new() };
    for line in file.text.lines() {
        let line = trimmed(line.split('#').next().unwrap_or(line));
        match line.split_once(':') {
            _ if line.is_empty() => {}
            Some((key, value)) if !key.contains(['(', ',']) => {
                reader.setting(line, trimmed(key), trimmed(value))?;
            }
            _ => reader.rule(line)?,
        }
    }
    if let Some(key) = [NODES, RULES].into_iter().find(|key| !reader.keys.contains_key(key)) {
        return Err(file.fault(file.end(), format!("the file has no `{key}:` line")).into());
    }
    let mut draft = reader.draft;
    let named = draft.rules.iter().flat_map(|rule| rule.before.iter().chain(&rule.after));
    draft.states = draft.initial.iter().chain(named).unique().cloned().collect();
    file.note_choice(&mut draft);
    Ok(draft)
}

/// Without the blanks and the invisible characters around it.
fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || lang::plain(c) == Some(""))
}

impl<'a> Reader<'a> {
    fn setting(&mut self, line: &'a str, key: &str, value: &str) -> Result<()> {
        let file = self.file;
        let Some(key) = KEYS.into_iter().find(|known| known.eq_ignore_ascii_case(key)) else {
            let unknown = file.fault(key, format!("unknown NETCS setting `{key}`"));
            return Err(unknown
                .help(format!("they are {}", KEYS.join(", ")))
                .suggest(key, KEYS)
                .into());
        };
        if let Some(first) = self.keys.insert(key, line) {
            let twice = file.fault(line, format!("`{key}` is given twice"));
            return Err(twice.at(file.place(first).labelled("first here")).into());
        }
        let number = |least: i64| {
            let number = value.parse::<i64>().ok().filter(|&number| number >= least);
            let why = format!("`{key}` must be a whole number, at least {least}");
            number.ok_or_else(|| file.fault(value, why))
        };
        let refusal = match key {
            SIZE => {
                self.draft.sizes = Some(number(1)?.to_string());
                None
            }
            NODES => {
                self.draft.initial = vec![self.state(value)?];
                None
            }
            LINKS => self.link(value)?.then_some((
                "a start with every link active is not supported",
                "a network starts with no bonds, which is `Initial_Link_State:0`",
            )),
            RULES => (!value.is_empty())
                .then_some(("nothing may follow on this line", "give each rule a line of its own")),
            "Scheduler" => (!["RandomScheduler", "Random"].contains(&value)).then_some((
                "this scheduler is not supported",
                "properties are decided under global fairness, and measures under `RandomScheduler`",
            )),
            "Terminating" => {
                let note = "`Terminating` is not used: executions run for ever";
                self.draft.notes.push(format!("{}: {note}", file.name));
                None
            }
            _ => number(0).map(|_| None)?,
        };
        refusal.map_or(Ok(()), |(why, help)| Err(file.fault(value, why).help(help).into()))
    }

    fn rule(&mut self, line: &str) -> Result<()> {
        let file = self.file;
        if !self.keys.contains_key(RULES) {
            let fault = file.fault(line, "expected a setting, such as `PopulationSize:10`");
            return Err(fault.help(format!("rules come after the line `{RULES}:`")).into());
        }
        let inside = line.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(line);
        let parts = inside.split(',').map(trimmed).collect_vec();
        let help = "a rule reads `(state, state, link, state, state, link)`, one to a line";
        if inside.contains(['(', ')']) {
            return Err(file.fault(line, "a rule has one pair of brackets").help(help).into());
        }
        let [a, b, bond, c, d, new_bond] = parts[..] else {
            let why = format!("a rule has 6 parts, but this has {}", parts.len());
            return Err(file.fault(line, why).help(help).into());
        };
        let (before, bond) = ([self.state(a)?, self.state(b)?], self.link(bond)?);
        let (after, bonds) = ([self.state(c)?, self.state(d)?], Some([bond, self.link(new_bond)?]));
        let rule = Transition { before: before.clone(), after, bonds, origin: file.range(line) };
        let first = self.lefts.entry((before, bond)).or_insert_with(|| rule.clone());
        if (&first.after, first.bonds) != (&rule.after, rule.bonds) {
            let first = file.place(&file.text[first.origin.clone()]).labelled("the other rule");
            let twice = file.fault(line, "two rules have the same left side and different results");
            return Err(twice.at(first).help("NETCS would use only the last: remove one").into());
        }
        self.draft.rules.push(rule);
        Ok(())
    }

    fn state(&self, name: &str) -> Result<String> {
        let why = match () {
            () if name.is_empty() => "the name of a state is missing".to_owned(),
            () if name.contains(|c: char| c.is_whitespace() || c.is_control() || c == ',') => {
                format!("`{}` is not the name of one state", name.escape_debug())
            }
            () => return Ok(plain_text(name)),
        };
        Err(self.file.fault(name, why).into())
    }

    fn link(&self, state: &str) -> Result<bool> {
        match state {
            "0" => Ok(false),
            "1" => Ok(true),
            _ => {
                let why = format!("the link state `{}` is not supported", state.escape_debug());
                Err(self.file.fault(state, why).help("a link is 0 (inactive) or 1 (active)").into())
            }
        }
    }
}
