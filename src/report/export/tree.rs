//! Expressions, patterns and types as JSON: each is an array of a tag and its parts.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use crate::ir::{
    Binary, Builtin, Expr, Fold, Observable, Pattern, Protocol, Shape, Type, Value, VariantId,
};

#[derive(Clone, Copy)]
pub(super) struct Tree<'a>(pub &'a Protocol);

impl Tree<'_> {
    pub fn applied<'e>(self, tag: &str, parts: impl IntoIterator<Item = &'e Expr>) -> Json {
        [json!(tag)].into_iter().chain(parts.into_iter().map(|part| self.expr(part))).collect()
    }

    pub fn maybe(self, expr: Option<&Expr>) -> Json {
        expr.map_or(Json::Null, |expr| self.expr(expr))
    }

    pub fn exprs(self, exprs: &[Expr]) -> Json {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// Members of different types may share a name, so the type is given too.
    fn member(self, id: VariantId, fields: Json) -> Json {
        let variant = self.0.variant(id);
        json!(["member", self.0.enums[variant.of].name, variant.name, fields])
    }

    fn value(self, value: &Value) -> Json {
        let all = |items: &[Value]| items.iter().map(|item| self.value(item)).collect::<Json>();
        match value {
            Value::None => json!(["none"]),
            Value::Bool(truth) => json!(truth),
            Value::Int(number) => json!(number),
            Value::Port(port) => json!(["port", port]),
            Value::Variant(id, fields) => self.member(*id, all(fields)),
            Value::List(items) => json!(["list", all(items)]),
            Value::Set(items) => json!(["set", all(items)]),
        }
    }

    pub fn expr(self, expr: &Expr) -> Json {
        let field = |name: &usize| &self.0.field_names[*name];
        match expr {
            Expr::Const(value) => self.value(value),
            Expr::N => json!(["n"]),
            Expr::Param(param) => json!(["param", self.0.params[*param].name]),
            Expr::Var(slot) => json!(["var", slot]),
            Expr::Binary(op, a, b) => self.applied(Tree::sign(*op), [&**a, b]),
            Expr::Builtin(name, parts) => self.applied(builtin(*name), parts),
            Expr::Call(function, arguments) => json!(["call", function, self.exprs(arguments)]),
            Expr::If(a, b, c) => self.applied("if", [&**a, b, c]),
            Expr::Is(value, pattern) => json!(["is", self.expr(value), self.pattern(pattern)]),
            Expr::Match(value, arms) => {
                let arms =
                    arms.iter().map(|(case, result)| [self.pattern(case), self.expr(result)]);
                json!(["match", self.expr(value), arms.collect_vec()])
            }
            Expr::Make(id, fields) => self.member(*id, self.exprs(fields)),
            Expr::Field(value, name) => json!(["field", self.expr(value), field(name)]),
            Expr::Update(value, fields) => {
                let fields = fields.iter().map(|(name, new)| json!([field(name), self.expr(new)]));
                json!(["update", self.expr(value), fields.collect_vec()])
            }
            Expr::List(items) => json!(["list", self.exprs(items)]),
            Expr::Set(items) => json!(["set", self.exprs(items)]),
            Expr::Values(ty) => json!(["values", self.ty(ty)]),
            Expr::Fold { fold, slot, over, body } => {
                json!(["over_items", folding(*fold), slot, self.expr(over), self.expr(body)])
            }
            Expr::Nodes { fold, states, body } => {
                json!(["over_nodes", folding(*fold), self.pattern(states), self.expr(body)])
            }
            Expr::Observe(observable) => self.observable(observable),
            Expr::Extent(shape, axis) => {
                json!([axis.map_or("area", |axis| ["width", "height"][axis]), self.shape(shape)])
            }
        }
    }

    fn observable(self, observable: &Observable) -> Json {
        match observable {
            Observable::Count(states) => json!(["count", self.pattern(states)]),
            Observable::Degree(k, states) => json!(["degree", self.expr(k), self.pattern(states)]),
            Observable::Halted => json!(["halted"]),
            Observable::Outputs => json!(["outputs"]),
            Observable::Components => json!(["components"]),
            Observable::Largest => json!(["largest"]),
            Observable::Bonds => json!(["bonds"]),
            Observable::Silent => json!(["silent"]),
            Observable::OutputIs(k, shape) => json!(["output_is", self.expr(k), self.shape(shape)]),
        }
    }

    pub fn drawn(self, tag: &str, shape: usize, arguments: &[Expr]) -> Json {
        json!([tag, shape, self.exprs(arguments)])
    }

    fn shape(self, shape: &Shape) -> Json {
        match shape {
            Shape::Line(size) => self.applied("line", size),
            Shape::Square(side) => self.applied("square", side),
            Shape::Rectangle(sides) => {
                self.applied("rectangle", sides.iter().flat_map(|(a, b)| [a, b]))
            }
            Shape::Ring(size) => self.applied("ring", size),
            Shape::Star(size) => self.applied("star", size),
            Shape::Drawn(shape, arguments) => self.drawn("drawn", *shape, arguments),
            Shape::Outline(shape, arguments) => self.drawn("outline", *shape, arguments),
        }
    }

    pub fn pattern(self, pattern: &Pattern) -> Json {
        let all = |parts: &[Pattern]| parts.iter().map(|part| self.pattern(part)).collect::<Json>();
        match pattern {
            Pattern::Any => json!(["_"]),
            Pattern::Const(value) => self.value(value),
            Pattern::Bind(slot, inner) => json!(["bind", slot, self.pattern(inner)]),
            Pattern::Equal(expr) => json!(["equal", self.expr(expr)]),
            Pattern::Some(inner) => json!(["some", self.pattern(inner)]),
            Pattern::Variant(id, fields) => self.member(*id, all(fields)),
            Pattern::List(items) => json!(["list", all(items)]),
            Pattern::Or(alternatives) => json!(["either", all(alternatives)]),
        }
    }

    pub fn ty(self, ty: &Type) -> Json {
        match ty {
            Type::Bool => json!(["bool"]),
            Type::Int => json!(["int"]),
            Type::Range(low, high) => self.applied("range", [low, high]),
            Type::Id => json!(["id"]),
            Type::Port => json!(["port"]),
            Type::Enum(id) => json!(["enum", self.0.enums[*id].name]),
            Type::Optional(inner) => json!(["optional", self.ty(inner)]),
            Type::List(inner, most) => json!(["list", self.ty(inner), self.expr(most)]),
            Type::Set(inner, most) => json!(["set", self.ty(inner), self.maybe(most.as_ref())]),
        }
    }

    pub fn sign(op: Binary) -> &'static str {
        match op {
            Binary::Add => "+",
            Binary::Sub => "-",
            Binary::Mul => "*",
            Binary::Div => "/",
            Binary::Rem => "%",
            Binary::Pow => "^",
            Binary::Eq => "==",
            Binary::Ne => "!=",
            Binary::Lt => "<",
            Binary::Le => "<=",
            Binary::Gt => ">",
            Binary::Ge => ">=",
            Binary::And => "and",
            Binary::Or => "or",
            Binary::Implies => "implies",
        }
    }
}

fn builtin(builtin: Builtin) -> &'static str {
    match builtin {
        Builtin::Not => "not",
        Builtin::Abs => "abs",
        Builtin::Min => "min",
        Builtin::Max => "max",
        Builtin::Sqrt => "sqrt",
        Builtin::Log2 => "log2",
        Builtin::Opposite => "opposite",
        Builtin::Clockwise => "clockwise",
        Builtin::Anticlockwise => "anticlockwise",
        Builtin::Len => "len",
        Builtin::Contains => "contains",
        Builtin::Add => "add",
        Builtin::Remove => "remove",
        Builtin::Union => "union",
        Builtin::Index => "index",
        Builtin::Replace => "replace",
        Builtin::Take => "take",
        Builtin::Drop => "drop",
        Builtin::Polyominoes => "polyominoes",
    }
}

fn folding(fold: Fold) -> &'static str {
    match fold {
        Fold::Sum => "sum",
        Fold::Max => "max",
        Fold::Min => "min",
        Fold::Exists => "exists",
        Fold::All => "all",
    }
}
