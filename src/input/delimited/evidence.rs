//! What there is to go by in one file of delimited text, and what it may turn out to be.

use crate::error::Error;
use crate::input::file::InputFile;
use crate::input::hg::Hg;
use crate::input::matrix::Matrix;
use crate::input::named::Named;
use crate::input::options::{InputFormat, InputOptions};
use crate::input::sample::Sample;
use crate::input::table::Table;

#[derive(Clone)]
pub(in crate::input) enum Delimited {
    Hg(Hg),
    Named(Named),
    Table(Table),
    Matrix(Matrix),
}

/// One file under inspection.
pub(in crate::input) struct Evidence<'a> {
    pub(in crate::input) file: &'a InputFile,
    pub(in crate::input) sample: &'a Sample,
    pub(in crate::input) options: &'a InputOptions,
    /// The format that the options or the extension fix.
    pub(in crate::input) format: Option<InputFormat>,
    /// The layout of another file of the same folder and extension.
    pub(in crate::input) sibling: Option<&'a Delimited>,
}

impl Evidence<'_> {
    pub(super) fn error(&self, problem: impl ToString) -> Error {
        self.file.error(None, problem)
    }

    pub(super) fn is_spreadsheet(&self) -> bool {
        let name = self.file.name();
        self.file.sheet.is_some()
            || [".csv", ".tsv", ".tab"].iter().any(|extension| name.ends_with(extension))
    }
}
