//! Finds the main axes of each region from its probes, and gives every member its coordinates.
//!
//! This is landmark multidimensional scaling (de Silva and Tenenbaum, 2004), on the distances themselves and not on
//! their squares. Take the means of its rows and columns out of the table of distances between the probes, and turn
//! its sign. Its leading eigenvectors are the axes, and a member's coordinates are linear in its distances to the
//! probes. A distance is then about the sum of two remotenesses, less the inner product of the coordinates.
//!
//! The arithmetic is in a fixed order, so every worker on every machine finds the same axes. A region takes a
//! million operations, and a member 16 additions of vectors for each bit of a distance, and 16 bytes.

use crate::base::error::Result;
use crate::build::engine::ids::{Member, Per};
use crate::build::engine::mesh::Mesh;
use crate::build::engine::swept::Swept;
use crate::build::regions::Regions;
use crate::labels::{AXES, Point};

/// The steps of the power method for each axis. More do not lower the error.
const STEPS: usize = 12;
/// An axis whose eigenvalue is below this explains no distance.
const LEAST_EIGENVALUE: f32 = 0.25;
/// The greatest coordinate of any probe. It leaves room in a byte for members that lie further out.
const FARTHEST_PROBE: f32 = 96.0;
/// The lanes that are looked up at once.
const GROUP: usize = 4;

/// A value for each axis.
type Vector = [f32; AXES];

/// The distances between the probes of one region, a row for each.
pub(super) type Table = Vec<Vec<f32>>;

/// The coordinates of each member that lies in a region. `swept` is the sweep from the probes that the tables list.
pub(super) fn coordinates(
    mesh: &mut Mesh,
    regions: &Regions,
    table_of: &dyn Fn(usize) -> Table,
    swept: &Swept,
) -> Result<Per<Member, Point>> {
    let mut all_axes: Vec<Option<Axes>> = regions.list.iter().map(|_| None).collect();
    for &region in regions.numbers.values() {
        if let Some(axes) = all_axes.get_mut(usize::from(region)) {
            *axes = Some(Axes::new(table_of(region.into())));
        }
    }
    // The bits of positive floats rise with them.
    let farthest = all_axes.iter().flatten().map(|axes| axes.farthest.to_bits()).max().unwrap_or(0);
    let farthest = f32::from_bits(mesh.max(farthest.into())? as u32);
    let scale = FARTHEST_PROBE / farthest.max(f32::EPSILON);

    let mut points = Per::filled(regions.level.hyperedges.len(), Point::default());
    let mut row = vec![0; swept.width];
    for (member, region) in regions.members() {
        swept.read(member, &mut row);
        let axes = all_axes[region].as_ref().expect("each region of this worker has axes");
        for (byte, coordinate) in points[member].iter_mut().zip(axes.place(&row)) {
            // The cast saturates.
            *byte = (coordinate * scale) as i8;
        }
    }
    Ok(points)
}

/// Turns the distances to one region's probes into coordinates.
struct Axes {
    /// For each [`GROUP`] of lanes and each subset of it, what one step more in those lanes adds.
    steps: Vec<[Vector; 1 << GROUP]>,
    /// The sum of those for the mean probe, which is to lie at 0.
    middle: Vector,
    /// The greatest coordinate of a probe, without its sign.
    farthest: f32,
}

impl Axes {
    fn new(mut table: Table) -> Axes {
        let means = centre(&mut table);
        let mut axes = Axes {
            steps: vec![[Vector::default(); 1 << GROUP]; means.len().div_ceil(GROUP)],
            middle: Vector::default(),
            farthest: 0.0,
        };
        for (axis, (eigenvalue, eigenvector)) in leading_eigenvectors(&table).into_iter().enumerate() {
            let length = eigenvalue.sqrt();
            for (lane, entry) in eigenvector.into_iter().enumerate() {
                axes.farthest = axes.farthest.max((entry * length).abs());
                axes.middle[axis] += means[lane] * entry / length;
                for (subset, step) in axes.steps[lane / GROUP].iter_mut().enumerate() {
                    step[axis] += (subset >> (lane % GROUP) & 1) as f32 * entry / length;
                }
            }
        }
        axes
    }

