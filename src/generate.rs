//! Seeded synthetic hypergraphs, written as a hyperedge a line in constant memory.

use std::io::{self, BufWriter, Write};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// The users of one topic of a forum.
const TOPIC: u64 = 500;

/// What a [`Generator`] makes. All but the first are shapes that break naive programs.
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
    /// How many hyperedges; if not given, 100,000, or 1,000,000 for a star and 1,000 for wide.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N"))]
    pub hyperedges: Option<u32>,
    /// Vertices in a hyperedge; if not given, 2, or 20 for twins and 162,000 for wide. A forum's vary.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..)))]
    pub size: Option<u32>,
    /// The users of a forum; if not given, two for every five hyperedges.
    #[cfg_attr(feature = "cli", arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..)))]
    pub vertices: Option<u32>,
    /// Seeds a forum's random choices.
    #[cfg_attr(feature = "cli", arg(long, default_value_t = 0))]
    pub seed: u64,
}

impl Generator {
    /// A shape at its usual size.
    pub fn new(shape: Shape) -> Self {
        Generator { shape, hyperedges: None, size: None, vertices: None, seed: 0 }
    }

    /// Writes a hyperedge a line, its vertices as numbers with spaces between them.
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let (hyperedges, size) = match self.shape {
            Shape::Star => (1_000_000, 2),
            Shape::Wide => (1_000, 162_000),
            Shape::Twins => (100_000, 20),
            Shape::Forum | Shape::Chain | Shape::Disjoint => (100_000, 2),
        };
        let hyperedges = u64::from(self.hyperedges.unwrap_or(hyperedges));
        let size = u64::from(self.size.unwrap_or(size).max(1));
        let users = self.vertices.map_or(hyperedges * 2 / 5, u64::from).max(1);
        let mut forum = Forum { random: Pcg64Mcg::seed_from_u64(self.seed), users, thread: Vec::new() };
        let out = &mut BufWriter::with_capacity(64 << 10, out);
        for at in 0..hyperedges {
            match self.shape {
                Shape::Forum => write_line(out, forum.thread().iter().copied()),
                // Neighbours share half their vertices, and others none.
                Shape::Chain => write_line(out, (at * size.div_ceil(2)..).take(size as usize)),
                Shape::Star => {
                    write_line(out, [0].into_iter().chain(at * (size - 1) + 1..).take(size as usize))
                }
                Shape::Wide if at > 0 => write_line(out, (2 * at..2 * at + 4).map(|vertex| vertex % size)),
                Shape::Wide | Shape::Twins => write_line(out, 0..size),
                Shape::Disjoint => write_line(out, at * size..(at + 1) * size),
            }?;
        }
        out.flush()
    }
}

fn write_line(out: &mut impl Write, vertices: impl Iterator<Item = u64>) -> io::Result<()> {
    for (at, vertex) in vertices.enumerate() {
        out.write_all(if at == 0 { b"" } else { b" " })?;
        out.write_all(itoa::Buffer::new().format(vertex).as_bytes())?;
    }
    out.write_all(b"\n")
}

/// Anyone may ask. Most who answer are the regulars of the asker's topic, and the rest those of the whole
/// forum. It uses whole numbers only, so nothing depends on a machine's floating point.
struct Forum {
    random: Pcg64Mcg,
    users: u64,
    thread: Vec<u64>,
}

impl Forum {
    fn below(&mut self, bound: u64) -> u64 {
        ((u128::from(self.random.next_u64()) * u128::from(bound)) >> 64) as u64
    }

    /// A number below `bound`, as the fourth power of a uniform one: k comes up about as often as k^(-3/4).
    fn skewed(&mut self, bound: u64) -> u64 {
        let uniform = u128::from(self.random.next_u64());
        (0..4).fold(u128::from(bound) << 32, |value, _| (value * uniform) >> 64) as u64 >> 32
    }

    /// Nine threads in ten get an answer, and after each answer two in five get another.
    fn thread(&mut self) -> &[u64] {
        let asker = self.below(self.users);
        let topic = asker - asker % TOPIC;
        self.thread.clear();
        self.thread.push(asker);
        let mut chance = 9;
        while self.below(10) < chance {
            let user = match self.below(3) {
                0 => self.skewed(self.users),
                _ => topic + self.skewed(TOPIC.min(self.users - topic)),
            };
            self.thread.push(user);
            chance = 4;
        }
        self.thread.sort_unstable();
        self.thread.dedup();
        &self.thread
    }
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
