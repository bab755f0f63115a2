//! A drawing as SVG.

use std::fmt::Write;

use super::marks::{Drawing, PAPER, Pen, Point, Shape, short};

/// Pixels to the unit.
const UNIT: f64 = 44.0;
const FONTS: &str = "ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace";

/// Text as the content of an XML or HTML element. XML has no way to write a control character.
pub fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || c == '\u{fffe}' || c == '\u{ffff}', " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

fn pixels(length: f64) -> f64 {
    short((length * UNIT * 10.0).round() / 10.0)
}

fn stroke(Pen { colour, width }: Pen) -> String {
    format!(r#" stroke="{colour}" stroke-width="{}""#, pixels(width))
}

fn element(at: Point, shape: &Shape) -> String {
    let [x, y] = at.map(pixels);
    let pair = |point: &Point| format!("{} {}", pixels(point[0]), pixels(point[1]));
    match shape {
        Shape::Disc { radius, fill, rim } => {
            let (radius, rim) = (pixels(*radius), rim.map(stroke).unwrap_or_default());
            format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"{rim}/>"#)
        }
        Shape::Line { offset, via, pen } => {
            let way = via.as_ref().map_or("l".to_owned(), |via| format!("q{} ", pair(via)));
            format!(r#"<path d="M{x} {y}{way}{}" fill="none"{}/>"#, pair(offset), stroke(*pen))
        }
        Shape::Outline { size, pen } => {
            let ([width, height], pen) = (size.map(pixels), stroke(*pen));
            let size = format!(r#"width="{width}" height="{height}""#);
            format!(r#"<rect x="{x}" y="{y}" {size} rx="6" fill="none"{pen}/>"#)
        }
        Shape::Text { text, size, colour, centred } => {
            // Not every converter knows `dominant-baseline`, so the baseline is placed here.
            let (y, size) = (pixels(at[1] + 0.33 * size), pixels(*size));
            let anchor = if *centred { r#" text-anchor="middle""# } else { "" };
            let style = format!(r#"font-size="{size}" fill="{colour}"{anchor}"#);
            format!(r#"<text x="{x}" y="{y}" {style}>{}</text>"#, escaped(text))
        }
    }
}

pub fn svg(drawing: &Drawing) -> String {
    let [width, height] = drawing.size.map(pixels);
    let size = format!(r#"width="{width}" height="{height}""#);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" {size} viewBox=\"0 0 {width} {height}\" \
         role=\"img\" font-family=\"{FONTS}\">\n<title>{}</title>\n\
         <rect {size} rx=\"8\" fill=\"{PAPER}\"/>\n",
        escaped(&drawing.title)
    );
    for (at, shape) in &drawing.marks {
        let _ = writeln!(svg, "{}", element(*at, shape));
    }
    svg + "</svg>\n"
}
