//! `hyperdist generate`.

use std::io::{self, Write};
use std::path::PathBuf;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result};
use crate::generate::{Generator, Shape};
use crate::output::Destination;

/// Write a synthetic hypergraph, a hyperedge a line
///
/// The same options and seed give the same file on every machine.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  hyperdist generate forum --hyperedges 1000000 --seed 7 --out forum.hg
  hyperdist generate chain | hyperdist build - --input-format hg --out chain.oracle")]
pub(super) struct Args {
    #[command(flatten)]
    generator: Generator,
    /// Write to this file, compressed if it ends in .gz or .zst [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(self) -> Result<()> {
        let Generator { shape, size, vertices, .. } = self.generator;
        let sizes_vary = matches!(shape, Shape::Forum | Shape::Ratings);
        if sizes_vary && size.is_some() {
            return Err(Error::InvalidOption(
                "this shape's hyperedges vary in size; leave out --size".into(),
            ));
        } else if !sizes_vary && shape != Shape::Random && vertices.is_some() {
            return Err(Error::InvalidOption(
                "--vertices is for a forum, ratings or random; for this shape, give --size".into(),
            ));
        }
        let mut out = Destination::open(self.out.as_deref())?;
        self.write(&mut out).map_err(Error::io("write", out.path()))?;
        out.commit()
    }

    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        match self.out.as_ref().and_then(|path| path.extension()?.to_str()) {
            Some("gz") => {
                let mut out = GzEncoder::new(out, Compression::default());
                self.generator.write(&mut out).and_then(|()| out.try_finish())
            }
            Some("zst") => {
                let mut out = zstd::Encoder::new(out, 0)?;
                self.generator.write(&mut out).and_then(|()| out.do_finish())
            }
            _ => self.generator.write(out),
        }
    }
}
