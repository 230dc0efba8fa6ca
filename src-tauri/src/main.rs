//! The Tickmark window: thin commands over the library crates.

#![cfg_attr(not(debug_assertions), windows_subsystem = "windows")]

#[cfg(dev)]
mod assets;
mod commands;
mod context;
mod default_case;
mod dialogs;
mod events;
mod failure;
mod instance;
mod ipc;
mod session;
mod settings;

use std::process::ExitCode;

use tauri::Manager;

fn main() -> ExitCode {
    let registry = commands::registry();
    let first_argument = std::env::args_os().nth(1).unwrap_or_default();
    let outcome = match first_argument.to_str() {
        Some("--print-bindings") => registry.typescript().map(|text| print!("{text}")),
        Some("--help" | "-h") => {
            println!("Usage: tickmark-desktop [CASE_FILE] [EVIDENCE]...");
            Ok(())
        }
        _ => require_webview().and_then(|()| run(registry).map_err(|error| error.to_string())),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            report(&message);
            ExitCode::from(2)
        }
    }
}

/// Tauri would find out too, but only after starting, and it then panics.
fn require_webview() -> Result<(), String> {
    if cfg!(windows) && tauri::webview_version().is_err() {
        return Err(include_str!("../windows/no-webview2.txt").trim_end().to_owned());
    }
    Ok(())
}

#[cfg(not(windows))]
fn report(message: &str) {
    eprintln!("tickmark-desktop: {message}");
}

/// On Windows, a program with a window has no console to write to.
#[cfg(windows)]
fn report(message: &str) {
    let dialog = rfd::MessageDialog::new().set_level(rfd::MessageLevel::Error);
    dialog.set_title("Tickmark cannot start").set_description(message).show();
}

fn run(registry: ipc::Registry) -> tauri::Result<()> {
    #[cfg(dev)]
    let context = tauri::generate_context!(assets = assets::FromDisk);
    #[cfg(not(dev))]
    let context = tauri::generate_context!();

    let app = tauri::Builder::default()
        .plugin(instance::plugin())
        .plugin(tauri_plugin_dialog::init())
        .manage(dialogs::SavedFiles::default())
        .manage(instance::EarlyPaths::from_arguments())
        .manage(registry)
        .manage(ipc::Jobs::default())
        .invoke_handler(tauri::generate_handler![ipc::call])
        .build(context)?;
    let folder = match default_case::chosen_data_folder() {
        Some(folder) => folder,
        None => app.path().app_local_data_dir()?,
    };
    app.manage(session::Session::new(folder));
    events::Events(app.handle().clone()).follow_other_programs();
    app.run(|app, event| {
        // Finder passes a file that is double-clicked in this event, and never as an argument.
        #[cfg(target_os = "macos")]
        if let tauri::RunEvent::Opened { urls } = &event {
            instance::open_paths(
                app,
                urls.iter().filter_map(|url| url.to_file_path().ok()).collect(),
            );
        }
        if let tauri::RunEvent::Exit = event {
            // Closing the case folds its journal back in, so that the one file is the whole case.
            app.state::<session::Session>().close();
        }
    });
    Ok(())
}
