//! Repeated groups of fields as a table. Columns that find no room continue in another table below.

use crate::protocol::schema::{Entry, Fields, Value};
use crate::ui::draw::{width, wrap};

const GAP: u16 = 2;

pub struct Table {
    /// The columns' names, then their units.
    pub heading: Vec<String>,
    pub rows: Vec<String>,
}

struct Column {
    label: String,
    unit: &'static str,
    cells: Vec<String>,
    is_numeric: bool,
    width: u16,
}

fn decimals(number: &str) -> usize {
    number.find('.').map_or(0, |point| number.len() - point)
}

impl Column {
    fn new(entry: &Entry, groups: &[&Fields]) -> Self {
        let values = || groups.iter().map(|group| group.get(entry.name));
        let is_numeric = values().all(|value| matches!(value, Value::Null | Value::Int(_) | Value::Float(_)));
        let mut cells: Vec<String> = values().map(Value::to_string).collect();
        if is_numeric {
            // The points stand one above the other.
            let most = cells.iter().map(|cell| decimals(cell)).max().unwrap_or(0);
            cells.iter_mut().for_each(|cell| *cell += &" ".repeat(most - decimals(cell)));
        }
        let label = entry.label();
        let texts = label.split(' ').chain([entry.unit]).chain(cells.iter().map(String::as_str));
        Self { width: texts.map(width).max().unwrap_or(0), label, unit: entry.unit, cells, is_numeric }
    }
}

fn span(columns: &[&Column], gap: u16) -> usize {
    columns.iter().map(|column| usize::from(column.width + gap)).sum::<usize>().saturating_sub(gap.into())
}

/// One row, on as many lines as its fullest cell takes.
fn lines(columns: &[&Column], gap: u16, text: &dyn Fn(&Column) -> &str) -> Vec<String> {
    let cells: Vec<_> = columns.iter().map(|column| wrap(text(column), column.width)).collect();
    let line = |index: usize| {
        let mut line = String::new();
        for (column, cell) in columns.iter().zip(&cells) {
            let (text, width) = (cell.get(index).map_or("", String::as_str), usize::from(column.width));
            line += &if column.is_numeric { format!("{text:>width$}") } else { format!("{text:width$}") };
            line += &" ".repeat(gap.into());
        }
        line.trim_end().to_string()
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}

fn table(columns: &[&Column], count: usize, room: u16) -> Table {
    let gap = if span(columns, GAP) <= room.into() { GAP } else { 1 };
    let mut heading = lines(columns, gap, &|column| &column.label);
    heading.extend(lines(columns, gap, &|column| column.unit).into_iter().filter(|units| !units.is_empty()));
    Table { heading, rows: (0..count).flat_map(|row| lines(columns, gap, &|column| &column.cells[row])).collect() }
}

/// Each of the tables starts with the columns that say whose row it is.
pub fn tables(groups: &[&Fields], room: u16) -> Vec<Table> {
    let Some(first) = groups.first() else { return Vec::new() };
    let mut columns: Vec<Column> = first.0.iter().map(|entry| Column::new(entry, groups)).collect();
    let naming = first.0.iter().take(3).rposition(|entry| matches!(entry.name, "number" | "signal"));
    let count = naming.map_or(1, |last| last + 1).min(columns.len());
    let (keys, others) = columns.split_at_mut(count);
    keys.iter_mut().for_each(|key| key.width = key.width.min(room / 2));
    let keys: Vec<&Column> = keys.iter().collect();
    let left = usize::from(room).saturating_sub(span(&keys, 1) + 1).max(1) as u16;
    others.iter_mut().for_each(|column| column.width = column.width.min(left));

    let (mut tables, mut shown) = (Vec::new(), keys.clone());
    for column in others.iter() {
        if shown.len() > keys.len() && span(&shown, 1) + usize::from(1 + column.width) > room.into() {
            tables.push(table(&shown, groups.len(), room));
            shown.truncate(keys.len());
        }
        shown.push(column);
    }
    tables.push(table(&shown, groups.len(), room));
    tables
}
