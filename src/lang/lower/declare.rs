//! Gathering the names that the files declare.

use hashbrown::HashMap;
use itertools::Itertools;

use super::types::BUILT_IN;
use super::{FieldSyntax, Lower, Ty, TypeName};
use crate::ir::{Enum, EnumId, STATES, Span, Variant, VariantId};
use crate::lang::syntax::{Form, Item, Param, Term, Word};

/// A parameter or function with one of these names would change what a formula means.
const RESERVED: [&str; 7] = ["n", "true", "false", "components", "largest", "bonds", "silent"];

/// Values are compared and printed by recursion, so enumerations lie only so deep in each other.
const DEEPEST_ENUMERATION: usize = 32;

impl<'a> Lower<'a> {
    pub(super) fn declare(&mut self) {
        self.protocol.enums.push(Enum { name: "state".to_owned(), variants: Vec::new() });
        let mut written = Vec::new();
        for (of, term) in self.declare_types() {
            written.extend(self.declare_variant(of, term));
        }
        for term in written {
            let fields = self.declare_fields(term);
            self.fields.push(fields);
        }
        if !self.lines().any(|line| matches!(line.item, Item::States(_))) {
            self.missing("states", "states q0, q1");
        }
        self.refuse_recursive_types();
        self.declare_definitions();
    }

    pub(super) fn duplicate(&mut self, what: &str, name: &str, again: Span, first: Span) {
        let problem = self.problems.at(again, format!("the {what} `{name}` is declared twice"));
        problem.also(first, "first here");
    }

    /// Whether two files say the same thing, as those that share a state or a type must.
    fn restates(&self, a: Span, b: Span) -> bool {
        let text = |span| self.protocol.excerpt(span).replace(' ', "");
        a.source != b.source && text(a) == text(b)
    }

    /// Names the types, and lists the variants of each enumeration, the states first.
    fn declare_types(&mut self) -> Vec<(EnumId, &'a Term)> {
        let (mut variants, mut types) = (Vec::new(), Vec::<(&Word, &Term)>::new());
        let mut seen = HashMap::new();
        for line in self.lines() {
            match &line.item {
                Item::States(terms) => variants.extend(terms.iter().map(|term| (STATES, term))),
                Item::Type(name, _) if BUILT_IN.contains(&&*name.text) => {
                    self.problems.at(name.span, format!("`{}` is a built-in type", name.text));
                }
                Item::Type(name, term) => match seen.get(&name.text) {
                    Some(&(_, first)) if self.restates(first, term.span) => {}
                    Some(&(first, _)) => self.duplicate("type", &name.text, name.span, first),
                    None => {
                        seen.insert(&name.text, (name.span, term.span));
                        self.types.insert(&name.text, TypeName::Alias(term));
                        types.push((name, term));
                    }
                },
                _ => {}
            }
        }
        for (name, term) in types {
            if !self.is_type(term) {
                let id = self.protocol.enums.len();
                self.protocol.enums.push(Enum { name: name.text.clone(), variants: Vec::new() });
                self.types.insert(&name.text, TypeName::Enum(id));
                variants.extend(term.alternatives().iter().map(|term| (id, term)));
            }
        }
        variants
    }

