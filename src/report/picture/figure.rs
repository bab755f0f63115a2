//! A story as a strip of panels, for a paper.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::str::FromStr;

use super::marks::{CHARACTER, Drawing, INK, LOOP, PENCIL, Pen, Shape, wrapped};
use super::panel::{Focus, Painter, in_rows};
use super::story::Story;
use crate::error::{Error, Result};
use crate::report::text::{counted, grouped};

/// Configurations to draw, by the number of steps that lead to them.
#[derive(Clone, Debug)]
pub enum Frame {
    After(RangeInclusive<usize>),
    End,
    All,
}

/// Unless others are asked for, a long story is sampled in this many panels.
const USUAL_PANELS: usize = 12;
const MOST_PANELS: usize = 1000;
/// Small panels go on to the next row beyond this width.
const ROW: f64 = 18.0;
const LEAST_PANEL: f64 = 5.2;
const CAPTION: f64 = 0.26;
const LEADING: f64 = 0.4;
const MARGIN: f64 = 0.2;

impl FromStr for Frame {
    type Err = String;

    fn from_str(text: &str) -> Result<Frame, String> {
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        match (text.trim(), first.trim().parse(), last.trim().parse()) {
            ("end", ..) => Ok(Frame::End),
            ("all", ..) => Ok(Frame::All),
            (_, Ok(first), Ok(last)) if first <= last => Ok(Frame::After(first..=last)),
            _ => Err("write numbers of steps, such as 0,3..5,end, or `all`".to_owned()),
        }
    }
}

fn chosen(story: &Story<'_>, frames: &[Frame]) -> Result<BTreeSet<usize>> {
    let total = story.steps.len();
    let mut chosen = BTreeSet::new();
    for frame in frames {
        chosen.extend(match frame {
            Frame::After(steps) if *steps.end() > total => {
                let (step, total) = (steps.end(), counted(total as u64, "step"));
                return Err(Error::new(format!("there is no frame {step}: the trace has {total}")));
            }
            Frame::After(steps) => steps.clone(),
            Frame::End => total..=total,
            Frame::All => 0..=total,
        });
    }
    if frames.is_empty() {
        chosen.extend((0..USUAL_PANELS).map(|panel| panel * total / (USUAL_PANELS - 1)));
        chosen.extend(story.loop_start.into_iter().chain([story.point]));
    }
    if chosen.len() > MOST_PANELS {
        let asked = grouped(chosen.len() as u64);
        return Err(Error::new(format!("a figure has at most {MOST_PANELS} frames, not {asked}")));
    }
    Ok(chosen)
}

/// One frame is drawn bare. Several are boxed, each with its step and the rule that led to it.
pub fn figure(story: &Story<'_>, frames: &[Frame]) -> Result<Drawing> {
    let (chosen, protocol) = (chosen(story, frames)?, &story.instance().protocol);
    let (mut painter, mut panels) = (Painter::new(story), Vec::new());
    story.play(|taken, world, last| {
        if chosen.contains(&taken) {
            let fault = story.fault.filter(|_| taken == story.steps.len());
            let pair = last.filter(|_| chosen.len() > 1).map(|(step, _)| step.contact.nodes);
            let focus = fault.or(pair).map(|nodes| Focus { nodes, is_fault: fault.is_some() });
            let rule = last.map(|(_, applied)| protocol.rules[applied.outcome.rules[0]].span);
            let rule = rule.map_or(String::new(), |span| protocol.excerpt(span));
            panels.push((taken, rule, painter.panel(world, focus)));
        }
    });
    let mut strip = match panels.len() {
        1 => panels.remove(0).2,
        _ => boxed(panels, story.loop_start),
    };
    let width = strip.size[0].max(ROW * 2.0 / 3.0);
    let legend = in_rows(painter.legend(width), width, 0.0);
    if !legend.marks.is_empty() {
        strip.paste([0.0, strip.size[1] + MARGIN], legend);
    }
    let title = format!("{} {}", story.title, story.moral).trim_end().to_owned();
    let mut figure = Drawing { title, ..Drawing::default() };
    figure.paste([MARGIN; 2], strip);
    Ok(Drawing { size: figure.size.map(|side| side + MARGIN), ..figure })
}

fn boxed(panels: Vec<(usize, String, Drawing)>, loop_start: Option<usize>) -> Drawing {
    let most = |axis: usize| panels.iter().map(|(.., p)| p.size[axis]).fold(0.0, f64::max);
    let (width, height) = (most(0).max(LEAST_PANEL), most(1));
    // Large panels make a figure that is about square. It is then shown smaller, so its text grows.
    let square = (panels.len() as f64 * height / width).sqrt().round().min(panels.len() as f64);
    let columns = (ROW / (width + 2.0 * MARGIN)).floor().max(square).max(1.0);
    // Rows of equal length look better than a full row over a short one.
    let columns = panels.len().div_ceil(panels.len().div_ceil(columns as usize)) as f64;
    let zoom = (columns * width / ROW).clamp(1.0, width / LEAST_PANEL);
    let [margin, leading, caption] = [MARGIN, LEADING, CAPTION].map(|length| length * zoom);
    let letters = (width / CHARACTER / caption) as usize;
    let lines = panels.iter().map(|(_, rule, _)| wrapped(rule, letters).len()).max().unwrap_or(0);
    let top = margin + leading * (lines as f64 + 1.25);
    let size = [width + 2.0 * margin, top + height + margin];
    let boxes = panels.into_iter().map(|(taken, rule, panel)| {
        let step =
            if taken == 0 { "start".into() } else { format!("step {}", grouped(taken as u64)) };
        let (heading, ink, pen) = match loop_start.filter(|&entry| entry <= taken) {
            Some(_) => (step + ", in the loop", LOOP, Pen { colour: LOOP, width: 0.05 * zoom }),
            None => (step, INK, Pen { colour: PENCIL, width: 0.02 * zoom }),
        };
        let mut frame = Drawing { size, ..Drawing::default() };
        frame.put([0.0; 2], Shape::Outline { size, pen });
        let line = |at: usize| [margin, margin + leading * (at as f64 + 0.4)];
        frame.write(line(0), &heading, 0.32 * zoom, ink);
        for (at, text) in (1..).zip(wrapped(&rule, letters)) {
            frame.write(line(at), &text, caption, INK);
        }
        frame.paste([margin + (width - panel.size[0]) / 2.0, top], panel);
        frame
    });
    in_rows(boxes.collect(), columns * (size[0] + margin), margin)
}
