//! Bounds and estimates in a component that has pivots. Each end of a pair becomes one list of marks, and the two lists
//! are compared.

use std::cell::RefCell;

use super::Oracle;
use super::bounds::LevelBounds;
use super::label::Label;
use crate::base::error::Result;
use crate::base::options::Estimator;
use crate::labels::{ByteLabel, End, MarkRule, Marks, Matcher, PivotLevel, Position, Union};

/// The labels of one end of a pair.
#[derive(Clone, Copy)]
pub(super) enum EndLabels<'a> {
    Hyperedge(&'a Label<'a>),
    /// A vertex that holds marks.
    Vertex(&'a Label<'a>),
    /// The hyperedges that hold a vertex: at least one.
    Set(&'a [Label<'a>]),
}

impl<'a> EndLabels<'a> {
    #[inline]
    fn all(self) -> &'a [Label<'a>] {
        match self {
            EndLabels::Hyperedge(label) | EndLabels::Vertex(label) => std::slice::from_ref(label),
            EndLabels::Set(labels) => labels,
        }
    }

    #[inline]
    fn position(self) -> Position {
        self.all().iter().map(Label::position).fold(Position::EMPTY, Position::join)
    }
}

/// Room for the union of several labels, in either form.
struct Room {
    union: Union,
    packed: Vec<u32>,
    bytes: [u8; Marks::MOST_BYTES],
}

impl Default for Room {
    fn default() -> Self {
        Room { union: Union::default(), packed: Vec::new(), bytes: [0; Marks::MOST_BYTES] }
    }
}

thread_local! {
    static SCRATCH: RefCell<(Matcher, [Room; 2])> = RefCell::default();
}

impl Oracle {
    /// Compares two ends in one component of level `s`. Unless they are to be `estimated`, it finds only the bounds.
    ///
    /// The lower bound is 0 if nothing shows that the ends are apart. If they have a hyperedge in common, the
    /// bounds hold only where one is an [`EndLabels::Vertex`].
    #[inline]
    pub(super) fn compare_marks(
        &self,
        s: u32,
        a: EndLabels,
        b: EndLabels,
        estimated: bool,
    ) -> Result<LevelBounds> {
        let pivots = self.info().pivots_at(s).expect("marks are decoded only at a level that has pivots");
        let mut evidence = SCRATCH.with_borrow_mut(|(matcher, [room_a, room_b])| {
            Result::Ok(matcher.compare(self.end(a, pivots, room_a)?, self.end(b, pivots, room_b)?))
        })?;
        let upper = evidence.upper;
        let lower = if a.all()[0].is_exact() { upper } else { evidence.lower };
        let is_wanted = estimated && lower < upper && self.info().options.estimator == Estimator::Calibrated;
        let estimate = is_wanted.then(|| {
            if pivots.cut.position_entries() > 0 {
                evidence.add_positions(&a.position(), &b.position(), pivots.cut.axes);
            }
            let vertices = [a, b].iter().filter(|end| !matches!(end, EndLabels::Hyperedge(_))).count();
            MarkRule::estimate(pivots.rules[vertices].as_ref(), &evidence)
        });
        Ok(LevelBounds { lower, upper, estimate, deeper: true })
    }

    /// The marks of an end, which are put in `room` unless they are stored as they are.
    #[inline]
    fn end<'a>(&self, labels: EndLabels<'a>, pivots: &PivotLevel, room: &'a mut Room) -> Result<End<'a>> {
        Ok(match labels {
            EndLabels::Vertex(label) => End::vertex(label.marks()),
            EndLabels::Hyperedge(label) if !pivots.on_vertices => End::hyperedge(label.marks()),
            EndLabels::Hyperedge(_) => {
                End::through_vertices(self.unite(labels.all(), pivots, room)?, pivots.cut)
            }
            EndLabels::Set(labels) => End::set(self.unite(labels, pivots, room)?),
        })
    }

    /// The least mark of `labels` for each pivot. Marks of vertices get the half step to their hyperedges.
    #[inline]
    fn unite<'a>(&self, labels: &[Label], pivots: &PivotLevel, room: &'a mut Room) -> Result<Marks<'a>> {
        if pivots.prunes_nothing()
            && let Some(len) = self.unite_bytes(labels, pivots.on_vertices.into(), &mut room.bytes)?
        {
            return Ok(Marks::Bytes(ByteLabel { padded: &room.bytes, len }));
        }
        let added = self.for_each_holder(labels, |marks| room.union.add(marks));
        // Even after an error the union must be left empty.
        room.union.take(pivots.on_vertices.into(), &mut room.packed);
        added.map(|()| Marks::Packed(&room.packed))
    }

    /// If all holders' marks are bytes of one length: puts the `least`, so many half steps `further`, and returns it.
    #[inline]
    fn unite_bytes(
        &self,
        labels: &[Label],
        further: u8,
        least: &mut [u8; Marks::MOST_BYTES],
    ) -> Result<Option<usize>> {
        least.fill(u8::MAX);
        let mut len = None;
        let mut are_alike = true;
        self.for_each_holder(labels, |marks| match marks {
            Marks::Bytes(label) if *len.get_or_insert(label.len) == label.len => {
                let own: [u8; Marks::MOST_BYTES] = *label.padded.first_chunk().expect("padding follows");
                for (least, own) in least.iter_mut().zip(own) {
                    *least = own.wrapping_add(further).min(*least);
                }
            }
            _ => are_alike = false,
        })?;
        Ok(len.filter(|_| are_alike))
    }

    /// Shows `take` the marks of each hyperedge, or those of each vertex that stands for it.
    #[inline(always)]
    fn for_each_holder(&self, labels: &[Label], mut take: impl FnMut(Marks)) -> Result<()> {
        for label in labels {
            if label.via().is_empty() {
                take(label.marks());
            }
            for &vertex in label.via() {
                take(self.vertex_marks(vertex)?);
            }
        }
        Ok(())
    }
}
