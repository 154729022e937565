//! An operation with its options.

use super::Operation;
use super::answer::Answer;
use super::any_matrix::AnyMatrix;
use super::definition::{Family, Gcds};
use super::label::Label;
use super::modulo;
use super::name::check_names;
use super::options::{Options, Setting};
use super::report::Report;
use super::route;
use crate::base::batches::Idleness;
use crate::base::error::{Error, Result};
use crate::base::settings::{Algorithm, Settings};
use crate::birkhoff::Order;
use crate::ring::Rational;
use crate::wiener_hopf::{Contour, Radius};

/// An [`Operation`] with its options. An option has no effect on operations that lack it.
#[derive(Clone, Debug)]
pub struct Request {
    operation: Operation,
    options: Options,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $name:ident: $Type:ty => $Variant:ident,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $name(mut self, $name: $Type) -> Self {
            self.options.given.insert(stringify!($name), Setting::$Variant($name));
            self
        }
    )*};
}

impl Request {
    /// The operation with its defaults.
    pub fn new(operation: Operation) -> Self {
        Self {
            operation,
            options: Options::default(),
        }
    }

    /// The algorithm, the memory limit, progress and cancellation.
    #[must_use]
    pub fn settings(mut self, settings: Settings) -> Self {
        self.options.settings = settings;
        self
    }

    /// Checks the result against its definition before returning it.
    #[must_use]
    pub fn verify(mut self, verify: bool) -> Self {
        self.options.verify = verify;
        self
    }

    /// Writes every entry as a product of irreducible polynomials, which [`Report::factors`] also gives.
    #[must_use]
    pub fn factor(mut self, factor: bool) -> Self {
        self.options.factor = factor;
        self
    }

    setters! {
        /// For LDU, ETD and Bruhat: factors of m×r, r×r and r×n.
        thin: bool => Flag,
        /// For Birkhoff and Wiener–Hopf: which factor comes first.
        order: Order => Order,
        /// For Wiener–Hopf: the circle; by default the unit circle.
        radius: Radius => Radius,
        /// For Wiener–Hopf and spectral factorization: the contour; by default a circle.
        contour: Contour => Contour,
        /// For those two: the digits of approximate factors; for Jordan, of the eigenvalues. By default 30.
        digits: usize => Count,
        /// For Birkhoff: records the Clancey–Gohberg steps and the raw factors.
        steps: bool => Flag,
        /// For Birkhoff and Wiener–Hopf: adds the inverses of the factors.
        inverses: bool => Flag,
        /// For the kernel: the vectors v with `vᵀ·A = 0`, still as columns. For a coprime fraction: the left one.
        left: bool => Flag,
        /// For the kernel: a basis as a module over Z or `K[x]`, of least degree over `K[x]`.
        minimal: bool => Flag,
        /// For the product: the Boolean one.
        boolean: bool => Flag,
        /// For the echelon form: the plain reduced one, whose pivots are 1.
        reduced: bool => Flag,
        /// For Jordan: first adjoins the roots of quadratic factors.
        split: bool => Flag,
        /// For Popov: what is added to the degrees in each column.
        shift: Vec<i64> => Numbers,
    }

    /// For solving: over Z or `K[x]` itself, not over its fractions.
    #[must_use]
    pub fn in_ring(mut self, in_ring: bool) -> Self {
        self.options.given.insert("in-ring", Setting::Flag(in_ring));
        self
    }

    /// For lifting: how far each entry of the product may be from the matrix, on the unit circle.
    #[must_use]
    pub fn tolerance(mut self, tolerance: Rational) -> Self {
        self.options
            .given
            .insert("tolerance", Setting::Text(tolerance.to_string()));
        self
    }

    /// Its operation, if the answer jumps where a minor becomes 0.
    pub(crate) fn hinging_on_cancellation(&self) -> Option<Operation> {
        let has = |name: &str| {
            self.operation
                .options()
                .iter()
                .any(|option| option.name == name)
        };
        let hinges = self.operation.definition().traits.hinges_on_cancellation
            || has("in-ring") && self.options.flag("in-ring");
        let is_tolerant = has("tolerance") && self.options.text("tolerance").is_some();
        (hinges && !is_tolerant).then_some(self.operation)
    }

    /// Keeps only one of the [`Operation::parts`], and skips work that it does not need.
    #[must_use]
    pub fn show(mut self, part: &str) -> Self {
        self.options.show = Some(part.to_owned());
        self
    }

    /// Names the main variable, beside which any others are parameters; or the new variable of a characteristic polynomial.
    ///
    /// The normal forms heed it only for a matrix with several variables, so one name can be given for every operation.
    /// They always heed the option `var` of [`Request::set`].
    #[must_use]
    pub fn variable(mut self, name: &str) -> Self {
        self.options.is_variable_general = true;
        self.options
            .given
            .insert("var", Setting::Text(name.to_owned()));
        self
    }

