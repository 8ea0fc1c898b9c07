//! Lets the framework's worker thread finish with a plugin before that is destroyed.
//!
//! All instances share the thread. It ends when it meets a task for one that is gone, such as a late notice of a new
//! latency, and closing the last instance then aborts the host.

use std::sync::mpsc::sync_channel;
use std::time::Duration;

use nice_plug::prelude::AsyncExecutor;

use crate::Product;
use crate::plugin::Hosted;

/// The thread may be waiting for the host, which is waiting for us.
const MAX_WAIT: Duration = Duration::from_secs(1);
/// The thread answers a moment before it lets go of the plugin.
const LETTING_GO: Duration = Duration::from_millis(1);

/// Waits, when dropped, until every task so far has run.
pub struct Worker<T: Product>(pub AsyncExecutor<Hosted<T>>);

impl<T: Product> Drop for Worker<T> {
    fn drop(&mut self) {
        let (answer, answered) = sync_channel(1);
        self.0.execute_background(answer);
        if answered.recv_timeout(MAX_WAIT).is_ok() {
            std::thread::sleep(LETTING_GO);
        }
    }
}
