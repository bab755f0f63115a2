//! The `.pp` files of Peregrine, the verifier of population protocols.
//!
//! A file is `population protocol "NAME" { ... }` around six sections. Each is a set of names in
//! braces, but for `arcs`, which has one `{ a, b } -> t -> { c, d }` for each transition.

use hashbrown::{HashMap, HashSet};
use itertools::Itertools;

use super::draft::{Draft, Foreign, Transition};
use crate::error::{Diagnostic, Result};
use crate::lang::{self, plain_text};

const SECTIONS: [&str; 6] = ["states", "transitions", "arcs", "initial", "true", "false"];

struct Arc<'a> {
    before: [&'a str; 2],
    name: &'a str,
    after: [&'a str; 2],
    whole: &'a str,
}

/// Every word is a slice of the file, and so knows its place.
#[derive(Default)]
struct Syntax<'a> {
    title: &'a str,
    /// The keyword of each section, and its names.
    sections: HashMap<&'a str, Vec<&'a str>>,
    arcs: Vec<Arc<'a>>,
}

struct Parser<'a> {
    file: &'a Foreign<'a>,
    rest: &'a str,
}

pub fn read(file: &Foreign<'_>) -> Result<Draft> {
    let syntax = Parser { file, rest: file.text }.protocol()?;
    syntax.check(file)?;
    let names = |key: &str| syntax.sections[key].iter().map(|n| plain_text(n)).unique().collect();
    let mut draft = Draft {
        tool: "Peregrine",
        title: syntax.title.to_owned(),
        model: "population",
        sizes: Some("2..8".to_owned()),
        states: names("states"),
        initial: names("initial"),
        accepting: names("true"),
        rules: syntax.transitions(file),
        property: "well_specified: decides",
        measure: "time: expected steps until silent",
        notes: Vec::new(),
    };
    if draft.accepting.is_empty() {
        // The language wants an accepting state, so it gets one that no node can reach.
        let mut names = (0..).map(|more| format!("never_true{}", "_".repeat(more)));
        draft.accepting.extend(names.find(|name| !draft.states.contains(name)));
        draft.states.extend(draft.accepting.clone());
    }
    file.note_choice(&mut draft);
    Ok(draft)
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_quote(character: char) -> bool {
    character == '"' || lang::plain(character) == Some("\"")
}

impl<'a> Parser<'a> {
    /// The next word, quotation or sign. It is empty at the end.
    fn peek(&mut self) -> Result<&'a str> {
        loop {
            let rest = self
                .rest
                .trim_start_matches(|c: char| c.is_whitespace() || lang::plain(c) == Some(""));
            let unclosed =
                |what: &str| self.file.fault(rest, format!("this {what} is never closed"));
            let Some(first) = rest.chars().next() else { return Ok(self.file.end()) };
            let length = if rest.starts_with("//") {
                self.rest = rest.trim_start_matches(|c| c != '\n');
                continue;
            } else if let Some(comment) = rest.strip_prefix("/*") {
                self.rest = comment.split_once("*/").ok_or_else(|| unclosed("comment"))?.1;
                continue;
            } else if is_quote(first) {
                let line = rest.char_indices().skip(1).take_while(|&(_, c)| c != '\n');
                let mut ends = line.filter(|&(_, c)| is_quote(c)).map(|(at, c)| at + c.len_utf8());
                ends.next().ok_or_else(|| unclosed("quotation"))?
            } else if is_in_name(first) {
                rest.find(|c| !is_in_name(c)).unwrap_or(rest.len())
            } else {
                first.len_utf8() + usize::from(rest[first.len_utf8()..].starts_with('>'))
            };
            self.rest = rest;
            return Ok(&rest[..length]);
        }
    }

    /// Takes the next word if it `fits`.
    fn take(&mut self, wanted: &str, fits: impl Fn(&str) -> bool) -> Result<&'a str> {
        let word = self.peek()?;
        if word.is_empty() || !fits(word) {
            let found = match word {
                "" => "the end of the file".to_owned(),
                _ => format!("`{}`", word.replace(char::is_control, " ")),
            };
            return Err(self
                .file
                .fault(word, format!("expected {wanted}, but found {found}"))
                .into());
        }
        self.rest = &self.rest[word.len()..];
        Ok(word)
    }

    fn expect(&mut self, text: &str) -> Result<&'a str> {
        self.take(&format!("`{text}`"), |word| plain_text(word) == text)
    }

    fn name(&mut self, wanted: &str) -> Result<&'a str> {
        self.take(wanted, |word| word.starts_with(is_in_name))
    }

    fn protocol(&mut self) -> Result<Syntax<'a>> {
        self.take("`population protocol`", |word| word == "population")?;
        self.expect("protocol")?;
        let title =
            self.take("the protocol's name in quotes", |word| word.starts_with(is_quote))?;
        let mut syntax = Syntax { title, ..Syntax::default() };
        self.expect("{")?;
        while self.peek()? != "}" {
            self.section(&mut syntax)?;
        }
        let end = self.expect("}")?;
        if !self.peek()?.is_empty() {
            self.take("the end of the file", |_| false)?;
        }
        match SECTIONS.into_iter().find(|section| !syntax.sections.contains_key(section)) {
            Some(section) => Err(self.file.fault(end, format!("`{section}` is missing")).into()),
            None => Ok(syntax),
        }
    }

    fn section(&mut self, syntax: &mut Syntax<'a>) -> Result<()> {
        let (file, key) = (self.file, self.name("a section or `}`")?);
        if !SECTIONS.contains(&key) {
            let help = match key {
                "predicate" => "remove it, and give `--property 'NAME: computes FORMULA'`".into(),
                _ => format!("the sections are {}", SECTIONS.join(", ")),
            };
            let unknown = file.fault(key, format!("the section `{key}` is not supported"));
            return Err(unknown.help(help).suggest(key, SECTIONS).into());
        }
        if let Some((first, _)) = syntax.sections.get_key_value(key) {
            return Err(twice(file, "the section", key, first).into());
        }
        let names = if key == "arcs" {
            syntax.arcs = self.braced(Self::arc)?;
            Vec::new()
        } else {
            self.braced(|parser| parser.name("a name or `}`"))?
        };
        syntax.sections.insert(key, names);
        Ok(())
    }

    /// Items in braces, with blanks or commas between them.
    fn braced<T>(&mut self, item: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = Vec::new();
        self.expect("{")?;
        while self.peek()? != "}" {
            items.push(item(self)?);
            if self.peek()? == "," {
                self.expect(",")?;
            }
        }
        self.expect("}")?;
        Ok(items)
    }

    /// The text from `first` up to here.
    fn since(&self, first: &str) -> &'a str {
        &self.file.text[self.file.range(first).start..self.file.range(self.rest).start]
    }

    fn pair(&mut self) -> Result<[&'a str; 2]> {
        let first = self.peek()?;
        let states = self.braced(|parser| parser.name("a state or `}`"))?;
        states.try_into().map_err(|states: Vec<_>| {
            let why = format!("only transitions of 2 agents are supported, not {}", states.len());
            let help = "for two agents in one state, write the state twice: `{ a, a }`";
            self.file.fault(self.since(first), why).help(help).into()
        })
    }

    fn arc(&mut self) -> Result<Arc<'a>> {
        let (first, before) = (self.peek()?, self.pair()?);
        self.expect("->")?;
        let name = self.name("the name of a transition")?;
        self.expect("->")?;
        Ok(Arc { before, name, after: self.pair()?, whole: self.since(first) })
    }
}

