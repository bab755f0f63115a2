//! A query as SMT-LIB 2 text, which depends on nothing but the query.

use std::fmt::Write;

use hashbrown::HashMap;
use itertools::Itertools;

use super::term::{Node, Sort, Term};

/// Facts in groups, each with a caption. It is an obligation if they cannot all be true.
#[derive(Clone, Debug, Default)]
pub struct Query {
    groups: Vec<(String, Vec<Term>)>,
}

/// A term that occurs twice gets a name if its text is longer than this.
const LONGEST_REPEATED: usize = 80;

impl Query {
    pub fn with(mut self, caption: &str, facts: impl IntoIterator<Item = Term>) -> Query {
        let facts = Term::all(facts);
        if !facts.is_true() {
            let parts = facts.applies("and").map_or_else(|| vec![facts.clone()], <[Term]>::to_vec);
            self.groups.push((caption.to_owned(), parts));
        }
        self
    }

    pub fn and(mut self, other: &Query) -> Query {
        self.groups.extend_from_slice(&other.groups);
        self
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = &Term> {
        self.groups.iter().flat_map(|(_, facts)| facts)
    }

    /// Each distinct subterm, after its children, and how many times each is used.
    fn subterms(&self) -> (Vec<&Term>, HashMap<&Term, usize>) {
        let (mut order, mut uses) = (Vec::new(), HashMap::new());
        let mut pending = self.facts().map(|fact| (fact, false)).collect_vec();
        pending.reverse();
        while let Some((term, finished)) = pending.pop() {
            if finished {
                order.push(term);
            } else if *uses.entry(term).and_modify(|uses| *uses += 1).or_insert(1) == 1 {
                pending.push((term, true));
                pending.extend(term.children().into_iter().rev().map(|child| (child, false)));
            }
        }
        (order, uses)
    }

    /// The declarations and assertions.
    pub fn text(&self) -> String {
        self.script().0
    }

    /// The text, and the variables in it.
    pub(super) fn script(&self) -> (String, Vec<Term>) {
        let (order, uses) = self.subterms();
        let (mut declared, mut variables, mut defined) = (Vec::new(), Vec::new(), Vec::new());
        let mut texts: HashMap<&Term, String> = HashMap::new();
        for term in order {
            let mut text = spell(term, |child| &texts[child]);
            let sort = term.sort();
            match term.node() {
                Node::Var(..) => {
                    declared.push(format!("(declare-const {text} {sort:?})"));
                    variables.push(term.clone());
                }
                Node::Uninterpreted(name, _, arguments) => {
                    let domain = arguments.iter().map(|_| format!("{:?}", Sort::Int)).join(" ");
                    declared.push(format!("(declare-fun {name} ({domain}) {sort:?})"));
                }
                _ => {}
            }
            if uses[term] > 1 && text.len() > LONGEST_REPEATED {
                let name = format!("t{}", defined.len());
                defined.push(format!("(define-fun {name} () {sort:?} {text})"));
                text = name;
            }
            texts.insert(term, text);
        }
        let lines = declared.into_iter().unique().chain(defined);
        let mut script: String = lines.map(|line| line + "\n").collect();
        for (caption, facts) in &self.groups {
            let _ = writeln!(script, "; {}", caption.replace(char::is_control, " "));
            for fact in facts {
                let _ = match fact.applies("or") {
                    Some(cases) if texts[fact].len() > 4 * LONGEST_REPEATED => {
                        let cases = cases.iter().map(|case| &texts[case]).join("\n  ");
                        writeln!(script, "(assert (or\n  {cases}))")
                    }
                    _ => writeln!(script, "(assert {})", texts[fact]),
                };
            }
        }
        (script, variables)
    }
}

fn numeral(number: i128) -> String {
    if number < 0 { format!("(- {})", -number) } else { number.to_string() }
}

fn spell<'t>(term: &Term, text: impl Fn(&Term) -> &'t String) -> String {
    match term.node() {
        Node::Bool(truth) => truth.to_string(),
        Node::Int(number) => numeral(*number),
        Node::Var(name, _) if name == "n" => name.clone(),
        Node::Var(name, _) => format!("|{name}|"),
        Node::Sum(constant, parts) => {
            let part = |(factor, atom): &(i128, Term)| match factor {
                1 => text(atom).clone(),
                -1 => format!("(- {})", text(atom)),
                _ => format!("(* {} {})", numeral(*factor), text(atom)),
            };
            let constant = (*constant != 0).then(|| numeral(*constant));
            match &parts.iter().map(part).chain(constant).collect_vec()[..] {
                [only] => only.clone(),
                several => format!("(+ {})", several.join(" ")),
            }
        }
        Node::Apply(name, _, arguments) | Node::Uninterpreted(name, _, arguments) => {
            format!("({name} {})", arguments.iter().map(text).join(" "))
        }
    }
}
