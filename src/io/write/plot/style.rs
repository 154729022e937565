//! What all pictures share.

pub(super) const PANEL: f64 = 240.0;
pub(super) const MARGIN: f64 = 30.0;
pub(super) const MARK: &str = "#d1495b";

/// The width, the height and the caption of what was drawn.
pub(super) type Frame = (f64, f64, String);
