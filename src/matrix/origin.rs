//! What a matrix remembers of the ring that it is held with.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

trait Tag: Any + Send + Sync + RefUnwindSafe {}

impl<T: Any + Send + Sync + RefUnwindSafe> Tag for T {}

/// A `&RingMatrix` passes for a `&Matrix`, and this is how an operation still learns its ring. It is no part of a
/// matrix's value.
#[derive(Clone)]
pub(crate) struct Origin(Option<Arc<dyn Tag>>);

impl Origin {
    pub const NONE: Self = Self(None);

    pub fn new(tag: impl Any + Send + Sync + RefUnwindSafe) -> Self {
        Self(Some(Arc::new(tag)))
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        let tag: &dyn Any = self.0.as_deref()?;
        tag.downcast_ref()
    }
}

impl PartialEq for Origin {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Origin {}

impl Hash for Origin {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}
