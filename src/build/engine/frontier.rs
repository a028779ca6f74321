//! A *sweep*: breadth-first search from 64 lanes of sources in every component at once, as a timely loop.
//!
//! A distance takes two turns of the loop. In the even one a worker takes a step of its [`SweepState`] and tells the
//! junctions' homes what is new; in the odd one the homes tell their mirrors. The loop ends by itself when no
//! worker has anything to say.
//!
//! A worker takes a turn once no other can still send it anything for that turn. A sweep that takes very many turns is
//! given up, and that level is from then on [searched lane by lane](super::deep_sweep).
//!
//! A sweep takes time in proportion to the level's entries for each distance at which the frontier is thick.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::operators::{Capability, ConnectLoop, Feedback, Operator, Probe};

use super::channel::{Addressee, Packets};
use super::components::Components;
use super::deep_sweep::{COPIED_ENTRIES, Copies};
use super::dense_sweep;
use super::ids::Per;
use super::lanes::{Distances, Source, SweepOutput};
use super::level::Level;
use super::mesh::{Mesh, Traffic};
use super::routes::Way;
use super::step::SweepState;
use crate::base::error::Result;
use crate::build::cluster::Packet;

/// A level is deep if a sweep takes so many turns, and one more for each so many of its entries.
const DEEP: u64 = 128;
const ENTRIES_A_TURN: u64 = 1 << 16;
/// A turn takes messages in the square of the workers, and more of them share each junction. So a level is copied at once
/// if it has fewer entries than this times their cube: a million for 64 workers.
const SMALL: u64 = 4;

/// The distance of each member from the nearest source of its component, in each lane.
pub(crate) fn sweep(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    sources: &[Source],
) -> Result<Distances> {
    Ok(sweep_into(mesh, level, components, sources, SweepOutput::of_members(), usize::MAX)?.into_distances())
}

/// A sweep that fills an empty output of either kind. It may stop once that has more than `most_bits`.
pub(crate) fn sweep_into(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    sources: &[Source],
    mut output: SweepOutput,
    most_bits: usize,
) -> Result<SweepOutput> {
    let copies = match level.copies.get() {
        Some(copies) => copies,
        None => match sweep_together(mesh, level, components, sources, output.clone())? {
            Some(state) => return Ok(state.into_output()),
            None => {
                let copies = Copies::new(mesh, level)?;
                level.copies.get_or_init(|| copies)
            }
        },
    };
    copies.sweep(mesh, level, sources, &mut output, most_bits)?;
    Ok(output)
}

/// Moves all lanes at once. Gives `None` if the level is better copied.
fn sweep_together(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    sources: &[Source],
    output: SweepOutput,
) -> Result<Option<SweepState>> {
    if level.dense.is_none()
        && level.cost < SMALL * (mesh.peers() as u64).pow(3)
        && level.cost <= COPIED_ENTRIES
    {
        return Ok(None);
    }
    let mut lanes = Per::filled(components.len(), 0);
    for source in sources {
        lanes[components.of[source.member]] |= 1 << source.lane;
    }
    components.routes.combine(mesh, &mut lanes, |a, b| a | b)?;
    let state =
        SweepState::new(Rc::clone(level), components.of.map(|&component| lanes[component]), sources, output);
    match &level.dense {
        Some(shared) => dense_sweep::run(mesh, level, shared, state).map(Some),
        None => run(mesh, level, state),
    }
}

