//! An error as one line of text.

/// The error and its causes. Some libraries' errors already end with their cause, which is not
/// then given again.
pub fn explain(error: &anyhow::Error) -> String {
    let mut parts: Vec<String> = error.chain().map(ToString::to_string).collect();
    parts.dedup_by(|cause, effect| effect.ends_with(cause.as_str()));
    parts.join(": ")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_cause_is_given_once() {
        let error = anyhow::Error::from(exr::error::Error::Io(std::io::Error::other("full"))).context("out.exr");
        assert_eq!(super::explain(&error), "out.exr: full");
    }
}
