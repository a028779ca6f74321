//! The hyperedges of each component that have the highest scores. The lowest id wins a tie.

use crate::engine::components::Components;
use crate::engine::frontier::Source;
use crate::engine::level::Level;
use crate::engine::mesh::Mesh;
use crate::engine::routes::Way;
use crate::error::Result;

/// A score and a hyperedge, in one word that is the greater the better they are.
#[inline]
pub(super) fn bid(score: u32, hyperedge: u32) -> u64 {
    u64::from(score) << 32 | u64::from(!hyperedge)
}

/// The hyperedge of a [`bid`].
#[inline]
pub(super) fn bidder(bid: u64) -> u32 {
    !(bid as u32)
}

/// Gives the `lanes[c]` best members of each component `c` a lane each, in the order of their scores.
pub(super) fn select(
    mesh: &mut Mesh,
    level: &Level,
    components: &Components,
    lanes: &[u32],
    score: impl Fn(u32) -> u32,
) -> Result<Vec<Source>> {
    let (mut outbox, mut shortlist, mut bids) = (mesh.outbox(), Vec::new(), Vec::new());
    for (members, component) in components.members(|at| lanes[at] > 0).iter().zip(0..) {
        bids.extend(members.iter().map(|&member| !bid(score(member), level.hyperedges[member as usize])));
        let wanted = lanes[component as usize] as usize;
        if wanted < bids.len() {
            bids.select_nth_unstable(wanted);
        }
        for bid in bids.drain(..).take(wanted) {
            components.routes.send(Way::Up, component, bid, &mut outbox);
            if components.at_home().contains(&(component as usize)) {
                shortlist.push((component, bid, mesh.me()));
            }
        }
    }
    for (worker, packet) in mesh.exchange(outbox)?.into_iter().enumerate() {
        let bids = components.routes.receive(Way::Up, worker, packet);
        shortlist.extend(bids.map(|(component, bid)| (component, bid, worker)));
    }

    // Bids travel complemented, so that the best sorts first.
    shortlist.sort_unstable();
    let mut outbox = mesh.outbox();
    for bids in shortlist.chunk_by(|a, b| a.0 == b.0) {
        for (&(_, bid, worker), lane) in bids.iter().zip(0..lanes[bids[0].0 as usize]) {
            outbox[worker].ids.extend([bidder(!bid), lane]);
        }
    }
    let packets = mesh.exchange(outbox)?;
    let source =
        |&[id, lane]: &[u32; 2]| Source { lane, member: level.member(id).expect("it bid from here") };
    Ok(packets.iter().flat_map(|packet| packet.ids.as_chunks().0).map(source).collect())
}
