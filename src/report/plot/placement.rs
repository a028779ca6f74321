//! Places the boxes of a small graph so that linked ones are near, and no two overlap.
//!
//! **Idea.** The distance between two boxes on the page should follow the hops between them. Stochastic
//! gradient descent on that stress moves one pair at a time, by shrinking steps. The best of a few seeded tries
//! is turned upright, and then overlapping boxes are pushed apart. Last, each box looks for a
//! free place nearby where fewer links run under boxes that are not their ends.
//!
//! **Invariant.** Pushing ends only when no two boxes overlap: where it stalls, the whole page is stretched.
//!
//! **Cost.** Time and memory are quadratic in the number of boxes, of which there are a thousand at most.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::canvas::Point;

const TRIES: u64 = 4;
const PASSES: i32 = 30;
/// The rounds of pushing before the page is stretched.
const ROUNDS: usize = 40;
/// How often each box looks for a better place.
const UNTANGLINGS: usize = 4;
/// Among more links than this, no place is better than another.
const MOST_UNTANGLED: usize = 800;
/// The least room between two boxes.
const CLEARANCE: Point = Point { x: 16.0, y: 14.0 };

/// Two boxes, and how far apart they should be.
struct Spring {
    one: usize,
    other: usize,
    hops: f64,
}

/// The centre of each box of `sizes`, and the size of the page that they fill.
pub(super) fn place(sizes: &[Point], links: &[(usize, usize)]) -> (Vec<Point>, Point) {
    if sizes.is_empty() {
        return Default::default();
    }
    let mut centres = arrange(sizes.len(), links);

    // A hop is long enough to see a link between two boxes, and longer where many must share little room.
    let mean_width = sizes.iter().map(|size| size.x).sum::<f64>() / sizes.len() as f64;
    let hop = Point { x: mean_width + 48.0, y: 88.0 };
    let radius =
        (centres.iter().map(|at| at.x * at.x + at.y * at.y).sum::<f64>() / sizes.len() as f64).sqrt();
    let crowding = ((sizes.len() as f64).sqrt() / (3.0 * radius.max(1.0))).max(1.0);
    stretch(&mut centres, Point { x: hop.x * crowding, y: hop.y * crowding });
    while !(0..ROUNDS).any(|_| push_apart(&mut centres, sizes)) {
        stretch(&mut centres, Point { x: 1.05, y: 1.05 });
    }
    if links.len() <= MOST_UNTANGLED {
        for one in (0..UNTANGLINGS).flat_map(|_| 0..sizes.len()) {
            centres[one] = best_place(one, &centres, sizes, links);
        }
    }
    let extent = move_to_corner(&mut centres, sizes);
    (centres, extent)
}

/// The centre of each of some small dots, on a page that is wider than high and grows slowly with their number. Among
/// very many, some may still touch.
pub(super) fn scatter(sizes: &[Point], links: &[(usize, usize)]) -> Vec<Point> {
    let mut centres = arrange(sizes.len(), links);
    let reach = centres.iter().map(|at| at.x.hypot(at.y)).fold(1.0, f64::max);
    let radius = 130.0 * (sizes.len() as f64).powf(0.27);
    for at in &mut centres {
        *at = Point { x: at.y * radius / reach, y: at.x * radius / reach };
    }
    // A box keeps its clearance for a link to be seen, but a dot needs little.
    let tight = |size: &Point| Point { x: size.x + 2.0 - CLEARANCE.x, y: size.y + 2.0 - CLEARANCE.y };
    let sizes = Vec::from_iter(sizes.iter().map(tight));
    for _ in 0..ROUNDS {
        push_apart(&mut centres, &sizes);
    }
    centres
}

/// The best of a few tries, upright around the origin, with a hop as the unit of length.
fn arrange(boxes: usize, links: &[(usize, usize)]) -> Vec<Point> {
    let mut springs = springs(boxes, links);
    let tries = (0..TRIES).map(|seed| {
        let centres = relax(boxes, &mut springs, seed);
        (stress(&centres, &springs), centres)
    });
    let (_, mut centres) = tries.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are tries");
    stand_upright(&mut centres);
    centres
}

