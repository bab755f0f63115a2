//! Which states make a node's orientation irrelevant for good.
//!
//! One side of a rule is *blind* if it takes any port without looking at it, and leaves the node
//! as it was or in a variant on which all sides are blind. A node whose state only blind sides can
//! match behaves the same under every orientation, now and in every state that it can reach.
//! With keyed bonds the orientation also picks the twist, so there only a side that needs a bond
//! already, and so cannot bring two components together, is blind.

use super::{Expr, Instance, Model, Pattern, Protocol, Rule, Value, VariantId};

/// For each rule, whether each side is blind. It is the greatest solution of the definition above.
pub(super) fn blind_sides(protocol: &Protocol) -> Vec<[bool; 2]> {
    let keyed = protocol.model == Model::Grid3d { keyed: true };
    let ignores_port = |rule: &Rule, side: usize| {
        rule.sides[side].port == Pattern::Any && (!keyed || rule.bond == Some(true))
    };
    let mut blind: Vec<[bool; 2]> =
        protocol.rules.iter().map(|rule| [0, 1].map(|side| ignores_port(rule, side))).collect();
    loop {
        let sides = protocol.rules.iter().flat_map(|rule| &rule.sides).zip(blind.as_flattened());
        let sighted: Vec<&Pattern> =
            sides.filter(|(_, blind)| !**blind).map(|(side, _)| &side.state).collect();
        let all_blind_on = |variant: VariantId| !sighted.iter().any(|state| state.may_be(variant));
        let stays_blind = |rule: &Rule, side: usize| match &rule.sides[side].result {
            Expr::Var(slot) => *slot == Rule::NODES[side],
            Expr::Const(Value::Variant(variant, _)) | Expr::Make(variant, _) => {
                all_blind_on(*variant)
            }
            _ => false,
        };
        let next: Vec<[bool; 2]> = (protocol.rules.iter().zip(&blind))
            .map(|(rule, blind)| [0, 1].map(|side| blind[side] && stays_blind(rule, side)))
            .collect();
        if next == blind {
            return blind;
        }
        blind = next;
    }
}

impl Instance {
    /// Whether no rule can ever depend on the orientation of a node that is now in `state`.
    pub fn ignores_orientation(&self, state: &Value) -> bool {
        self.blind_sides.iter().enumerate().all(|(rule, blind)| {
            (0..2).all(|side| blind[side] || !self.may_match(rule, side, state, None))
        })
    }
}
