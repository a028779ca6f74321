//! Hands pages to parquet's decoders, for readers that decompress some pages themselves.

use std::sync::Arc;

use parquet::arrow::arrow_reader::RowGroups;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::Result;
use parquet::file::metadata::{ColumnChunkMetaData, ParquetMetaData, RowGroupMetaData};

/// Opens the pages of a column's chunk, which has so many rows.
pub(crate) type Open = dyn Fn(&ColumnChunkMetaData, usize) -> Result<Box<dyn PageReader>> + Send + Sync;

/// Some row groups of a Parquet file.
#[derive(Clone)]
pub(crate) struct Pages {
    pub(crate) footer: Arc<ParquetMetaData>,
    /// Their numbers, rising.
    pub(crate) groups: Vec<usize>,
    pub(crate) open: Arc<Open>,
}

impl RowGroups for Pages {
    fn num_rows(&self) -> usize {
        self.row_groups().map(|group| group.num_rows() as usize).sum()
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>> {
        Ok(Box::new(Chunks { pages: self.clone(), column, opened: 0 }))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(self.groups.iter().map(|&group| self.footer.row_group(group)))
    }

    fn metadata(&self) -> &ParquetMetaData {
        &self.footer
    }
}

/// The chunks of one column, each opened when its turn comes.
struct Chunks {
    pages: Pages,
    column: usize,
    opened: usize,
}

impl Iterator for Chunks {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        let group = self.pages.footer.row_group(*self.pages.groups.get(self.opened)?);
        self.opened += 1;
        Some((self.pages.open)(group.column(self.column), group.num_rows() as usize))
    }
}

impl PageIterator for Chunks {}

/// The pages of a chunk that parquet takes for uncompressed, and what decompresses each.
pub(crate) struct Decompressed {
    pub(crate) compressed: Box<dyn PageReader>,
    pub(crate) decompress: fn(&mut Page) -> Result<()>,
}

impl PageReader for Decompressed {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.compressed.get_next_page()? else { return Ok(None) };
        (self.decompress)(&mut page)?;
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.compressed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.compressed.skip_next_page()
    }

    fn at_record_boundary(&mut self) -> Result<bool> {
        self.compressed.at_record_boundary()
    }
}

impl Iterator for Decompressed {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
