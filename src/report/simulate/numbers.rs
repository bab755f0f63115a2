//! Writing estimates with no more digits than they have.

use serde_json::{Value, json};

use crate::report::text::grouped;

/// A number in JSON, which has no infinities of its own.
pub fn number(number: f64) -> Value {
    if number.is_finite() { json!(number) } else { json!(number.to_string()) }
}

/// A number to about four digits, and to more if it takes them to show a `step`.
pub fn rounded(number: f64, step: f64) -> String {
    if !number.is_finite() || number == 0.0 {
        return number.abs().copysign(if number == 0.0 { 1.0 } else { number }).to_string();
    }
    let magnitude = |number: f64| number.abs().log10().floor() as i32;
    let lead = magnitude(number);
    let last = if step.is_normal() { magnitude(step) - 1 } else { lead };
    let digits = (lead - last).clamp(3, 14);
    match lead {
        ..-4 | 9.. => format!("{number:.*e}", digits as usize),
        _ if lead >= digits => {
            format!(
                "{}{}",
                if number < 0.0 { "-" } else { "" },
                grouped(number.abs().round() as u64)
            )
        }
        _ => {
            let written = format!("{number:.*}", (digits - lead) as usize);
            written.trim_end_matches('0').trim_end_matches('.').to_owned()
        }
    }
}