    /// The coordinates of whatever has this sliced `row` of distances to the probes.
    #[inline]
    fn place(&self, row: &[u64]) -> Vector {
        let mut sums = Vector::default();
        for &word in row.iter().rev().skip_while(|&&word| word == 0) {
            for sum in &mut sums {
                *sum *= 2.0;
            }
            let mut lanes = word;
            for steps in &self.steps {
                for (sum, step) in sums.iter_mut().zip(&steps[lanes as usize % (1 << GROUP)]) {
                    *sum += step;
                }
                lanes >>= GROUP;
            }
        }
        for (sum, middle) in sums.iter_mut().zip(&self.middle) {
            *sum -= middle;
        }
        sums
    }
}

/// Takes the means of the rows and the columns out of a symmetric table, and turns its sign. Returns those means.
fn centre(table: &mut Table) -> Vec<f32> {
    let mean = |values: &[f32]| values.iter().sum::<f32>() / values.len() as f32;
    let means: Vec<f32> = table.iter().map(|row| mean(row)).collect();
    let overall = mean(&means);
    for (row, row_mean) in table.iter_mut().zip(&means) {
        for (value, column_mean) in row.iter_mut().zip(&means) {
            *value = row_mean + column_mean - overall - *value;
        }
    }
    means
}

/// Up to [`AXES`] large positive eigenvalues of a symmetric table, about the largest first, each with its unit vector.
fn leading_eigenvectors(table: &Table) -> Vec<(f32, Vec<f32>)> {
    let mut rest = table.clone();
    let mut found = Vec::new();
    // The power method finds the large negative eigenvalues too, and those are passed over.
    for _ in 0..table.len().min(AXES + AXES / 4) {
        let longest = rest.iter().max_by_key(|row| inner_product(row, row).to_bits());
        let mut product = longest.cloned().unwrap_or_default();
        let mut vector = Vec::new();
        for _ in 0..STEPS {
            let length = inner_product(&product, &product).sqrt().max(f32::EPSILON);
            vector.clear();
            vector.extend(product.iter().map(|value| value / length));
            product.fill(0.0);
            for (row, &factor) in rest.iter().zip(&vector) {
                add_multiple(&mut product, factor, row);
            }
        }
        let eigenvalue = inner_product(&vector, &product);
        for (row, &entry) in rest.iter_mut().zip(&vector) {
            add_multiple(row, -eigenvalue * entry, &vector);
        }
        if eigenvalue >= LEAST_EIGENVALUE {
            found.push((eigenvalue, vector));
        }
        if found.len() == AXES || inner_product(&product, &product).sqrt() < LEAST_EIGENVALUE {
            break;
        }
    }
    found
}

fn inner_product(a: &[f32], b: &[f32]) -> f32 {
    a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b)
}

#[inline]
fn add_multiple(sums: &mut [f32], factor: f32, values: &[f32]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The sliced row of some distances.
    fn sliced(distances: &[f32]) -> Vec<u64> {
        let word = |bit: u32| distances.iter().zip(0..).map(|(&d, lane)| (d as u64 >> bit & 1) << lane).sum();
        (0..6).map(word).collect()
    }

    #[test]
    fn remoteness_and_coordinates_give_back_the_distances_along_a_path() {
        let table: Table =
            (0..14).map(|a: i32| (0..14).map(|b| (3 * (a - b).abs()) as f32).collect()).collect();
        let axes = Axes::new(table.clone());
        let remoteness = centre(&mut table.clone());
        let overall = remoteness.iter().sum::<f32>() / 14.0;
        for (a, b) in (0..14).flat_map(|a| (0..14).map(move |b| (a, b))) {
            let product = inner_product(&axes.place(&sliced(&table[a])), &axes.place(&sliced(&table[b])));
            let estimate = remoteness[a] + remoteness[b] - overall - product;
            assert!((estimate - table[a][b]).abs() < 0.3, "{a} to {b}: {estimate}");
        }
    }

    #[test]
    fn a_lone_probe_puts_everything_in_the_middle() {
        assert_eq!(Axes::new(vec![vec![0.0]]).place(&sliced(&[5.0])), Vector::default());
    }
}
