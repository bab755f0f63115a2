//! Functions, shapes and machines, which may run over several lines up to an `end`.

use super::{Parsed, Parser};
use crate::lang::lexer::Kind;
use crate::lang::syntax::{
    Body, Case, Drawing, Form, Formula, Function, Machine, MachineRow, Shape, Term, Word,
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
        Ok(Function { name, arguments, result, body })
    }

    pub(super) fn shape(&mut self) -> Parsed<Shape> {
        let (name, arguments) = (self.name()?, self.signature()?);
        let drawing = if !self.link("=") {
            match self.has_arrow() {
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
        Ok(Machine { rows: self.block(&name, Self::machine_row)?, name })
    }

    fn machine_row(&mut self) -> Parsed<MachineRow> {
        let start = self.at;
        let mut from = vec![self.name()?];
        while self.link("|") {
            from.push(self.name()?);
        }
        if let Some(blank) = from.iter().find(|state| state.text == "_") {
            return self.fail(blank.span, "a row names its states", "list them, as in `a | b`");
        }
        self.expect(",")?;
        let (read, early_guard) = (self.term()?, self.after("if", Self::term)?);
        self.expect("->")?;
        let to = Some(self.name()?).filter(|state| state.text != "_");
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
        while !self.at_block_end() {
            if self.ahead(0).kind == Kind::End || indented && self.ahead(0).indent == Some(0) {
                return self.fail(name.span, format!("`{}` has no `end`", name.text), "");
            }
            self.join();
            lines.push(line(self)?);
            self.end_of_line()?;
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
