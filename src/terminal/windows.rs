//! A start from Explorer, without a console.
//!
//! The executable is a console program, because cmd.exe and PowerShell wait for no other kind. From Windows 11 24H2,
//! `consoleAllocationPolicy` in its manifest stops Windows from opening a console for it. Older versions open one,
//! which is closed here.

use rfd::{MessageDialog, MessageLevel};
use std::io::{IsTerminal, stderr, stdin, stdout};
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::Command;
use win32console::console::{HandleType, WinConsole};
use win32console::structs::handle::Handle;

const CREATE_NO_WINDOW: u32 = 0x0800_0000;

/// Whether there is a console, and no shell or other process is attached to it.
fn owns_console() -> bool {
    // The list is padded with zeros.
    WinConsole::get_process_list().is_ok_and(|ids| ids.iter().all(|&id| id == 0 || id == std::process::id()))
}

fn close_console() {
    let streams = [
        (HandleType::Input, stdin().is_terminal()),
        (HandleType::Output, stdout().is_terminal()),
        (HandleType::Error, stderr().is_terminal()),
    ];
    // Windows reuses the value of a closed handle, so a message could otherwise land in a file that is opened later.
    for (stream, is_console) in streams {
        if is_console {
            WinConsole::set_std_handle(stream, Handle::new(std::ptr::null_mut())).ok();
        }
    }
    WinConsole::free_console().ok();
}

pub fn leave_own_console() {
    if owns_console() {
        close_console();
    }
    if stderr().as_raw_handle().is_null() {
        std::panic::set_hook(Box::new(|panic| alert(&format!("internal error: {panic}"))));
    }
}

pub fn alert(error: &str) {
    if stderr().as_raw_handle().is_null() || stderr().is_terminal() && owns_console() {
        let dialog = MessageDialog::new().set_level(MessageLevel::Error).set_title("lapblend").set_description(error);
        // A message box dispatches its thread's events, which would enter a window that is panicking.
        std::thread::spawn(move || dialog.show()).join().ok();
    }
}

pub fn hide_console(command: &mut Command) {
    command.creation_flags(CREATE_NO_WINDOW);
}
