//! The `redirect` command. Data goes to stdout; progress and errors go to stderr.

mod clips;
mod commands;
mod error;
mod level;
mod obstacles;
mod output;
mod prediction;
mod room;
mod steering;
mod values;
mod walk;

use std::process::ExitCode;

use clap::{Arg, CommandFactory, FromArgMatches, Parser};

use crate::commands::Command;
use crate::error::Error;

/// Bakes levels for redirected walking, and predicts and simulates walks through them.
#[derive(Parser)]
#[command(name = "redirect", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let parser = Cli::command().mut_subcommands(|command| command.mut_args(allow_negative_values));
    let cli = Cli::from_arg_matches(&parser.get_matches()).unwrap_or_else(|error| error.exit());
    match cli.command.run() {
        Ok(()) => ExitCode::SUCCESS,
        // The reader, such as `head`, has all that it wants.
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            output::note(format_args!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

/// Lets `--seed -1,0,2` through. Paths are left alone, so that `-o --exact` stays a mistake.
fn allow_negative_values(arg: Arg) -> Arg {
    let takes_value = !arg.is_positional() && arg.get_action().takes_values();
    let is_path = arg.get_value_parser().type_id() == std::any::TypeId::of::<std::path::PathBuf>();
    if takes_value && !is_path {
        arg.allow_hyphen_values(true)
    } else {
        arg
    }
}
