//! One SVG image, with a panel for each measure and a curve for each choice of parameters.

use std::ops::Range;

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::Point;
use super::growth::Fit;
use super::scale::{LARGEST, Scale};
use super::series::{Curves, Series};
use crate::ir::Protocol;

const PANEL: (u32, u32) = (720, 360);
const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

pub fn svg(protocol: &Protocol, points: &[Point<'_>]) -> String {
    let Curves { axis, series } = Curves::of(points);
    let measures = series.iter().map(|series| series.measure).unique().collect_vec();
    let (mut text, panels) = (String::new(), measures.len().max(1));
    let mut draw = || -> Drawn {
        let size = (PANEL.0, PANEL.1 * panels as u32);
        let image = SVGBackend::with_string(&mut text, size).into_drawing_area();
        image.fill(&WHITE)?;
        for (area, measure) in image.split_evenly((panels, 1)).iter().zip(&measures) {
            let curves = series.iter().filter(|series| series.measure == *measure).collect_vec();
            panel(area, &format!("{}: {measure}", protocol.name), axis, &curves)?;
        }
        image.present()
    };
    draw().expect("drawing into a string cannot fail");
    text
}

/// The points that have a place in the plane, each as x, the value and the ends of its interval.
fn finite(series: &Series<'_>) -> Vec<[f64; 4]> {
    let known = series.points.iter().filter_map(|&(x, p)| Some([x, p.value?, p.low, p.high]));
    known.filter(|point| point[1].abs() < LARGEST).collect()
}

fn panel(
    area: &DrawingArea<SVGBackend<'_>, Shift>,
    title: &str,
    axis: &str,
    curves: &[&Series<'_>],
) -> Drawn {
    let all = curves.iter().flat_map(|series| finite(series)).collect_vec();
    let column = |at: Range<usize>| all.iter().flat_map(|p| p[at.clone()].to_vec()).collect_vec();
    let (across, up) = (Scale::new(&column(0..1), &[]), Scale::new(&column(1..2), &column(2..4)));
    let title = match curves.iter().map(|series| series.points.len()).sum::<usize>() - all.len() {
        0 => title.to_owned(),
        missing => format!("{title} ({missing} infinite or unknown, not drawn)"),
    };
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 18))
        .margin(14)
        .x_label_area_size(40)
        .y_label_area_size(72)
        .build_cartesian_2d(across, up)?;
    chart
        .configure_mesh()
        .x_desc(axis)
        .label_style((FONT, 14))
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;

    let mut has_legend = false;
    for (series, &colour) in curves.iter().zip(COLOURS.iter().cycle()) {
        let points = finite(series);
        chart.draw_series(points.iter().map(|&[x, y, low, high]| {
            // `max` and `min` also replace an end that is not known.
            ErrorBar::new_vertical(x, low.max(-LARGEST), y, high.min(LARGEST), colour.filled(), 6)
        }))?;
        let places = points.iter().map(|point| (point[0], point[1]));
        let line = chart.draw_series(LineSeries::new(places, colour.stroke_width(2)))?;
        let fit = Fit::of(series).map(|fit| format!("fit {}", Fit::power(axis, fit.exponent)));
        let label = [series.label()].into_iter().chain(fit).filter(|s| !s.is_empty()).join("; ");
        if !label.is_empty() {
            let stroke = colour.stroke_width(2);
            line.label(label).legend(move |(x, y)| PathElement::new([(x, y), (x + 18, y)], stroke));
            has_legend = true;
        }
    }
    if has_legend {
        let first = curves.iter().map(|series| finite(series)).find(|points| points.len() > 1);
        let falls = first.is_some_and(|points| points[0][1] > points[points.len() - 1][1]);
        let corner =
            if falls { SeriesLabelPosition::UpperRight } else { SeriesLabelPosition::UpperLeft };
        let mut legend = chart.configure_series_labels();
        legend.position(corner).label_font((FONT, 14)).background_style(WHITE.mix(0.8)).draw()?;
    }
    Ok(())
}