    /// Returns the term if it declares a new variant.
    fn declare_variant(&mut self, of: EnumId, term: &'a Term) -> Option<&'a Term> {
        let what = if of == STATES { "state" } else { "member" };
        let Some((name, _)) = term.applied() else {
            let problem = self.problems.at(term.span, format!("expected the name of a {what}"));
            problem.help("a name starts with a letter, as in `q0` or `leader(count: 0..n)`");
            return None;
        };
        if let Some(first) = self.variant_in(name, of) {
            let first = self.protocol.variant(first).span;
            if !self.restates(first, term.span) {
                self.duplicate(what, name, term.span, first);
            }
            return None;
        }
        let id = self.protocol.variants.len() as VariantId;
        let variant = Variant { name: name.to_owned(), of, fields: Vec::new(), span: term.span };
        self.protocol.variants.push(variant);
        self.protocol.enums[of].variants.push(id);
        self.variants.entry(name).or_default().push(id);
        Some(term)
    }

    pub(super) fn variant_in(&self, name: &str, of: EnumId) -> Option<VariantId> {
        self.variants.get(name)?.iter().copied().find(|&id| self.protocol.variant(id).of == of)
    }

    fn declare_fields(&mut self, term: &'a Term) -> Vec<FieldSyntax<'a>> {
        let mut fields: Vec<FieldSyntax<'a>> = Vec::new();
        let Form::Call(_, arguments) = &term.form else { return fields };
        for written in arguments {
            let label = written.label.as_ref().unwrap_or(&written.value);
            let Some(name) = label.name().filter(|_| written.label.is_some()) else {
                let problem = self.problems.at(label.span, "a field needs a name and a type");
                problem.help("write it as in `count: 0..n`");
                fields.push(FieldSyntax { name: "", ty: Ty::Any, written });
                continue;
            };
            let first = fields.iter().find(|field| field.name == name);
            if let Some(first) = first.and_then(|field| field.written.label.as_ref()) {
                self.duplicate("field", name, label.span, first.span);
            }
            let ty = self.ty(&written.value);
            if ty.enumeration() == Some(STATES) {
                let problem = self.problems.at(written.value.span, "a field cannot hold a state");
                problem.help("declare an enumeration with `type`");
            } else if let (Ty::Optional(inner), true) = (&ty, self.variants.contains_key("none"))
                && let Ty::Enum(id) = **inner
                && self.variant_in("none", id).is_some()
            {
                let message = "this type cannot be optional, as it has a member called `none`";
                self.problems.at(written.value.span, message);
            }
            fields.push(FieldSyntax { name, ty, written });
        }
        fields
    }

    fn refuse_recursive_types(&mut self) {
        let enums = &self.protocol.enums;
        let mut sound = vec![false; enums.len()];
        sound[STATES] = true;
        let is_sound = |sound: &[bool], variant: VariantId| {
            let fields = self.fields[variant as usize].iter();
            fields.filter_map(|field| field.ty.enumeration()).all(|inner| sound[inner])
        };
        for _ in 0..DEEPEST_ENUMERATION {
            let all = |id: EnumId| enums[id].variants.iter().all(|&v| is_sound(&sound, v));
            sound = (0..enums.len()).map(|id| id == STATES || all(id)).collect();
        }
        let mut members = enums.iter().skip(1).flat_map(|enumeration| &enumeration.variants);
        if let Some(&variant) = members.find(|&&variant| !is_sound(&sound, variant)) {
            let message = format!(
                "this holds a type that contains itself, or more than {DEEPEST_ENUMERATION} levels \
                 of other types"
            );
            self.problems.at(self.protocol.variant(variant).span, message);
        }
    }

    fn declare_definitions(&mut self) {
        let mut params: Vec<(&'a Param, Span)> = Vec::new();
        for line in self.lines() {
            match &line.item {
                Item::Param(param) => params.push((param, line.span)),
                Item::Function(function) => {
                    let Word { text, span } = &function.name;
                    if let Some(first) = self.functions.insert(text, function) {
                        self.duplicate("function", text, *span, first.name.span);
                    }
                    self.refuse_reserved(&function.name);
                }
                Item::Shape(shape) => {
                    if let Some(first) = self.shapes.insert(&shape.name.text, shape) {
                        self.duplicate("shape", &shape.name.text, shape.name.span, first.name.span);
                    }
                }
                _ => {}
            }
        }
        for (name, all) in params.into_iter().into_group_map_by(|(param, _)| &*param.name.text) {
            let overridden = |span: Span| {
                all.iter().any(|(_, other)| {
                    other.source != span.source
                        && self.files[other.source].closure.contains(&span.source)
                })
            };
            let standing = all.iter().filter(|(_, span)| !overridden(*span)).collect_vec();
            let (param, line) = *standing[0];
            for (other, span) in &standing[1..] {
                if !self.restates(line, *span) {
                    self.duplicate("parameter", name, other.name.span, param.name.span);
                }
            }
            if let Some(function) = self.functions.get(name) {
                self.duplicate("name", name, function.name.span, param.name.span);
            }
            self.refuse_reserved(&param.name);
            self.params.insert(name, param);
        }
    }

    fn refuse_reserved(&mut self, name: &Word) {
        if RESERVED.contains(&&*name.text) {
            let problem = self.problems.at(name.span, format!("`{}` is built in", name.text));
            problem.help(match &*name.text {
                "n" => "it is the number of nodes, which `sizes` or `-n` gives",
                _ => "choose another name",
            });
        }
    }
}
