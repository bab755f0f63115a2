//! Declarations of one line, rules, properties and measures.

use super::term::comparison;
use super::{CONTINUATIONS, Failed, Parsed, Parser};
use crate::ir::Model;
use crate::lang::lexer::Kind;
use crate::lang::syntax::{InitItem, Item, Line, Mark, Param, Quantity, Question, Rule, Word};

#[rustfmt::skip]
pub const KEYWORDS: [&str; 22] = [
    "protocol", "model", "nondeterministic", "param", "sizes", "assume", "states", "output", "halt",
    "accept", "init", "property", "measure", "invariant", "type", "let", "fn", "shape", "import",
    "first", "then", "machine",
];

const QUESTIONS: [&str; 7] =
    ["always", "possibly", "eventually", "stabilizes", "terminates", "computes", "decides"];

impl Parser<'_> {
    /// Takes the keyword that starts the line, unless it is the name of a rule's first state.
    pub(super) fn keyword(&mut self) -> Option<&'static str> {
        let keyword = KEYWORDS.into_iter().find(|keyword| self.sees(keyword))?;
        let next = self.ahead(1);
        if next.indent.is_none() && next.kind == Kind::Sign && (next.is(",") || self.has_arrow()) {
            return None;
        }
        self.at += 1;
        if next.indent.is_some_and(|indent| indent > 0) && keyword != "nondeterministic" {
            self.join();
        }
        Some(keyword)
    }

    /// Whether `->` comes before the line ends.
    pub(super) fn has_arrow(&self) -> bool {
        let mut open = 0;
        for (at, token) in self.tokens.iter().enumerate().skip(self.at) {
            if token.is("->") {
                return true;
            }
            if at > self.at && token.indent.is_some() && open <= 0 && !self.tokens[at - 1].is(",") {
                break;
            }
            open += token.nesting();
        }
        false
    }

    /// A whole line, whose keyword has been taken. One without a keyword is a rule.
    pub(super) fn line(&mut self, keyword: Option<&str>) -> Parsed<Line> {
        let start = self.at.saturating_sub(usize::from(keyword.is_some()));
        let item = match keyword {
            None => Item::Rule(self.rule()?),
            Some(keyword) => self.declaration(keyword)?,
        };
        self.end_of_line()?;
        Ok(Line { item, span: self.since(start) })
    }

    fn declaration(&mut self, keyword: &str) -> Parsed<Item> {
        Ok(match keyword {
            "protocol" => Item::Protocol(self.title()?),
            "model" => Item::Model(self.model()?),
            "nondeterministic" => Item::Nondeterministic,
            "param" => {
                let (name, ty) = (self.name()?, self.after(":", Self::term)?);
                self.expect("=")?;
                Item::Param(Param { name, ty, values: self.list(Self::term)? })
            }
            "sizes" => Item::Sizes(self.list(Self::term)?),
            "assume" => Item::Assume(self.term()?),
            "invariant" => Item::Invariant(self.term()?),
            "states" => Item::States(self.list(Self::term)?),
            "output" => Item::Marked(Mark::Output, self.list(Self::term)?),
            "halt" => Item::Marked(Mark::Halt, self.list(Self::term)?),
            "accept" => Item::Marked(Mark::Accept, self.list(Self::term)?),
            "init" => Item::Init(self.list(|parser| {
                Ok(InitItem { rest: parser.prefix("rest"), term: parser.repeated()? })
            })?),
            "type" => {
                let name = self.name()?;
                self.expect("=")?;
                self.link("|");
                Item::Type(name, self.term()?)
            }
            "let" | "fn" => Item::Function(self.function()?),
            "shape" => Item::Shape(self.shape()?),
            "machine" => Item::Machine(self.machine()?),
            "import" => Item::Import(self.path()?),
            "first" => Item::Stage { path: self.path()?, handover: None },
            "then" => {
                let path = self.path()?;
                self.expect("with")?;
                Item::Stage { path, handover: Some(self.list(Self::case)?) }
            }
            _ => {
                let name = self.title()?;
                if !self.link(":") {
                    let help = format!("a {keyword} is written `NAME: BODY`");
                    return self.fail(name.span, format!("this {keyword} has no name"), &help);
                }
                let body = self.at;
                match keyword {
                    "property" => Item::Property(name, self.question()?, self.since(body)),
                    _ => Item::Measure(name, self.quantity()?, self.since(body)),
                }
            }
        })
    }

    fn path(&mut self) -> Parsed<Word> {
        let path = self.take(Kind::Quoted, "a path in double quotes");
        self.problems.file_missing |= path.is_err();
        path
    }

    /// A name that only reports use, so that it may hold hyphens and dots.
    fn title(&mut self) -> Parsed<Word> {
        let (start, mut text) = (self.at, String::new());
        while let Some(token) = self.peek()
            && (matches!(token.kind, Kind::Name | Kind::Number) || token.is("-") || token.is("."))
            && (text.is_empty() || self.touches())
        {
            text += &token.text;
            self.at += 1;
        }
        if text.is_empty() { self.name() } else { Ok(Word { text, span: self.since(start) }) }
    }

    fn model(&mut self) -> Parsed<Model> {
        let name = self.name()?;
        Ok(match &*name.text {
            "population" => Model::Population { ordered: self.eat("ordered") },
            "network" => Model::Network,
            "grid2d" => Model::Grid2d,
            "grid3d" => Model::Grid3d { keyed: self.eat("keyed") },
            _ => {
                let known = ["population", "network", "grid2d", "grid3d"];
                return self.unknown(&name, "model", &known);
            }
        })
    }

    fn unknown<T>(&mut self, word: &Word, what: &str, known: &[&str]) -> Parsed<T> {
        let help = format!("choose from {}", known.join(", "));
        let problem = self.problems.at(word.span, format!("unknown {what} `{}`", word.text));
        problem.help(help).suggest(&word.text, known);
        Err(Failed)
    }

    fn rule(&mut self) -> Parsed<Rule> {
        if self.ahead(0).kind == Kind::Name && self.ahead(1).kind != Kind::Sign && !self.has_arrow()
        {
            let word = self.name()?;
            if CONTINUATIONS.contains(&&*word.text) {
                let message = format!("a line cannot start with `{}`", word.text);
                return self.fail(word.span, message, "indent it, to go on from the line before");
            }
            // It may have been meant as one of the lines that every file needs.
            let meant = KEYWORDS
                .into_iter()
                .filter(|keyword| strsim::osa_distance(keyword, &word.text.to_lowercase()) <= 2);
            self.problems.excused.extend(meant.map(str::to_owned));
            return self.unknown(&word, "declaration", &KEYWORDS);
        }
        let left = self.list(Self::term)?;
        self.expect("->")?;
        let rule = Rule {
            left,
            right: self.list(Self::term)?,
            schema: self.after("for", |parser| parser.list(Self::binder))?.unwrap_or_default(),
            guard: self.after("if", Self::term)?,
            weight: self.after("weight", Self::term)?,
        };
        if self.sees("for") || self.sees("if") {
            let help = "a rule has at most one `for`, then one `if`, then one `weight`";
            return self.fail(self.ahead(0).span, "this clause is out of place", help);
        }
        Ok(rule)
    }

    fn question(&mut self) -> Parsed<Question> {
        Ok(if self.link("always") {
            Question::Always(self.term()?)
        } else if self.link("possibly") {
            Question::Possibly(self.term()?)
        } else if self.link("eventually") {
            match self.link("always") {
                true => Question::EventuallyAlways(self.term()?),
                false => Question::Eventually(self.term()?),
            }
        } else if self.eat("stabilizes") {
            Question::Stabilizes(self.after("to", Self::term)?)
        } else if self.eat("terminates") {
            Question::Terminates
        } else if self.eat("decides") {
            Question::Decides
        } else if self.link("computes") {
            Question::Computes(self.term()?)
        } else {
            self.bounded()?
        })
    }

    /// A measure, the last comparison of the line, and a bound.
    fn bounded(&mut self) -> Parsed<Question> {
        let start = self.at;
        let quantity = if self.sees("probability") || self.sees("expected") {
            self.quantity()?;
            let mut open = 0;
            let outermost = (start..self.at).filter(|&at| {
                open += self.tokens[at].nesting();
                open == 0 && comparison(&self.tokens[at]).is_some()
            });
            let Some(sign) = outermost.last() else {
                let help = "add one such as `>= 0.5`, or declare it with `measure`";
                return self.fail(self.since(start), "this measure has no bound", help);
            };
            let limit = std::mem::replace(&mut self.limit, sign);
            (self.at, self.joined) = (start, start);
            let quantity = self.quantity()?;
            self.limit = limit;
            quantity
        } else {
            let name = self.title()?;
            if self.peek().and_then(comparison).is_none() {
                return self.unknown(&name, "kind of property", &QUESTIONS);
            }
            Quantity::Named(name)
        };
        let Some(op) = self.peek().and_then(comparison) else {
            return self.expected("a comparison");
        };
        self.at += 1;
        self.join();
        Ok(Question::Bounded(Box::new(quantity), op, self.term()?))
    }

    fn quantity(&mut self) -> Parsed<Quantity> {
        if self.link("probability") {
            self.expect("eventually")?;
            return Ok(Quantity::Probability(self.term()?));
        }
        if !self.link("expected") {
            return self.expected("`probability eventually` or `expected`");
        }
        if !self.ahead(1).is("when") && self.ahead(1).kind != Kind::Sign && self.link("steps") {
            let during = self.after("while", Self::term)?;
            self.expect("until")?;
            return Ok(Quantity::Steps { until: self.term()?, during });
        }
        let value = self.term()?;
        self.expect("when")?;
        Ok(Quantity::Value { value, when: self.term()? })
    }
}
