//! Draws evaluations, with a line for each strategy: all that share their settings but for the budget.

use super::grid::{Setting, settings};
use super::scores::Mean;
use super::{Evaluation, Scores};
use crate::report::plot::{self, COLOURS, Chart, Scale};

/// What stands before each of the [`settings`] in a line's name.
const CAPTIONS: [&str; 6] = ["", "", "", "α ", "β ", "d-min "];

/// An SVG of the error against the budget and for each s, and of the times against the budget.
pub(super) fn figure(title: &str, evaluations: &[Evaluation]) -> String {
    let mut strategies: Vec<Vec<&Evaluation>> = Vec::new();
    for evaluation in evaluations {
        let own = settings(&evaluation.options);
        match strategies.iter_mut().find(|others| settings(&others[0].options)[..6] == own[..6]) {
            Some(others) => others.push(evaluation),
            None => strategies.push(vec![evaluation]),
        }
    }
    strategies.iter_mut().for_each(|strategy| strategy.sort_by_key(|evaluation| evaluation.options.budget));
    let names = names(&Vec::from_iter(strategies.iter().map(|strategy| settings(&strategy[0].options))));
    let lines: Vec<_> = names.iter().zip(&strategies).collect();
    let budgets = evaluations.iter().map(|evaluation| evaluation.options.budget);
    let usual = budgets.min_by_key(|budget| budget.abs_diff(30)).unwrap_or_default();

    let mut charts = Vec::new();
    for lines in lines.chunks(COLOURS) {
        let by_budget = |title: &str, caption: &str, measure: fn(&Scores) -> Mean| {
            let chart =
                Chart::new(title, ("budget (entries a hyperedge)", Scale::Whole), (caption, Scale::Linear));
            let point = |evaluation: &&Evaluation| {
                Some((evaluation.options.budget.into(), measure(&evaluation.scores[0]).get()?))
            };
            lines.iter().fold(chart, |chart, (name, own)| chart.line(*name, own.iter().filter_map(point)))
        };
        let title = format!("Error for each s, at budget {usual}");
        let by_s = Chart::new(title, ("s", Scale::Whole), ("mean absolute error", Scale::Linear));
        let by_s = lines.iter().fold(by_s, |chart, (name, own)| {
            let own = own.iter().filter(|evaluation| evaluation.options.budget == usual);
            let levels = own.flat_map(|evaluation| evaluation.scores[1..].iter().zip(1u32..));
            chart.line(*name, levels.filter_map(|(scores, s)| Some((s.into(), scores.mae.get()?))))
        });
        charts.extend([
            by_budget("Error against budget", "mean absolute error", |scores| scores.mae),
            by_s,
            by_budget("Build time against budget", "seconds", |scores| scores.build_seconds),
            by_budget("Query time against budget", "microseconds a query", |scores| {
                scores.query_microseconds
            }),
        ]);
    }
    plot::figure(title, &charts).svg(None)
}

/// Names each strategy by its assignment and selection, and by what else tells it from those like it.
fn names(all: &[[Setting; 7]]) -> Vec<String> {
    let name = |own: &[Setting; 7]| {
        let varies =
            |at: usize| all.iter().any(|other| other[at] != own[at] && (at == 2 || other[0] == own[0]));
        let word = |at: usize| match &own[at] {
            Setting::Name(name) => Some(name.clone()),
            Setting::Weight(weight) => Some(format!("{}{weight}", CAPTIONS[at])),
            Setting::Count(count) => Some(format!("{}{count}", CAPTIONS[at])),
            Setting::Unused => None,
        };
        Vec::from_iter((0..CAPTIONS.len()).filter(|&at| at < 2 || varies(at)).filter_map(word)).join(", ")
    };
    all.iter().map(name).collect()
}
