//! Terms, by precedence climbing.

use super::{Parsed, Parser};
use crate::ir::Binary;
use crate::lang::lexer::{Kind, Token};
use crate::lang::syntax::{Argument, Form, Term, Word};

/// Every later stage recurses on terms, so their height is bounded here.
const TALLEST: usize = 200;

/// How tightly an operator binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Implies,
    Or,
    And,
    Comparison,
    Either,
    Range,
    Sum,
    Product,
    Power,
}

/// The operator, its level, and the level of its right side.
fn binary(token: &Token) -> Option<(Binary, Level, Level)> {
    let comparing = |op| (op, Level::Comparison, Level::Either);
    Some(match &*token.text {
        _ if token.kind == Kind::Quoted => return None,
        "implies" => (Binary::Implies, Level::Implies, Level::Implies),
        "or" => (Binary::Or, Level::Or, Level::And),
        "and" => (Binary::And, Level::And, Level::Comparison),
        "==" => comparing(Binary::Eq),
        "!=" => comparing(Binary::Ne),
        "<" => comparing(Binary::Lt),
        "<=" => comparing(Binary::Le),
        ">" => comparing(Binary::Gt),
        ">=" => comparing(Binary::Ge),
        "+" => (Binary::Add, Level::Sum, Level::Product),
        "-" => (Binary::Sub, Level::Sum, Level::Product),
        "*" => (Binary::Mul, Level::Product, Level::Power),
        "/" => (Binary::Div, Level::Product, Level::Power),
        "%" => (Binary::Rem, Level::Product, Level::Power),
        "^" => (Binary::Pow, Level::Power, Level::Power),
        _ => return None,
    })
}

