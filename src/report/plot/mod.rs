//! SVG figures. A [`Chart`] says what to show, and [`figure`] lays out any number of them under one title.
//! `walk`, `extract` and `network` draw hyperedges with their names, and `hierarchy` the components of every s.

mod axis;
mod canvas;
mod draw;
mod extract;
mod figures;
mod hierarchy;
mod network;
mod placement;
mod series;
mod walk;

#[cfg(feature = "cli")]
use std::path::PathBuf;

pub(crate) use axis::Scale;
#[cfg(feature = "cli")]
pub(crate) use canvas::COLOURS;
pub(crate) use canvas::{Figure, Named, fit};
pub(crate) use draw::figure;
pub(crate) use extract::{Focus, MOST_NAMES, extract};
pub use figures::Panel;
pub(crate) use figures::{profile, stats};
pub(crate) use hierarchy::hierarchy;
pub(crate) use network::{Dot, Link, MOST_DOTS, network};
pub(crate) use series::series;
pub(crate) use walk::{Walk, walk};

/// One pair of axes and the series on it. Points that are not finite, or don't fit a scale, are left out.
pub(crate) struct Chart {
    title: String,
    /// The caption and scale of x and of y.
    axes: [(String, Scale); 2],
    series: Vec<Series>,
    /// Values of x to show even if no series has them.
    span: Vec<f64>,
    /// If there are any, what x = 0, 1, 2 and so on stand for.
    x_labels: Vec<String>,
    /// Whether the series have an order, which their colours then show.
    is_ordered: bool,
}

struct Series {
    name: String,
    mark: Mark,
    /// x, and the least and greatest y. They differ only in a range.
    points: Vec<[f64; 3]>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mark {
    Line,
    Steps,
    Ranges,
}

impl Chart {
    /// A chart with a caption and a scale for each axis.
    pub(crate) fn new(title: impl Into<String>, x: (&str, Scale), y: (&str, Scale)) -> Chart {
        let axes = [x, y].map(|(caption, scale)| (caption.to_owned(), scale));
        Chart {
            title: title.into(),
            axes,
            series: Vec::new(),
            span: Vec::new(),
            x_labels: Vec::new(),
            is_ordered: false,
        }
    }

    /// Adds a line through points in rising order of x.
    pub(crate) fn line(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Chart {
        self.add(name.into(), Mark::Line, points.into_iter().map(|(x, y)| [x, y, y]))
    }

    /// Adds steps through points in rising order of x. Each y holds from the x before its own.
    fn steps(self, name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Chart {
        self.add(name.into(), Mark::Steps, points.into_iter().map(|(x, y)| [x, y, y]))
    }

    /// Adds a pale box from a lower to an upper bound, at whole values of x: `[x, lower, upper]`.
    fn ranges(self, name: &str, points: impl IntoIterator<Item = [f64; 3]>) -> Chart {
        self.add(name.into(), Mark::Ranges, points.into_iter())
    }

    /// Widens the x axis to hold these values.
    fn spanning(mut self, values: impl IntoIterator<Item = f64>) -> Chart {
        self.span.extend(values);
        self
    }

    /// Names each whole x from 0.
    fn labelled(self, x_labels: &[String]) -> Chart {
        Chart { x_labels: x_labels.to_vec(), ..self.spanning([0.0, x_labels.len().saturating_sub(1) as f64]) }
    }

    /// Colours the series along one scale, from the first to the last.
    fn ordered(self) -> Chart {
        Chart { is_ordered: true, ..self }
    }

    fn colour(&self, series: usize) -> String {
        if !self.is_ordered {
            return canvas::hex_colour(series);
        }
        canvas::ordered_colour(series as f64 / (self.series.len() - 1).max(1) as f64)
    }

    fn add(mut self, name: String, mark: Mark, points: impl Iterator<Item = [f64; 3]>) -> Chart {
        let [(_, across), (_, up)] = self.axes;
        let points =
            points.filter(|&[x, low, high]| across.fits(x) && up.fits(low) && up.fits(high)).collect();
        self.series.push(Series { name, mark, points });
        self
    }
}

/// What a title calls the hypergraph of some inputs.
#[cfg(feature = "cli")]
pub(crate) fn name_of(inputs: &[PathBuf]) -> String {
    let first = crate::store::files::shown(&inputs[0]);
    let name = first.file_name().unwrap_or(first.as_os_str()).display();
    if inputs.len() == 1 { name.to_string() } else { format!("{name} and {} more", inputs.len() - 1) }
}

/// Parses the value of a `--plot` flag, refusing a name that promises another format.
#[cfg(feature = "cli")]
pub(crate) fn svg_path(name: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(name);
    let shown = crate::store::files::shown(&path);
    let is_svg = shown.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("svg"));
    if is_svg { Ok(path) } else { Err("plots are drawn as SVG, so the name must end in .svg") }
}

#[cfg(test)]
mod tests {
    use super::{Chart, Scale, figure};

