//! METIS graphs: a header of `vertices links [weights [constraints]]`, then the neighbours of each vertex on a line.
//!
//! A link is listed at both its ends, and becomes one hyperedge of two vertices.

use super::file::{InputFile, Portion};
use super::numbered;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use super::sample::{self, Comments, Sample, excerpt};
use crate::base::error::Result;
use crate::input::text::Separator;

pub(super) struct Metis {
    header: u64,
    vertices: u64,
    links: u64,
    /// The numbers before the neighbours on each line: a vertex's size and weights.
    leading: usize,
    /// Each neighbour is followed by a weight.
    link_weights: bool,
    comments: Comments,
}

impl Metis {
    fn new(sample: &Sample) -> Result<Metis, String> {
        let row = sample.rows().next().ok_or("it has no header")?;
        let fields = Separator::Space.fields(&row.text);
        let code = fields.get(2).map_or(Ok(0), |code| u8::from_str_radix(code, 2));
        let constraints = fields.get(3).map_or(Ok(1), |count| count.parse::<u16>());
        let (2..=4, Ok(code @ 0..8), Ok(constraints)) = (fields.len(), code, constraints) else {
            return Err(format!(
                "{} is not a METIS header; mend it, or name another format",
                excerpt(&row.text)
            ));
        };
        Ok(Metis {
            header: row.number,
            vertices: numbered::count(&fields[0], "vertices")?,
            links: numbered::count(&fields[1], "links")?,
            leading: usize::from(code & 4 != 0) + if code & 2 != 0 { usize::from(constraints) } else { 0 },
            link_weights: code & 1 != 0,
            comments: sample.comments,
        })
    }

    pub(super) fn detect(file: &InputFile, sample: &Sample) -> Result<Metis> {
        Metis::new(sample).map_err(|problem| file.error(sample.rows().next().map(|row| row.number), problem))
    }

    fn neighbours(&self, line: &str, vertex: u64) -> impl Iterator<Item = Result<u64, String>> {
        let words = line.split_whitespace().skip(self.leading).step_by(1 + usize::from(self.link_weights));
        words.map(move |word| match numbered::index(word, self.vertices, "vertex")? {
            _ if vertex > self.vertices => {
                Err(format!("the header declares only {} vertices; correct it", self.vertices))
            }
            neighbour if neighbour == vertex => Err(format!("vertex {vertex} is its own neighbour; mend it")),
            neighbour => Ok(neighbour),
        })
    }
}

impl Reading for Metis {
    fn properties(&self) -> Properties {
        let description = format!("a METIS graph, a hyperedge for each link, header on line {}", self.header);
        Properties::new(description, false).read_whole()
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        if self.leading > 0 || self.link_weights {
            into.warn(IGNORED);
        }
        portion.all_lines(into, |lines, into| {
            into.skipped += sample::skip(lines, self.header)?.saturating_sub(1);
            let (mut vertex, mut rising, mut falling) = (0, 0, 0);
            while lines.advance()? {
                if self.comments.open(lines.line().trim_start()) {
                    into.skipped += 1;
                    continue;
                }
                vertex += 1;
                for neighbour in self.neighbours(lines.line(), vertex) {
                    let neighbour = neighbour.map_err(|problem| lines.error(problem))?;
                    if neighbour < vertex {
                        falling += 1;
                        continue;
                    }
                    rising += 1;
                    into.vertices.push(itoa::Buffer::new().format(vertex));
                    into.vertices.push(itoa::Buffer::new().format(neighbour));
                    into.end_hyperedge();
                }
            }
            if [rising, falling] != [self.links; 2] {
                let problem = format!(
                    "it declares {} links, and {} ends of links follow; is it cut short?",
                    self.links,
                    rising + falling
                );
                return Err(lines.error_at(self.header, problem));
            }
            numbered::check_implied(self.vertices, vertex)
                .map_err(|problem| lines.error_at(self.header, problem))
        })?;
        numbered::declare(0..self.vertices, &mut into.vertices);
        Ok(())
    }
}