/// A spring for each pair. Boxes that no links join count as a little farther apart than any others.
fn springs(boxes: usize, links: &[(usize, usize)]) -> Vec<Spring> {
    let mut neighbours = vec![Vec::new(); boxes];
    for &(one, other) in links {
        neighbours[one].push(other);
        neighbours[other].push(one);
    }
    let mut springs = Vec::new();
    for one in 0..boxes {
        let mut hops = vec![f64::INFINITY; boxes];
        hops[one] = 0.0;
        let mut queue = VecDeque::from([one]);
        while let Some(at) = queue.pop_front() {
            for &next in &neighbours[at] {
                if hops[next].is_infinite() {
                    hops[next] = hops[at] + 1.0;
                    queue.push_back(next);
                }
            }
        }
        springs.extend((0..one).map(|other| Spring { one, other, hops: hops[other] }));
    }
    let farthest =
        springs.iter().map(|spring| spring.hops).filter(|hops| hops.is_finite()).fold(0.0, f64::max);
    for spring in &mut springs {
        spring.hops = spring.hops.min(farthest + 1.0);
    }
    springs
}

/// Descends from random places, with a hop as the unit of length.
fn relax(boxes: usize, springs: &mut [Spring], seed: u64) -> Vec<Point> {
    let mut random = Pcg64::seed_from_u64(seed);
    let mut centres: Vec<_> = (0..boxes).map(|_| Point { x: random.random(), y: random.random() }).collect();
    let first_step = springs.iter().map(|spring| spring.hops * spring.hops).fold(1.0, f64::max);
    let decay = (0.05 / first_step).powf(1.0 / f64::from(PASSES - 1));
    for pass in 0..PASSES {
        let step = first_step * decay.powi(pass);
        springs.shuffle(&mut random);
        for &Spring { one, other, hops } in &*springs {
            let (dx, dy) = (centres[one].x - centres[other].x, centres[one].y - centres[other].y);
            let length = dx.hypot(dy).max(1e-9);
            let pull = (step / (hops * hops)).min(1.0) * (length - hops) / (2.0 * length);
            shift(&mut centres, one, other, Point { x: -pull * dx, y: -pull * dy });
        }
    }
    centres
}

fn stress(centres: &[Point], springs: &[Spring]) -> f64 {
    let strain = |&Spring { one, other, hops }: &Spring| {
        (centres[one].x - centres[other].x).hypot(centres[one].y - centres[other].y) / hops - 1.0
    };
    springs.iter().map(|spring| strain(spring).powi(2)).sum()
}

/// Centres the points on the origin, and turns their principal axis upright. Boxes are wide, so the page
/// then comes out about square.
fn stand_upright(centres: &mut [Point]) {
    let count = centres.len() as f64;
    let mean_x = centres.iter().map(|at| at.x).sum::<f64>() / count;
    let mean_y = centres.iter().map(|at| at.y).sum::<f64>() / count;
    let (mut difference, mut covariance) = (0.0, 0.0);
    for at in &mut *centres {
        *at = Point { x: at.x - mean_x, y: at.y - mean_y };
        difference += at.x * at.x - at.y * at.y;
        covariance += at.x * at.y;
    }
    let (sin, cos) = ((2.0 * covariance).atan2(difference) / 2.0).sin_cos();
    for at in centres {
        *at = Point { x: at.y * cos - at.x * sin, y: at.x * cos + at.y * sin };
    }
}

fn stretch(centres: &mut [Point], by: Point) {
    for at in centres {
        *at = Point { x: at.x * by.x, y: at.y * by.y };
    }
}

/// Parts each two boxes that overlap, the shorter way. Says whether none did.
fn push_apart(centres: &mut [Point], sizes: &[Point]) -> bool {
    let mut clear = true;
    for one in 0..centres.len() {
        for other in 0..one {
            let (dx, dy) = (centres[one].x - centres[other].x, centres[one].y - centres[other].y);
            let across = (sizes[one].x + sizes[other].x) / 2.0 + CLEARANCE.x - dx.abs();
            let down = (sizes[one].y + sizes[other].y) / 2.0 + CLEARANCE.y - dy.abs();
            if across > 0.0 && down > 0.0 {
                clear = false;
                let push = match across < down {
                    true => Point { x: (across / 2.0 + 0.5).copysign(dx), y: 0.0 },
                    false => Point { x: 0.0, y: (down / 2.0 + 0.5).copysign(dy) },
                };
                shift(centres, one, other, push);
            }
        }
    }
    clear
}

