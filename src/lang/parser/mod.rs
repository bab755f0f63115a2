//! Tokens to syntax. No word is reserved: each is a keyword only where a name could not stand.

mod block;
mod line;
mod term;

use super::lexer::{self, Kind, Token};
use super::problems::Problems;
use super::syntax::{Line, Word};
use crate::ir::Span;

/// The error has been noted, and the line is given up.
struct Failed;

type Parsed<T> = Result<T, Failed>;

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    /// The first token of the line.
    start: usize,
    /// The line seems to end before this token.
    limit: usize,
    /// The token that belongs to the line even if it starts a new one.
    joined: usize,
    /// The brackets that are open, as places among the tokens.
    open: Vec<usize>,
    /// How many terms are being parsed inside each other.
    depth: usize,
    /// The number of open brackets at which `in` belongs to a `let`.
    let_level: Option<usize>,
    problems: &'a mut Problems,
}

/// An indented line that starts with one of these goes on from the line before.
pub const CONTINUATIONS: [&str; 16] = [
    "->", "if", "for", "weight", "and", "or", "implies", "then", "else", "|", "=", "+", "where",
    "with", "until", "in",
];

/// The declarations that have no bearing on what a rule does.
const BESIDE_THE_TABLE: [&str; 9] =
    ["protocol", "sizes", "assume", "output", "accept", "init", "property", "measure", "invariant"];

pub fn file(source: usize, text: &str, problems: &mut Problems) -> Vec<Line> {
    let tokens = lexer::tokens(source, text);
    let (mut parser, mut lines) = (Parser::new(&tokens, problems), Vec::new());
    while tokens[parser.at].kind != Kind::End {
        if parser.problems.is_full() {
            parser.problems.file_missing = true;
            break;
        }
        let start = parser.at;
        parser.start = start;
        parser.join();
        let keyword = parser.keyword();
        match parser.line(keyword) {
            Ok(line) => lines.push(line),
            Err(Failed) => parser.recover(start, keyword),
        }
    }
    lines
}

