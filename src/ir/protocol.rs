//! A protocol, symbolic in `n` and its parameters.

use super::{
    Claim, Enum, Expr, Measure, Pattern, Property, STATES, Slot, Source, Span, Type, Variant,
    VariantId,
};
use crate::geometry::{Cell, Port};

#[derive(Clone, Debug)]
pub struct Protocol {
    pub name: String,
    /// The main file first, then what it imports, then any lines added by options.
    pub sources: Vec<Source>,
    pub model: Model,
    pub nondeterministic: bool,
    pub params: Vec<Param>,
    /// The sizes to use when none is asked for. They may use the parameters.
    pub sizes: Vec<Values>,
    /// Conditions on `n` and the parameters, outside which nothing is claimed.
    pub assumptions: Vec<Condition>,
    pub enums: Vec<Enum>,
    pub variants: Vec<Variant>,
    pub field_names: Vec<String>,
    pub functions: Vec<Function>,
    pub shapes: Vec<ShapeDef>,
    /// The output states, with the default already applied.
    pub output: Pattern,
    pub halt: Pattern,
    pub accept: Pattern,
    pub init: Init,
    pub rules: Vec<Rule>,
    pub properties: Vec<Property>,
    pub measures: Vec<Measure>,
    pub claims: Vec<Claim>,
    /// Hints for proofs: formulas said to be always true. They are checked, never trusted.
    pub invariants: Vec<Condition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Population { ordered: bool },
    Network,
    Grid2d,
    Grid3d { keyed: bool },
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    /// `Int`, `Bool`, or an enumeration.
    pub ty: Type,
    /// Every value to run with by default. They may use earlier parameters, but not `n`.
    pub values: Vec<Values>,
    pub span: Span,
}

/// One value, or with `last` the whole numbers from `first` to `last`.
#[derive(Clone, Debug)]
pub struct Values {
    pub first: Expr,
    pub last: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub formula: Expr,
    pub span: Span,
}

/// A pure function. Its arguments are its first slots.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub arguments: Vec<(String, Type)>,
    pub body: Expr,
}

/// A shape of the plane. Its arguments are its first slots.
///
/// Each cell has a pattern. In `output is`, the node's state must match it. In `init`, the node
/// takes the state that it spells out, with defaults for the fields that it leaves open.
#[derive(Clone, Debug)]
pub struct ShapeDef {
    pub name: String,
    pub picture: Picture,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Picture {
    Cells(Vec<(Cell, Pattern)>),
    /// The cells (x, y) of a box, from (0, 0), at which `present` is true.
    Formula {
        width: Expr,
        height: Expr,
        x: Slot,
        y: Slot,
        present: Expr,
        state: Pattern,
    },
    /// The marked polyomino with this number.
    Polyomino {
        number: Expr,
        marked: Pattern,
        others: Pattern,
    },
    /// The first shape whose condition is true, as an index into the shapes, and its arguments.
    Choice(Vec<(Expr, usize, Vec<Expr>)>),
}

#[derive(Clone, Debug)]
pub struct Init {
    /// At most one item is `Rest` or `Any`.
    pub items: Vec<InitItem>,
    pub span: Span,
}

/// In the states of an item, [`Init::ID`] and [`Init::INDEX`] are bound.
#[derive(Clone, Debug)]
pub enum InitItem {
    Lone(Run),
    /// So many copies of a bonded row, r to l, all upright. In a network it is a path.
    Row(Expr, Vec<Run>),
    /// So many copies of one of the shapes, upright, with every bond between neighbours.
    Drawn(Expr, usize, Vec<Expr>),
    Rest(Expr),
    /// Every way of sharing the remaining nodes among these states, which use no variable.
    Any(Vec<Expr>),
}

/// `count` nodes, one after the other.
#[derive(Clone, Debug)]
pub struct Run {
    pub count: Expr,
    pub state: Expr,
}

/// A rule, or a schema of rules.
///
/// The two states are in [`Rule::NODES`]. The patterns are matched in order (state and port of
/// the first side, then of the second), then the binders run, and then the guard is tested.
#[derive(Clone, Debug)]
pub struct Rule {
    pub sides: [Side; 2],
    /// The bond that the rule needs, or `None` for either. Always `None` in a population.
    pub bond: Option<bool>,
    pub binders: Vec<Binder>,
    pub guard: Option<Expr>,
    /// The bond that the rule leaves, or `None` to keep it. Always `None` in a population.
    pub new_bond: Option<bool>,
    pub weight: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Side {
    /// A wildcard does not match a halting state.
    pub state: Pattern,
    /// `Any` in a model without ports.
    pub port: Pattern,
    pub result: Expr,
}

/// Makes one rule for each item of a list or set.
#[derive(Clone, Debug)]
pub struct Binder {
    pub slot: Slot,
    pub over: Expr,
}

impl Init {
    /// The slot of the node's number, counting from 0 through the whole of `init`.
    pub const ID: Slot = 0;
    /// The slot of the node's place in its run, counting from 0.
    pub const INDEX: Slot = 1;
}

impl Rule {
    /// The slots of the two states that meet.
    pub const NODES: [Slot; 2] = [0, 1];
    /// The most rules that the binders of one schema may stand for.
    pub const LARGEST_SCHEMA: usize = 1 << 20;

    pub fn too_large_a_schema() -> String {
        format!("this `for` stands for more than {} rules", Rule::LARGEST_SCHEMA)
    }
}

impl Model {
    /// The ports of a node: none, four or six.
    pub fn ports(self) -> &'static [Port] {
        match self {
            Model::Population { .. } | Model::Network => &[],
            Model::Grid2d => &Port::ALL[..4],
            Model::Grid3d { .. } => &Port::ALL,
        }
    }

    pub fn is_grid(self) -> bool {
        !self.ports().is_empty()
    }

    pub fn is_spatial(self) -> bool {
        matches!(self, Model::Grid3d { .. })
    }

    pub fn is_ordered(self) -> bool {
        self == Model::Population { ordered: true }
    }

    pub fn has_bonds(self) -> bool {
        !matches!(self, Model::Population { .. })
    }

    /// The number of twists under which two components may try to meet.
    pub fn twists(self) -> u8 {
        if self == (Model::Grid3d { keyed: false }) { 4 } else { 1 }
    }
}

impl Protocol {
    pub fn variant(&self, variant: VariantId) -> &Variant {
        &self.variants[variant as usize]
    }

    pub fn states(&self) -> &[VariantId] {
        &self.enums[STATES].variants
    }

    /// Whether any state has fields, which could leave their ranges.
    pub fn has_fields(&self) -> bool {
        self.states().iter().any(|&state| !self.variant(state).fields.is_empty())
    }
}
