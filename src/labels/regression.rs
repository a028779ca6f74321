//! Weighted least squares with a ridge. The same examples in the same order give the same weights on every machine.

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

    /// Sums the term `at` anew, from the same examples in which only that term has changed.
    pub(super) fn renew<'a>(&mut self, at: usize, examples: impl Iterator<Item = (&'a [f32; N], u32, f64)>) {
        let mut products = [0.0; N];
        self.targets[at] = 0.0;
        for (terms, target, weight) in examples {
            let factor = weight * f64::from(terms[at]);
            for (sum, &term) in products.iter_mut().zip(terms) {
                *sum += factor * f64::from(term);
            }
            self.targets[at] += factor * f64::from(target);
        }
        self.products[at] = products;
        for (row, product) in self.products.iter_mut().zip(products) {
            row[at] = product;
        }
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
