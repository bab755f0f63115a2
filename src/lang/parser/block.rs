//! Functions, shapes and machines, which may run over several lines up to an `end`.

use itertools::{Either, Itertools};

use super::{Failed, Parsed, Parser};
use crate::lang::lexer::Kind;
use crate::lang::syntax::{
    Body, Case, Drawing, Form, Formula, Function, Machine, MachineRow, Node, Shape, Term, Word,
};

impl Parser<'_> {
    pub(super) fn function(&mut self) -> Parsed<Function> {
        let (name, arguments) = (self.name()?, self.signature()?);
        let result = (self.link("->") || self.link(":")).then(|| self.term()).transpose()?;
        let body = match self.after("=", Self::term)? {
            Some(term) => Body::Term(term),
            None if arguments.is_empty() => return self.expected("`=`"),
            None => Body::Cases(self.block(&name, Self::case)?),
        };
        Ok(Function { name, arguments, result, body, made_up: false })
    }

    pub(super) fn shape(&mut self) -> Parsed<Shape> {
        let (name, arguments) = (self.name()?, self.signature()?);
        let drawing = if !self.link("=") {
            match self.has_arrow() {
                _ if self.ahead(1).is(":") => Drawing::Nodes(self.block(&name, Self::node)?),
                true => Drawing::Cases(self.block(&name, Self::case)?),
                false => Drawing::Rows(self.block(&name, Self::row)?),
            }
        } else if self.prefix("cells") {
            Drawing::Formula(Box::new(self.formula()?))
        } else {
            Drawing::Term(self.term()?)
        };
        Ok(Shape { name, arguments, drawing })
    }

    pub(super) fn machine(&mut self) -> Parsed<Machine> {
        let name = self.name()?;
        let lines = self.block(&name, |parser| match parser.ahead(1).kind == Kind::Name {
            true if parser.link("start") => parser.term().map(Either::Left),
            _ => parser.machine_row().map(Either::Right),
        })?;
        let (mut starts, rows): (Vec<_>, Vec<_>) = lines.into_iter().partition_map(|line| line);
        match starts.get(1) {
            Some(again) => self.fail(again.span, "a machine has one `start`", ""),
            None if rows.is_empty() => self.fail(name.span, "this machine has no rows", ""),
            None => Ok(Machine { name, start: starts.pop(), rows }),
        }
    }

    fn machine_row(&mut self) -> Parsed<MachineRow> {
        let (start, from) = (self.at, self.term()?);
        if let Some(other) = from.alternatives().iter().find(|state| state.head().is_none()) {
            return self.fail(other.span, "a row names its states", "list them, as in `a | b`");
        }
        self.expect(",")?;
        let (read, early_guard) = (self.term()?, self.after("if", Self::term)?);
        self.expect("->")?;
        let to = self.term()?;
        self.expect(",")?;
        let write = self.term()?;
        self.expect(",")?;
        let movement = self.term()?;
        let guard = if early_guard.is_some() { early_guard } else { self.after("if", Self::term)? };
        Ok(MachineRow { from, read, to, write, movement, guard, span: self.since(start) })
    }

    fn signature(&mut self) -> Parsed<Vec<(Word, Term)>> {
        if !self.sees("(") {
            return Ok(Vec::new());
        }
        self.bracketed(")", |parser| {
            let name = parser.name()?;
            parser.expect(":")?;
            Ok((name, parser.term()?))
        })
    }

    /// The lines up to `end`.
    fn block<T>(&mut self, name: &Word, line: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.end_of_line()?;
        let (mut lines, indented) = (Vec::new(), self.ahead(0).indent != Some(0));
        let mut failed = false;
        while !self.at_block_end() {
            if self.ahead(0).kind == Kind::End || indented && self.ahead(0).indent == Some(0) {
                let message = format!("`{}` has no `end`", name.text);
                return if failed { Err(Failed) } else { self.fail(name.span, message, "") };
            }
            let start = self.at;
            self.join();
            match line(self).and_then(|line| self.end_of_line().map(|()| line)) {
                Ok(line) => lines.push(line),
                Err(Failed) if self.problems.is_full() => return Err(Failed),
                Err(Failed) => {
                    self.skip_line(start);
                    failed = true;
                }
            }
        }
        if failed {
            return Err(Failed);
        }
        if lines.is_empty() {
            return self.fail(name.span, format!("`{}` is empty", name.text), "");
        }
        self.at += 1;
        Ok(lines)
    }

    pub(super) fn case(&mut self) -> Parsed<Case> {
        let (left, guard) = (self.list(Self::term)?, self.after("if", Self::term)?);
        self.expect("->")?;
        let right = self.term()?;
        // As in a rule, the guard may also come last.
        let guard = if guard.is_some() { guard } else { self.after("if", Self::term)? };
        Ok(Case { left, guard, right })
    }

    fn node(&mut self) -> Parsed<Node> {
        let (start, name) = (self.at, self.name()?);
        self.expect(":")?;
        let (state, mut bonds) = (self.term()?, Vec::new());
        while self.link(",") {
            bonds.push([self.take(Kind::Name, "a port")?, self.take(Kind::Name, "a node")?]);
        }
        Ok(Node { name, state, bonds, span: self.since(start) })
    }

    fn row(&mut self) -> Parsed<Vec<Option<Term>>> {
        let mut cells = Vec::new();
        while self.peek().is_some() {
            if self.eat(".") {
                cells.push(None);
            } else if self.eat("..") {
                cells.extend([None, None]);
            } else {
                let start = self.at;
                let mut alternatives = vec![self.cell()?];
                while self.eat("|") {
                    alternatives.push(self.cell()?);
                }
                cells.push(Some(self.made(start, Form::Either(alternatives))?));
            }
        }
        Ok(cells)
    }

    fn cell(&mut self) -> Parsed<Term> {
        let start = self.at;
        let atom = self.atom()?;
        let form = match atom.form {
            Form::Name(text) if self.sees("(") && self.touches() => {
                Form::Call(Word { text, span: atom.span }, self.arguments()?)
            }
            other => other,
        };
        self.made(start, form)
    }

    /// `(x, y) in W by H where P: STATE`
    fn formula(&mut self) -> Parsed<Formula> {
        let start = self.at;
        let names = if self.sees("(") { self.bracketed(")", Self::name)? } else { Vec::new() };
        let Ok(coordinates) = names.try_into() else {
            return self.fail(self.since(start), "expected two coordinates, as in `(x, y)`", "");
        };
        self.expect("in")?;
        let width = self.term()?;
        self.expect("by")?;
        Ok(Formula {
            coordinates,
            sides: [width, self.term()?],
            present: self.after("where", Self::term)?,
            state: self.after(":", Self::term)?,
        })
    }
}
