//! Weighted least squares with a ridge. The same examples in the same order give the same weights on every machine.

/// A sum over a column is kept as so many sums side by side. The order is fixed, so every machine gets the same.
pub(super) const RUN: usize = 8;

/// The normal equations of `N` terms, of which the first is the constant 1.
pub(super) struct Regression<const N: usize> {
    /// The sums of products of terms. Only those on and above the diagonal are read.
    products: [[f64; N]; N],
    /// The sums of each term times the value to predict.
    targets: [f64; N],
}

impl<const N: usize> Regression<N> {
    pub(super) fn new() -> Self {
        Regression { products: [[0.0; N]; N], targets: [0.0; N] }
    }

    pub(super) fn add(&mut self, terms: &[f32; N], target: u32, weight: f64) {
        let terms = terms.map(f64::from);
        for row in 0..N {
            let factor = weight * terms[row];
            // A whole row in vector instructions is quicker than the half that is needed.
            for (sum, term) in self.products[row].iter_mut().zip(&terms) {
                *sum += factor * term;
            }
            self.targets[row] += factor * f64::from(target);
        }
    }

    /// Sets the sums that the last of some `terms` has with each of them. There is a column for each term, and all
    /// columns are whole [`RUN`]s.
    pub(super) fn set_last(&mut self, terms: &[Vec<f32>], targets: &[f32], weights: &[f32]) {
        let last = terms.len() - 1;
        let weighted =
            terms[last].iter().zip(weights).map(|(&term, &weight)| f64::from(term) * f64::from(weight));
        let weighted: Vec<f64> = weighted.collect();
        for (other, column) in terms.iter().enumerate() {
            self.products[last][other] = inner_product(&weighted, column);
            self.products[other][last] = self.products[last][other];
        }
        self.targets[last] = inner_product(&weighted, targets);
    }

    /// Solves for the first `used` terms by Gauss-Jordan elimination; the others weigh 0. The `ridge` keeps the
    /// weights of terms that hardly vary near 0, and every divisor positive.
    pub(super) fn solve(&self, used: usize, ridge: f64) -> [f32; N] {
        let Regression { products, mut targets } = *self;
        let mut rows = products;
        for (at, row) in rows.iter_mut().enumerate().skip(1) {
            for (value, earlier) in row.iter_mut().zip(&products[..at]) {
                *value = earlier[at];
            }
            row[at] += ridge + 1e-9 * row[at];
        }
        targets[used..].fill(0.0);
        for at in 0..used {
            let (leading, leading_target) = (rows[at], targets[at]);
            for other in (0..used).filter(|&other| other != at) {
                let factor = rows[other][at] / leading[at];
                for (value, leading) in rows[other].iter_mut().zip(leading) {
                    *value -= factor * leading;
                }
                targets[other] -= factor * leading_target;
            }
        }
        std::array::from_fn(|at| ((targets[at] / rows[at][at] * 1e6).round() / 1e6) as f32)
    }
}

/// What a fit tries adding to the constant, since least squares finds the mean and the best estimate is the median.
pub(super) const SHIFTS: [f32; 5] = [0.0, 0.12, -0.12, 0.3, -0.3];

fn inner_product(a: &[f64], b: &[f32]) -> f64 {
    let mut sums = [0.0; RUN];
    for (a, b) in a.as_chunks::<RUN>().0.iter().zip(b.as_chunks::<RUN>().0) {
        for at in 0..RUN {
            sums[at] += a[at] * f64::from(b[at]);
        }
    }
    sums.into_iter().sum()
}
