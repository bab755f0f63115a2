//! Writing estimates with no more digits than they have.

use serde_json::{Value, json};

use crate::report::text::grouped;

/// A number in JSON, which has no infinities of its own.
pub fn number(number: f64) -> Value {
    if number.is_finite() { json!(number) } else { json!(number.to_string()) }
}

/// A whole number in groups of digits, as far as a double has them all.
pub fn whole(number: f64) -> String {
    match number.abs() < 1e15 {
        true => format!("{}{}", if number < 0.0 { "-" } else { "" }, grouped(number.abs() as u64)),
        false => format!("{number:.4e}"),
    }
}

/// A number to about four digits, and to more if it takes them to show a `step`.
pub fn rounded(number: f64, step: f64) -> String {
    if !number.is_finite() || number == 0.0 {
        // Adding 0 takes the sign off a negative zero.
        return (number + 0.0).to_string();
    }
    let magnitude = |number: f64| number.abs().log10().floor() as i32;
    let lead = magnitude(number);
    let last = if step.is_normal() { magnitude(step) - 1 } else { lead };
    let digits = (lead - last).clamp(3, 14);
    match lead {
        ..-4 | 9.. => {
            let written = format!("{number:.*e}", digits as usize);
            let (mantissa, exponent) = written.split_once('e').expect("it has an exponent");
            format!("{}e{exponent}", trimmed(mantissa))
        }
        _ if lead >= digits => whole(number.round()),
        _ => trimmed(&format!("{number:.*}", (digits - lead) as usize)).to_owned(),
    }
}

/// A number with a decimal point, without the zeros at its end.
fn trimmed(written: &str) -> &str {
    written.trim_end_matches('0').trim_end_matches('.')
}
