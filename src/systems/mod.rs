//! Systems and signals: spectral factors, poles and zeros, matrix fractions, and lifting steps.

mod coprime;
pub(crate) mod infinity;
mod lifting;
pub(crate) mod mcmillan;
mod reduced_smith;
mod spectral;

pub use coprime::Coprime;
pub(crate) use coprime::{left_coprime, right_coprime};
pub use lifting::Lifting;
pub(crate) use lifting::{lifting, lifting_within};
pub use mcmillan::SmithMcMillan;
pub use spectral::Spectral;
pub(crate) use spectral::{bending, spectral};
