//! Draws charts with plotters: two to a row, each with its legend below it.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthChar;

use super::axis::Axis;
use super::{Chart, Mark, Scale, Series};
use crate::output::printable;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

// Sizes in pixels.
const WIDTH: i32 = 620;
const HEIGHT: i32 = 360;
const HEADING: i32 = 48;
const LEFT: i32 = 72;
const LEGEND_ROW: i32 = 20;

/// A line with more points than this has no dots on them.
const MAX_DOTS: usize = 30;

const INK: RGBColor = RGBColor(40, 40, 40);
const GRID: RGBColor = RGBColor(228, 228, 228);

/// The most series that can be told apart.
pub(crate) const COLOURS: usize = 10;

/// Okabe and Ito's colours for colour-blind readers, then four more.
fn colour(series: usize) -> RGBColor {
    const HEX: [u32; COLOURS] =
        [0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x222222, 0x7b3294, 0x8c8c8c, 0x8c510a];
    let [_, red, green, blue] = HEX[series % COLOURS].to_be_bytes();
    RGBColor(red, green, blue)
}

/// A colour as SVG spells it.
pub(super) fn hex_colour(series: usize) -> String {
    let RGBColor(red, green, blue) = colour(series);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The text of an SVG file that shows `charts` under a title. Any text may hold any characters.
pub(crate) fn svg(title: &str, charts: &[Chart]) -> String {
    let (columns, rows) = (charts.len().clamp(1, 2), charts.len().div_ceil(2).max(1));
    let legend_rows = charts.iter().filter_map(|chart| Some(legend(chart).last()?.1.1 / LEGEND_ROW + 1));
    let height = HEIGHT + LEGEND_ROW * (legend_rows.max().unwrap_or(0) + 1);
    let size = (WIDTH * columns as i32, HEADING + height * rows as i32);
    let mut text = String::new();
    let mut draw = || -> Drawn {
        let page = SVGBackend::with_string(&mut text, (size.0 as u32, size.1 as u32)).into_drawing_area();
        page.fill(&WHITE)?;
        page.draw_text(&fit(title, 56 * columns), &font(22, HPos::Center), (size.0 / 2, HEADING / 2))?;
        let panels = page.split_vertically(HEADING).1.split_evenly((rows, columns));
        charts.iter().zip(&panels).try_for_each(|(chart, area)| panel(chart, area))?;
        page.present()
    };
    draw().expect("a string takes any drawing");
    text
}

fn panel(chart: &Chart, area: &Area) -> Drawn {
    let (area, below) = area.split_vertically(HEIGHT);
    let middle = (WIDTH + LEFT) / 2 - 12;
    area.draw_text(&fit(&chart.title, 66), &font(18, HPos::Center), (middle, 14))?;

    let points = || chart.series.iter().flat_map(|series| &series.points);
    let [(x_caption, x_scale), (y_caption, y_scale)] = &chart.axes;
    let x = Axis::new(*x_scale, points().map(|point| point[0]).chain(chart.span.iter().copied()), false);
    let bars = |series: &[Series]| series.iter().filter(|series| series.mark == Mark::Bars).count() as f64;
    let foot = (*y_scale == Scale::Log && bars(&chart.series) > 0.0).then_some(1.0);
    let y = Axis::new(*y_scale, points().flat_map(|point| [point[1], point[2]]).chain(foot), true);
    let floor = y.range.start.max(0.0);
    let mut builder = ChartBuilder::on(&area);
    builder.margin_top(34).margin_right(24).margin_left(8).x_label_area_size(46).y_label_area_size(LEFT - 8);
    let mut plot = builder.build_cartesian_2d(x, y)?;
    plot.configure_mesh()
        .bold_line_style(GRID)
        .axis_style(INK)
        .label_style(("sans-serif", 15, &INK))
        .axis_desc_style(("sans-serif", 16, &INK))
        .x_desc(fit(x_caption, 66))
        .y_desc(fit(y_caption, 38))
        .draw()?;
    if points().next().is_none() {
        area.draw_text("nothing to show", &font(16, HPos::Center), (middle, HEIGHT / 2))?;
    }

    for (index, series) in chart.series.iter().enumerate() {
        let (points, colour) = (series.points.iter().copied(), colour(index));
        match series.mark {
            Mark::Line => {
                let line = LineSeries::new(points.map(|[x, y, _]| (x, y)), colour.filled().stroke_width(2));
                plot.draw_series(line.point_size(if series.points.len() <= MAX_DOTS { 3 } else { 0 }))?;
            }
            Mark::Bars => {
                let width = 0.8 / bars(&chart.series);
                let left = bars(&chart.series[..index]) * width - 0.4;
                let bar = |[x, y, _]: [f64; 3]| [(x + left, y), (x + left + width, floor)];
                plot.draw_series(points.map(|point| Rectangle::new(bar(point), colour.filled())))?;
            }
            Mark::Ranges => {
                let corners = points.map(|[x, low, high]| [(x - 0.25, high), (x + 0.25, low)]);
                plot.draw_series(corners.clone().map(|box_| Rectangle::new(box_, colour.mix(0.2).filled())))?;
                let ends = corners
                    .flat_map(|[(left, high), (right, low)]| [low, high].map(|y| [(left, y), (right, y)]));
                plot.draw_series(ends.map(|end| PathElement::new(end, colour.stroke_width(2))))?;
            }
        }
    }
    for (index, (name, (x, y))) in legend(chart).into_iter().enumerate() {
        let (half, opacity) = match chart.series[index].mark {
            Mark::Line => (2, 1.0),
            Mark::Bars => (5, 1.0),
            Mark::Ranges => (5, 0.35),
        };
        let (swatch, y) = (colour(index).mix(opacity).filled(), y + LEGEND_ROW * 3 / 4);
        below.draw(&Rectangle::new([(x, y - half), (x + 18, y + half)], swatch))?;
        below.draw_text(&name, &font(15, HPos::Left), (x + 24, y))?;
    }
    Ok(())
}

/// The name of each series and where its entry starts, in rows that wrap.
fn legend(chart: &Chart) -> Vec<(String, (i32, i32))> {
    let (mut x, mut y) = (LEFT, 0);
    let entry = |series: &Series| {
        let name = fit(&series.name, 66);
        let width = 42 + 7 * name.chars().filter_map(char::width).sum::<usize>() as i32;
        if x > LEFT && x + width > WIDTH {
            (x, y) = (LEFT, y + LEGEND_ROW);
        }
        x += width;
        (name, (x - width, y))
    };
    chart.series.iter().map(entry).collect()
}

fn font(size: u32, anchor: HPos) -> TextStyle<'static> {
    TextStyle::from(("sans-serif", size)).color(&INK).pos(Pos::new(anchor, VPos::Center))
}

/// Text cut to a number of columns, without the characters that XML forbids. Plotters escapes the rest.
pub(crate) fn fit(text: &str, columns: usize) -> String {
    let (mut fitted, mut used) = (String::new(), 0);
    for character in printable(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}").chars() {
        used += character.width().unwrap_or(0);
        if used > columns {
            return fitted + "…";
        }
        fitted.push(character);
    }
    fitted
}
