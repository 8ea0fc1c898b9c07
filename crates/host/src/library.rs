//! The life of the plugin's library in the host's process.

/// Keeps Windows from unloading the library. The framework's log file has a thread that never ends, which would crash the
/// host. With MinGW, each loading also takes slots of thread-local storage for good, until the host aborts for want of one.
pub fn stay_loaded() {
    #[cfg(target_os = "windows")]
    #[expect(unsafe_code, reason = "only Win32 can do it")]
    // SAFETY: the address is one inside this library, and there is room for the handle.
    unsafe {
        use windows_sys::Win32::System::LibraryLoader::{
            GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
        };
        let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
        GetModuleHandleExW(flags, stay_loaded as *const u16, &mut std::ptr::null_mut());
    }
}
