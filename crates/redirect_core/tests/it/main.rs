//! Walks and their files.

mod head_logs;
#[path = "../../../redirect_files/tests/it/mutation.rs"]
mod mutation;
mod walk;
