//! The exported tables, each streamed into a sink.

use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::progress::Progress;
use crate::base::time::TimeType;
use crate::labels::Mark;
use crate::oracle::{Oracle, Times};
use crate::report::kind::{ItemKind, ItemName};
use crate::report::output::{Batch, Cell, Column, Sink};
use crate::report::question::typed;
use crate::store::Info;

const S: Column = Column::integer("s");
const HYPEREDGE: Column = Column::names("hyperedge", ItemKind::Edge);
const VERTEX: Column = Column::names("vertex", ItemKind::Vertex);
const COMPONENT: Column = Column::names("component", ItemKind::Edge);
const LANDMARK: Column = Column::names("landmark", ItemKind::Edge);
const SIZE: Column = Column::integer("size");
const DEGREE: Column = Column::integer("degree");
const LANDMARKS: Column = Column::integer("landmarks");
const DISTANCE: Column = Column::integer("distance");
const MAX_DISTANCE: Column = Column::integer("max_distance");
const IS_EXACT: Column = Column::integer("is_exact");
const HOLDER: Column = Column::integer("holder");
const PIVOT_RANK: Column = Column::integer("pivot_rank");
const HALF_STEPS: Column = Column::integer("half_steps");
const IS_UNPRUNED: Column = Column::integer("is_unpruned");

/// About how many rows of marks one hyperedge or vertex gives.
const TYPICAL_MARKS: usize = 16;
/// Progress is told of this many hyperedges or vertices at once.
const STRIDE: usize = 1 << 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Table {
    Hyperedges,
    Vertices,
    Incidences,
    Components,
    ComponentSummary,
    Landmarks,
    Labels,
    PivotComponents,
    Marks,
    Holders,
    HolderMarks,
}

impl Table {
    pub(super) const ALL: [Table; 11] = [
        Table::Hyperedges,
        Table::Vertices,
        Table::Incidences,
        Table::Components,
        Table::ComponentSummary,
        Table::Landmarks,
        Table::Labels,
        Table::PivotComponents,
        Table::Marks,
        Table::Holders,
        Table::HolderMarks,
    ];

