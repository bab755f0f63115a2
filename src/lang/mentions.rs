//! Whether a piece of a protocol depends on `n` or a parameter, through any calls, types and shapes.

use crate::ir::{Expr, Pattern, Picture, Protocol, Rule, Shape, Type};

pub struct Mentions {
    /// Whether a parameter counts, as well as `n`.
    parameters: bool,
    functions: Vec<bool>,
    enums: Vec<bool>,
    shapes: Vec<bool>,
}

impl Mentions {
    pub fn of_size(protocol: &Protocol) -> Mentions {
        Mentions::settled(protocol, false)
    }

    pub fn of_size_or_parameters(protocol: &Protocol) -> Mentions {
        Mentions::settled(protocol, true)
    }

    /// The least fixed point: each round follows one more step of the definitions.
    fn settled(protocol: &Protocol, parameters: bool) -> Mentions {
        let mut known = Mentions {
            parameters,
            functions: vec![false; protocol.functions.len()],
            enums: vec![false; protocol.enums.len()],
            shapes: vec![false; protocol.shapes.len()],
        };
        loop {
            let in_fields = |&v: &u32| protocol.variant(v).fields.iter().any(|f| known.ty(&f.ty));
            let next = (
                protocol.functions.iter().map(|function| known.expr(&function.body)).collect(),
                protocol.enums.iter().map(|e| e.variants.iter().any(in_fields)).collect(),
                protocol.shapes.iter().map(|shape| known.picture(&shape.picture)).collect(),
            );
            if (&next.0, &next.1, &next.2) == (&known.functions, &known.enums, &known.shapes) {
                return known;
            }
            (known.functions, known.enums, known.shapes) = next;
        }
    }

    fn at_top(&self, expr: &Expr) -> bool {
        match expr {
            Expr::N => true,
            Expr::Param(_) => self.parameters,
            Expr::Call(function, _) => self.functions[*function],
            Expr::Values(ty) => self.ty(ty),
            Expr::Extent(shape, _) => {
                matches!(**shape, Shape::Drawn(at, _) | Shape::Outline(at, _) if self.shapes[at])
            }
            _ => false,
        }
    }

    fn expr(&self, expr: &Expr) -> bool {
        expr.any(&mut |inner| self.at_top(inner))
    }

    pub fn pattern(&self, pattern: &Pattern) -> bool {
        pattern.any(&mut |inner| self.at_top(inner))
    }

    pub fn ty(&self, ty: &Type) -> bool {
        match ty {
            Type::Bool | Type::Int | Type::Port => false,
            Type::Id => true,
            Type::Enum(id) => self.enums[*id],
            Type::Range(low, high) => self.expr(low) || self.expr(high),
            Type::Optional(inner) | Type::Set(inner, None) => self.ty(inner),
            Type::List(inner, most) | Type::Set(inner, Some(most)) => {
                self.ty(inner) || self.expr(most)
            }
        }
    }

    pub fn rule(&self, rule: &Rule) -> bool {
        let results = rule.sides.iter().map(|side| &side.result);
        let domains = rule.binders.iter().map(|binder| &binder.over);
        rule.sides.iter().any(|side| self.pattern(&side.state) || self.pattern(&side.port))
            || results.chain(domains).chain(&rule.guard).chain(&rule.weight).any(|e| self.expr(e))
    }

    /// Only the cells count, as rules and types can ask for nothing but a shape's extent.
    fn picture(&self, picture: &Picture) -> bool {
        match picture {
            Picture::Cells(_) => false,
            Picture::Formula { width, height, present, .. } => {
                [width, height, present].into_iter().any(|expr| self.expr(expr))
            }
            Picture::Polyomino { number, .. } => self.expr(number),
            Picture::Choice(cases) => cases.iter().any(|(test, shape, arguments)| {
                self.shapes[*shape] || arguments.iter().chain([test]).any(|expr| self.expr(expr))
            }),
        }
    }
}
