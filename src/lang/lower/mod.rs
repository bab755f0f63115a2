//! Syntax to IR: names are resolved, types checked and constants folded, in one pass.
//!
//! Checking is bidirectional. A term is lowered with the type that its place wants, and that type
//! picks among the meanings of a name. Declarations may come in any order, so each is lowered when
//! it is first needed. A term with an error becomes a placeholder of a type that fits everywhere.

mod call;
mod declare;
mod define;
mod embed;
mod expr;
mod init;
mod name;
mod pattern;
mod question;
mod rule;
mod scope;
mod shape;
mod stage;
mod types;
mod vet;

use std::sync::Arc;

use hashbrown::HashMap;

use super::files::{self, File, Files};
use super::problems::Problems;
use super::syntax::{self, Item, Line, Mark, Term};
use crate::error::Result;
use crate::ir::{
    EnumId, Expr, Init, Instance, Model, Pattern, Protocol, Source, Span, Value, VariantId,
};
use define::{Defined, Key};
use scope::{Frame, Reach};
use types::Ty;

struct Lower<'a> {
    files: &'a [File],
    order: &'a [usize],
    /// What has been built so far.
    protocol: Protocol,
    problems: Problems,
    /// False if the model is missing, and the one in `protocol` is a guess.
    model_known: bool,
    /// For each file, the model that it declares.
    models: Vec<Option<Model>>,
    /// The states and members of enumerations, by name.
    variants: HashMap<&'a str, Vec<VariantId>>,
    /// For each variant, its fields.
    fields: Vec<Vec<FieldSyntax<'a>>>,
    types: HashMap<&'a str, TypeName<'a>>,
    params: HashMap<&'a str, &'a syntax::Param>,
    functions: HashMap<&'a str, &'a syntax::Function>,
    shapes: HashMap<&'a str, &'a syntax::Shape>,
    /// What has been lowered on demand, or with `None` is being lowered.
    defined: HashMap<Key<'a>, Option<Defined>>,
    frame: Frame<'a>,
    /// How many terms are being lowered inside each other, through all open definitions.
    depth: usize,
    /// An instance of no protocol, which evaluates operators on constants.
    calculator: Instance,
}

#[derive(Clone)]
struct FieldSyntax<'a> {
    name: &'a str,
    ty: Ty,
    written: &'a syntax::Argument,
}

#[derive(Clone, Copy)]
enum TypeName<'a> {
    Enum(EnumId),
    Alias(&'a Term),
}

/// What stands in for a term with an error.
const PLACEHOLDER: Expr = Expr::Const(Value::None);

pub fn lower(files: Files) -> Result<Protocol> {
    let Files { sources, parsed, order, mut problems, .. } = files;
    if parsed[0].lines.is_empty() && problems.count() == 0 {
        problems
            .at(Span::default(), "this file is empty")
            .help("`fairsol new NAME` writes a starter");
        problems.file_missing = true;
    }
    let nameless = Source { name: String::new(), text: String::new() };
    let mut lower = Lower {
        files: &parsed,
        order: &order,
        protocol: empty(sources),
        problems,
        model_known: false,
        models: Vec::new(),
        variants: HashMap::new(),
        fields: Vec::new(),
        types: HashMap::new(),
        params: HashMap::new(),
        functions: HashMap::new(),
        shapes: HashMap::new(),
        defined: HashMap::new(),
        frame: Frame::default(),
        depth: 0,
        calculator: Instance::new(Arc::new(empty(vec![nameless])), 1, Vec::new())?,
    };
    let unread = lower.problems.count();
    let unsure = lower.problems.file_missing || lower.problems.table_unsure;
    lower.header();
    lower.declare();
    lower.define_all();
    lower.marks();
    let sound = !unsure && lower.problems.count() == unread;
    lower.init();
    lower.rules();
    let before_stages = lower.problems.count();
    lower.stages();
    if sound && lower.problems.count() == before_stages {
        lower.vet();
    }
    lower.questions();
    lower.problems.finish(&lower.protocol.sources)?;
    Ok(lower.protocol)
}

