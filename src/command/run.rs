//! From the arguments to the exit code.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use super::arguments::{self, Options, Resources};
use super::commands::{self, Action, Job};
use super::host::{Host, Role};
use super::{allocator, endings, files, terminal};
use crate::{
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

/// The exit code of the command with these arguments, of which the first is its name. It may also end the process.
pub fn main(arguments: Vec<OsString>, host: &dyn Host) -> u8 {
    allocator::fit_into_address_space(host);
    let outcome = act(arguments, host);
    // Only a Rust program does this when it ends.
    let _ = std::io::stdout().flush();
    let Err(Failure(error, file)) = outcome else {
        return 0;
    };
    // A reader that has seen enough, such as `head`, is no failure.
    if matches!(&error, Error::Io(cause) if cause.kind() == std::io::ErrorKind::BrokenPipe) {
        return 0;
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
    match error.kind() {
        ErrorKind::NoResult => 1,
        ErrorKind::Limit => 3,
        _ if matches!(&error, Error::Io(cause) if cause.kind() == std::io::ErrorKind::OutOfMemory) => {
            3
        }
        _ => 2,
    }
}

fn act(arguments: Vec<OsString>, host: &dyn Host) -> Result<(), Failure> {
    match commands::action(arguments)? {
        Action::Compute(job) => compute(*job, host),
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
    if let Some(bytes) = resources.max_memory {
        limits.settings = Settings::new().max_memory(bytes);
    }
    endings::watch_signals();
    endings::watch_memory(limits.settings.clone());
    limits
}

/// By default, all.
fn start_threads(count: Option<u16>) {
    if let Err(error) = rayon::ThreadPoolBuilder::new()
        .num_threads(count.map_or(0, usize::from))
        .build_global()
    {
        endings::past_a_limit(&format!(
            "the system's limits leave no room for the threads: {error}\nhint: give fewer with `--threads`"
        ));
    }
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
fn reader(options: &Options, request: &Request, limits: &Limits) -> crate::Result<Reader> {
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

fn compute(job: Job, host: &dyn Host) -> Result<(), Failure> {
    let Job {
        request,
        files: paths,
        options,
        plot,
    } = job;
    let resources = &options.resources;
    if resources.max_memory.is_none() {
        allocator::prepare_for(host, &paths);
    }
    let limits = prepare(resources);
    let workers = match host.join(
        options.cluster.as_deref(),
        resources.threads.map_or(1, usize::from),
    )? {
        Role::Alone => None,
        Role::Caller(workers) => Some(workers),
        Role::Worker => return Ok(()),
    };
    start_threads(if workers.is_some() {
        None
    } else {
        resources.threads
    });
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
    settings = settings.on_note(terminal::note);
    if resources.timings {
        settings = terminal::with_methods(settings);
    }
    if let Some(folder) = &options.checkpoint {
        settings = settings.checkpoint(folder);
    }
    if let Some(workers) = workers {
        settings = settings.with_workers(workers);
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
    start_threads(resources.threads);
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
