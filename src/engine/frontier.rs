//! A *sweep*: breadth-first search from 64 lanes of sources in every component at once, as a timely loop.
//!
//! A distance takes two turns of the loop. In the even one a worker takes a step of its [`Wave`] and tells the
//! junctions' homes what is new; in the odd one the homes tell their mirrors. The loop ends by itself when no
//! worker has anything to say.
//!
//! A worker takes a turn once no other can still send it anything for that turn. In a deep search it therefore
//! promises as much silence as it can: if its frontier is `k` steps from the nearest piece that another worker
//! shares, it holds its capability `2k` turns ahead, and the others run on without a round trip.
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
use super::dense_sweep;
use super::ids::Per;
use super::lanes::{Distances, Ledger, Source};
use super::level::Level;
use super::mesh::{Mesh, Traffic};
use super::routes::Way;
use super::wave::Wave;
use crate::cluster::Packet;
use crate::error::Result;

/// From this turn on a search is deep enough to repay a pass that finds how long a worker can be silent.
const DEEP: u64 = 128;
/// The most steps of silence that a worker promises, so that all of them still look at the alarm.
const LONGEST_SILENCE: u32 = 4096;

/// The distance of each member from the nearest source of its component, in each lane.
pub(crate) fn sweep(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    sources: &[Source],
) -> Result<Distances> {
    Ok(sweep_into(mesh, level, components, sources, Ledger::of_members())?.into_distances())
}

/// A sweep that fills an empty ledger of either kind.
pub(crate) fn sweep_into(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    sources: &[Source],
    ledger: Ledger,
) -> Result<Ledger> {
    let mut lanes = Per::filled(components.len(), 0);
    for source in sources {
        lanes[components.of[source.member]] |= 1 << source.lane;
    }
    components.routes.combine(mesh, &mut lanes, |a, b| a | b)?;
    let wave = Wave::new(Rc::clone(level), components.of.map(|&component| lanes[component]), sources, ledger);
    let wave = match &level.dense {
        Some(shared) => dense_sweep::run(mesh, level, shared, wave)?,
        None => run(mesh, level, wave)?,
    };
    Ok(wave.into_ledger())
}

/// Runs the loop to its end.
fn run(mesh: &mut Mesh, level: &Rc<Level>, wave: Wave) -> Result<Wave> {
    let start = Instant::now();
    // `BTreeMap::from` would compile a sort for this one entry.
    let mut inbox = BTreeMap::new();
    inbox.insert(0, Vec::new());
    let turns = Turns {
        wave,
        level: Rc::clone(level),
        inbox,
        silent_until: 0,
        traffic: mesh.traffic,
        busy: Duration::ZERO,
    };
    let state = Rc::new(RefCell::new(Some(turns)));
    let in_loop = Rc::clone(&state);
    let me = mesh.me() as u32;
    let probe = mesh.worker.dataflow_named::<u64, _, _>("Frontier", |scope| {
        let (handle, packets) = scope.feedback(1);
        let pact = DistributorPact(|_| Addressee);
        let sent = packets.unary_frontier::<Packets, _, _, _>(pact, "Turn", |first, _| {
            // Lets this worker send from some turn on. It has none while it is at rest.
            let mut held: Option<Capability<u64>> = Some(first);
            move |(input, frontier), output| {
                let mut state = in_loop.borrow_mut();
                let Some(turns) = state.as_mut() else { return };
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
                // An earlier promise of silence still holds.
                held = turns.first_to_send().map(|turn| capability.delayed(&turn.max(*capability.time())));
            }
        });
        let (probe, sent) = sent.probe();
        sent.connect_loop(handle);
        probe
    });
    mesh.run_while(|| !probe.done())?;
    let Turns { wave, traffic, busy, .. } = state.take().expect("only this takes the state");
    mesh.traffic = traffic;
    mesh.traffic.waiting += start.elapsed().saturating_sub(busy);
    Ok(wave)
}

/// One worker's turns.
struct Turns {
    wave: Wave,
    level: Rc<Level>,
    /// The turns to take, each with the packets that have come for it.
    inbox: BTreeMap<u64, Vec<Packet>>,
    /// Unless a packet comes, this worker sends nothing before this turn.
    silent_until: u64,
    traffic: Traffic,
    busy: Duration,
}

impl Turns {
    fn next(&self) -> Option<u64> {
        self.inbox.keys().next().copied()
    }

    /// The first turn in which this worker may send, or `None` if it is at rest.
    fn first_to_send(&self) -> Option<u64> {
        let may_send = |(&turn, packets): (&u64, &Vec<Packet>)| {
            if packets.is_empty() { turn.max(self.silent_until) } else { turn }
        };
        self.inbox.iter().map(may_send).min()
    }

    /// Takes the next turn: hears what was sent in the one before, and tells the others what is new.
    fn take(&mut self, send: &mut dyn FnMut(Packet)) {
        let start = Instant::now();
        let (turn, packets) = self.inbox.pop_first().expect("there is a next turn");
        let is_step = turn.is_multiple_of(2);
        let (heard, told) = if is_step { (Way::Down, Way::Up) } else { (Way::Up, Way::Down) };
        let routes = &self.level.routes;
        let count = packets.iter().map(|packet| packet.words.len()).sum();
        let reports =
            packets.into_iter().flat_map(|packet| routes.receive(heard, packet.from as usize, packet));
        self.wave.hear_all(count, reports);
        if is_step && (turn == 0 || !self.wave.touched().is_empty()) {
            self.wave.step((turn / 2) as u32);
        }
        routes.packets(told, self.wave.listed(), |piece| self.wave.news(piece), &mut |packet| {
            self.traffic.count(&packet);
            send(packet);
        });
        self.plan_after(turn);
        self.busy += start.elapsed();
    }

    /// Books the turn in which the wave goes on, if it does.
    fn plan_after(&mut self, turn: u64) {
        let Some(touched) = self.wave.listed() else {
            self.inbox.entry(turn + 1).or_default();
            self.silent_until = turn + 1;
            return;
        };
        if touched.is_empty() {
            return;
        }
        // An odd turn in which no home has news is skipped.
        let tells_mirrors = || touched.iter().any(|&piece| self.level.routes.is_mirrored(piece));
        let next = if turn % 2 == 1 || tells_mirrors() { turn + 1 } else { turn + 2 };
        self.inbox.entry(next).or_default();
        self.silent_until = next;
        if turn >= DEEP {
            let depths = self.level.depths();
            let steps = touched.iter().map(|&piece| depths[piece]).fold(LONGEST_SILENCE, u32::min);
            self.silent_until += 2 * u64::from(steps.saturating_sub(1));
        }
    }
}
