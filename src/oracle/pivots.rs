//! Readings from pruned labels. Each end of a pair becomes one list of marks, and the two lists are compared.

use std::cell::RefCell;

use super::Oracle;
use super::label::Label;
use super::reading::Reading;
use crate::error::Result;
use crate::labels::{End, Hull, Marks, Matcher, PivotLevel, STRIP, Strip, Union};
use crate::options::Estimator;

/// One end of a pair, in a component that has pivots.
#[derive(Clone, Copy)]
pub(super) enum Holder<'a> {
    Hyperedge(&'a Label<'a>),
    /// A vertex that holds marks.
    Vertex(&'a Label<'a>),
    /// The hyperedges that hold a vertex: at least one.
    Set(&'a [Label<'a>]),
}

#[derive(Default)]
struct Scratch {
    matcher: Matcher,
    union: Union,
    rooms: [Room; 2],
}

/// Room for the marks of an end that has none of its own.
struct Room {
    packed: Vec<u32>,
    strip: [u8; STRIP],
}

impl Default for Room {
    fn default() -> Self {
        Room { packed: Vec::new(), strip: [0; STRIP] }
    }
}

thread_local! {
    static SCRATCH: RefCell<Scratch> = RefCell::default();
}

impl<'a> Holder<'a> {
    #[inline]
    fn labels(self) -> &'a [Label<'a>] {
        match self {
            Holder::Hyperedge(label) | Holder::Vertex(label) => std::slice::from_ref(label),
            Holder::Set(labels) => labels,
        }
    }

    /// Where it lies, on a level that keeps coordinates.
    #[inline]
    fn hull(self) -> Hull {
        self.labels().iter().map(|label| Hull::of(label.coordinates())).fold(Hull::EMPTY, Hull::join)
    }
}

impl Oracle {
    /// Reads two ends in one component of level `s`, and unless they are to be `estimated` only their bounds.
    ///
    /// The lower bound is 0 if nothing shows that the ends are apart. If they have a hyperedge in common, the
    /// reading holds only where one is a [`Holder::Vertex`].
    #[inline]
    pub(super) fn meet(&self, s: u32, a: Holder, b: Holder, estimated: bool) -> Result<Reading> {
        let pivots = self.pivots(s);
        let mut meeting = SCRATCH.with_borrow_mut(|Scratch { matcher, union, rooms: [of_a, of_b] }| {
            let a = self.end(a, pivots, union, of_a)?;
            let b = self.end(b, pivots, union, of_b)?;
            Result::Ok(matcher.meet(a, b))
        })?;
        let upper = meeting.upper;
        let lower = if a.labels()[0].is_exact() { upper } else { meeting.lower };
        let is_wanted = estimated && lower < upper && self.info().options.estimator == Estimator::Calibrated;
        let estimate = is_wanted.then(|| {
            if pivots.cut.axes > 0 {
                meeting.alignment = a.hull().alignment(&b.hull(), pivots.cut.axes);
            }
            let vertices = [a, b].iter().filter(|end| !matches!(end, Holder::Hyperedge(_))).count();
            pivots.rules[vertices].map_or(upper, |rule| rule.estimate(&meeting)).into()
        });
        Ok(Reading { lower, upper, estimate, deeper: true })
    }

    /// [`Oracle::meet`] for two different hyperedges, as a call of its own: it would crowd the code for lanes.
    #[inline(never)]
    pub(super) fn read_marks(&self, s: u32, a: &Label, b: &Label, estimated: bool) -> Result<Reading> {
        let reading = self.meet(s, Holder::Hyperedge(a), Holder::Hyperedge(b), estimated)?;
        Ok(Reading { deeper: a.is_deeper() & b.is_deeper(), ..reading.apart() })
    }

    #[inline]
    fn pivots(&self, s: u32) -> &PivotLevel {
        self.info().pivots_at(s).expect("marks are decoded only at a level that has pivots")
    }

    /// The marks of an end, which are put in `room` unless they are stored as they are.
    #[inline]
    fn end<'a>(
        &self,
        holder: Holder<'a>,
        pivots: &PivotLevel,
        union: &mut Union,
        room: &'a mut Room,
    ) -> Result<End<'a>> {
        match holder {
            Holder::Vertex(label) => return Ok(End::vertex(label.marks())),
            Holder::Hyperedge(label) if !pivots.on_vertices => {
                return Ok(End::hyperedge(label.marks(), label.remoteness()));
            }
            _ => {}
        }
        let labels = holder.labels();
        let marks = match self.unite_strips(labels, pivots, &mut room.strip)? {
            Some(strip) => Marks::Strip(strip),
            None => {
                let mut add = |marks: Marks| union.add(marks.packed(&mut room.packed));
                let added = labels.iter().try_for_each(|label| self.for_each_holder(label, &mut add));
                // Even after an error the union must be left empty.
                union.take(pivots.on_vertices.into(), &mut room.packed);
                added?;
                Marks::Packed(&room.packed)
            }
        };
        if let Holder::Hyperedge(_) = holder {
            return Ok(End::through_vertices(marks, pivots.cut));
        }
        Ok(End::set(marks, labels.iter().map(Label::remoteness).min().unwrap_or(0)))
    }

    /// What a [`Union`] would make of the marks of `labels`, if all those are strips of one length.
    #[inline(always)]
    fn unite_strips<'a>(
        &self,
        labels: &[Label],
        pivots: &PivotLevel,
        least: &'a mut [u8; STRIP],
    ) -> Result<Option<Strip<'a>>> {
        if !pivots.prunes_nothing() {
            return Ok(None);
        }
        *least = [u8::MAX; STRIP];
        let mut len = None;
        let mut are_alike = true;
        for label in labels {
            self.for_each_holder(label, |marks| match marks {
                Marks::Strip(strip) if *len.get_or_insert(strip.len) == strip.len => {
                    strip.lower(least, pivots.on_vertices.into());
                }
                _ => are_alike = false,
            })?;
        }
        Ok(len.filter(|_| are_alike).map(|len| Strip { bytes: least, len }))
    }

    /// Shows `take` a hyperedge's own marks, or those of each vertex that stands for it. A vertex's marks are
    /// half a step short of the hyperedge's.
    #[inline(always)]
    pub(crate) fn for_each_holder(&self, label: &Label, mut take: impl FnMut(Marks)) -> Result<()> {
        if label.via().is_empty() {
            take(label.marks());
        }
        for &vertex in label.via() {
            take(self.vertex_marks(vertex)?);
        }
        Ok(())
    }
}
