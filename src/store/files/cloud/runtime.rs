//! The threads on which requests run, while the thread that made them waits.

use std::io;
use std::sync::{Arc, mpsc};

use tracing::Dispatch;

/// They mostly wait for the network. Beside that they encrypt and sign.
const MAX_THREADS: usize = 4;

#[derive(Clone)]
pub(super) struct Runtime(Arc<tokio::runtime::Runtime>);

impl Runtime {
    pub(super) fn start() -> io::Result<Runtime> {
        let cores = std::thread::available_parallelism().map_or(1, |cores| cores.get());
        // The HTTP libraries log URLs and headers, which may hold credentials.
        let log_nothing = || std::mem::forget(tracing::dispatcher::set_default(&Dispatch::none()));
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(cores.min(MAX_THREADS))
            .thread_name("requests")
            .on_thread_start(log_nothing)
            .enable_all()
            .build()?;
        Ok(Runtime(Arc::new(runtime)))
    }

    /// Unlike `block_on`, this may be called from within a runtime of the caller's. `None` if `task` panics.
    pub(super) fn wait_for<T: Send + 'static>(
        &self,
        task: impl Future<Output = T> + Send + 'static,
    ) -> Option<T> {
        let (sender, receiver) = mpsc::channel();
        self.0.spawn(async move {
            let _ = sender.send(task.await);
        });
        receiver.recv().ok()
    }
}
