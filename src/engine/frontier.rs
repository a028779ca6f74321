//! Breadth-first search from 64 sources in every component at once, as a timely loop.
//!
//! Each hyperedge and each piece holds a bit mask of the lanes that have reached it. A distance takes two
//! turns of the loop. In the even one a worker crosses its pieces and tells the junctions' homes what is new;
//! in the odd one the homes tell their mirrors. The loop ends by itself when no worker has anything to say.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::Instant;

use timely::dataflow::channels::pact::DistributorPact;
use timely::dataflow::operators::{ConnectLoop, Feedback, Operator, Probe};

use super::components::Components;
use super::level::Level;
use super::mesh::{Addressee, Mesh, Packets, Traffic};
use super::routes::Way;
use super::search::{Distances, Search};
use crate::cluster::Packet;
use crate::error::Result;

/// The number of searches in one sweep.
pub(crate) const LANES: u32 = u64::BITS;

/// Where a search starts. A lane may have several sources in one component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Source {
    pub(crate) lane: u32,
    /// One of this worker's members of the level.
    pub(crate) member: u32,
}

/// The distance of each member from the nearest source of its component, in each lane below [`LANES`].
pub(crate) fn sweep(
    mesh: &mut Mesh,
    level: &Rc<Level>,
    components: &Components,
    sources: &[Source],
) -> Result<Distances> {
    let mut lanes = vec![0; components.len()];
    sources
        .iter()
        .for_each(|source| lanes[components.of[source.member as usize] as usize] |= 1 << source.lane);
    components.routes.combine(mesh, &mut lanes, |a, b| a | b)?;
    let lanes = components.of.iter().map(|&component| lanes[component as usize]);
    let search = Search::new(Rc::clone(level), lanes, sources);

    let (me, outbox, start) = (mesh.me(), mesh.outbox(), Instant::now());
    let state = Rc::new(RefCell::new(Some((search, mesh.traffic))));
    let (shared, level) = (Rc::clone(&state), Rc::clone(level));
    let probe = mesh.worker.dataflow_named::<u64, _, _>("Frontier", |scope| {
        let (handle, packets) = scope.feedback(1);
        let pact = DistributorPact(|_| Addressee);
        let sent = packets.unary_frontier::<Packets, _, _, _>(pact, "Turn", |first, _| {
            let mut turns = BTreeMap::from([(0, (first, Vec::new()))]);
            move |(input, frontier), output| {
                input.for_each(|turn, packet: &mut Packet| {
                    let turn = turn.retain_least(0).expect("a packet has a time");
                    let entry = turns.entry(*turn.time()).or_insert((turn, Vec::new()));
                    entry.1.push(std::mem::take(packet));
                });
                while let Some(entry) = turns.first_entry().filter(|turn| !frontier.less_equal(turn.key())) {
                    let (turn, (capability, packets)) = entry.remove_entry();
                    let mut state = shared.borrow_mut();
                    let (search, traffic) = state.as_mut().expect("the search outlives its loop");
                    let outbox = take_turn(search, &level, turn, packets, outbox.clone(), traffic);
                    for (packet, to) in outbox.into_iter().zip(0..).filter(|sent| !sent.0.ids.is_empty()) {
                        output.session(&capability).give_container(&mut Packet {
                            from: me as u32,
                            to,
                            ..packet
                        });
                    }
                    if !search.touched().is_empty() {
                        // An odd turn in which no home has news is skipped, which halves the wait on a chain.
                        let tells = || search.touched().iter().any(|&piece| level.routes.is_mirrored(piece));
                        let next = if turn % 2 == 1 || tells() { turn + 1 } else { turn + 2 };
                        turns.entry(next).or_insert_with(|| (capability.delayed(&next), Vec::new()));
                    }
                }
            }
        });
        let (probe, sent) = sent.probe();
        sent.connect_loop(handle);
        probe
    });
    mesh.run_while(|| !probe.done())?;
    let (search, traffic) = state.take().expect("only this takes the search");
    mesh.traffic =
        Traffic { waiting: traffic.waiting + start.elapsed().saturating_sub(search.busy), ..traffic };
    Ok(search.into_distances())
}

/// Hears what was sent in the turn before, and fills the `outbox` of this one.
fn take_turn(
    search: &mut Search,
    level: &Level,
    turn: u64,
    packets: Vec<Packet>,
    mut outbox: Vec<Packet>,
    traffic: &mut Traffic,
) -> Vec<Packet> {
    let start = Instant::now();
    let (heard, told) = if turn.is_multiple_of(2) { (Way::Down, Way::Up) } else { (Way::Up, Way::Down) };
    for packet in packets {
        let news = level.routes.receive(heard, packet.from as usize, packet);
        news.for_each(|(piece, lanes)| search.hear(piece, lanes));
    }
    if told == Way::Up {
        search.advance((turn / 2) as u32);
    }
    level.routes.send_all(told, search.touched(), |piece| search.news(piece), &mut outbox);
    outbox.iter().for_each(|packet| traffic.count(packet));
    search.busy += start.elapsed();
    outbox
}
