//! What the algorithms know of the functions that a ring has.

use std::any::Any;
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// Variables that stand for functions of the others.
pub(crate) trait StandIns: Any + Debug + Send + Sync + RefUnwindSafe {
    /// The functions in the plain syntax. They settle what the variables are.
    fn names(&self) -> &[String];

    fn has_variable(&self, name: &str) -> bool;

    /// Whether an argument has this variable.
    fn depends_on(&self, variable: &str) -> bool;

    fn has_conjugates(&self) -> bool;

    /// Whether some are algebraic over the others.
    fn has_relations(&self) -> bool;
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Functions(pub Option<Arc<dyn StandIns>>);

impl Functions {
    pub fn names(&self) -> &[String] {
        self.0.as_ref().map_or(&[], |calls| calls.names())
    }

    pub fn depend_on(&self, variable: &str) -> bool {
        self.0
            .as_ref()
            .is_some_and(|calls| calls.depends_on(variable))
    }

    /// Whether this variable stands for a function.
    pub fn have_variable(&self, name: &str) -> bool {
        self.0
            .as_ref()
            .is_some_and(|calls| calls.has_variable(name))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn shared<S: StandIns>(&self) -> Option<Arc<S>> {
        let calls: Arc<dyn Any + Send + Sync> = self.0.clone()?;
        calls.downcast().ok()
    }
}

impl PartialEq for Functions {
    fn eq(&self, other: &Self) -> bool {
        self.names() == other.names()
    }
}