    /// Sets one of the [`Operation::options`] from text.
    ///
    /// ```
    /// use ringmat::{Operation, Request};
    ///
    /// let request = Request::new(Operation::Kernel).set("left", "true")?.show("result");
    /// assert_eq!(request.run(&"[[1, 2], [2, 4]]".parse()?, None)?.to_string(), "[[-2],\n [ 1]]\n");
    /// # Ok::<(), ringmat::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Invalid`] if the operation has no such option, or the text is no value of it.
    pub fn set(mut self, name: &str, text: &str) -> Result<Self> {
        let Some(option) = self
            .operation
            .options()
            .iter()
            .find(|option| option.name == name)
        else {
            return Err(Error::Invalid(format!(
                "{} has no option `{name}`",
                self.operation
            )));
        };
        if option.name == "var" {
            self.options.is_variable_general = false;
        }
        self.options
            .given
            .insert(option.name, (option.parse)(text)?);
        Ok(self)
    }

    /// Computes the result. `rhs` is the second matrix of `Solve`, `Lstsq` and `Mul`.
    ///
    /// # Errors
    /// Those of the operation's function in the crate root. Besides, [`Error::Invalid`] for a missing
    /// or extra `rhs` or an unknown part, [`Error::Unsupported`] where the operation or the algorithm
    /// does not suit the ring, and [`Error::Wrong`] if verifying fails.
    pub fn run(&self, input: &AnyMatrix, rhs: Option<&AnyMatrix>) -> Result<Report> {
        let definition = self.operation.definition();
        self.check_request(1 + usize::from(rhs.is_some()))?;
        self.check_algorithm()?;
        let idleness = Idleness::watch(&self.options.settings)?;
        let mut answer = Answer::new(input, rhs)?;
        self.check_limits(&answer.label)?;
        if definition.traits.needs_conjugates && matches!(self.options.radius(), Radius::Finite(_))
        {
            answer.give_conjugates(&self.options.settings)?;
        }
        if answer.label.structure.coefficients.is_domain() {
            route::run(definition, &self.options, &mut answer)?;
        } else {
            modulo::run(definition, &self.options, &mut answer)?;
        }
        idleness.note();
        debug_assert!(
            answer
                .names()
                .iter()
                .all(|&name| definition.keys.iter().any(|key| key.name == name)),
            "a key that is not declared is lost when the result is read back"
        );

        if self.options.factor {
            let shown = self.options.show.as_deref();
            if !answer.input.variables().is_empty() {
                route::store_parts_dense(&mut answer, shown, &self.options.settings)?;
            }
            answer.factor(shown, &self.options.settings)?;
        }

        let mut report = Report {
            operation: self.operation,
            answer,
        };
        if self.options.verify {
            report.verify_with(&self.options.settings)?;
        }
        if let Some(part) = &self.options.show {
            report.answer.keep_only(part)?;
        }
        Ok(report)
    }

    fn check_request(&self, matrices: usize) -> Result<()> {
        let operation = self.operation;
        if matrices != operation.matrices() {
            let expected = if operation.matrices() == 1 {
                "one matrix"
            } else {
                "two matrices"
            };
            return Err(Error::Invalid(format!("{operation} takes {expected}")));
        }
        if let Some(part) = self.options.show.as_deref()
            && !operation.parts().contains(&part)
        {
            let parts = operation.parts().join(", ");
            return Err(Error::Invalid(format!(
                "{operation} has no part `{part}`; its parts are {parts}"
            )));
        }
        if let Some(name) = self.options.variable() {
            check_names(std::slice::from_ref(name))?;
        }
        if self
            .options
            .count("digits")
            .is_some_and(|digits| !(1..=1_000_000).contains(&digits))
        {
            return Err(Error::Invalid(
                "the digits must be between 1 and 1000000".into(),
            ));
        }
        Ok(())
    }

    fn check_algorithm(&self) -> Result<()> {
        let family = self.operation.definition().traits.family;
        match self.options.settings.algorithm {
            Algorithm::ClanceyGohberg
                if family
                    != (Family::Loop {
                        has_clancey_gohberg: true,
                    }) =>
            {
                Err(Error::Unsupported(
                    "the Clancey–Gohberg algorithm applies to birkhoff alone".into(),
                ))
            }
            Algorithm::Recursive | Algorithm::Bareiss if family != Family::Elimination => {
                Err(Error::Unsupported(format!(
                    "{} is row reduction, not elimination; use the algorithm auto or modular",
                    self.operation
                )))
            }
            _ => Ok(()),
        }
    }

    fn check_limits(&self, label: &Label) -> Result<()> {
        label.structure.coefficients.check_limits(&label.used)?;
        let traits = &self.operation.definition().traits;
        let has_fractions = label.functions || self.options.flag("reduced");
        if traits.gcds == Gcds::Never || traits.gcds == Gcds::OfFractions && !has_fractions {
            return Ok(());
        }
        let is_quadratic = traits.gcds == Gcds::InRowOperations
            || traits.family != Family::Elimination
            || self.options.flag("minimal")
            || self.options.flag("in-ring")
            || label.structure.variables.len() > 1;
        let settings = &self.options.settings;
        settings.allow_degree(label.degree, self.operation.name(), is_quadratic)
    }
}
