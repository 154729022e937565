//! An operation with its options.

use std::fmt;
use std::str::FromStr;

use super::carrier::each;
use super::{AnyMatrix, Report, factor, linear, loops, normal_forms};
use crate::base::error::{Error, Result};
use crate::base::settings::{Algorithm, Settings};
use crate::birkhoff::Order;
use crate::wiener_hopf::Radius;

macro_rules! operations {
    ($($(#[$doc:meta])* $Variant:ident $name:literal [$($part:ident)*],)*) => {
        /// What can be computed from one matrix or two.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Operation {
            $($(#[$doc])* $Variant,)*
        }

        impl Operation {
            const ALL: &[Self] = &[$(Self::$Variant),*];

            /// The name of the command, and of the operation in JSON.
            pub fn name(self) -> &'static str {
                match self { $(Self::$Variant => $name,)* }
            }

            /// The parts that [`Request::show`] can name.
            pub fn parts(self) -> &'static [&'static str] {
                match self { $(Self::$Variant => &[$(stringify!($part)),*],)* }
            }
        }
    };
}
operations! {
    /// `A = L·D·U`.
    Ldu "ldu" [rank pivots minors L D U],
    /// `A = P·L·D·U·Q`.
    Etd "etd" [rank pivots minors row_order column_order P L D U Q],
    /// `A = V·w·U`.
    Bruhat "bruhat" [rank pivots minors V w U],
    /// The Birkhoff factorization of a loop.
    Birkhoff "birkhoff" [indices total_index stable assumes minus middle plus minus_inverse plus_inverse],
    /// The Wiener–Hopf factorization on a circle.
    WienerHopf "wiener-hopf" [indices total_index stable assumes zeros_inside zeros_outside minus middle plus minus_inverse plus_inverse],
    /// The determinant.
    Det "det" [value],
    /// The rank.
    Rank "rank" [value minor],
    /// `det(t·I − A)`.
    Charpoly "charpoly" [value],
    /// The adjugate.
    Adjugate "adjugate" [result],
    /// The inverse.
    Inverse "inverse" [result],
    /// The fraction-free reduced row echelon form.
    Echelon "echelon" [form transform],
    /// A basis of the kernel.
    Kernel "kernel" [result],
    /// The solutions of `A·X = B`.
    Solve "solve" [result kernel],
    /// `P·A = L·U`.
    Lup "lup" [P L U],
    /// `A = L·D·Lᵀ`.
    Ldlt "ldlt" [positive_definite L D],
    /// The Moore–Penrose inverse.
    Pinv "pinv" [result],
    /// The least-squares solution of least norm.
    Lstsq "lstsq" [result],
    /// `A·B`.
    Mul "mul" [result],
    /// The matrix itself.
    Convert "convert" [result],
    /// The Hermite form.
    Hermite "hermite" [form transform],
    /// The Popov form.
    Popov "popov" [form transform],
    /// The Smith form.
    Smith "smith" [form left right],
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL
            .iter()
            .copied()
            .find(|operation| operation.name() == name)
            .ok_or_else(|| Error::Invalid(format!("there is no operation `{name}`")))
    }
}

/// An [`Operation`] with its options. An option has no effect on operations that lack it.
#[derive(Clone, Debug)]
pub struct Request {
    pub(super) operation: Operation,
    pub(super) settings: Settings,
    pub(super) show: Option<String>,
    pub(super) verify: bool,
    pub(super) thin: bool,
    pub(super) order: Order,
    pub(super) variable: Option<String>,
    pub(super) radius: Radius,
    pub(super) digits: usize,
    pub(super) steps: bool,
    pub(super) inverses: bool,
    pub(super) left: bool,
    pub(super) minimal: bool,
    pub(super) boolean: bool,
    pub(super) shift: Vec<i64>,
}

