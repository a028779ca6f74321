//! Seeded synthetic hypergraphs, written as a hyperedge a line in constant memory.

mod random;
mod shapes;

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};

use random::{Random, Shuffle};
use shapes::{Streets, Subsets};

/// What a [`Generator`] makes. Some are like real data, and the others break naive programs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Shape {
    /// Threads of a forum: small hyperedges, topics, and a few very active users.
    Forum,
    /// Each hyperedge overlaps the one before and the one after, so the ends are far apart.
    Chain,
    /// All hyperedges pass through one vertex.
    #[cfg_attr(feature = "cli", value(alias = "hub"))]
    Star,
    /// One huge hyperedge, and a chain of small ones within it.
    #[cfg_attr(feature = "cli", value(alias = "giant"))]
    Wide,
    /// Copies of one hyperedge.
    #[cfg_attr(feature = "cli", value(alias = "identical"))]
    Twins,
    /// Hyperedges that share nothing.
    Disjoint,
    /// What people rated: large hyperedges of popular items, nearly all pairs of which overlap.
    Ratings,
    /// Copies of one hyperedge, and as many subsets of two fifths of it.
    Subsets,
    /// A few huge hyperedges that overlap.
    Huge,
    /// Hyperedges of one size, drawn uniformly from the vertices.
    Random,
    /// Documents as sets of words: half from the whole language, and half from one of many topics.
    Documents,
    /// Sequencing reads as sets of k-mers. They cover a genome thirty times, in no order, and most have one error.
    Reads,
    /// The streets of a square grid, of which a third are missing.
    Roads,
    /// A chain whose hyperedges are in no order.
    ShuffledChain,
}

/// A synthetic hypergraph. The same settings give the same bytes on every machine.
///
/// ```
/// use hyperdist::{Generator, Shape};
///
/// let mut chain = Generator::new(Shape::Chain);
/// chain.hyperedges = Some(3);
/// let mut text = Vec::new();
/// chain.write(&mut text)?;
/// assert_eq!(text, b"0 1\n1 2\n2 3\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(about = None, long_about = None))]
#[non_exhaustive]
pub struct Generator {
    /// What to make.
    #[cfg_attr(feature = "cli", arg(default_value = "forum", ignore_case = true))]
    pub shape: Shape,
    /// How many hyperedges; if not given, 100,000, or 1,000,000 for a star or random, 1,000 for wide, 60,000 for
    /// subsets and 3 for huge.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub hyperedges: Option<u32>,
    /// Vertices in a hyperedge; if not given, 2, or 10 for random, 20 for twins or subsets, 120 for reads, 60,000
    /// for huge and 162,000 for wide. A forum, ratings, documents and roads have sizes of their own.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..)))]
    pub size: Option<u32>,
    /// The vertices to draw from; if not given, two for every five hyperedges of a forum, 20,000 for ratings,
    /// 200,000 for documents and one for each hyperedge for random.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..)))]
    pub vertices: Option<u32>,
    /// Seeds the random choices.
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 0))]
    pub seed: u64,
}

impl Generator {
    /// A shape at its usual size.
    pub fn new(shape: Shape) -> Self {
        Generator { shape, hyperedges: None, size: None, vertices: None, seed: 0 }
    }

    /// Refuses a setting that the shape would ignore.
    #[cfg(feature = "cli")]
    pub(crate) fn validate(&self) -> crate::Result<()> {
        let problem = match self.shape {
            Shape::Forum | Shape::Ratings | Shape::Documents if self.size.is_some() => {
                "this shape's hyperedges vary in size; leave out --size"
            }
            Shape::Roads if self.size.or(self.vertices).is_some() => {
                "a street joins two crossings of a grid; give only --hyperedges"
            }
            Shape::Forum | Shape::Ratings | Shape::Documents | Shape::Random => return Ok(()),
            _ if self.vertices.is_some() => {
                "--vertices is for a forum, ratings, documents or random; for this shape, give --size"
            }
            _ => return Ok(()),
        };
        Err(crate::Error::InvalidOption(problem.into()))
    }