    pub(super) fn name(self) -> &'static str {
        match self {
            Table::Hyperedges => "hyperedges",
            Table::Vertices => "vertices",
            Table::Incidences => "incidences",
            Table::Components => "components",
            Table::ComponentSummary => "component_summary",
            Table::Landmarks => "landmarks",
            Table::Labels => "labels",
            Table::PivotComponents => "pivot_components",
            Table::Marks => "marks",
            Table::Holders => "holders",
            Table::HolderMarks => "holder_marks",
        }
    }

    pub(super) fn columns(self, oracle: &Oracle) -> Vec<Column> {
        let columns: &[Column] = match self {
            Table::Hyperedges => &[HYPEREDGE, SIZE],
            Table::Vertices => &[VERTEX, DEGREE],
            Table::Incidences => &[HYPEREDGE, VERTEX],
            Table::Components => &[S, HYPEREDGE, COMPONENT],
            Table::ComponentSummary => &[S, COMPONENT, SIZE, LANDMARKS, IS_EXACT, MAX_DISTANCE],
            Table::Landmarks => &[S, COMPONENT, LANDMARK],
            Table::Labels => &[S, HYPEREDGE, LANDMARK, DISTANCE],
            Table::PivotComponents => &[S, COMPONENT, IS_EXACT],
            Table::Marks => &[S, HYPEREDGE, PIVOT_RANK, HALF_STEPS],
            Table::Holders => &[HYPEREDGE, HOLDER],
            Table::HolderMarks => &[HOLDER, PIVOT_RANK, HALF_STEPS, IS_UNPRUNED],
        };
        let mut columns = typed(columns.to_vec(), oracle);
        columns.extend(self.time_type(oracle.info()).map(|time_type| Column::time("time", time_type)));
        columns
    }

    /// The type of its last column, if that has times. In the dual they belong to the vertices.
    fn time_type(self, info: &Info) -> Option<TimeType> {
        match self {
            Table::Hyperedges | Table::Incidences => info.hyperedge_time_type(),
            Table::Vertices => info.time_type().filter(|_| info.origin.is_swapped),
            _ => None,
        }
    }

    /// Whether the export of an oracle has this table.
    pub(super) fn is_in(self, info: &Info) -> bool {
        match self {
            Table::Vertices | Table::Incidences => !info.options.labels_only,
            Table::PivotComponents => info.pivots.iter().any(Option::is_some),
            Table::Marks => info.pivots.iter().flatten().any(|level| !level.on_vertices),
            Table::Holders | Table::HolderMarks => info.has_vertex_labels(),
            _ => true,
        }
    }

    /// Whether it is one of the tables of pruned labels, which the `bounds` macro reads even if they are empty.
    pub(super) fn is_of_pivots(self) -> bool {
        matches!(self, Table::PivotComponents | Table::Marks | Table::Holders | Table::HolderMarks)
    }

    pub(super) fn write(self, oracle: &Oracle, sink: &mut Sink, progress: &dyn Progress) -> Result<()> {
        let count = match self {
            Table::Vertices | Table::Incidences | Table::HolderMarks => oracle.info().vertices as usize,
            _ => oracle.hyperedges().len(),
        };
        if self == Table::Incidences {
            let needs_mark = |kind: ItemKind, count: u64| kind.needs_exact_mark(oracle, 0..count as u32);
            let Info { hyperedges, vertices, .. } = *oracle.info();
            sink.mark_exact_if(|| {
                Ok(needs_mark(ItemKind::Edge, hyperedges)? || needs_mark(ItemKind::Vertex, vertices)?)
            })?;
        }
        let times = self.time_type(oracle.info()).map(|_| oracle.times("an export")).transpose()?;
        let levels = if self.columns(oracle)[0].name == S.name { oracle.info().options.s_max } else { 1 };
        progress.stage(self.name(), count as u64 * u64::from(levels));
        for s in 1..=levels {
            let level = match self {
                Table::ComponentSummary | Table::Landmarks | Table::Labels => Level::read(oracle, s)?,
                _ => Level { s, components: Vec::new() },
            };
            let lanes = level.components.iter().map(|component| component.landmarks.len()).max();
            let width = if self.is_of_pivots() { TYPICAL_MARKS } else { lanes.unwrap_or(1) };
            sink.fill_wide(count, width, |id, batch| {
                if id % STRIDE == 0 {
                    progress.advance(STRIDE.min(count - id) as u64);
                    if progress.cancelled() {
                        return Err(Error::Interrupted);
                    }
                }
                self.rows(oracle, &level, times, id as u32, batch)
            })?;
        }
        Ok(())
    }

    /// Adds the rows of one hyperedge or one vertex.
    fn rows(
        self,
        oracle: &Oracle,
        level: &Level,
        times: Option<&Times>,
        id: u32,
        batch: &mut Batch,
    ) -> Result<()> {
        let name = |id| ItemKind::Edge.name(oracle, id);
        let s = Cell::from(level.s);
        match self {
            Table::Hyperedges => batch.timed_row([name(id)?.cell(), oracle.size(id)?.into()], times, id),
            Table::Vertices => {
                let degree = oracle.hyperedges_of(id)?.len() as u64;
                batch.timed_row([ItemKind::Vertex.name(oracle, id)?.cell(), degree.into()], times, id);
            }
            Table::Incidences => {
                let vertex = ItemKind::Vertex.name(oracle, id)?;
                for &hyperedge in oracle.hyperedges_of(id)? {
                    batch.timed_row([name(hyperedge)?.cell(), vertex.cell()], times, hyperedge);
                }
            }
            Table::Components => {
                if let Some(component) = oracle.component(Hyperedge(id), level.s)? {
                    batch.row(&[s, name(id)?.cell(), name(component.0)?.cell()]);
                }
            }
            Table::ComponentSummary if oracle.component(Hyperedge(id), level.s)? == Some(Hyperedge(id)) => {
                let (size, lanes, exact, most) = match oracle.label(level.s, id)? {
                    Some(label) => {
                        let size = level.component(id).map_or(1, |component| component.size);
                        if label.has_pivots() {
                            // This table speaks of landmarks alone, and there are none.
                            (size, 0, false, Some(size - 1))
                        } else {
                            (size, label.lanes() as u32, label.is_exact(), label.max_distance())
                        }
                    }
                    None => (1, 0, true, Some(0)),
                };
                let (exact, most) = (u32::from(exact).into(), most.map_or(Cell::Empty, Cell::from));
                batch.row(&[s, name(id)?.cell(), size.into(), lanes.into(), exact, most]);
            }
            Table::ComponentSummary => {}
            Table::Landmarks => {
                let Some(component) = level.component(id) else { return Ok(()) };
                let name = name(id)?;
                component.landmarks.iter().for_each(|landmark| batch.row(&[s, name.cell(), landmark.cell()]));
            }
            Table::Labels => {
                let Some(label) = oracle.label(level.s, id)? else { return Ok(()) };
                let landmarks = level.component(label.component).into_iter().flat_map(|of| &of.landmarks);
                let name = name(id)?;
                for (landmark, distance) in landmarks.zip(label.distances()) {
                    batch.row(&[s, name.cell(), landmark.cell(), distance.into()]);
                }
            }
            Table::PivotComponents => {
                let first =
                    oracle.label(level.s, id)?.filter(|label| label.component == id && label.has_pivots());
                if let Some(label) = first {
                    batch.row(&[s, name(id)?.cell(), u32::from(label.is_exact()).into()]);
                }
            }
            Table::Marks => {
                let Some(label) = oracle.label(level.s, id)? else { return Ok(()) };
                let name = name(id)?;
                for Mark { rank, half_steps } in label.marks().iter() {
                    batch.row(&[s, name.cell(), rank.into(), half_steps.into()]);
                }
            }
            Table::Holders => {
                let Some(label) = oracle.label(1, id)? else { return Ok(()) };
                let name = name(id)?;
                for &holder in label.via() {
                    batch.row(&[name.cell(), holder.into()]);
                }
            }
            Table::HolderMarks => {
                let Some(label) = oracle.vertex_label(id)? else { return Ok(()) };
                let unpruned = oracle.info().pivots_at(1).map_or(0, |pivots| pivots.cut.unpruned);
                for Mark { rank, half_steps } in label.marks().iter() {
                    batch.row(&[id, rank, half_steps, u32::from(rank < unpruned)].map(Cell::from));
                }
            }
        }
        Ok(())
    }
}

