//! An axis: its range, its round ticks and how they are spelt.

use std::ops::Range;

/// The most steps between the ticks of an axis.
const STEPS: f64 = 10.0;

/// How values lie along an axis. A y axis that is not logarithmic starts at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Linear,
    /// Linear, with ticks only at whole numbers.
    Whole,
    Log,
}

impl Scale {
    pub(super) fn fits(self, value: f64) -> bool {
        value.is_finite() && (self != Scale::Log || value > 0.0)
    }

    fn place(self, value: f64) -> f64 {
        if self == Scale::Log { value.log10() } else { value }
    }
}

pub(super) struct Axis {
    scale: Scale,
    pub(super) range: Range<f64>,
    pub(super) ticks: Vec<f64>,
}

impl Axis {
    /// An axis that holds `values`, with a little room at each end. If `grounded`, it starts at 0.
    pub(super) fn new(scale: Scale, values: impl Iterator<Item = f64> + Clone, grounded: bool) -> Axis {
        let low = values.clone().reduce(f64::min).unwrap_or(1.0);
        let high = values.reduce(f64::max).unwrap_or(1.0);
        if scale == Scale::Log {
            let room = (high / low).powf(0.04).max(1.25);
            let range = low / room..high * room;
            let leading: &[f64] = if high / low > 200.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
            let powers =
                (range.start.log10().floor() as i32..=range.end.log10() as i32).map(|n| 10f64.powi(n));
            let ticks = powers.flat_map(|power| leading.iter().map(move |digit| digit * power));
            return Axis { scale, ticks: ticks.filter(|tick| range.contains(tick)).collect(), range };
        }
        let low = if grounded { low.min(0.0) } else { low };
        let width = if high > low { high - low } else { 1.0 };
        let room = (width * 0.05).max(if scale == Scale::Whole { 0.5 } else { 0.0 });
        let range = if grounded && low == 0.0 { 0.0..width + room } else { low - room..high + room };
        let least = (width / STEPS).max(if scale == Scale::Whole { 1.0 } else { 0.0 });
        let power = 10f64.powi(least.log10().floor() as i32);
        let step = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * power);
        let multiples = (range.start / step).ceil() as i64..=(range.end / step).floor() as i64;
        Axis { scale, range, ticks: multiples.map(|multiple| multiple as f64 * step).collect() }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let start = self.scale.place(self.range.start);
        let end = self.scale.place(self.range.end);
        (self.scale.place(value) - start) / (end - start)
    }

    /// The label of a tick.
    pub(super) fn format(value: f64) -> String {
        let units = [(1e9, "G"), (1e6, "M"), (1e3, "k")];
        let (unit, suffix) = units.into_iter().find(|&(unit, _)| value.abs() >= unit).unwrap_or((1.0, ""));
        // Single precision sheds the noise of multiplying by a step such as 0.1.
        format!("{}{suffix}", (value / unit) as f32)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let ticks = |scale, values: [f64; 2], grounded| {
            Axis::new(scale, values.into_iter(), grounded)
                .ticks
                .iter()
                .copied()
                .map(Axis::format)
                .collect::<Vec<_>>()
                .join(" ")
        };
        assert_eq!(ticks(Scale::Whole, [1.0, 3.0], false), "1 2 3");
        assert_eq!(ticks(Scale::Whole, [2.0, 2.0], true), "0 1 2");
        assert_eq!(ticks(Scale::Linear, [0.2, 0.61], true), "0 0.1 0.2 0.3 0.4 0.5 0.6");
        assert_eq!(ticks(Scale::Log, [1.0, 7e6], false), "1 10 100 1k 10k 100k 1M 10M");
        assert_eq!(ticks(Scale::Log, [10.0, 100.0], false), "10 20 50 100");
    }
}
