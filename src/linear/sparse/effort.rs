//! How far a sparse method should go, and how an attempt can end.

use crate::base::settings::Settings;

#[derive(Clone, Copy)]
pub(crate) struct Effort<'a> {
    pub settings: &'a Settings,
    /// Whether the dense methods have room, so that work which suits them better can be left to them.
    pub may_decline: bool,
}

/// The end of one attempt.
pub(crate) enum Outcome<T> {
    Found(T),
    /// Its prime or its point was special.
    Unlucky,
    Declined,
}