/// The components of one level that have two or more hyperedges, by rising id.
struct Level<'a> {
    s: u32,
    components: Vec<Component<'a>>,
}

struct Component<'a> {
    id: u32,
    size: u32,
    /// The name of each lane's landmark.
    landmarks: Vec<ItemName<'a>>,
}

impl<'a> Level<'a> {
    fn read(oracle: &'a Oracle, s: u32) -> Result<Self> {
        oracle.load_labels(s)?;
        let mut components: Vec<Component> = Vec::new();
        for hyperedge in oracle.hyperedges() {
            let Some(label) = oracle.label(s, hyperedge.0)? else { continue };
            // A component's id is its lowest hyperedge, so that one comes first.
            if label.component == hyperedge.0 {
                components.push(Component {
                    id: hyperedge.0,
                    size: 0,
                    landmarks: vec!["".into(); label.lanes()],
                });
            }
            let Ok(at) = components.binary_search_by_key(&label.component, |component| component.id) else {
                continue;
            };
            components[at].size += 1;
            for (landmark, _) in
                components[at].landmarks.iter_mut().zip(label.distances()).filter(|lane| lane.1 == 0)
            {
                *landmark = ItemKind::Edge.name(oracle, hyperedge.0)?;
            }
        }
        Ok(Level { s, components })
    }

    fn component(&self, id: u32) -> Option<&Component<'a>> {
        self.components
            .binary_search_by_key(&id, |component| component.id)
            .ok()
            .map(|at| &self.components[at])
    }
}
