//! The one place where requests are repeated. The retries of `object_store` are switched off.
//!
//! The time allowed counts from the first failure, so that even a request that stalls for all of it is repeated.

use std::time::{Duration, Instant};

use futures_util::future::BoxFuture;

use super::problem::{Problem, ProblemKind};
use super::runtime::Runtime;
use crate::base::error::{Error, Result};
use crate::base::message::message;

const PATIENCE_VARIABLE: &str = "HYPERDIST_RETRY_SECONDS";
const USUAL_PATIENCE: Duration = Duration::from_secs(30);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

/// One try of a request.
type Try<T> = BoxFuture<'static, Result<T, Problem>>;

#[derive(Clone)]
pub(super) struct Retry {
    runtime: Runtime,
    /// For how long a request is repeated.
    patience: Duration,
}

impl Retry {
    pub(super) fn new(runtime: Runtime) -> Result<Retry> {
        Ok(Retry { runtime, patience: patience()? })
    }

    /// Tries `request` until it succeeds, fails for good, or has failed for too long.
    pub(super) fn repeat<T: Send + 'static>(&self, request: &dyn Fn() -> Try<T>) -> Result<T, Problem> {
        let mut first_failure = None;
        let mut pause = FIRST_PAUSE;
        loop {
            let problem = match self.once(request()) {
                Err(problem) if problem.kind == ProblemKind::Temporary => problem,
                outcome => return outcome,
            };
            if first_failure.get_or_insert_with(Instant::now).elapsed() >= self.patience {
                return Err(problem);
            }
            tracing::debug!("repeating a request: {}", problem.text);
            std::thread::sleep(pause.mul_f64(jitter()));
            pause = (pause * 2).min(LONGEST_PAUSE);
        }
    }

    pub(super) fn once<T: Send + 'static>(&self, request: Try<T>) -> Result<T, Problem> {
        let panicked = || Problem::permanent("the request hit a bug; please report it");
        self.runtime.wait_for(request).ok_or_else(panicked)?
    }
}

/// A random factor from 0.5 to 1.5, so that workers that were throttled together do not return together.
fn jitter() -> f64 {
    use std::hash::{BuildHasher, RandomState};
    0.5 + RandomState::new().hash_one(()) as f64 / u64::MAX as f64
}

fn patience() -> Result<Duration> {
    let Some(text) = std::env::var_os(PATIENCE_VARIABLE) else { return Ok(USUAL_PATIENCE) };
    let seconds = text.to_str().and_then(|text| text.parse().ok());
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or_else(|| {
        Error::InvalidOption(message!("{PATIENCE_VARIABLE} must be a number of seconds, not {text:?}"))
    })
}