/// Runs the loop to its end, unless the level turns out to be deep.
fn run(mesh: &mut Mesh, level: &Rc<Level>, state: SweepState) -> Result<Option<SweepState>> {
    let start = Instant::now();
    let turns = Turns {
        state,
        level: Rc::clone(level),
        inbox: BTreeMap::from([(0, Vec::new())]),
        most: if level.cost > COPIED_ENTRIES { u64::MAX } else { DEEP + level.cost / ENTRIES_A_TURN },
        traffic: mesh.traffic,
        busy: Duration::ZERO,
    };
    let shared = Rc::new(RefCell::new(Some(turns)));
    let in_loop = Rc::clone(&shared);
    let me = mesh.me() as u32;
    let probe = mesh.worker.dataflow_named::<u64, _, _>("Frontier", |scope| {
        let (handle, packets) = scope.feedback(1);
        let pact = DistributorPact(|_| Addressee);
        let sent = packets.unary_frontier::<Packets, _, _, _>(pact, "Turn", |first, _| {
            // Lets this worker send from some turn on. It has none while it is at rest.
            let mut held: Option<Capability<u64>> = Some(first);
            move |(input, frontier), output| {
                let mut turns = in_loop.borrow_mut();
                let Some(turns) = turns.as_mut() else { return };
                input.for_each(|turn, packet: &mut Packet| {
                    let capability = turn.retain_least(0).expect("a packet has a time");
                    turns.inbox.entry(*capability.time()).or_default().push(std::mem::take(packet));
                    if held.as_ref().is_none_or(|held| capability.time() < held.time()) {
                        held = Some(capability);
                    }
                });
                let Some(capability) = held.take() else { return };
                while let Some(turn) = turns.next().filter(|turn| !frontier.less_equal(turn)) {
                    turns.take(&mut |packet| {
                        let mut packet = Packet { from: me, ..packet };
                        output.session(&capability.delayed(&turn)).give_container(&mut packet);
                    });
                }
                held = turns.next().map(|turn| capability.delayed(&turn));
            }
        });
        let (probe, sent) = sent.probe();
        sent.connect_loop(handle);
        probe
    });
    mesh.run_while(|| !probe.done())?;
    let Turns { state, inbox, traffic, busy, .. } = shared.take().expect("only this takes the turns");
    mesh.traffic = traffic;
    mesh.traffic.waiting += start.elapsed().saturating_sub(busy);
    let is_given_up = mesh.any(!inbox.is_empty())?;
    Ok((!is_given_up).then_some(state))
}

/// One worker's turns.
struct Turns {
    state: SweepState,
    level: Rc<Level>,
    /// The turns to take, each with the packets that have come for it.
    inbox: BTreeMap<u64, Vec<Packet>>,
    /// No turn from this one on is taken.
    most: u64,
    traffic: Traffic,
    busy: Duration,
}

impl Turns {
    fn next(&self) -> Option<u64> {
        self.inbox.keys().next().copied().filter(|&turn| turn < self.most)
    }

    /// Takes the next turn: hears what was sent in the one before, and tells the others what is new.
    fn take(&mut self, send: &mut dyn FnMut(Packet)) {
        let start = Instant::now();
        let (turn, packets) = self.inbox.pop_first().expect("there is a next turn");
        let is_step = turn.is_multiple_of(2);
        let (heard, told) = if is_step { (Way::Down, Way::Up) } else { (Way::Up, Way::Down) };
        let routes = &self.level.routes;
        for packet in packets {
            for (piece, lanes) in routes.receive(heard, packet.from as usize, packet) {
                self.state.hear(piece, lanes);
            }
        }
        if is_step && (turn == 0 || !self.state.touched().is_empty()) {
            self.state.step((turn / 2) as u32);
        }
        routes.packets(told, self.state.listed(), |piece| self.state.news(piece), &mut |packet| {
            self.traffic.count(&packet);
            send(packet);
        });
        self.plan_after(turn);
        self.busy += start.elapsed();
    }

    /// Books the turn in which the sweep goes on, if it does.
    fn plan_after(&mut self, turn: u64) {
        let Some(touched) = self.state.listed() else {
            self.inbox.entry(turn + 1).or_default();
            return;
        };
        if touched.is_empty() {
            return;
        }
        // An odd turn in which no home has news is skipped.
        let tells_mirrors = || touched.iter().any(|&piece| self.level.routes.is_mirrored(piece));
        let next = if turn % 2 == 1 || tells_mirrors() { turn + 1 } else { turn + 2 };
        self.inbox.entry(next).or_default();
    }
}
