//! The figure of the hierarchy: a band for each large component, which narrows and forks as s grows.
//!
//! A *branch* is a node, its largest child, the largest child of that, and so on. Every other child starts a branch of its
//! own. Each branch has a lane. Those that leave a branch last lie nearest to it, so no fork crosses a band.

use std::cmp::Reverse;

use super::axis::{Axis, Scale};
use super::canvas::{
    CENTRED, COLOURS, Canvas, Figure, GRID, HEADING, INK, PALE_INK, Point, fit, hex_colour, text_width,
};
use crate::analysis::HierarchyNode;
use crate::base::error::Result;
use crate::base::ids::Hyperedge;
use crate::report::summary::{count, digits};

// Sizes in pixels.
const MARGIN: f64 = 28.0;
const AXIS_WIDTH: f64 = 660.0;
const THICKEST: f64 = 84.0;
const THINNEST: f64 = 2.0;
const LOWEST_LANE: f64 = 36.0;
/// How far before its first level a band leaves the one that it comes from.
const FORK: f64 = 40.0;
const NAME_FONT: f64 = 13.0;
const LABEL_FONT: f64 = 11.5;

/// The axis is logarithmic if half of the forks would lie in the first one of so many parts of a linear one.
const CROWDED: u32 = 20;

/// One component, followed for as long as it has a child.
struct Branch<'a> {
    /// By rising s.
    nodes: Vec<&'a HierarchyNode>,
    /// The branch that it leaves.
    parent: Option<usize>,
}

impl Branch<'_> {
    fn first(&self) -> &HierarchyNode {
        self.nodes[0]
    }

    /// Its example is in every node of the branch, so no other branch has the same.
    fn last(&self) -> &HierarchyNode {
        self.nodes[self.nodes.len() - 1]
    }
}

/// The branches that start largest, among the nodes of at least `least` hyperedges.
pub(crate) fn hierarchy(
    nodes: &[HierarchyNode],
    least: u32,
    name: impl Fn(Hyperedge) -> Result<String>,
) -> Result<Figure> {
    const TITLE: &str = "How the components shrink and split as s grows";
    let (branches, all) = largest_branches(nodes, least);
    if branches.is_empty() {
        let size = Point { x: AXIS_WIDTH, y: HEADING };
        return Ok(Canvas::default().finish(
            size,
            TITLE,
            &format!("No component has {least} hyperedges or more"),
        ));
    }
    let page = Page::new(&branches);
    let mut canvas = Canvas::default();
    page.draw_axis(&mut canvas);
    for number in 0..branches.len() {
        page.draw_fork(&mut canvas, number);
    }
    let mut width: f64 = 0.0;
    for (number, branch) in branches.iter().enumerate() {
        page.draw_band(&mut canvas, number);
        width = width.max(page.draw_label(&mut canvas, number, &name(branch.last().example)?));
    }
    let shown = match branches.len() {
        shown if shown < all => {
            format!("The {shown} largest of {}. ", count(all as u64, "branch", "branches"))
        }
        _ => String::new(),
    };
    let subtitle = format!("{shown}A band's thickness follows the square root of its size");
    Ok(canvas.finish(Point { x: width + MARGIN, y: page.bottom + 52.0 }, TITLE, &subtitle))
}

/// As many branches as there are colours, each after its parent, and the number of all.
fn largest_branches(nodes: &[HierarchyNode], least: u32) -> (Vec<Branch<'_>>, usize) {
    // Siblings come by falling size, so the first child is the largest.
    let mut largest_child = vec![None; nodes.len()];
    let mut starts = Vec::new();
    for (place, node) in nodes.iter().enumerate().filter(|(_, node)| node.size >= least) {
        match node.parent.filter(|&parent| largest_child[parent].is_none()) {
            Some(parent) => largest_child[parent] = Some(place),
            None => starts.push(place),
        }
    }
    let all = starts.len();
    let chain = |start: usize| std::iter::successors(Some(start), |&place| largest_child[place]);
    starts.sort_by_cached_key(|&start| {
        Reverse((nodes[start].size, chain(start).map(|at| nodes[at].last_s).max()))
    });
    starts.truncate(COLOURS);
    let branch_of = |place: usize| starts.iter().position(|&start| chain(start).any(|at| at == place));
    let branch = |&start: &usize| Branch {
        nodes: chain(start).map(|place| &nodes[place]).collect(),
        parent: nodes[start].parent.and_then(branch_of),
    };
    (starts.iter().map(branch).collect(), all)
}

/// A branch and all that come from it, from the top of the page down. Its children take turns below and above it.
fn lanes_of(number: usize, branches: &[Branch]) -> Vec<usize> {
    let mut children =
        Vec::from_iter((0..branches.len()).filter(|&child| branches[child].parent == Some(number)));
    children.sort_by_key(|&child| Reverse(branches[child].first().first_s));
    let mut lanes = vec![number];
    for (turn, child) in children.into_iter().enumerate() {
        let at = if turn % 2 == 0 { lanes.len() } else { 0 };
        lanes.splice(at..at, lanes_of(child, branches));
    }
    lanes
}

/// Where the branches lie.
struct Page<'a> {
    branches: &'a [Branch<'a>],
    axis: Axis,
    scale: Scale,
    /// The middle of each branch's lane.
    middles: Vec<f64>,
    /// Where the last lane ends.
    bottom: f64,
}

