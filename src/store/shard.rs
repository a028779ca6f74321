//! What the manifest says of a shard: enough to read any block of it with one request, and without its footer.

use std::ops::Range;

use parquet::file::metadata::RowGroupMetaData;
use serde::{Deserialize, Serialize};

use super::schema::{BlockEntry, BlockKey, MAX_BLOCK_BITS, Table};

/// One Parquet file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Shard {
    /// `table/file`, relative to the oracle's folder.
    pub(crate) path: String,
    pub(crate) bytes: u64,
    /// XXH3 of the file.
    pub(crate) checksum: String,
    pub(crate) footer_bytes: u64,
    /// XXH3 of the last `footer_bytes`, which hold a checksum for each block.
    pub(crate) footer_checksum: String,
    /// In the order of the file. Format 1 has them only in the footer.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) blocks: Option<Vec<Block>>,
}

impl Shard {
    /// Its table, if the path is a plain file name within a table's folder.
    pub(crate) fn table(&self) -> Option<Table> {
        let (folder, file) = self.path.split_once('/')?;
        let plain = file.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
        let table = Table::ALL.into_iter().find(|table| table.name() == folder)?;
        (plain && file.ends_with(".parquet")).then_some(table)
    }
}

/// Where one block, which is one Parquet row group, lies in its shard.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "BlockRow", into = "BlockRow")]
pub(super) struct Block {
    pub(super) key: BlockKey,
    pub(super) offset: u64,
    pub(super) length: u64,
    /// XXH3 of those bytes.
    pub(super) checksum: u64,
    pub(super) rows: u32,
    /// The length of each column's pages. They lie back to back, and the last ends with the block.
    pub(super) columns: Vec<u64>,
    /// The name in the first row, in a table of names.
    pub(super) first_name: Option<String>,
}

/// A [`Block`] as the manifest spells it. There are thousands, so the fields go without their names.
type BlockRow = (BlockKey, u64, u64, u64, u32, Vec<u64>, Option<String>);

impl From<BlockRow> for Block {
    fn from((key, offset, length, checksum, rows, columns, first_name): BlockRow) -> Block {
        Block { key, offset, length, checksum, rows, columns, first_name }
    }
}

impl From<Block> for BlockRow {
    fn from(Block { key, offset, length, checksum, rows, columns, first_name }: Block) -> BlockRow {
        (key, offset, length, checksum, rows, columns, first_name)
    }
}

impl Block {
    /// The block that a footer describes, if it makes sense.
    pub(super) fn new(entry: BlockEntry, group: &RowGroupMetaData) -> Option<Block> {
        let BlockEntry(key, offset, length, checksum) = entry;
        let sizes = group.columns().iter().map(|column| u64::try_from(column.compressed_size()).ok());
        let columns = sizes.collect::<Option<_>>()?;
        let rows = u32::try_from(group.num_rows()).ok()?;
        let block = Block { key, offset, length, checksum, rows, columns, first_name: None };
        block.fits_within(u64::MAX).then_some(block)
    }

    /// Whether it ends by `end`, holds its columns, and has as many rows as a block may.
    pub(super) fn fits_within(&self, end: u64) -> bool {
        let pages = self.columns.iter().try_fold(0u64, |sum, &length| sum.checked_add(length));
        self.offset.checked_add(self.length).is_some_and(|own_end| own_end <= end)
            && pages.is_some_and(|pages| pages <= self.length)
            && (1..=1 << MAX_BLOCK_BITS).contains(&self.rows)
    }

    pub(super) fn range(&self) -> Range<u64> {
        self.offset..self.offset + self.length
    }
}

/// A checksum as the manifest spells it.
pub(super) fn hex(checksum: u64) -> String {
    format!("{checksum:016x}")
}
