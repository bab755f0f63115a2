//! An axis of a plot. It is logarithmic if its numbers are positive and span over a factor of ten.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// Larger numbers are not drawn, since the room around them would overflow.
pub const LARGEST: f64 = 1e290;

pub struct Scale {
    logarithmic: bool,
    /// The ends of the axis, or their logarithms.
    places: Range<f64>,
}

impl Scale {
    /// It fits `values`, and those `ends` of intervals that it can show.
    pub fn new(values: &[f64], ends: &[f64]) -> Scale {
        let (least, most) = values.iter().copied().minmax().into_option().unwrap_or((0.0, 1.0));
        let mut scale = Scale { logarithmic: least > 0.0 && most > 10.0 * least, places: 0.0..1.0 };
        let places = values.iter().chain(ends).map(|&number| scale.place(number));
        let places = places.filter(|place| place.abs() < LARGEST);
        let (low, high) = places.minmax().into_option().unwrap_or((0.0, 1.0));
        let room = match (high - low) / 20.0 {
            room if room > high.abs() * 1e-6 => room,
            _ if high == 0.0 => 1.0,
            _ => high.abs() / 10.0,
        };
        let room = room.max(1.0 / LARGEST);
        scale.places = low - room..high + room;
        scale
    }

    fn place(&self, number: f64) -> f64 {
        if self.logarithmic { number.max(0.0).log10() } else { number }
    }

    fn number(&self, place: f64) -> f64 {
        if self.logarithmic { 10f64.powf(place) } else { place }
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    /// What lies off the axis goes to its end.
    fn map(&self, number: &f64, (first, last): (i32, i32)) -> i32 {
        let Range { start, end } = self.places;
        let part = ((self.place(*number) - start) / (end - start)).clamp(0.0, 1.0);
        first + (part * f64::from(last - first)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let Range { start, end } = self.places;
        if hint.weight().allow_light_points() {
            return Vec::new();
        } else if !self.logarithmic {
            let rough = (end - start) / 8.0;
            let power = 10f64.powf(rough.log10().floor());
            let steps = [1.0, 2.0, 5.0].map(|factor| factor * power);
            let step = steps.into_iter().find(|&step| step >= rough).unwrap_or(10.0 * power);
            let multiples = (start / step).ceil() as i64..=(end / step).floor() as i64;
            return multiples.map(|multiple| multiple as f64 * step).collect();
        }
        let factors: &[f64] = if end - start < 3.0 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = (start.floor() as i32..=end as i32).step_by((end - start) as usize / 8 + 1);
        let ticks = itertools::iproduct!(decades, factors).map(|(d, f)| f * self.number(d.into()));
        ticks.filter(|&tick| self.places.contains(&self.place(tick))).collect()
    }

    fn range(&self) -> Range<f64> {
        self.number(self.places.start)..self.number(self.places.end)
    }
}

impl ValueFormatter<f64> for Scale {
    fn format(number: &f64) -> String {
        let number: f64 = format!("{number:.7e}").parse().expect("a printed double is a double");
        match number == 0.0 || (1e-3..1e6).contains(&number.abs()) {
            true => number.to_string(),
            false => format!("{number:e}"),
        }
    }
}