macro_rules! setters {
    ($($(#[$doc:meta])* $field:ident: $Type:ty,)*) => {$(
        $(#[$doc])*
        #[must_use]
        pub fn $field(mut self, $field: $Type) -> Self {
            self.$field = $field;
            self
        }
    )*};
}

impl Request {
    /// The operation with its defaults.
    pub fn new(operation: Operation) -> Self {
        let (settings, order, radius) = Default::default();
        let [verify, thin, steps, inverses, left, minimal, boolean] = [false; 7];
        Self {
            operation,
            settings,
            show: None,
            verify,
            thin,
            order,
            variable: None,
            radius,
            digits: 30,
            steps,
            inverses,
            left,
            minimal,
            boolean,
            shift: Vec::new(),
        }
    }

    setters! {
        /// The algorithm, the memory limit, progress and cancellation.
        settings: Settings,
        /// Checks the result against its definition before returning it.
        verify: bool,
        /// For LDU, ETD and Bruhat: factors of m×r, r×r and r×n.
        thin: bool,
        /// For Birkhoff and Wiener–Hopf: which factor comes first.
        order: Order,
        /// For Wiener–Hopf: the circle; by default the unit circle.
        radius: Radius,
        /// For Wiener–Hopf: the digits of approximate factors; by default 30.
        digits: usize,
        /// For Birkhoff: records the Clancey–Gohberg steps and the raw factors.
        steps: bool,
        /// For Birkhoff and Wiener–Hopf: adds the inverses of the factors.
        inverses: bool,
        /// For the kernel: the vectors v with `vᵀ·A = 0`, still as columns.
        left: bool,
        /// For the kernel: a basis as a module over Z or `K[x]`, of least degree over `K[x]`.
        minimal: bool,
        /// For the product: the Boolean one.
        boolean: bool,
        /// For Popov: what is added to the degrees in each column.
        shift: Vec<i64>,
    }

    /// Keeps only one of the [`Operation::parts`], and skips work that it does not need.
    #[must_use]
    pub fn show(mut self, part: &str) -> Self {
        self.show = Some(part.to_owned());
        self
    }

    /// Names the variable of a loop, or the new variable of a characteristic polynomial.
    #[must_use]
    pub fn variable(mut self, name: &str) -> Self {
        self.variable = Some(name.to_owned());
        self
    }

    /// Whether any of these parts must be computed.
    pub(super) fn needs(&self, parts: &[&str]) -> bool {
        self.verify || self.show.as_deref().is_none_or(|part| parts.contains(&part))
    }

    /// Computes the result. `rhs` is the second matrix of `Solve`, `Lstsq` and `Mul`.
    ///
    /// # Errors
    /// Those of the operation's function in the crate root. Besides, [`Error::Invalid`] for a missing
    /// or extra `rhs` or an unknown part, [`Error::Unsupported`] where the operation or the algorithm
    /// does not suit the ring, and [`Error::Wrong`] if verifying fails.
    pub fn run(&self, input: &AnyMatrix, rhs: Option<&AnyMatrix>) -> Result<Report> {
        use Operation as O;
        self.validate(rhs.is_some())?;
        let structure = rhs.map_or_else(|| Ok(input.structure()), |rhs| input.structure().join(&rhs.structure()))?;
        let (input, rhs) = (input.recast(&structure)?, rhs.map(|rhs| rhs.recast(&structure)).transpose()?);
        let label = rhs.iter().fold(input.label(), |label, rhs| label.join(&rhs.label()));
        structure.coefficients.check_limits(&label.used)?;
        let without_gcds = matches!(
            self.operation,
            O::Ldu | O::Etd | O::Bruhat | O::Det | O::Rank | O::Charpoly | O::Adjugate | O::Echelon | O::Mul
        );
        if self.operation != O::Convert && (label.functions || !without_gcds) {
            self.settings.allow_degree(label.degree, self.operation.name())?;
        }
        let mut report = Report::new(self.operation, label, input.clone(), rhs);
        match self.operation {
            O::Ldu | O::Etd | O::Bruhat => each!(&*input.0, a => factor::run(self, a, &mut report)),
            O::Birkhoff | O::WienerHopf => loops::run(self, &mut report),
            O::Hermite | O::Popov | O::Smith => normal_forms::run(self, &mut report),
            O::Kernel if self.minimal => normal_forms::run(self, &mut report),
            _ => each!(&*input.0, a => linear::run(self, a, &mut report)),
        }?;
        if self.verify {
            report.verify_with(&self.settings)?;
        }
        self.show.as_deref().map_or(Ok(()), |part| report.keep_only(part))?;
        Ok(report)
    }

    fn validate(&self, has_rhs: bool) -> Result<()> {
        let operation = self.operation;
        if has_rhs != matches!(operation, Operation::Solve | Operation::Lstsq | Operation::Mul) {
            return Err(Error::Invalid(format!(
                "{operation} takes {}",
                if has_rhs { "one matrix" } else { "two matrices" }
            )));
        }
        if let Some(part) = self.show.as_deref().filter(|part| !operation.parts().contains(part)) {
            return Err(Error::Invalid(format!(
                "{operation} has no part `{part}`; its parts are {}",
                operation.parts().join(", ")
            )));
        }
        super::name::check_names(self.variable.as_slice())?;
        if !(1..=1_000_000).contains(&self.digits) {
            return Err(Error::Invalid("the digits must be between 1 and 1000000".into()));
        }
        let is_loop = matches!(operation, Operation::Birkhoff | Operation::WienerHopf);
        match self.settings.algorithm {
            Algorithm::ClanceyGohberg if operation != Operation::Birkhoff => {
                Err(Error::Unsupported("the Clancey–Gohberg algorithm applies to birkhoff alone".into()))
            }
            Algorithm::Recursive | Algorithm::Bareiss if is_loop => Err(Error::Unsupported(format!(
                "{operation} is row reduction, not elimination; use the algorithm auto or modular"
            ))),
            _ => Ok(()),
        }
    }
}
