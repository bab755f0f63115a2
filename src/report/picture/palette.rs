//! How each state looks.
//!
//! A state's hue comes from its place among the declared states, so that it is the same in every
//! picture of a protocol. States that differ only in their fields get shades of one hue. All
//! colours are light, to carry dark text, and no picture relies on colour alone.

use std::fmt;

use hashbrown::HashMap;
use serde::Serialize;

use crate::ir::{Expr, InitItem, Instance, Protocol, Value, VariantId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Colour(pub [u8; 3]);

#[derive(Clone, Debug, Serialize)]
pub struct Look {
    pub name: String,
    /// The name without its fields.
    pub family: String,
    pub colour: Colour,
    pub output: bool,
    pub halts: bool,
}

/// The states met so far, numbered in the order in which they were met.
#[derive(Default)]
pub struct Palette {
    pub looks: Vec<Look>,
    /// Whether a state is an output or halts may depend on the instance.
    numbers: HashMap<(Value, [bool; 2]), usize>,
    shades: HashMap<VariantId, u32>,
}

/// In degrees. Neighbours in this list are far apart on the wheel.
const HUES: [f64; 10] = [210.0, 32.0, 130.0, 350.0, 265.0, 54.0, 178.0, 315.0, 85.0, 12.0];
const FREE: Colour = Colour([0xe6, 0xe8, 0xec]);

impl Palette {
    pub fn number(&mut self, instance: &Instance, state: &Value) -> usize {
        // A pattern that fails on a state has already failed the step that made the state.
        let roles = [instance.is_output(state), instance.is_halting(state)].map(|r| r == Ok(true));
        *self.numbers.entry((state.clone(), roles)).or_insert_with(|| {
            let protocol = &*instance.protocol;
            let variant = state.variant().expect("a state is a variant");
            let has_fields = !protocol.variant(variant).fields.is_empty();
            let shade = self.shades.entry(variant).or_default();
            let colour = colour(protocol, variant, *shade);
            *shade += u32::from(has_fields);
            let (name, family) = (protocol.show(state), protocol.variant(variant).name.clone());
            self.looks.push(Look { name, family, colour, output: roles[0], halts: roles[1] });
            self.looks.len() - 1
        })
    }
}

/// The plain state that fills up a solution, which is drawn grey so that what is built stands out.
fn free_state(protocol: &Protocol) -> Option<VariantId> {
    let rest = protocol.init.items.iter().find_map(|item| match item {
        InitItem::Rest(Expr::Const(state)) => state.variant(),
        InitItem::Rest(Expr::Make(variant, _)) => Some(*variant),
        _ => None,
    });
    rest.filter(|&rest| protocol.model.has_bonds() && protocol.variant(rest).fields.is_empty())
}

fn colour(protocol: &Protocol, variant: VariantId, shade: u32) -> Colour {
    let free = free_state(protocol);
    let mut coloured = protocol.states().iter().filter(|&&state| Some(state) != free);
    let Some(place) = coloured.position(|&state| state == variant) else { return FREE };
    // Multiples of an irrational number spread evenly however many there are, and start at 0.
    let spread = |count: f64, step: f64| (count * step + 0.5).fract() - 0.5;
    let (round, shade) = ((place / HUES.len()) as f64, f64::from(shade));
    let hue = HUES[place % HUES.len()] + 24.0 * spread(round, 0.618) + 56.0 * spread(shade, 0.382);
    Colour::from_hsl(hue, 0.78, 0.76 + 0.2 * spread(round + shade, 0.586))
}

impl Colour {
    fn from_hsl(hue: f64, saturation: f64, lightness: f64) -> Colour {
        let reach = saturation * lightness.min(1.0 - lightness);
        Colour([0.0, 8.0, 4.0].map(|channel| {
            let at = (channel + hue / 30.0).rem_euclid(12.0);
            (255.0 * (lightness - reach * (at - 3.0).min(9.0 - at).clamp(-1.0, 1.0))).round() as u8
        }))
    }

    /// Six hexadecimal digits.
    pub fn hex(self) -> String {
        self.0.map(|channel| format!("{channel:02X}")).concat()
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{}", self.hex())
    }
}

impl Serialize for Colour {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
