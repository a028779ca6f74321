//! Connected components of links between workers, as a differential-dataflow iteration.
//!
//! Propagating labels takes as many rounds as the diameter. This alternates the large-star and small-star
//! steps of Kiveris et al. (2014), which turn each component into a star around its least node in a number of
//! rounds that is polylogarithmic in its size, and never add links.
//!
//! The links never change from outside, so the dataflow's own time counts the rounds. A nested scope would have timely's
//! tracking of progress compiled a second time.

use std::cell::RefCell;
use std::rc::Rc;

use differential_dataflow::VecCollection;
use differential_dataflow::consolidation::consolidate;
use differential_dataflow::input::Input;
use differential_dataflow::operators::iterate::Variable;

use super::mesh::Mesh;
use crate::base::error::Result;

/// A node and a lesser one.
pub(super) type Link = (u32, u32);

type Links<'scope> = VecCollection<'scope, u64, Link>;

/// Links every node of all workers' `links` to the least node of its component. The result lies on any worker.
pub(super) fn connect(mesh: &mut Mesh, links: Vec<Link>) -> Result<Vec<Link>> {
    let stars = Rc::new(RefCell::new(Vec::new()));
    let sink = Rc::clone(&stars);
    let (mut input, probe) = mesh.worker.dataflow_named::<u64, _, _>("Components", |scope| {
        let (input, links) = scope.new_collection();
        let (next_round, links) = Variable::new_from(links, 1);
        // The loop ends once a `reduce` finds that the changes of a round cancel.
        let links = relink(links.flat_map(|(a, b)| [(a, b), (b, a)]), large_star);
        let stars = relink(links, small_star);
        next_round.set(stars.clone());
        (input, stars.inspect(move |&(link, _, change)| sink.borrow_mut().push((link, change))).probe().0)
    });
    links.into_iter().for_each(|link| input.insert(link));
    drop(input);
    mesh.run_while(|| !probe.done())?;
    let mut stars = stars.take();
    consolidate(&mut stars);
    Ok(stars.into_iter().map(|(link, _)| link).collect())
}

/// Given a node and its neighbours in rising order, lists the links that take the place of its own.
type Step = fn(u32, &[(&u32, isize)], &mut Vec<(Link, isize)>);

fn relink(links: Links<'_>, step: Step) -> Links<'_> {
    links.reduce(move |&node, neighbours, output| step(node, neighbours, output)).map(|(_, link)| link)
}

/// Links a node's greater neighbours to the least of it and its neighbours.
fn large_star(node: u32, neighbours: &[(&u32, isize)], output: &mut Vec<(Link, isize)>) {
    let least = node.min(*neighbours[0].0);
    output.extend(neighbours.iter().filter(|other| *other.0 > node).map(|other| ((*other.0, least), 1)));
}

/// Links a node and its lesser neighbours to the least of them.
fn small_star(node: u32, lesser: &[(&u32, isize)], output: &mut Vec<(Link, isize)>) {
    let others = lesser[1..].iter().map(|other| *other.0);
    output.extend(others.chain([node]).map(|other| ((other, *lesser[0].0), 1)));
}