    /// Writes a hyperedge a line, its vertices as numbers with spaces between them.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (hyperedges, size) = match self.shape {
            Shape::Star => (1_000_000, 2),
            Shape::Wide => (1_000, 162_000),
            Shape::Twins => (100_000, 20),
            Shape::Subsets => (60_000, 20),
            Shape::Huge => (3, 60_000),
            Shape::Random => (1_000_000, 10),
            Shape::Reads => (100_000, 120),
            _ => (100_000, 2),
        };
        let hyperedges = u64::from(self.hyperedges.unwrap_or(hyperedges));
        let size = u64::from(self.size.unwrap_or(size).max(1));
        let usual_vertices = match self.shape {
            Shape::Ratings => 20_000,
            Shape::Documents => 200_000,
            Shape::Random => hyperedges,
            _ => hyperedges * 2 / 5,
        };
        let vertices = self.vertices.map_or(usual_vertices, u64::from).max(1);

        let mut random = Random::new(self.seed);
        let mut subsets = None;
        let mut streets = Streets::new(hyperedges);
        let shuffle = Shuffle::new(hyperedges, self.seed);
        let out = &mut BufWriter::with_capacity(64 << 10, out);
        for at in 0..hyperedges {
            match self.shape {
                Shape::Forum => write_drawn(out, |drawn| shapes::thread(&mut random, vertices, drawn)),
                Shape::Ratings => write_drawn(out, |drawn| shapes::rated(&mut random, vertices, drawn)),
                Shape::Random => {
                    write_drawn(out, |drawn| shapes::uniform(&mut random, vertices, size, drawn))
                }
                // Neighbours share half their vertices, and others none.
                Shape::Chain => write_line(out, (at * size.div_ceil(2)..).take(size as usize)),
                Shape::ShuffledChain => {
                    write_line(out, (shuffle.at(at) * size.div_ceil(2)..).take(size as usize))
                }
                Shape::Documents => {
                    write_drawn(out, |drawn| shapes::document(&mut random, hyperedges, vertices, drawn))
                }
                Shape::Reads => write_line(out, shapes::read(&mut random, at, hyperedges, size)),
                Shape::Roads => write_line(out, streets.next(&mut random).into_iter()),
                Shape::Star => {
                    write_line(out, [0].into_iter().chain(at * (size - 1) + 1..).take(size as usize))
                }
                Shape::Wide if at > 0 => write_line(out, (2 * at..2 * at + 4).map(|vertex| vertex % size)),
                Shape::Subsets if at >= hyperedges / 2 => {
                    write_line(out, subsets.get_or_insert_with(|| Subsets::new(size)).next().iter().copied())
                }
                Shape::Wide | Shape::Twins | Shape::Subsets => write_line(out, 0..size),
                // Each starts a quarter of the size further on, and every third is the largest.
                Shape::Huge => {
                    write_line(out, (at * size / 4..).take((size - at % 3 * size * 5 / 24) as usize))
                }
                Shape::Disjoint => write_line(out, at * size..(at + 1) * size),
            }?;
        }
        out.flush()
    }
}

fn write_drawn(out: &mut impl Write, draw: impl FnOnce(&mut BTreeSet<u64>)) -> io::Result<()> {
    let mut vertices = BTreeSet::new();
    draw(&mut vertices);
    write_line(out, vertices.into_iter())
}

fn write_line(out: &mut impl Write, vertices: impl Iterator<Item = u64>) -> io::Result<()> {
    for (at, vertex) in vertices.enumerate() {
        out.write_all(if at == 0 { b"" } else { b" " })?;
        out.write_all(itoa::Buffer::new().format(vertex).as_bytes())?;
    }
    out.write_all(b"\n")
}

#[cfg(test)]
mod tests {
    use super::{Generator, Shape};

