//! The IR as JSON.
//!
//! It is written by hand rather than derived, so that the IR can change while the format does not.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::tree::Tree;
use crate::ir::{
    Bound, Condition, InitItem, MeasureKind, Picture, PropertyKind, Protocol, Rule, Run, STATES,
    Span, Values, VariantId,
};
use crate::lang;

const FORMAT: u32 = 1;

pub fn ir(protocol: &Protocol) -> Json {
    let tree = Tree(protocol);
    let condition = |condition: &Condition| tree.expr(&condition.formula);
    let variants = |all: &[VariantId]| all.iter().map(|&id| tree.variant(id)).collect_vec();
    let params = protocol.params.iter().map(|param| {
        json!({"name": param.name, "type": tree.ty(&param.ty), "values": tree.values(&param.values)})
    });
    let types = protocol.enums.iter().enumerate().filter(|(id, _)| *id != STATES);
    let types = types.map(|(_, ty)| json!({"name": ty.name, "members": variants(&ty.variants)}));
    let functions = protocol.functions.iter().map(|function| {
        let arguments = function.arguments.iter();
        let arguments = arguments.map(|(name, ty)| json!({"name": name, "type": tree.ty(ty)}));
        let body = tree.expr(&function.body);
        json!({"name": function.name, "arguments": arguments.collect_vec(), "body": body})
    });
    let shapes = protocol
        .shapes
        .iter()
        .map(|s| json!({"name": s.name, "picture": tree.picture(&s.picture)}));
    let named = |name: &str, span: Span, body: Json| json!({"name": name, "text": protocol.excerpt(span), "body": body});
    let properties =
        protocol.properties.iter().map(|p| named(&p.name, p.span, tree.property(&p.kind)));
    let measures = protocol.measures.iter().map(|m| named(&m.name, m.span, tree.measure(&m.kind)));
    let claims = protocol.claims.iter().map(|claim| {
        let (measure, bound) = (tree.measure(&claim.measure), tree.bound(&claim.bound));
        named(&claim.name, claim.span, json!([Tree::sign(claim.comparison), measure, bound]))
    });
    json!({
        "format": FORMAT,
        "protocol": protocol.name,
        "model": lang::model_name(protocol.model),
        "nondeterministic": protocol.nondeterministic,
        "params": params.collect_vec(),
        "sizes": tree.values(&protocol.sizes),
        "assumptions": protocol.assumptions.iter().map(condition).collect_vec(),
        "states": variants(protocol.states()),
        "types": types.collect_vec(),
        "functions": functions.collect_vec(),
        "shapes": shapes.collect_vec(),
        "output": tree.pattern(&protocol.output),
        "halt": tree.pattern(&protocol.halt),
        "accept": tree.pattern(&protocol.accept),
        "init": protocol.init.items.iter().map(|item| tree.init(item)).collect_vec(),
        "rules": protocol.rules.iter().map(|rule| tree.rule(rule)).collect_vec(),
        "properties": properties.collect_vec(),
        "measures": measures.collect_vec(),
        "claims": claims.collect_vec(),
        "invariants": protocol.invariants.iter().map(condition).collect_vec(),
    })
}

impl Tree<'_> {
    fn variant(self, id: VariantId) -> Json {
        let variant = self.0.variant(id);
        let fields = variant.fields.iter().map(|field| {
            let (name, default) =
                (&self.0.field_names[field.name], self.maybe(field.default.as_ref()));
            json!({"name": name, "type": self.ty(&field.ty), "default": default})
        });
        json!({"name": variant.name, "fields": fields.collect_vec()})
    }

    fn values(self, values: &[Values]) -> Json {
        let item = |Values { first, last, .. }: &Values| match last {
            Some(last) => json!(["range", self.expr(first), self.expr(last)]),
            None => self.expr(first),
        };
        values.iter().map(item).collect()
    }

    fn picture(self, picture: &Picture) -> Json {
        match picture {
            Picture::Cells(cells) => {
                let cell = |(cell, state): &(_, _)| json!([cell, self.pattern(state)]);
                json!(["cells", cells.iter().map(cell).collect_vec()])
            }
            Picture::Formula { width, height, x, y, present, state } => {
                let [width, height, present] = [width, height, present].map(|part| self.expr(part));
                json!(["formula", width, height, x, y, present, self.pattern(state)])
            }
            Picture::Polyomino { number, marked, others } => {
                json!(["polyomino", self.expr(number), self.pattern(marked), self.pattern(others)])
            }
            Picture::Choice(cases) => {
                let cases = cases.iter().map(|(condition, shape, arguments)| {
                    json!([self.expr(condition), self.drawn("drawn", *shape, arguments)])
                });
                json!(["choice", cases.collect_vec()])
            }
        }
    }

    fn init(self, item: &InitItem) -> Json {
        let run = |Run { count, state }: &Run| json!(["nodes", self.expr(count), self.expr(state)]);
        match item {
            InitItem::Lone(lone) => run(lone),
            InitItem::Row(copies, runs) => {
                json!(["rows", self.expr(copies), runs.iter().map(run).collect_vec()])
            }
            InitItem::Drawn(copies, shape, arguments) => {
                json!(["shapes", self.expr(copies), self.drawn("drawn", *shape, arguments)])
            }
            InitItem::Rest(state) => json!(["rest", self.expr(state)]),
            InitItem::Any(states) => json!(["any", self.exprs(states)]),
        }
    }

    fn rule(self, rule: &Rule) -> Json {
        let sides = rule.sides.each_ref().map(|side| {
            let (state, port) = (self.pattern(&side.state), self.pattern(&side.port));
            json!({"state": state, "port": port, "result": self.expr(&side.result)})
        });
        let binders =
            rule.binders.iter().map(|binder| json!([binder.slot, self.expr(&binder.over)]));
        json!({
            "text": self.0.excerpt(rule.span),
            "sides": sides,
            "bond": rule.bond,
            "new_bond": rule.new_bond,
            "for": binders.collect_vec(),
            "if": self.maybe(rule.guard.as_ref()),
            "weight": self.maybe(rule.weight.as_ref()),
        })
    }

    fn property(self, kind: &PropertyKind) -> Json {
        let tag = match kind {
            PropertyKind::Always(_) => "always",
            PropertyKind::Possibly(_) => "possibly",
            PropertyKind::Eventually(_) => "eventually",
            PropertyKind::EventuallyAlways(_) => "eventually_always",
            PropertyKind::Stabilizes(_) => "stabilizes",
            PropertyKind::Terminates => "terminates",
            PropertyKind::Computes(_) => "computes",
            PropertyKind::Decides => "decides",
        };
        self.applied(tag, kind.formula())
    }

    fn measure(self, kind: &MeasureKind) -> Json {
        match kind {
            MeasureKind::Probability(target) => self.applied("probability", [target]),
            MeasureKind::Steps { until, during } => {
                self.applied("steps", [until].into_iter().chain(during))
            }
            MeasureKind::Value { value, when } => self.applied("value", [value, when]),
        }
    }

    fn bound(self, bound: &Bound) -> Json {
        match bound {
            Bound::Whole(whole) => json!(["whole", self.expr(whole)]),
            Bound::Binary(op, a, b) => json!([Tree::sign(*op), self.bound(a), self.bound(b)]),
            Bound::Power(base, exponent) => json!(["^", self.bound(base), self.expr(exponent)]),
        }
    }
}