pub fn comparison(token: &Token) -> Option<Binary> {
    binary(token).filter(|(_, level, _)| *level == Level::Comparison).map(|(op, ..)| op)
}

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Term> {
        self.term_from(Level::Implies)
    }

    /// A term that may be followed by `for i in D`.
    pub(super) fn repeated(&mut self) -> Parsed<Term> {
        let start = self.at;
        let term = self.term()?;
        match self.after("for", Self::binder)? {
            Some((name, domain)) => self.made(start, Form::For(name, Box::new([term, domain]))),
            None => Ok(term),
        }
    }

    /// `x in D`
    pub(super) fn binder(&mut self) -> Parsed<(Word, Term)> {
        let name = self.name()?;
        self.expect("in")?;
        Ok((name, self.term()?))
    }

    pub(super) fn made(&mut self, start: usize, form: Form) -> Parsed<Term> {
        let term = Term::new(form, self.since(start));
        if term.height > TALLEST { self.too_deep() } else { Ok(term) }
    }

    fn too_deep<T>(&mut self) -> Parsed<T> {
        let message = format!("more than {TALLEST} operators or brackets lie inside each other");
        self.fail(self.tokens[self.at - 1].span, message, "group a long chain with brackets")
    }

    fn term_from(&mut self, lowest: Level) -> Parsed<Term> {
        if self.depth >= TALLEST {
            return self.too_deep();
        }
        self.depth += 1;
        let start = self.at;
        let mut left = self.prefixed()?;
        while let Some(token) = self.peek() {
            let form = if let Some((op, level, right)) = binary(token) {
                if level < lowest {
                    break;
                }
                self.link(&token.text);
                Form::Binary(op, Box::new([left, self.term_from(right)?]))
            } else if lowest <= Level::Comparison && self.link("is") {
                Form::Is(Box::new([left, self.term_from(Level::Either)?]))
            } else if lowest <= Level::Comparison
                && self.let_level != Some(self.open.len())
                && self.link("in")
            {
                Form::In(Box::new([left, self.term_from(Level::Either)?]))
            } else if lowest <= Level::Either && token.is("|") {
                let mut alternatives = vec![left];
                while self.link("|") {
                    alternatives.push(self.term_from(Level::Range)?);
                }
                Form::Either(alternatives)
            } else if lowest <= Level::Range && self.link("..") {
                Form::Range(Box::new([left, self.term_from(Level::Sum)?]))
            } else if lowest <= Level::Range && self.eat("?") {
                Form::Optional(Box::new(left))
            } else {
                break;
            };
            left = self.made(start, form)?;
        }
        self.depth -= 1;
        Ok(left)
    }

    /// Whether the next word is `keyword` and an operand follows, so that it cannot be a name.
    pub(super) fn prefix(&mut self, keyword: &str) -> bool {
        let next = self.ahead(1);
        let operand =
            matches!(next.kind, Kind::Name | Kind::Number) || next.nesting() > 0 || next.is("-");
        operand && (next.indent.is_none() || !self.open.is_empty()) && self.link(keyword)
    }

    fn prefixed(&mut self) -> Parsed<Term> {
        let start = self.at;
        let form = if self.link("-") {
            Form::Minus(Box::new(self.term_from(Level::Power)?))
        } else if self.prefix("not") {
            Form::Not(Box::new(self.term_from(Level::Comparison)?))
        } else if self.prefix("if") {
            self.conditional()?
        } else if self.ahead(2).is("=") && self.prefix("let") {
            self.definition()?
        } else {
            return self.suffixed();
        };
        self.made(start, form)
    }

    fn conditional(&mut self) -> Parsed<Form> {
        let condition = self.term()?;
        self.expect("then")?;
        let then = self.term()?;
        self.expect("else")?;
        Ok(Form::If(Box::new([condition, then, self.term()?])))
    }

    fn definition(&mut self) -> Parsed<Form> {
        let name = self.name()?;
        self.expect("=")?;
        let outer = self.let_level.replace(self.open.len());
        let value = self.term()?;
        self.let_level = outer;
        self.expect("in")?;
        Ok(Form::Let(name, Box::new([value, self.term()?])))
    }

    fn suffixed(&mut self) -> Parsed<Term> {
        let start = self.at;
        let mut term = self.atom()?;
        while self.ahead(0).indent.is_none() {
            let form = match (&term.form, self.peek().map_or("", |token| &token.text)) {
                (Form::Name(name), "(") => {
                    Form::Call(Word { text: name.clone(), span: term.span }, self.arguments()?)
                }
                (Form::Name(name), "@") => {
                    self.link("@");
                    let name = Word { text: name.clone(), span: term.span };
                    Form::Named(name, Box::new(self.term_from(Level::Either)?))
                }
                (_, ".") => {
                    self.at += 1;
                    Form::Field(Box::new(term), self.name()?)
                }
                (_, "{") => Form::Update(Box::new(term), self.bracketed("}", Self::argument)?),
                (_, "[") => match <[Term; 1]>::try_from(self.bracketed("]", Self::term)?) {
                    Ok([index]) => Form::Index(Box::new([term, index])),
                    Err(_) => return self.fail(self.since(start), "a list takes one index", ""),
                },
                _ => break,
            };
            term = self.made(start, form)?;
        }
        Ok(term)
    }

    pub(super) fn atom(&mut self) -> Parsed<Term> {
        let start = self.at;
        let Some(token) = self.peek() else { return self.expected("a name or a value") };
        let form = match (token.kind, &*token.text) {
            (Kind::Name, "_") => Form::Blank,
            (Kind::Name, name) => Form::Name(name.to_owned()),
            (Kind::Number, digits) => Form::Number(digits.replace('_', "")),
            (Kind::Sign, "*") => Form::Star,
            (Kind::Sign, "[") => Form::List(self.bracketed("]", Self::term)?),
            (Kind::Sign, "{") => Form::Set(self.bracketed("}", Self::term)?),
            (Kind::Sign, "(") => match <[Term; 1]>::try_from(self.bracketed(")", Self::term)?) {
                Ok([inner]) => return Ok(Term { span: self.since(start), ..inner }),
                Err(terms) => Form::Tuple(terms),
            },
            _ => return self.expected("a name or a value"),
        };
        self.at = self.at.max(start + 1);
        self.made(start, form)
    }

    pub(super) fn arguments(&mut self) -> Parsed<Vec<Argument>> {
        self.bracketed(")", Self::argument)
    }

    fn argument(&mut self) -> Parsed<Argument> {
        let first = self.repeated()?;
        Ok(match self.after(":", Self::term)? {
            Some(value) => {
                Argument { label: Some(first), value, default: self.after("=", Self::term)? }
            }
            None => Argument { label: None, value: first, default: None },
        })
    }
}