    fn svg(title: &str, charts: &[Chart]) -> String {
        figure(title, charts).svg(None)
    }

    #[test]
    fn names_are_escaped() {
        let name = "<script>&\"\u{1b}\u{ffff}";
        let chart = Chart::new(name, (name, Scale::Whole), (name, Scale::Linear));
        let text = svg(name, &[chart.line(name, [(1.0, 2.0)]).steps(name, [(2.0, 1.0)])]);
        assert_eq!(text.matches("&lt;script&gt;&amp;").count(), 6);
        assert!(!text.contains("<script") && !text.contains(['\u{1b}', '\u{ffff}']));
    }

    #[test]
    fn points_lie_on_the_grid_lines_of_their_values() {
        let chart = Chart::new("", ("x", Scale::Log), ("y", Scale::Whole));
        let text = svg("", &[chart.line("", [(1.0, 0.0), (1000.0, 3.0)])]);
        let attribute = |element: &str, name: &str| -> f64 {
            element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
        };
        let label =
            |tick: &str| text.lines().find(|line| line.ends_with(&format!(">{tick}</text>"))).unwrap();
        let dots: Vec<_> = text.lines().filter(|line| line.starts_with("<circle")).collect();
        assert_eq!(attribute(dots[1], "cx"), attribute(label("1k"), "x"));
        // The baseline of a label is a little below its tick.
        assert!((attribute(label("3"), "y") - attribute(dots[1], "cy") - 4.2).abs() < 0.2);
        assert!(attribute(dots[0], "cx") < attribute(dots[1], "cx"));
        assert!(attribute(dots[0], "cy") > attribute(dots[1], "cy"));
    }

    #[test]
    fn steps_drop_at_each_point_and_have_no_slope() {
        let chart = Chart::new("", ("x", Scale::Log), ("y", Scale::Log));
        let text = svg("", &[chart.steps("", [(1.0, 100.0), (1000.0, 1.0)])]);
        let points = text.split("<polyline points=\"").nth(1).unwrap().split('"').next().unwrap();
        let points: Vec<_> = points.split(' ').map(|point| point.split_once(',').unwrap()).collect();
        let [.., first, corner, last] = points[..] else { panic!("{points:?}") };
        assert_eq!(corner, (first.0, last.1));
        assert!(first.0 != last.0 && first.1 != last.1);
    }

    #[test]
    fn points_that_fit_no_axis_are_left_out() {
        let draw = |points: &[(f64, f64)]| {
            svg("", &[Chart::new("", ("x", Scale::Log), ("y", Scale::Linear)).line("", points.to_vec())])
        };
        assert_eq!(
            draw(&[(0.0, 1.0), (1.0, f64::INFINITY), (2.0, f64::NAN), (3.0, 1.0)]),
            draw(&[(3.0, 1.0)])
        );
        assert!(draw(&[]).contains("nothing to show"));
    }
}
