//! One self-contained HTML page: the verdicts, a player for each trace, and the final shapes.
//!
//! All that comes from a protocol reaches the page as JSON, which the script only ever sets as
//! text. `data.d.ts` describes that JSON. It is private to the page, and may change.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::film::Film;
use super::gallery::{endings, shape};
use super::palette::Palette;
use super::story::Story;
use super::svg::escaped;
use crate::error::Result;
use crate::explore::{Checked, Survey, Verdict};
use crate::geometry::{Port, Rotation};
use crate::ir::{Instance, Model, Protocol};
use crate::report::check::{conclusion, headline, line_of, never_met, stop_reason};
use crate::report::text::{counted, grouped, plain};
use crate::trace::World;

/// The script's modules, each after those that it imports.
const MODULES: [&str; 9] = [
    include_str!("dom.js"),
    include_str!("film.js"),
    include_str!("scene.js"),
    include_str!("paint.js"),
    include_str!("stage.js"),
    include_str!("timeline.js"),
    include_str!("panels.js"),
    include_str!("player.js"),
    include_str!("main.js"),
];

const MOST_TILES: usize = 150;
const MOST_TILES_OF_A_SIZE: usize = 30;
/// The page always has each property's first trace. The others, and the ways to the final shapes,
/// are left out once they have had this many steps and nodes together.
const MOST_WEIGHT: usize = 200_000;
/// Beyond this many rows, the table lists only those that are not plain passes.
const MOST_ROWS: usize = 2000;

pub struct Page<'p> {
    protocol: &'p Protocol,
    palette: Palette,
    films: Vec<Film>,
    weight: usize,
    tiles: Vec<Json>,
    /// What the gallery leaves out.
    omissions: Vec<String>,
    sizes_left_out: u64,
}

