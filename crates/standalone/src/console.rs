//! What the program prints, where there is a terminal.

use fundament_host::Product;

pub fn tell<T: Product>(message: &str) {
    // There is no standard error after a double click on Windows.
    _ = std::io::Write::write_all(&mut std::io::stderr(), format!("{}: {message}\n", T::IDENTITY.name).as_bytes());
}

/// The program opens no console of its own, and still has to answer `--help` in one.
#[cfg(windows)]
#[expect(unsafe_code, reason = "Windows has no other way to ask")]
pub fn join_the_terminal() {
    use windows_sys::Win32::System::Console::{ATTACH_PARENT_PROCESS, AttachConsole};
    // SAFETY: it takes a number, and fails harmlessly where there is no terminal.
    unsafe { AttachConsole(ATTACH_PARENT_PROCESS) };
}
