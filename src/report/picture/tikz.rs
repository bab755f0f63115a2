//! A drawing as a `tikzpicture`, which needs no library and fits the width of a page.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::marks::{Drawing, Pen, Point, Shape, minus, plus, short, times};
use super::palette::Colour;
use crate::report::table::typed;

/// In points: the unit where there is room, and the most that a picture may take, which is
/// just within the text of LaTeX's `article`.
const UNIT: f64 = 24.0;
const PAGE: Point = [344.0, 520.0];

fn escaped(text: &str) -> String {
    typed(text).replace('×', "$\\times$")
}

struct Writer {
    unit: f64,
    colours: BTreeSet<Colour>,
}

fn point([x, y]: Point) -> String {
    format!("({},{})", short(x), short(y))
}

impl Writer {
    fn colour(&mut self, colour: Colour) -> String {
        self.colours.insert(colour);
        format!("fs{}", colour.hex())
    }

    fn pen(&mut self, Pen { colour, width }: Pen) -> String {
        format!("draw={}, line width={}pt", self.colour(colour), short(width * self.unit))
    }

    /// Lengths are written in points, as TeX's arithmetic is too coarse for a very small unit.
    fn command(&mut self, at: Point, shape: &Shape) -> String {
        let unit = self.unit;
        let from = |offset: Point| point(times(plus(at, offset), unit));
        let here = from([0.0; 2]);
        match shape {
            Shape::Disc { radius, fill, rim } => {
                let rim = rim.map_or(String::new(), |pen| format!(", {}", self.pen(pen)));
                let (fill, radius) = (self.colour(*fill), short(radius * unit));
                format!("\\path[fill={fill}{rim}] {here} circle[radius={radius}pt];")
            }
            Shape::Line { offset, via, pen } => {
                // The cubic curve that equals the quadratic one through `via`.
                let controls = via.map(|via| {
                    let near = |end: Point| from(plus(end, times(minus(via, end), 2.0 / 3.0)));
                    format!(".. controls {} and {} ..", near([0.0; 2]), near(*offset))
                });
                let way = controls.as_deref().unwrap_or("--");
                format!("\\path[{}] {here} {way} {};", self.pen(*pen), from(*offset))
            }
            Shape::Outline { size, pen } => {
                format!("\\path[{}] {here} rectangle {};", self.pen(*pen), from(*size))
            }
            Shape::Text { text, size, colour, centred } => {
                let anchor = if *centred { "base" } else { "base west" };
                // Computer Modern's typewriter letters are 0.525 of the size wide, not 0.6.
                let (colour, scale) = (self.colour(*colour), short(size * unit * 0.11));
                let style = format!("anchor={anchor}, text={colour}, scale={scale}");
                format!("\\node[{style}] at {} {{{}}};", from([0.0, 0.33 * size]), escaped(text))
            }
        }
    }
}

pub fn tikz(drawing: &Drawing) -> String {
    let unit = UNIT.min(PAGE[0] / drawing.size[0]).min(PAGE[1] / drawing.size[1]);
    let mut writer = Writer { unit, colours: BTreeSet::new() };
    let commands: String = drawing
        .marks
        .iter()
        .map(|(at, shape)| format!("  {}\n", writer.command(*at, shape)))
        .collect();
    // TeX reads `^^M` as the end of a line.
    let title = drawing.title.replace(char::is_control, " ").replace("^^", "^ ^");
    let mut tikz = format!(
        "% {title}\n\\begin{{tikzpicture}}[x=1pt, y=-1pt, inner sep=0pt, \
         font=\\fontsize{{10}}{{10}}\\normalfont\\frenchspacing]\n"
    );
    for hex in writer.colours.iter().map(|colour| colour.hex()) {
        let _ = writeln!(tikz, "  \\definecolor{{fs{hex}}}{{HTML}}{{{hex}}}");
    }
    tikz + &commands + "\\end{tikzpicture}\n"
}