impl<'a> Page<'a> {
    fn new(branches: &'a [Branch<'a>]) -> Page<'a> {
        let last_s = branches.iter().map(|branch| branch.last().last_s).max().unwrap_or(1);
        let mut births = Vec::from_iter(branches.iter().map(|branch| branch.first().first_s));
        births.sort_unstable();
        let scale = if last_s / CROWDED > births[births.len() / 2] { Scale::Log } else { Scale::Whole };
        let axis = Axis::new(scale, [1.0, last_s.into()].into_iter(), false);
        let mut page = Page { branches, axis, scale, middles: vec![0.0; branches.len()], bottom: HEADING };
        let roots = (0..branches.len()).filter(|&number| branches[number].parent.is_none());
        for number in roots.flat_map(|root| lanes_of(root, branches)) {
            let height = (page.thickness(branches[number].first()) + 12.0).max(LOWEST_LANE);
            page.middles[number] = page.bottom + height / 2.0;
            page.bottom += height;
        }
        page
    }

    fn x(&self, s: f64) -> f64 {
        MARGIN + AXIS_WIDTH * self.axis.share(s).clamp(0.0, 1.0)
    }

    /// Where a node begins and ends. Each of its levels reaches half way to the next.
    fn span(&self, node: &HierarchyNode) -> [f64; 2] {
        [self.x(f64::from(node.first_s) - 0.5), self.x(f64::from(node.last_s) + 0.5)]
    }

    fn thickness(&self, node: &HierarchyNode) -> f64 {
        let share = f64::from(node.size) / f64::from(self.branches[0].first().size);
        (THICKEST * share.sqrt()).max(THINNEST)
    }

    /// The ticks of the axis that are levels.
    fn ticks(&self) -> impl Iterator<Item = f64> {
        self.axis.ticks.iter().copied().filter(|&tick| tick >= 1.0)
    }

    fn draw_axis(&self, canvas: &mut Canvas) {
        let y = self.bottom + 4.0;
        for tick in self.ticks() {
            let x = self.x(tick);
            canvas.line(Point { x, y: HEADING }, Point { x, y }, GRID, 1.0, 1.0);
            canvas.line(Point { x, y }, Point { x, y: y + 5.0 }, INK, 1.0, 1.0);
            canvas.text(Point { x, y: y + 15.0 }, &Axis::format(tick), 12.0, INK, CENTRED);
        }
        canvas.line(Point { x: MARGIN, y }, Point { x: MARGIN + AXIS_WIDTH, y }, INK, 1.0, 1.0);
        let caption = if self.scale == Scale::Log { "s (log scale)" } else { "s" };
        canvas.text(Point { x: MARGIN + AXIS_WIDTH / 2.0, y: y + 34.0 }, caption, NAME_FONT, INK, CENTRED);
    }

    fn draw_fork(&self, canvas: &mut Canvas, number: usize) {
        let branch = &self.branches[number];
        let Some(parent) = branch.parent else { return };
        let to = Point { x: self.span(branch.first())[0], y: self.middles[number] };
        let parent_start = self.span(self.branches[parent].first())[0];
        let from = Point { x: (to.x - FORK).max(parent_start), y: self.middles[parent] };
        canvas.bend(from, to, self.thickness(branch.first()), &hex_colour(number));
    }

    /// The band, with its size at each tick where there is room for that.
    fn draw_band(&self, canvas: &mut Canvas, number: usize) {
        let (branch, middle) = (&self.branches[number], self.middles[number]);
        let edge = |side: f64| {
            let corners =
                move |&node| self.span(node).map(|x| Point { x, y: middle + side * self.thickness(node) });
            branch.nodes.iter().flat_map(corners)
        };
        canvas.polygon(&Vec::from_iter(edge(-0.5).chain(edge(0.5).rev())), &hex_colour(number));
        let at = |x: f64| branch.nodes.iter().find(|node| self.span(node)[0] <= x && x <= self.span(node)[1]);
        for x in self.ticks().map(|tick| self.x(tick)) {
            let Some(node) = at(x) else { continue };
            let text = digits(node.size.into());
            let half = text_width(&text, LABEL_FONT) / 2.0;
            let has_room = |x| at(x).is_some_and(|node| self.thickness(node) >= LABEL_FONT + 2.0);
            if has_room(x - half) && has_room(x + half) {
                canvas.text(Point { x, y: middle }, &text, LABEL_FONT, "white", CENTRED);
            }
        }
    }

    /// Names a branch at the end of its lane. Returns where the text ends.
    fn draw_label(&self, canvas: &mut Canvas, number: usize, name: &str) -> f64 {
        let (branch, y) = (&self.branches[number], self.middles[number]);
        let x = MARGIN + AXIS_WIDTH + 14.0;
        let end = Point { x: self.span(branch.last())[1] + 4.0, y };
        canvas.dotted_line(end, Point { x: x - 6.0, y }, PALE_INK);
        let name = fit(name, 36);
        let HierarchyNode { size, first_s, .. } = *branch.first();
        let size = count(size.into(), "hyperedge", "hyperedges");
        let facts = format!("{size} at s = {first_s}; ends at {}", branch.last().last_s);
        canvas.text(Point { x, y: y - 7.0 }, &name, NAME_FONT, INK, r#"font-weight="bold""#);
        canvas.text(Point { x, y: y + 8.0 }, &facts, LABEL_FONT, PALE_INK, "");
        x + (1.12 * text_width(&name, NAME_FONT)).max(text_width(&facts, LABEL_FONT))
    }
}