fn empty(sources: Vec<Source>) -> Protocol {
    let file = files::base_name(&sources[0].name);
    Protocol {
        name: file.split('.').next().unwrap_or(file).to_owned(),
        sources,
        model: Model::Grid3d { keyed: false },
        nondeterministic: false,
        params: Vec::new(),
        sizes: Vec::new(),
        assumptions: Vec::new(),
        enums: Vec::new(),
        variants: Vec::new(),
        field_names: Vec::new(),
        functions: Vec::new(),
        shapes: Vec::new(),
        output: Pattern::Any,
        halt: Pattern::Or(Vec::new()),
        accept: Pattern::Or(Vec::new()),
        init: Init { items: Vec::new(), span: Span::default() },
        rules: Vec::new(),
        properties: Vec::new(),
        measures: Vec::new(),
        claims: Vec::new(),
        invariants: Vec::new(),
    }
}

impl<'a> Lower<'a> {
    /// The lines of all files, each file after those that it imports.
    fn lines(&self) -> impl Iterator<Item = &'a Line> + use<'a> {
        let files = self.files;
        self.order.iter().flat_map(move |&file| &files[file].lines)
    }

    /// The one line of a kind that a file may have.
    fn single(&mut self, what: &str, lines: &[&'a Line]) -> Option<&'a Line> {
        for again in lines.iter().skip(1) {
            let problem = self.problems.at(again.span, format!("a second `{what}` line"));
            problem.also(lines[0].span, "the first");
        }
        lines.first().copied()
    }

    fn missing(&mut self, keyword: &str, example: &str) {
        if !self.problems.excuses(keyword) {
            let problem =
                self.problems.at(Span::default(), format!("there is no `{keyword}` line"));
            problem.help(format!("add one, such as `{example}`"));
        }
    }

    /// The name, the model, and whether the protocol is nondeterministic.
    fn header(&mut self) {
        let of_kind = |file: &'a File, wanted: fn(&Item) -> bool| -> Vec<&'a Line> {
            file.lines.iter().filter(|line| wanted(&line.item)).collect()
        };
        let names = of_kind(&self.files[0], |item| matches!(item, Item::Protocol(_)));
        if let Some(Line { item: Item::Protocol(name), .. }) = self.single("protocol", &names) {
            self.protocol.name.clone_from(&name.text);
        }
        self.protocol.nondeterministic =
            self.lines().any(|line| matches!(line.item, Item::Nondeterministic));
        let mut chosen = None;
        for file in self.files {
            let lines = of_kind(file, |item| matches!(item, Item::Model(_)));
            let Some(&Line { item: Item::Model(model), span }) = self.single("model", &lines)
            else {
                self.models.push(None);
                continue;
            };
            self.models.push(Some(model));
            let (main, at) = *chosen.get_or_insert((model, span));
            if model != main && (model, main) != (Model::Grid2d, Model::Grid3d { keyed: true }) {
                let problem = self.problems.at(span, "an imported file has another model");
                problem.also(at, "the model of the protocol");
            }
        }
        match chosen {
            Some((model, _)) => (self.protocol.model, self.model_known) = (model, true),
            None => self.missing("model", "model population` or `model grid2d"),
        }
    }

    /// The output, halting and accepting states.
    fn marks(&mut self) {
        let [output, halt, accept] = [Mark::Output, Mark::Halt, Mark::Accept].map(|mark| {
            let terms = files::marked(self.files, mark);
            (!terms.is_empty()).then(|| {
                self.within(Reach::Size, "a set of states", |l| l.states(terms.into_iter()))
            })
        });
        let protocol = &mut self.protocol;
        protocol.output = output.or(halt.clone()).unwrap_or(Pattern::Any);
        protocol.halt = halt.unwrap_or(Pattern::Or(Vec::new()));
        protocol.accept = accept.unwrap_or(Pattern::Or(Vec::new()));
    }
}