/// The free place near a box where the fewest links run under it, and its own under other boxes.
fn best_place(one: usize, centres: &[Point], sizes: &[Point], links: &[(usize, usize)]) -> Point {
    let others = || (0..centres.len()).filter(move |&other| other != one);
    let hidden_at = |at: Point| {
        let mut hidden = 0;
        for &(from, to) in links {
            if from != one && to != one {
                hidden += usize::from(runs_under(centres[from], centres[to], at, sizes[one]));
                continue;
            }
            let end = if from == one { to } else { from };
            let covers =
                |&other: &usize| other != end && runs_under(at, centres[end], centres[other], sizes[other]);
            hidden += others().filter(covers).count();
        }
        hidden
    };
    let is_free = |at: Point| {
        others().all(|other| {
            (at.x - centres[other].x).abs() >= (sizes[one].x + sizes[other].x) / 2.0 + CLEARANCE.x
                || (at.y - centres[other].y).abs() >= (sizes[one].y + sizes[other].y) / 2.0 + CLEARANCE.y
        })
    };
    let mut best = centres[one];
    let mut fewest = hidden_at(best);
    for radius in [12.0, 26.0, 44.0, 66.0] {
        for twelfth in 0..12 {
            let (sin, cos) = (f64::from(twelfth) * TAU / 12.0).sin_cos();
            let at = Point { x: centres[one].x + 1.5 * radius * cos, y: centres[one].y + radius * sin };
            if fewest > 0 && is_free(at) && hidden_at(at) < fewest {
                best = at;
                fewest = hidden_at(at);
            }
        }
    }
    best
}

/// Whether a link runs under a box, or grazes it: neither axis nor the link's own normal parts the two.
fn runs_under(from: Point, to: Point, centre: Point, size: Point) -> bool {
    let reach = Point { x: size.x / 2.0 + 3.0, y: size.y / 2.0 + 3.0 };
    let half = Point { x: (to.x - from.x) / 2.0, y: (to.y - from.y) / 2.0 };
    let offset = Point { x: from.x + half.x - centre.x, y: from.y + half.y - centre.y };
    offset.x.abs() <= reach.x + half.x.abs()
        && offset.y.abs() <= reach.y + half.y.abs()
        && (offset.x * half.y - offset.y * half.x).abs() <= reach.x * half.y.abs() + reach.y * half.x.abs()
}

/// Moves one box by so much, and the other the opposite way.
fn shift(centres: &mut [Point], one: usize, other: usize, by: Point) {
    centres[one] = Point { x: centres[one].x + by.x, y: centres[one].y + by.y };
    centres[other] = Point { x: centres[other].x - by.x, y: centres[other].y - by.y };
}

/// Moves the boxes so that they touch both axes. Returns the size that they then fill.
fn move_to_corner(centres: &mut [Point], sizes: &[Point]) -> Point {
    let boxes = || centres.iter().zip(sizes);
    let left = boxes().map(|(at, size)| at.x - size.x / 2.0).fold(f64::INFINITY, f64::min);
    let top = boxes().map(|(at, size)| at.y - size.y / 2.0).fold(f64::INFINITY, f64::min);
    let mut extent = Point::default();
    for (at, size) in centres.iter_mut().zip(sizes) {
        *at = Point { x: at.x - left, y: at.y - top };
        extent = Point { x: extent.x.max(at.x + size.x / 2.0), y: extent.y.max(at.y + size.y / 2.0) };
    }
    extent
}

#[cfg(test)]
mod tests {
    use super::{Point, place};

    #[test]
    fn boxes_lie_on_the_page_and_never_overlap() {
        let sizes: Vec<_> = (0..40).map(|at| Point { x: 20.0 + f64::from(at * 37 % 200), y: 22.0 }).collect();
        let star: Vec<_> = (1..40).map(|at| (0, at)).collect();
        let complete: Vec<_> = (0..20).flat_map(|one| (20..40).map(move |other| (one, other))).collect();
        for links in [&star[..], &complete, &[]] {
            let (centres, page) = place(&sizes, links);
            for (one, (at, size)) in centres.iter().zip(&sizes).enumerate() {
                assert!(at.x - size.x / 2.0 > -1e-6 && at.x + size.x / 2.0 <= page.x);
                assert!(at.y - size.y / 2.0 > -1e-6 && at.y + size.y / 2.0 <= page.y);
                for (other, wide) in centres.iter().zip(&sizes).take(one) {
                    assert!(
                        (at.x - other.x).abs() > (size.x + wide.x) / 2.0 || (at.y - other.y).abs() > 22.0
                    );
                }
            }
        }
    }
}
