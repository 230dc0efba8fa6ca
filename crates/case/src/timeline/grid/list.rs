//! Lists of records in any column's order, and the cells of their rows.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use tickmark_verify::json::Document;

use super::{GridCell, GridPage, GridRow, GridSort, lock};
use crate::index::UNDATED;
use crate::timeline::field::path::readable;
use crate::timeline::field::{Column, RowMarks};
use crate::timeline::rows::At;
use crate::{Error, Filter, RecordKey, Result, RowRef, Timeline};

/// Each batch of an export may read every block of records, and holds its cells in memory.
const BATCH_ROWS: usize = 50_000;

#[doc(hidden)]
impl Timeline<'_> {
    /// Does the slow part of the first query that filters or sorts by a field, and finds any
    /// fault in its conditions.
    pub fn prepare(&self, filter: &Filter, sort: &GridSort) -> Result<()> {
        self.addresses(filter, sort, 0..0).map(drop)
    }

    /// The rows at these offsets of the sorted list, each with a cell for each column.
    pub fn grid_page(
        &self,
        filter: &Filter,
        sort: &GridSort,
        columns: &[String],
        offsets: Range<usize>,
    ) -> Result<GridPage> {
        let offset = offsets.start as u64;
        let addresses = self.addresses(filter, sort, offsets)?;
        let cells = self.cells(&addresses, &Column::all_named(columns)?)?;
        let row = |(at, cells)| GridRow { row: self.rows.at(at).to_row(), cells };
        let rows = addresses.into_iter().zip(cells).map(row).collect();
        Ok(GridPage { offset, columns: columns.to_vec(), rows })
    }

    /// The records at these offsets of the sorted list.
    pub fn keys(
        &self,
        filter: &Filter,
        sort: &GridSort,
        offsets: Range<usize>,
    ) -> Result<Vec<RecordKey>> {
        let addresses = self.addresses(filter, sort, offsets)?;
        Ok(addresses.into_iter().map(|at| self.rows.at(at).key()).collect())
    }

    /// As [`Timeline::offset_of`], in any order.
    pub fn sorted_offset(
        &self,
        filter: &Filter,
        sort: &GridSort,
        key: RecordKey,
    ) -> Result<Option<u64>> {
        let listed = self.rows.listed(key);
        Ok(self.sorted(filter, sort)?.iter().position(|&at| Some(at) == listed).map(|at| at as u64))
    }

    /// Streams the whole sorted list.
    pub(crate) fn each_row(
        &self,
        filter: &Filter,
        sort: &GridSort,
        columns: &[Column],
        mut each: impl FnMut(RowRef<'_>, &[GridCell]) -> Result<()>,
    ) -> Result<()> {
        let sorted = self.sorted(filter, sort)?;
        self.progress.begin("Exporting", sorted.len() as u64);
        let has_fields = columns.iter().any(|column| column.kind().is_none());
        for batch in sorted.chunks(if has_fields { BATCH_ROWS } else { 256 }) {
            for (&at, mut cells) in batch.iter().zip(self.cells(batch, columns)?) {
                list_unprotected(columns, &mut cells);
                each(self.rows.at(at), &cells)?;
                self.progress.advance(1);
                self.progress.check()?;
            }
        }
        Ok(())
    }

    fn addresses(&self, filter: &Filter, sort: &GridSort, at: Range<usize>) -> Result<Vec<At>> {
        let within = |total: usize| at.start.min(at.end).min(total)..at.end.min(total);
        if sort.column != GridSort::TIME {
            let sorted = self.sorted(filter, sort)?;
            return Ok(sorted[within(sorted.len())].to_vec());
        }
        // In order of time, a page is found without listing every match.
        let matches = self.matches(filter)?;
        let total = matches.len(&self.rows);
        let Range { start, end } = within(total);
        if !sort.descending {
            return Ok(matches.range(&self.rows, start..end));
        }
        let dated = total - self.summary(filter)?.undated as usize;
        let mut page = matches.range(&self.rows, dated - end.min(dated)..dated - start.min(dated));
        page.reverse();
        page.extend(matches.range(&self.rows, start.max(dated)..end));
        Ok(page)
    }

    /// Rows with no value come last either way, and equal ones stay oldest first.
    fn sorted(&self, filter: &Filter, sort: &GridSort) -> Result<Arc<[At]>> {
        if let Some((_, _, list)) =
            lock(&self.memo.grid).sorted.as_ref().filter(|it| it.0 == *filter && it.1 == *sort)
        {
            return Ok(Arc::clone(list));
        }
        let matches = self.matches(filter)?;
        let by_time = matches.in_order(&self.rows);
        let list: Arc<[At]> = if sort.column == GridSort::TIME {
            let time = |at: &At| self.rows.parts[at.part as usize].columns().times[at.row as usize];
            let mut list = by_time.to_vec();
            if sort.descending {
                list[..by_time.partition_point(|at| time(at) != UNDATED)].reverse();
            }
            list.into()
        } else {
            let values = self.values(&sort.column)?;
            let ranks = values.ranks();
            let is_empty = |&place: &(u32, u16)| values.value(place).1.is_empty();
            let has_empty = ranks.examples.last().is_some_and(is_empty);
            let filled = ranks.examples.len() as u32 - u32::from(has_empty);
            let key = |(offset, &at): (usize, &At)| {
                let rank = values.rank(ranks, at);
                let rank = if sort.descending && rank < filled { filled - 1 - rank } else { rank };
                u64::from(rank) << 32 | offset as u64
            };
            let mut keys: Vec<u64> = by_time.par_iter().enumerate().map(key).collect();
            keys.par_sort_unstable();
            keys.into_iter().map(|key| by_time[key as u32 as usize]).collect()
        };
        lock(&self.memo.grid).sorted = Some((filter.clone(), sort.clone(), Arc::clone(&list)));
        Ok(list)
    }

    /// Fields are read from the rows' own JSON, so showing one takes no pass over the case.
    fn cells(&self, addresses: &[At], columns: &[Column]) -> Result<Vec<Vec<GridCell>>> {
        let marks = self.row_marks()?;
        let begun = |&at: &At| common_cells(self.rows.at(at), columns, &marks);
        let mut rows: Vec<_> = addresses.iter().map(begun).collect();
        if columns.iter().all(|column| column.kind().is_some()) {
            return Ok(rows);
        }
        let mut in_file_order: Vec<_> = (0..addresses.len()).collect();
        in_file_order.sort_unstable_by_key(|&offset| addresses[offset]);
        let keys = in_file_order.iter().map(|&offset| self.rows.at(addresses[offset]).key());
        let mut offsets = in_file_order.iter();
        self.each_of(&keys.collect::<Vec<_>>(), |row, json| {
            if let Some(&offset) = offsets.next() {
                self.read_fields(row, json, columns, &mut rows[offset]);
            }
        })?;
        Ok(rows)
    }

    /// Streams the selected rows in file order, each with its JSON.
    pub(crate) fn each_row_with_json(
        &self,
        filter: &Filter,
        columns: &[Column],
        mut each: impl FnMut(RowRef<'_>, &[GridCell], &str) -> Result<()>,
    ) -> Result<()> {
        let marks = self.row_marks()?;
        self.each_record(filter, |row, json| {
            let mut cells = common_cells(row, columns, &marks);
            self.read_fields(row, json, columns, &mut cells);
            list_unprotected(columns, &mut cells);
            each(row, &cells, json)?;
            self.progress.advance(1);
            Ok::<_, Error>(self.progress.check()?)
        })
    }

    fn read_fields(&self, row: RowRef<'_>, json: &str, columns: &[Column], cells: &mut [GridCell]) {
        if columns.iter().all(|column| column.kind().is_some()) {
            return;
        }
        let inspection = self.profile(row.format()).map(|it| it.inspect(json, row.recipe()));
        let (fields, json) = (
            row.with_file_signature(inspection.unwrap_or_default()).fields,
            readable(row.format(), json),
        );
        let Ok(document) = Document::parse(&json) else { return };
        for (column, cell) in columns.iter().zip(cells) {
            if let Column::Field(_, path) = column {
                cell.text = path.read(document.root());
                cell.is_unprotected = path.is_unprotected(&fields);
            }
        }
    }
}

/// An export has no other way to say which of its added columns the hash leaves out.
fn list_unprotected(columns: &[Column], cells: &mut [GridCell]) {
    let is_list =
        |it: &Column| matches!(it, Column::Common(it) if it.name == "unprotected_columns");
    let Some(list) = columns.iter().position(is_list) else { return };
    for (at, column) in columns.iter().enumerate() {
        let name = match column {
            Column::Common(common) => common.name,
            Column::Field(name, _) => name,
        };
        if cells[at].is_unprotected && !cells[list].text.split(' ').any(|listed| listed == name) {
            let text = &mut cells[list].text;
            text.extend([if text.is_empty() { "" } else { " " }, name]);
        }
    }
}

/// A cell for each column, with the fields' still empty.
fn common_cells(row: RowRef<'_>, columns: &[Column], marks: &RowMarks) -> Vec<GridCell> {
    let cell = |column: &Column| match column {
        Column::Common(common) => GridCell {
            text: common.read(row, marks).into_owned(),
            is_unprotected: common.is_unprotected(row),
        },
        Column::Field(..) => GridCell::default(),
    };
    columns.iter().map(cell).collect()
}
