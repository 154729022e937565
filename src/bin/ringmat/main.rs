//! The `ringmat` command: arguments, files and exit codes around the library.

mod allocator;
mod arguments;
mod commands;
mod endings;
mod files;
mod terminal;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use arguments::{Options, Resources};
use commands::{Action, Job};
use ringmat::{
    AnyMatrix, Error, ErrorKind, InputFormat, Limits, OutputFormat, Reader, Request, Settings,
    Writer,
};

/// An error, and the file that it is about.
struct Failure(Error, Option<String>);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error, None)
    }
}

fn name(path: &Path) -> String {
    if files::is_standard(path) {
        "<stdin>".into()
    } else {
        path.display().to_string()
    }
}

fn about(path: &Path) -> impl Fn(Error) -> Failure {
    move |error| Failure(error, Some(name(path)))
}

fn main() -> ExitCode {
    allocator::fit_into_address_space();
    let outcome = act();
    let Err(Failure(error, file)) = outcome else {
        return ExitCode::SUCCESS;
    };
    // A reader that has seen enough, such as `head`, is no failure.
    if matches!(&error, Error::Io(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    let gap = if error
        .diagnostic()
        .is_some_and(|diagnostic| diagnostic.position().is_some())
    {
        ":"
    } else {
        ": "
    };
    terminal::error(&file.map_or_else(|| error.to_string(), |file| format!("{file}{gap}{error}")));
    ExitCode::from(match error.kind() {
        ErrorKind::NoResult => 1,
        ErrorKind::Limit => 3,
        _ if matches!(&error, Error::Io(cause) if cause.kind() == std::io::ErrorKind::OutOfMemory) => {
            3
        }
        _ => 2,
    })
}

fn act() -> Result<(), Failure> {
    match commands::action()? {
        Action::Compute(job) => compute(*job),
        Action::Verify(file, resources) => verify(&file, &resources),
        Action::Completions(shell) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut commands::command(), "ringmat", &mut script);
            std::io::stdout()
                .write_all(&script)
                .map_err(|error| Error::from(error).into())
        }
    }
}

fn prepare(resources: &Resources) -> Limits {
    let mut limits = Limits::default();
    limits.settings = resources
        .max_memory
        .into_iter()
        .fold(Settings::new(), Settings::max_memory);
    endings::watch_signals();
    endings::watch_memory(limits.settings.clone());
    // 0 threads means all.
    if let Err(error) = rayon::ThreadPoolBuilder::new()
        .num_threads(resources.threads.map_or(0, usize::from))
        .build_global()
    {
        endings::past_a_limit(&format!(
            "the system's limits leave no room for the threads: {error}\nhint: give fewer with `--threads`"
        ));
    }
    limits
}

fn timed<T>(resources: &Resources, phase: &str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    terminal::clear_progress();
    if resources.timings {
        terminal::timing(phase, start);
    }
    result
}

/// The reader that the options ask for.
fn reader(options: &Options, request: &Request, limits: &Limits) -> ringmat::Result<Reader> {
    let mut reader = Reader::new()
        .no_header(options.no_header)
        .for_request(request)
        .limits(limits.clone());
    if let Some(n) = &options.modulus {
        reader = reader.modulo(arguments::modulus(n)?);
    }
    for relation in &options.relations {
        reader = reader.relation(relation);
    }
    for name in options.symbols() {
        reader = reader.symbol(name);
    }
    for (name, value) in &options.at {
        reader = reader.substitute(name, value);
    }
    Ok(reader)
}

/// The matrix in each file.
fn read_matrices(
    paths: &[PathBuf],
    options: &Options,
    reader: &Reader,
    limits: &Limits,
) -> Result<Vec<AnyMatrix>, Failure> {
    if options.name.len() > paths.len() {
        return Err(
            Error::Invalid("`--name` is given more often than there are files".into()).into(),
        );
    }
    let mut matrices = Vec::new();
    for (position, path) in paths.iter().enumerate() {
        let format = options
            .from
            .unwrap_or_else(|| InputFormat::for_file(&path.to_string_lossy()));
        let mut reader = reader.clone().format(format);
        if let Some(name) = options.name.get(position).filter(|name| !name.is_empty()) {
            reader = reader.name(name);
        }
        let (matrix, notes) = files::read(path, limits)
            .and_then(|bytes| reader.read(&bytes))
            .map_err(about(path))?;
        for note in notes {
            terminal::note(&format!("{}: {note}", name(path)));
        }
        matrices.push(matrix);
    }
    Ok(matrices)
}

fn compute(job: Job) -> Result<(), Failure> {
    let Job {
        request,
        files: paths,
        options,
        plot,
    } = job;
    let resources = &options.resources;
    if resources.max_memory.is_none() {
        allocator::prepare_for(&paths);
    }
    let limits = prepare(resources);
    if paths.iter().filter(|path| files::is_standard(path)).count() > 1 {
        return Err(Error::Invalid(
            "only one of the two matrices can come from standard input".into(),
        )
        .into());
    }
    for path in options.output.iter().chain(&plot) {
        files::check_destination(path).map_err(about(path))?;
    }
    let reader = reader(&options, &request, &limits)?;
    let matrices = timed(resources, "read", || {
        read_matrices(&paths, &options, &reader, &limits)
    })?;

    let mut settings =
        terminal::with_progress(limits.settings.clone().algorithm(options.algorithm.get()));
    if resources.timings {
        settings = terminal::with_methods(settings);
    }
    let request = options.show.iter().fold(
        request
            .settings(settings)
            .verify(options.verify)
            .factor(options.factor),
        |request, part| request.show(part),
    );
    let report = timed(resources, "compute", || {
        request.run(&matrices[0], matrices.get(1))
    })?;

    if let Some(path) = &plot {
        files::write(Writer::new(OutputFormat::Svg), &report, Some(path)).map_err(about(path))?;
    }
    let written = timed(resources, "write", || {
        files::write(
            Writer::new(options.format.get()).sparse(options.sparse),
            &report,
            options.output.as_deref(),
        )
    });
    // The process is about to end; freeing millions of entries one by one would only delay that.
    std::mem::forget((matrices, report));
    written.map_err(|error| match error {
        Error::Io(_) => about(options.output.as_deref().unwrap_or(Path::new("<stdout>")))(error),
        _ => error.into(),
    })
}

fn verify(path: &Path, resources: &Resources) -> Result<(), Failure> {
    let limits = prepare(resources);
    let read = || {
        files::read(path, &limits)
            .and_then(|bytes| Reader::new().limits(limits.clone()).read_report(&bytes))
    };
    let report = timed(resources, "read", read).map_err(about(path))?;
    timed(resources, "verify", || report.verify()).map_err(about(path))?;
    Ok(writeln!(
        std::io::stdout(),
        "verified: {} over {}",
        report.operation(),
        report.ring_name()
    )
    .map_err(Error::from)?)
}
