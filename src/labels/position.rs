//! A *position*: where a hyperedge lies in its component, in a few bytes.
//!
//! Its *remoteness* is its mean distance from the rest, and its *coordinates* lie along the component's main axes. They
//! bound nothing, and only guide the estimate: two hyperedges tend to be nearer the less remote they are, and the more
//! they point the same way from the middle. On congress-bills, remoteness takes 36% off the error and
//! coordinates 41%.

/// The most axes that a level can keep.
pub(crate) const AXES: usize = 16;

/// The coordinates of one hyperedge, the most telling axis first.
pub(crate) type Point = [i8; AXES];

/// Brings the terms of an alignment to about the size of a rule's other terms.
const TERM_SCALE: f32 = 1.0 / 4096.0;

/// The position of one hyperedge or of a set: the least remoteness, and the range of the coordinates on each axis.
#[derive(Clone, Copy)]
pub(crate) struct Position {
    pub(crate) remoteness: u8,
    pub(crate) low: Point,
    pub(crate) high: Point,
}

impl Position {
    /// That of no hyperedge.
    pub(crate) const EMPTY: Position =
        Position { remoteness: u8::MAX, low: [i8::MAX; AXES], high: [i8::MIN; AXES] };

    #[inline]
    pub(crate) fn of(remoteness: u8, point: Point) -> Position {
        Position { remoteness, low: point, high: point }
    }

    /// That of both sets together.
    #[inline]
    pub(crate) fn join(mut self, other: Position) -> Position {
        self.remoteness = self.remoteness.min(other.remoteness);
        for axis in 0..AXES {
            self.low[axis] = self.low[axis].min(other.low[axis]);
            self.high[axis] = self.high[axis].max(other.high[axis]);
        }
        self
    }

    /// How far two ends point the same way on the first `axes`: the inner product of their middles, and the most
    /// that their widths can add to it.
    #[inline]
    pub(crate) fn alignment(&self, other: &Position, axes: u32) -> [f32; 2] {
        let mut of_middles = 0;
        let mut of_widths = 0;
        for axis in 0..AXES.min(axes as usize) {
            let (middle, width) = self.middle_and_width(axis);
            let (other_middle, other_width) = other.middle_and_width(axis);
            of_middles += middle * other_middle;
            of_widths += middle.abs() * other_width + other_middle.abs() * width + width * other_width;
        }
        [of_middles as f32 * TERM_SCALE, of_widths as f32 * TERM_SCALE]
    }

    /// Twice the middle, so that it is whole, and the width.
    #[inline]
    fn middle_and_width(&self, axis: usize) -> (i32, i32) {
        let (low, high) = (i32::from(self.low[axis]), i32::from(self.high[axis]));
        (low + high, high - low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn point(first: i8, second: i8) -> Position {
        let mut point = [100; AXES];
        point[..2].copy_from_slice(&[first, second]);
        Position::of(0, point)
    }

    #[test]
    fn two_hyperedges_align_by_the_inner_product_of_the_axes_that_are_kept() {
        let (a, b) = (point(64, 32), point(32, -128));
        assert_eq!([0, 1, 2].map(|axes| a.alignment(&b, axes)), [[0.0, 0.0], [2.0, 0.0], [-2.0, 0.0]]);
    }

    #[test]
    fn the_terms_of_a_set_add_up_to_that_of_its_best_corner() {
        let set = Position::EMPTY.join(point(-64, 0)).join(point(32, 64));
        let [of_middles, of_widths] = set.alignment(&point(-32, 16), 2);
        assert_eq!(of_middles + of_widths, point(-64, 64).alignment(&point(-32, 16), 2)[0]);
    }
}
