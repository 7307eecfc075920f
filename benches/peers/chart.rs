//! Draws the figures as groups of horizontal bars.

use std::path::Path;

use plotters::prelude::*;

use crate::Result;
use crate::table::Column;

const WIDTH: u32 = 760;
const BARS_START: i32 = 175;
const LONGEST_BAR: f64 = 490.0;
const LINE: i32 = 17;

/// Of the first two contenders, which are rdfbulk, and of all others.
const COLOURS: [RGBColor; 3] =
    [RGBColor(0x0B, 0x4F, 0x9C), RGBColor(0x4C, 0x93, 0xD9), RGBColor(0xA0, 0xA4, 0xAB)];

pub fn draw(columns: &[Column], file: &Path) -> Result<()> {
    let rates = columns.iter().flat_map(|column| &column.cells);
    let fastest = rates.map(|cell| cell.rate).fold(0.0, f64::max);
    let lines: usize = columns.iter().map(|column| column.cells.len() + 2).sum();
    let canvas = SVGBackend::new(file, (WIDTH, lines as u32 * LINE as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let font = ("sans-serif", 14).into_font();
    let mut top = LINE / 2;
    for column in columns {
        canvas.draw(&Text::new(
            column.workload.as_str(),
            (10, top),
            font.style(FontStyle::Bold),
        ))?;
        for (index, cell) in column.cells.iter().enumerate() {
            let rate = cell.rate;
            top += LINE;
            let end = BARS_START + (rate / fastest * LONGEST_BAR) as i32;
            let corners = [(BARS_START, top - 2), (end, top + LINE - 5)];
            canvas.draw(&Text::new(cell.contender.as_str(), (20, top), font.clone()))?;
            canvas.draw(&Rectangle::new(corners, COLOURS[index.min(2)].filled()))?;
            canvas.draw(&Text::new(format!("{rate:.0} MB/s"), (end + 6, top), font.clone()))?;
        }
        top += 2 * LINE;
    }
    Ok(canvas.present()?)
}