impl<'p> Page<'p> {
    pub fn new(protocol: &'p Protocol) -> Page<'p> {
        let (films, tiles, omissions) = Default::default();
        let palette = Palette::default();
        Page { protocol, palette, films, weight: 0, tiles, omissions, sizes_left_out: 0 }
    }

    fn add(&mut self, story: &Story<'_>) -> usize {
        self.weight += story.steps.len() + story.cast().len();
        self.films.push(Film::of(story, &mut self.palette));
        let film = self.films.len() - 1;
        if let Some(rival) = &story.rival {
            let other = self.add(rival);
            (self.films[film].rival, self.films[other].rival) = (Some(other), Some(film));
        }
        film
    }

    fn add_tile(&mut self, story: &Story<'_>, name: &str, caption: &str) {
        let film = self.add(story);
        self.tiles.push(json!({"film": film, "name": name, "caption": caption}));
    }

    /// Adds the shapes of an instance's terminal classes to the gallery.
    pub fn add_endings(&mut self, survey: &Survey<'_>) -> Result<()> {
        let room = MOST_TILES_OF_A_SIZE.min(MOST_TILES - self.tiles.len());
        if room == 0 {
            self.sizes_left_out += 1;
            return Ok(());
        }
        let (instance, (endings, unseen)) = (survey.instance(), endings(survey));
        let label = instance.label();
        for ending in endings.iter().take(room) {
            let path = survey.path_to(ending.id);
            let steps = counted(path.transitions.len() as u64, "step");
            let mut caption = match ending.moving {
                None => format!("Silent after {steps}."),
                Some(size) => {
                    let size = counted(size as u64, "configuration");
                    format!("After {steps} it goes on for ever, in a class of {size}.")
                }
            };
            if ending.classes > 1 {
                caption += &format!(" {} classes have this shape.", grouped(ending.classes as u64));
            }
            let title = format!("A final shape at {label}.");
            if self.weight + path.transitions.len() > MOST_WEIGHT {
                self.add_tile(&Story::still(&survey.world(ending.id), &title), &label, &caption);
            } else {
                let (trace, moral) = (survey.run(&path)?, caption.clone());
                let story = Story { title, moral, ..Story::of(instance, &trace)? };
                self.add_tile(&story, &label, &caption);
            }
        }
        if let Some(more @ 1..) = endings.len().checked_sub(room) {
            self.omissions.push(format!("At {label}: {}.", counted(more as u64, "more shape")));
        }
        if unseen > 0 {
            let unseen = grouped(unseen as u64);
            self.omissions.push(format!("At {label}: {unseen} classes that were not compared."));
        }
        Ok(())
    }

    /// The page of `check`.
    pub fn with_verdicts(mut self, results: &[Checked]) -> Result<String> {
        let (protocol, headline) = (self.protocol, headline(results));
        let is_plain =
            |checked: &Checked| checked.findings.iter().all(|f| f.verdict == Verdict::Holds);
        let listed =
            results.iter().filter(|checked| results.len() <= MOST_ROWS || !is_plain(checked));
        let (mut rows, mut filmed, mut opening) = (Vec::new(), Vec::new(), None);
        // The steps of the gallery must not crowd out the counterexamples.
        self.weight = 0;
        for checked in listed {
            let mut verdicts = Vec::new();
            for finding in &checked.findings {
                let leads = headline.is_some_and(|(_, first)| std::ptr::eq(first, finding));
                let wanted = leads || self.weight < MOST_WEIGHT || !filmed.contains(&&finding.name);
                let mut film = None;
                if let Some(trace) = finding.trace.as_ref().filter(|_| wanted) {
                    film = Some(self.add(&Story::of(&checked.instance, trace)?));
                    opening = if leads { film } else { opening };
                    filmed.push(&finding.name);
                }
                verdicts.push(json!({"verdict": finding.verdict, "film": film}));
            }
            rows.push(json!({"counts": counts(checked), "verdicts": verdicts}));
        }
        let stops = results.iter().filter_map(|checked| {
            let why = stop_reason(checked.stop.as_ref()?);
            Some(format!("Stopped at {}: {why}.", checked.instance.label()))
        });
        let mut notes = stops.collect_vec();
        if !notes.is_empty() {
            self.omissions.push("Whatever lies beyond the point where a search stopped.".into());
        }
        if self.sizes_left_out > 0 {
            self.omissions.push(format!("The last {}.", counted(self.sizes_left_out, "size")));
        }
        if let Some(more @ 1..) = results.len().checked_sub(rows.len()) {
            notes.push(format!("Nothing fails in {}.", counted(more as u64, "other instance")));
        }
        if !protocol.claims.is_empty() {
            let names = protocol.claims.iter().map(|claim| &claim.name).join(", ");
            notes.push(format!("Not checked, but left to `exact` and `simulate`: {names}."));
        }
        notes.push(plain(&never_met(protocol, results)).trim().to_owned());
        let properties = results.iter().take(1).flat_map(|first| &first.findings).map(|finding| {
            let written = protocol.properties.iter().find(|property| property.name == finding.name);
            let body =
                written.map_or("no field leaves its range".into(), |p| protocol.excerpt(p.span));
            json!({"name": finding.name, "body": body})
        });
        let params = protocol.params.iter().map(|param| &*param.name);
        let verdicts = json!({
            "conclusion": plain(&conclusion(protocol, results)).trim(),
            "counts": Vec::from_iter(["n"].into_iter().chain(params).chain(["configurations", "terminal classes"])),
            "properties": properties.collect_vec(),
            "rows": rows,
        });
        let last_tile = || Some(self.tiles.last()?["film"].as_u64()? as usize);
        let opening = opening.or_else(last_tile);
        Ok(self.html(verdicts, &notes.join("\n"), opening))
    }

    /// The page of `run` and `replay`. Its gallery has the distinct components of the climax.
    pub fn of(story: &Story<'_>) -> String {
        let instance = story.instance();
        let mut page = Page::new(&instance.protocol);
        let opening = page.add(story);
        let mut kinds = std::collections::BTreeMap::new();
        for nodes in story.climax.bonded() {
            let key = (std::cmp::Reverse(nodes.len()), shape(instance, &nodes));
            kinds.entry(key).or_insert((nodes, 0)).1 += 1;
        }
        for (nodes, copies) in kinds.values().take(MOST_TILES) {
            // A solution of this component alone, whose nodes are numbered afresh.
            let mut alone = Instance::clone(instance);
            alone.n = nodes.len() as u64;
            let renamed = |id: &u64| nodes.partition_point(|(other, _)| other < id) as u64;
            let members = nodes.iter().map(|(id, node)| {
                let bonds = node.bonds.iter().map(renamed).collect();
                (renamed(id), crate::trace::Node { bonds, ..(*node).clone() })
            });
            let world = World::of(&alone, vec![members.collect()], Vec::new());
            let name = counted(alone.n, "node");
            let story = Story::still(&world, &format!("A component of {name}."));
            page.add_tile(
                &story,
                &name,
                &format!("{} of this shape.", counted(*copies, "component")),
            );
        }
        if let Some(more @ 1..) = kinds.len().checked_sub(MOST_TILES) {
            page.omissions.push(format!("{}.", counted(more as u64, "smaller shape")));
        }
        page.html(Json::Null, &story.summary, Some(opening))
    }

    fn html(self, verdicts: Json, notes: &str, opening: Option<usize>) -> String {
        let protocol = self.protocol;
        let rules = protocol.rules.iter().map(|rule| {
            json!({"text": protocol.excerpt(rule.span), "place": line_of(protocol, rule.span)})
        });
        let rotations = Rotation::all(true).map(|turn| Port::ALL.map(|port| turn.port(port) as u8));
        let data = json!({
            "name": protocol.name,
            "version": env!("CARGO_PKG_VERSION"),
            "model": match protocol.model {
                Model::Population { .. } => "population",
                Model::Network => "network",
                Model::Grid2d => "grid2d",
                Model::Grid3d { .. } => "grid3d",
            },
            "rotations": rotations.collect_vec(),
            "rules": rules.collect_vec(),
            "sources": protocol.sources,
            "looks": self.palette.looks,
            "verdicts": verdicts,
            "notes": notes.trim(),
            "opening": opening,
            "tiles": self.tiles,
            "omissions": self.omissions,
        });
        // The films are large, so they are written without being copied into a tree first.
        let data = serde_json::to_string(&(data, &self.films)).expect("a page is plain data");
        // The modules share one scope here, so they need no imports.
        let lines = MODULES.iter().flat_map(|module| module.lines());
        format!(
            include_str!("page.html"),
            title = escaped(&protocol.name),
            style = include_str!("page.css"),
            data = data.replace('<', "\\u003c"),
            script = lines.filter(|line| !line.starts_with("import ")).join("\n"),
        )
    }
}

/// The cells of a row before its verdicts.
fn counts(checked: &Checked) -> Vec<String> {
    let Instance { protocol, n, params, .. } = &checked.instance;
    let at_least = if checked.stop.is_some() { "≥ " } else { "" };
    let counts = [checked.configurations, checked.terminal_classes.unwrap_or(0)];
    let counts = counts.map(|count| format!("{at_least}{}", grouped(count as u64)));
    [grouped(*n)].into_iter().chain(params.iter().map(|v| protocol.show(v))).chain(counts).collect()
}