/// The text of `--property` or `--measure`, which is a line without its keyword.
pub fn option(keyword: &str, source: usize, text: &str, problems: &mut Problems) -> Vec<Line> {
    let mut tokens = lexer::tokens(source, text);
    tokens.iter_mut().for_each(|token| token.indent = None);
    Parser::new(&tokens, problems).line(Some(keyword)).into_iter().collect()
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token], problems: &'a mut Problems) -> Parser<'a> {
        let (limit, open) = (tokens.len() - 1, Vec::new());
        Parser {
            tokens,
            at: 0,
            start: 0,
            limit,
            joined: 0,
            open,
            depth: 0,
            let_level: None,
            problems,
        }
    }

    /// Skips what is left of a line that failed, with the deeper lines that go on from it.
    fn skip_line(&mut self, start: usize) {
        let indent = self.tokens[start].indent.unwrap_or(0);
        let starts_line = |token: &Token| {
            token.indent.is_some_and(|other| other <= indent) && token.nesting() >= 0
        };
        self.at = self.at.max(start + 1);
        while !starts_line(&self.tokens[self.at]) {
            self.at += 1;
        }
        self.open.clear();
        (self.limit, self.depth, self.let_level) = (self.tokens.len() - 1, 0, None);
    }

    /// Goes on after a line that failed, and excuses the names that it may have declared.
    fn recover(&mut self, start: usize, keyword: Option<&str>) {
        self.skip_line(start);
        if self.at_block_end() {
            self.at += 1;
        }
        let words = &self.tokens[start..self.at];
        let declared = match keyword {
            Some("states" | "type") => words,
            Some(_) => &words[..words.len().min(2)],
            // A rule declares nothing, but a line with a misspelt keyword may have.
            None if words.iter().any(|token| token.is("->")) => &[],
            None if words.iter().take(2).any(|token| token.is("(") || token.is(",")) => &[],
            None => words,
        };
        self.problems.table_unsure |=
            !declared.is_empty() && !keyword.is_some_and(|word| BESIDE_THE_TABLE.contains(&word));
        self.problems.excused.extend(declared.iter().map(|token| token.text.clone()));
        if keyword == Some("machine") {
            // Its members and its states may be missed anywhere.
            self.problems.file_missing = true;
        }
    }

    /// The token so many places ahead, whichever line it is on.
    fn ahead(&self, distance: usize) -> &'a Token {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    /// The next token, unless the line is over.
    fn peek(&self) -> Option<&'a Token> {
        let token = self.ahead(0);
        let continues = |indent| {
            let next = self.ahead(1);
            indent > 0
                && CONTINUATIONS.iter().any(|word| token.is(word))
                && !(next.is(",") || next.kind == Kind::Quoted)
        };
        let on_line =
            token.indent.is_none_or(continues) || !self.open.is_empty() || self.joined == self.at;
        (self.at < self.limit && on_line).then_some(token)
    }

    fn sees(&self, text: &str) -> bool {
        self.peek().is_some_and(|token| token.is(text))
    }

    /// Whether the next token follows the last without a space.
    fn touches(&self) -> bool {
        self.peek().is_some_and(|token| token.span.start == self.tokens[self.at - 1].span.end)
    }

    fn at_block_end(&self) -> bool {
        self.ahead(0).is("end") && self.ahead(1).indent.is_some()
    }

    /// Lets the line go on, wherever the next token is.
    fn join(&mut self) {
        self.joined = self.at;
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        self.at += usize::from(found);
        found
    }

    /// Takes a word or sign after which the line cannot end.
    fn link(&mut self, text: &str) -> bool {
        let found = self.eat(text);
        if found {
            self.join();
        }
        found
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.link(text) { Ok(()) } else { self.expected(&format!("`{text}`")) }
    }

    /// What `parse` gives, if `text` comes next.
    fn after<T>(&mut self, text: &str, parse: fn(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        self.link(text).then(|| parse(self)).transpose()
    }

    fn end_of_line(&mut self) -> Parsed<()> {
        if self.peek().is_none() { Ok(()) } else { self.expected("the end of the line") }
    }

    fn take(&mut self, kind: Kind, what: &str) -> Parsed<Word> {
        match self.peek() {
            Some(token) if token.kind == kind => {
                self.at += 1;
                Ok(Word { text: token.text.clone(), span: token.span })
            }
            _ => self.expected(what),
        }
    }

    fn name(&mut self) -> Parsed<Word> {
        self.take(Kind::Name, "a name")
    }

    /// One or more, with commas between.
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.link(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Any number, between the bracket that comes next and `close`.
    fn bracketed<T>(&mut self, close: &str, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.open.push(self.at);
        self.at += 1;
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && !self.sees(close) {
                return self.expected(&format!("`,` or `{close}`"));
            }
        }
        self.open.pop();
        Ok(items)
    }

    /// From the token at `start` to the last one taken.
    fn since(&self, start: usize) -> Span {
        Span { end: self.tokens[self.at.max(start + 1) - 1].span.end, ..self.tokens[start].span }
    }

    fn fail<T>(&mut self, span: Span, message: impl Into<String>, help: &str) -> Parsed<T> {
        let problem = self.problems.at(span, message);
        if !help.is_empty() {
            problem.help(help);
        }
        Err(Failed)
    }

    fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        if let Some(&bracket) = self.open.last()
            && let Some(next_line) = self.unclosed(bracket)
        {
            self.at = next_line;
            let Token { text, span, .. } = &self.tokens[bracket];
            return self.fail(*span, format!("this `{text}` is never closed"), "");
        }
        if self.took_a_declaration() {
            self.at -= 1;
            let Token { text, span, .. } = &self.tokens[self.at - 1];
            return self.fail(*span, format!("the line is unfinished after `{text}`"), "");
        }
        let Some(token) = self.peek() else {
            let last = self.tokens[self.at.saturating_sub(1)].span;
            let message = format!("expected {what}, but the line ends");
            return self.fail(Span { start: last.end, ..last }, message, "");
        };
        let follows = |word| self.at > 0 && self.tokens[self.at - 1].is(word);
        let help = match &*token.text {
            "when" | "where" if self.tokens[self.start..self.at].iter().any(|t| t.is("->")) => {
                "a guard starts with `if`"
            }
            "until" if what == "`when`" => {
                "write `expected steps until P`, or `expected VALUE when P`"
            }
            "=" if self.ahead(1).is(">") => "the arrow is written `->`",
            "=" => "to compare, write `==`",
            "->" if self.open.is_empty() => {
                "a line holds one rule, and goes on in the next after a comma"
            }
            "&" => "write `and`",
            "|" => "between conditions, write `or`",
            "!" | "~" => "write `not`",
            ";" => "a line needs no `;`, and holds one declaration or rule",
            "/" => "a comment starts with `#`",
            _ if (token.is("\"") || token.kind == Kind::Quoted)
                && self.at > 0
                && self.touches() =>
            {
                "a quotation mark is no double prime; write two apostrophes, as in `L''`"
            }
            "\u{1b}" => "this is a terminal's colour code; save the text without colours",
            "'" => "a prime follows its name with no space between",
            "⇒" | "⟹" => "write `->` in a rule, and `implies` in a formula",
            "\\" | "$" => "this looks like LaTeX; write plain text, such as `q0` and `->`",
            "\"" => "the closing quote is missing",
            _ if ["always", "eventually", "possibly"].into_iter().any(follows) => {
                "properties do not nest, except as `eventually always`"
            }
            _ => "",
        };
        let found = match token.text.chars().next() {
            Some(stray) if token.kind == Kind::Stray && !stray.is_ascii_graphic() => {
                format!("the character U+{:04X}", u32::from(stray))
            }
            _ => format!("`{}`", token.text),
        };
        self.fail(token.span, format!("expected {what}, but found {found}"), help)
    }

    /// Whether an unfinished line has just taken the keyword of the next declaration for a name.
    fn took_a_declaration(&self) -> bool {
        self.open.is_empty() && self.at > self.start + 1 && {
            let last = &self.tokens[self.at - 1];
            last.indent == Some(0) && line::KEYWORDS.iter().any(|keyword| last.is(keyword))
        }
    }

    /// If the bracket is never closed and its line has been left, the start of the next line.
    fn unclosed(&self, bracket: usize) -> Option<usize> {
        let next_line = (bracket + 1..=self.at)
            .find(|&at| self.tokens[at].indent == Some(0) || self.tokens[at].kind == Kind::End)?;
        let mut open = 0;
        let closes = |token: &Token| {
            open += token.nesting();
            open == 0
        };
        (!self.tokens[bracket..].iter().any(closes)).then_some(next_line)
    }
}
