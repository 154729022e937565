//! The plain syntax that sums are printed in.

/// Whether `text` has a `+` or `-` between terms outside all brackets.
pub(crate) fn is_sum(text: &str) -> bool {
    let bytes = text.as_bytes();
    let mut depth = 0;
    memchr::memchr3_iter(b'(', b')', b' ', bytes).any(|at| {
        depth += i32::from(bytes[at] == b'(') - i32::from(bytes[at] == b')');
        depth == 0 && bytes[at] == b' ' && matches!(bytes.get(at + 1), Some(b'+' | b'-'))
    })
}

/// Writes a sum in the plain syntax, one term at a time.
pub(crate) struct SumWriter<'a> {
    out: &'a mut String,
    start: usize,
    coefficient: String,
}

impl<'a> SumWriter<'a> {
    pub fn new(out: &'a mut String) -> Self {
        Self {
            start: out.len(),
            out,
            coefficient: String::new(),
        }
    }

    pub fn term<'n>(
        &mut self,
        write_coefficient: impl FnOnce(&mut String),
        monomial: impl Iterator<Item = (&'n str, i64)>,
    ) {
        self.coefficient.clear();
        write_coefficient(&mut self.coefficient);
        let mut monomial = monomial.filter(|&(_, power)| power != 0).peekable();
        let mut needs_star = self.coefficient_before(monomial.peek().is_some());
        for (name, power) in monomial {
            if needs_star {
                self.out.push('*');
            }
            self.out.push_str(name);
            if power != 1 {
                self.out.push('^');
                self.out.push_str(itoa::Buffer::new().format(power));
            }
            needs_star = true;
        }
    }

    /// Writes the sign and the coefficient, and says whether any of the latter shows.
    fn coefficient_before(&mut self, monomial: bool) -> bool {
        let bracketed = monomial && is_sum(&self.coefficient);
        let magnitude = self.coefficient.strip_prefix('-').filter(|_| !bracketed);
        self.out
            .push_str(match (self.out.len() == self.start, magnitude.is_some()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            });
        match magnitude.unwrap_or(&self.coefficient) {
            "1" if monomial => return false,
            text if bracketed => self.out.extend(["(", text, ")"]),
            text => self.out.push_str(text),
        }
        true
    }

    /// A multiple of a basis element, whose spelling is empty for 1.
    pub fn multiple(&mut self, write_coefficient: impl FnOnce(&mut String), spelling: &str) {
        self.term(
            write_coefficient,
            [(spelling, i64::from(!spelling.is_empty()))].into_iter(),
        );
    }

    pub fn finish(self) {
        if self.out.len() == self.start {
            self.out.push('0');
        }
    }
}
