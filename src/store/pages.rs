//! Hands the pages of a block to parquet's decoders, and decompresses them on the way.
//!
//! parquet would make a context of zstd for each column of each block. Making one asks the processor for its features,
//! which in a virtual machine takes longer than a small column does to decompress. Here each thread keeps one.

use std::cell::RefCell;
use std::sync::Arc;

use bytes::Bytes;
use parquet::arrow::arrow_reader::RowGroups;
use parquet::column::page::{Page, PageIterator, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::{ParquetMetaData, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;
use zstd::bulk::Decompressor;

thread_local! {
    static DECOMPRESSOR: RefCell<Decompressor<'static>> = RefCell::default();
}

/// The bytes of a block, and a footer that lists it as the only row group and calls its columns uncompressed.
pub(super) struct BlockPages {
    pub(super) bytes: Arc<Bytes>,
    pub(super) footer: ParquetMetaData,
}

impl RowGroups for BlockPages {
    fn num_rows(&self) -> usize {
        self.footer.row_group(0).num_rows() as usize
    }

    fn column_chunks(&self, column: usize) -> Result<Box<dyn PageIterator>> {
        let chunk = self.footer.row_group(0).column(column);
        let pages = SerializedPageReader::new(Arc::clone(&self.bytes), chunk, self.num_rows(), None)?;
        Ok(Box::new(OneChunk(Some(Box::new(Decompressed(pages))))))
    }

    fn row_groups(&self) -> Box<dyn Iterator<Item = &RowGroupMetaData> + '_> {
        Box::new(self.footer.row_groups().iter())
    }

    fn metadata(&self) -> &ParquetMetaData {
        &self.footer
    }
}

/// The chunks of a column, of which a block has one.
struct OneChunk(Option<Box<dyn PageReader>>);

impl Iterator for OneChunk {
    type Item = Result<Box<dyn PageReader>>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.take().map(Ok)
    }
}

impl PageIterator for OneChunk {}

/// The pages of one chunk.
struct Decompressed(SerializedPageReader<Bytes>);

impl PageReader for Decompressed {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let mut page = self.0.get_next_page()?;
        match &mut page {
            Some(Page::DataPage { buf, .. }) => *buf = decompress(buf)?.into(),
            Some(_) => return Err(ParquetError::General("a page is of a kind that no oracle has".into())),
            None => {}
        }
        Ok(page)
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.0.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.0.skip_next_page()
    }
}

impl Iterator for Decompressed {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

/// Every format has a page as one frame that says how long it is.
fn decompress(frame: &[u8]) -> Result<Vec<u8>> {
    let length = zstd::zstd_safe::get_frame_content_size(frame).ok().flatten();
    let length = length.filter(|&length| length <= i32::MAX as u64);
    let length = length.ok_or_else(|| ParquetError::General("a page has no valid length".into()))?;
    Ok(DECOMPRESSOR.with_borrow_mut(|decompressor| decompressor.decompress(frame, length as usize))?)
}
