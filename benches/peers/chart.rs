//! Draws the figures as groups of horizontal bars.

use std::path::Path;

use plotters::prelude::*;

use crate::contenders::Contender;
use crate::{Result, Row};

const WIDTH: u32 = 760;
const BARS_START: i32 = 175;
const LONGEST_BAR: f64 = 490.0;
const LINE: i32 = 20;

fn colour(contender: Contender) -> RGBColor {
    match contender {
        Contender::EveryCore => RGBColor(0x0B, 0x4F, 0x9C),
        Contender::OneCore => RGBColor(0x4C, 0x93, 0xD9),
        _ => RGBColor(0xA0, 0xA4, 0xAB),
    }
}

pub fn draw(rows: &[Row], file: &Path) -> Result<()> {
    let rates = rows.iter().flat_map(|row| &row.rates);
    let fastest = rates.map(|(_, rate)| *rate).fold(0.0, f64::max);
    let lines: usize = rows.iter().map(|row| row.rates.len() + 2).sum();
    let canvas = SVGBackend::new(file, (WIDTH, lines as u32 * LINE as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    let font = ("sans-serif", 16).into_font();
    let mut top = LINE / 2;
    for row in rows {
        canvas.draw(&Text::new(row.workload.as_str(), (10, top), font.style(FontStyle::Bold)))?;
        for &(contender, rate) in &row.rates {
            top += LINE;
            let end = BARS_START + (rate / fastest * LONGEST_BAR) as i32;
            let corners = [(BARS_START, top - 2), (end, top + LINE - 6)];
            canvas.draw(&Text::new(contender.name(), (20, top), font.clone()))?;
            canvas.draw(&Rectangle::new(corners, colour(contender).filled()))?;
            canvas.draw(&Text::new(format!("{rate:.0} MB/s"), (end + 6, top), font.clone()))?;
        }
        top += 2 * LINE;
    }
    Ok(canvas.present()?)
}
