pub enum Probe { FirstPicture, EmptyWindow }
pub struct Launch { pub scene: crate::scene::Scene, pub file: Option<std::path::PathBuf>, pub adapter: Option<String>, pub embed_scene: bool, pub probe: Option<Probe> }
pub fn run(_: Launch) -> anyhow::Result<()> { Ok(()) }
