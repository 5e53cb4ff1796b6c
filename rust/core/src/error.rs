/// Why a kernel gave no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("it was stopped")]
    Stopped,
    #[error("it cannot finish within the time limit")]
    Time,
    #[error("it cannot fit in the memory limit")]
    Memory,
    /// The problem is beyond what the method can do with any allowance.
    #[error("{0}")]
    TooLarge(String),
    /// The method doesn't cover the question. This is what it would need.
    #[error("it needs {0}")]
    NotApplicable(&'static str),
    #[error("{0}")]
    Input(String),
}

pub type Result<T> = std::result::Result<T, Error>;