fn twice(file: &Foreign<'_>, what: &str, again: &str, first: &str) -> Diagnostic {
    let fault = file.fault(again, format!("{what} `{again}` is given twice"));
    fault.at(file.place(first).labelled("first here"))
}

impl Syntax<'_> {
    /// Every name is declared, every transition has one arc, and every state has one output.
    fn check(&self, file: &Foreign<'_>) -> Result<(), Diagnostic> {
        let of = |section: &str| self.sections[section].iter().copied();
        let missing = |names: Vec<&str>, among: Vec<&str>, why: &str| {
            let known: HashSet<String> = among.iter().map(|name| plain_text(name)).collect();
            let stray = names.into_iter().find(|name| !known.contains(&plain_text(name)));
            stray.map_or(Ok(()), |name| Err(file.fault(name, format!("`{name}` {why}"))))
        };
        let repeated = |names: Vec<&str>, what: &str| {
            let mut seen = HashMap::new();
            let again = |name| seen.insert(plain_text(name), name).map(|first| (name, first));
            let pair = names.into_iter().find_map(again);
            pair.map_or(Ok(()), |(again, first)| Err(twice(file, what, again, first)))
        };
        let (states, transitions) = (|| of("states").collect(), || of("transitions").collect());
        let defined = || self.arcs.iter().map(|arc| arc.name).collect();
        let outputs = || of("true").unique().chain(of("false").unique());
        let in_arcs = self.arcs.iter().flat_map(|arc| arc.before.into_iter().chain(arc.after));
        let used = in_arcs.chain(of("initial")).chain(outputs()).collect();
        missing(used, states(), "is not in `states`")?;
        missing(defined(), transitions(), "is not in `transitions`")?;
        repeated(defined(), "the arc of")?;
        missing(transitions(), defined(), "has no arc")?;
        repeated(outputs().collect(), "the output of")?;
        missing(states(), outputs().collect(), "is in neither `true` nor `false`")?;
        match self.sections.get_key_value("initial") {
            Some((key, states)) if states.is_empty() => Err(file.fault(key, "no state is initial")),
            _ => Ok(()),
        }
    }

    /// An arc joins two multisets, but a rule says which agent takes which state. An agent keeps
    /// its state where it can, so that an arc which changes nothing is ineffective, and arcs
    /// between the same multisets become the same rule.
    fn transitions(&self, file: &Foreign<'_>) -> Vec<Transition> {
        let transition = |arc: &Arc<'_>| {
            let [mut before, mut after] = [arc.before, arc.after].map(|pair| pair.map(plain_text));
            let reversed = before[0] > before[1];
            before.sort();
            after.sort();
            let kept = |[c, d]: [usize; 2]| {
                usize::from(before[0] == after[c]) + usize::from(before[1] == after[d])
            };
            if kept([1, 0]) > kept([0, 1]) {
                after.reverse();
            }
            if reversed {
                before.reverse();
                after.reverse();
            }
            Transition { before, after, bonds: None, origin: file.range(arc.whole) }
        };
        self.arcs.iter().map(transition).collect()
    }
}
