//! Work off the UI thread: a worker for what is redone at each edit, and jobs for what is done once.

pub mod jobs;
pub mod worker;
