//! Queries over the records of the whole case.

use tickmark_case::{
    ExportFormat, Exported, Facet, FacetCounts, Filter, Histogram, Order, Page, RecordDetail,
    RecordKey, Summary,
};

use crate::context::Context;
use crate::failure::Result;
use crate::ipc::{Registry, commands};

pub fn register(registry: &mut Registry) {
    commands!(
        registry,
        timeline_summary(filter),
        timeline_page(filter, order, offset, limit),
        timeline_histogram(filter, most_buckets),
        timeline_facet(filter, facet, containing, limit),
        timeline_offset(filter, order, key),
        record_detail(key),
        record_at(chain, position),
        export_records(filter, format, include_archived),
    );
}

fn timeline_summary(cx: &Context, filter: Filter) -> Result<Summary> {
    Ok(cx.case()?.timeline()?.summary(&filter)?)
}

fn timeline_page(
    cx: &Context,
    filter: Filter,
    order: Order,
    offset: u64,
    limit: u32,
) -> Result<Page> {
    Ok(cx.case()?.timeline()?.page(&filter, order, offset, limit)?)
}

fn timeline_histogram(cx: &Context, filter: Filter, most_buckets: u32) -> Result<Histogram> {
    Ok(cx.case()?.timeline()?.histogram(&filter, most_buckets)?)
}

fn timeline_facet(
    cx: &Context,
    filter: Filter,
    facet: Facet,
    containing: String,
    limit: u32,
) -> Result<FacetCounts> {
    Ok(cx.case()?.timeline()?.facet(&filter, facet, &containing, limit)?)
}

fn timeline_offset(
    cx: &Context,
    filter: Filter,
    order: Order,
    key: RecordKey,
) -> Result<Option<u64>> {
    Ok(cx.case()?.timeline()?.offset_of(&filter, order, key)?)
}

fn record_detail(cx: &Context, key: RecordKey) -> Result<RecordDetail> {
    Ok(cx.case()?.timeline()?.record(key)?)
}

fn record_at(cx: &Context, chain: u32, position: u32) -> Result<Option<RecordKey>> {
    Ok(cx.case()?.timeline()?.at_position(chain, position))
}

fn export_records(
    cx: &Context,
    filter: Filter,
    format: ExportFormat,
    include_archived: bool,
) -> Result<Exported> {
    // A format's name on the wire is also its extension.
    let name = serde_json::to_value(format)?;
    let extension = name.as_str().unwrap_or("txt");
    let path = cx.save_file("Export records", &format!("records.{extension}"))?;
    super::retention::producing(cx, include_archived, |case| {
        Ok(case.export(&filter, format, &path, cx.progress())?)
    })
}
