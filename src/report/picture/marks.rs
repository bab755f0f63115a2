//! A drawing as a list of marks, which any format can write down.
//!
//! The unit is the distance between two bonded nodes, and y grows downwards.

use itertools::Itertools;

use super::palette::Colour;

pub type Point = [f64; 2];

pub const INK: Colour = Colour([0x1f, 0x29, 0x37]);
pub const PENCIL: Colour = Colour([0x9c, 0xa3, 0xaf]);
pub const PAPER: Colour = Colour([0xff, 0xff, 0xff]);
pub const HIGHLIGHT: Colour = Colour([0xfd, 0xe0, 0x47]);
pub const ALARM: Colour = Colour([0xdc, 0x26, 0x26]);
pub const LOOP: Colour = Colour([0x7c, 0x3a, 0xed]);

/// The width of a character of size 1. All text is monospaced, so that it can be measured here.
pub const CHARACTER: f64 = 0.6;

#[derive(Clone, Copy, Debug)]
pub struct Pen {
    pub colour: Colour,
    pub width: f64,
}

#[derive(Clone, Debug)]
pub enum Shape {
    Disc {
        radius: f64,
        fill: Colour,
        rim: Option<Pen>,
    },
    /// A line over this offset, curved towards the offset `via` if there is one.
    Line {
        offset: Point,
        via: Option<Point>,
        pen: Pen,
    },
    /// The outline of a box, from its top left corner.
    Outline {
        size: Point,
        pen: Pen,
    },
    /// Centred vertically, and either centred or set to the left horizontally.
    Text {
        text: String,
        size: f64,
        colour: Colour,
        centred: bool,
    },
}

/// Marks in the order of painting, all between the origin and `size`.
#[derive(Clone, Debug, Default)]
pub struct Drawing {
    pub marks: Vec<(Point, Shape)>,
    pub size: Point,
    /// What it shows, in words.
    pub title: String,
}

pub fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

pub fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub fn times(a: Point, factor: f64) -> Point {
    a.map(|part| part * factor)
}

pub fn text_width(text: &str, size: f64) -> f64 {
    text.chars().count() as f64 * CHARACTER * size
}

/// Lines of at most so many letters, broken at spaces where there are any.
pub fn wrapped(text: &str, letters: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        for part in word.chars().collect_vec().chunks(letters) {
            match lines.last_mut() {
                Some(line) if line.chars().count() + part.len() < letters => {
                    line.extend([&' '].into_iter().chain(part));
                }
                _ => lines.push(part.iter().collect()),
            }
        }
    }
    lines
}

/// A number with at most three decimals, and no sign on zero.
pub fn short(number: f64) -> f64 {
    (number * 1000.0).round() / 1000.0 + 0.0
}

impl Drawing {
    pub fn put(&mut self, at: Point, shape: Shape) {
        self.marks.push((at, shape));
    }

    pub fn write(&mut self, at: Point, text: &str, size: f64, colour: Colour) {
        self.put(at, Shape::Text { text: text.to_owned(), size, colour, centred: false });
    }

    /// Paints another drawing onto this one, which grows to hold it.
    pub fn paste(&mut self, corner: Point, other: Drawing) {
        self.size = [0, 1].map(|axis| self.size[axis].max(corner[axis] + other.size[axis]));
        self.marks.extend(other.marks.into_iter().map(|(at, shape)| (plus(corner, at), shape)));
    }
}
