//! Draws outcomes, with a line for each strategy: all that share their settings but for the budget.

use super::grid::{Setting, settings};
use super::scores::Mean;
use super::{Outcome, Scores};
use crate::plot::{COLOURS, Chart, Scale, svg};
use crate::sort_few::SortFew;

/// What stands before each of the [`settings`] in a line's name.
const CAPTIONS: [&str; 6] = ["", "", "", "α ", "β ", "d-min "];

/// An SVG of the error against the budget and for each s, and of the times against the budget.
pub(crate) fn figure(title: &str, outcomes: &[Outcome]) -> String {
    let mut strategies: Vec<Vec<&Outcome>> = Vec::new();
    for outcome in outcomes {
        let own = settings(&outcome.options);
        match strategies.iter_mut().find(|others| settings(&others[0].options)[..6] == own[..6]) {
            Some(others) => others.push(outcome),
            None => strategies.push(vec![outcome]),
        }
    }
    strategies.iter_mut().for_each(|strategy| strategy.sort_few_by_key(|outcome| outcome.options.budget));
    let names = names(&Vec::from_iter(strategies.iter().map(|strategy| settings(&strategy[0].options))));
    let lines: Vec<_> = names.iter().zip(&strategies).collect();
    let budgets = outcomes.iter().map(|outcome| outcome.options.budget);
    let usual = budgets.min_by_key(|budget| budget.abs_diff(30)).unwrap_or_default();

    let mut charts = Vec::new();
    for lines in lines.chunks(COLOURS) {
        let by_budget = |title: &str, caption: &str, measure: fn(&Scores) -> Mean| {
            let chart =
                Chart::new(title, ("budget (entries a hyperedge)", Scale::Whole), (caption, Scale::Linear));
            let point = |outcome: &&Outcome| {
                Some((outcome.options.budget.into(), measure(&outcome.scores[0]).get()?))
            };
            lines.iter().fold(chart, |chart, (name, own)| chart.line(*name, own.iter().filter_map(point)))
        };
        let title = format!("Error for each s, at budget {usual}");
        let by_s = Chart::new(title, ("s", Scale::Whole), ("mean absolute error", Scale::Linear));
        let by_s = lines.iter().fold(by_s, |chart, (name, own)| {
            let own = own.iter().filter(|outcome| outcome.options.budget == usual);
            let levels = own.flat_map(|outcome| outcome.scores[1..].iter().zip(1u32..));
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
    svg(title, &charts)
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
