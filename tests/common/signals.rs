//! Tests that run in the background or under `nohup` ignore some signals, and would pass that on.

use std::ffi::c_int;
use std::os::unix::process::CommandExt;
use std::process::Command;

/// Lets the command's process hear SIGHUP and SIGINT.
pub fn restore_defaults(command: &mut Command) {
    unsafe extern "C" {
        fn signal(number: c_int, handler: usize) -> usize;
    }
    const HANG_UP_AND_INTERRUPT: [c_int; 2] = [1, 2];
    const DEFAULT: usize = 0;
    // SAFETY: `signal` may be called between fork and exec, and the default handler is always valid.
    unsafe {
        command.pre_exec(|| {
            for number in HANG_UP_AND_INTERRUPT {
                signal(number, DEFAULT);
            }
            Ok(())
        });
    }
}