    fn text(shape: Shape, hyperedges: u32, size: Option<u32>, seed: u64) -> String {
        let mut text = Vec::new();
        Generator { hyperedges: Some(hyperedges), size, seed, ..Generator::new(shape) }
            .write(&mut text)
            .unwrap();
        String::from_utf8(text).unwrap()
    }

    #[test]
    fn each_shape_is_as_described() {
        assert_eq!(text(Shape::Chain, 3, Some(4), 0), "0 1 2 3\n2 3 4 5\n4 5 6 7\n");
        assert_eq!(text(Shape::Star, 3, Some(3), 0), "0 1 2\n0 3 4\n0 5 6\n");
        assert_eq!(text(Shape::Wide, 3, Some(8), 0), "0 1 2 3 4 5 6 7\n2 3 4 5\n4 5 6 7\n");
        assert_eq!(text(Shape::Twins, 2, Some(3), 0), "0 1 2\n0 1 2\n");
        assert_eq!(text(Shape::Disjoint, 2, None, 0), "0 1\n2 3\n");
        assert_eq!(text(Shape::Subsets, 4, Some(5), 0), "0 1 2 3 4\n0 1 2 3 4\n1 2\n2 4\n");
    }

    fn lines(text: &str) -> Vec<std::collections::BTreeSet<&str>> {
        text.lines().map(|line| line.split(' ').collect()).collect()
    }

    #[test]
    fn huge_and_random_hyperedges_have_their_sizes() {
        let sizes = |text: String| Vec::from_iter(lines(&text).iter().map(|line| line.len()));
        assert_eq!(sizes(text(Shape::Huge, 3, None, 0)), [60_000, 47_500, 35_000]);
        assert_eq!(sizes(text(Shape::Random, 12, None, 0)), [10; 12]);
        assert_eq!(sizes(text(Shape::Random, 2, None, 0)), [2; 2]);
    }

    #[test]
    fn most_pairs_of_ratings_overlap() {
        let text = text(Shape::Ratings, 100, None, 0);
        let people = lines(&text);
        let overlapping = people.iter().flat_map(|a| people.iter().filter(|b| !a.is_disjoint(b))).count();
        assert!(overlapping > 7000, "{overlapping}");
    }

    #[test]
    fn a_shuffled_chain_is_a_chain_in_another_order() {
        for hyperedges in [1, 2, 100, 1000] {
            let [chain, shuffled] =
                [Shape::Chain, Shape::ShuffledChain].map(|shape| text(shape, hyperedges, None, 3));
            let mut sorted = Vec::from_iter(shuffled.lines());
            sorted.sort_by_key(|line| line.split(' ').next().unwrap().parse::<u32>().unwrap());
            assert_eq!(sorted, Vec::from_iter(chain.lines()));
            assert!(hyperedges < 100 || shuffled != chain);
        }
    }

    #[test]
    fn reads_cover_their_genome_thirty_times_and_streets_are_distinct() {
        let reads = text(Shape::Reads, 1000, None, 0);
        assert!(lines(&reads).iter().all(|read| read.len() == 120));
        let with_one = lines(&reads).iter().filter(|read| read.contains("2000")).count();
        assert!((12..45).contains(&with_one), "{with_one}");
        let roads = text(Shape::Roads, 1000, None, 0);
        assert_eq!(std::collections::BTreeSet::from_iter(roads.lines()).len(), 1000);
    }

    #[test]
    fn a_forum_follows_its_seed_and_has_hubs() {
        let forum = text(Shape::Forum, 10_000, None, 1);
        assert!(forum == text(Shape::Forum, 10_000, None, 1) && forum != text(Shape::Forum, 10_000, None, 2));
        assert_eq!(forum.lines().count(), 10_000);
        let mut degrees = vec![0; 4_000];
        forum.split_whitespace().for_each(|user| degrees[user.parse::<usize>().unwrap()] += 1);
        degrees.sort_unstable();
        assert!(degrees[3_999] > 50 * degrees[2_000], "{} and {}", degrees[3_999], degrees[2_000]);
    }
}
