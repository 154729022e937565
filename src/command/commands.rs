//! A subcommand for each row of the library's table of operations.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::{Operation, OptionInfo, OptionKind, Request};
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, value_parser};
use clap_complete::Shell;

use super::arguments::{Options, Resources};

/// What a command asks the library for.
pub struct Job {
    pub request: Request,
    pub files: Vec<PathBuf>,
    pub options: Options,
    pub plot: Option<PathBuf>,
}

pub enum Action {
    Compute(Box<Job>),
    Verify(PathBuf, Resources),
    Completions(Shell),
}

pub fn command() -> Command {
    let verify = subcommand(
        "verify",
        "Check a saved JSON result against its definition",
        "verify result.json",
    )
    .arg(file("FILE", "The result, or - for standard input"));
    let completions = subcommand(
        "completions",
        "Print a completion script for a shell",
        "completions bash > ~/.local/share/bash-completion/completions/ringmat",
    );
    Command::new("ringmat")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Exact factorizations of matrices of integers, polynomials and Laurent polynomials")
        .after_help(
            "Example:\n  echo '[[0, 2], [3, 1]]' | ringmat ldu -\n\n\
             Exit codes: 0 done, 1 no such result exists, 2 bad usage or input, 3 past a limit.",
        )
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(
            Operation::all()
                .iter()
                .map(|&operation| of_operation(operation)),
        )
        .subcommand(Resources::augment_args(verify))
        .subcommand(
            completions.arg(
                Arg::new("SHELL")
                    .required(true)
                    .value_parser(value_parser!(Shell)),
            ),
        )
}

fn subcommand(name: &'static str, about: &'static str, example: &str) -> Command {
    Command::new(name)
        .about(about)
        .after_help(format!("Example:\n  ringmat {example}"))
}

fn file(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .required(true)
        .value_parser(value_parser!(PathBuf))
        .help(help)
}

fn of_operation(operation: Operation) -> Command {
    let mut command = subcommand(operation.name(), operation.about(), operation.example())
        .arg(file("FILE", "The matrix, or - for standard input"));
    if operation.matrices() == 2 {
        command = command.arg(file("SECOND", "The second matrix"));
    }
    for option in operation.options() {
        command = command.arg(of_option(operation, option));
    }
    if let Some(picture) = operation.picture() {
        let plot = Arg::new("plot")
            .long("plot")
            .value_name("FILE.svg")
            .value_parser(value_parser!(PathBuf));
        command = command.arg(plot.help(format!("Also draw {picture}")));
    }
    Options::augment_args(command)
}

fn of_option(operation: Operation, option: &'static OptionInfo) -> Arg {
    let argument = Arg::new(option.name())
        .long(option.name())
        .help(option.help());
    if option.kind() == OptionKind::Flag {
        return argument.action(ArgAction::SetTrue);
    }
    let checked = move |text: &str| match Request::new(operation).set(option.name(), text) {
        Ok(_) if text.is_empty() => Err("a value is needed".to_owned()),
        Ok(_) => Ok(text.to_owned()),
        Err(error) => Err(error.to_string()),
    };
    let argument = argument
        .value_name(option.placeholder())
        .value_parser(checked);
    let argument = argument.allow_hyphen_values(true);
    if option.kind() == OptionKind::Numbers {
        return argument.action(ArgAction::Append).value_delimiter(',');
    }
    argument
}

/// What the command line asks for. Bad usage ends the process.
pub fn action(arguments: Vec<OsString>) -> crate::Result<Action> {
    let (name, matches) = command()
        .get_matches_from(arguments)
        .remove_subcommand()
        .unwrap_or_default();
    let path = |name: &str| matches.try_get_one::<PathBuf>(name).ok().flatten().cloned();
    if let Ok(Some(&shell)) = matches.try_get_one::<Shell>("SHELL") {
        return Ok(Action::Completions(shell));
    }
    if name == "verify" {
        return Ok(Action::Verify(
            path("FILE").unwrap_or_default(),
            parsed(&matches),
        ));
    }
    let operation: Operation = name.parse()?;
    Ok(Action::Compute(Box::new(Job {
        request: request(operation, &matches)?,
        files: [path("FILE"), path("SECOND")]
            .into_iter()
            .flatten()
            .collect(),
        options: parsed(&matches),
        plot: path("plot"),
    })))
}

fn parsed<T: FromArgMatches>(matches: &ArgMatches) -> T {
    T::from_arg_matches(matches).unwrap_or_else(|error| error.exit())
}

fn request(operation: Operation, matches: &ArgMatches) -> crate::Result<Request> {
    let mut request = Request::new(operation);
    for option in operation.options() {
        let name = option.name();
        if option.kind() == OptionKind::Flag {
            request = request.set(name, &matches.get_flag(name).to_string())?;
        } else if let Some(values) = matches.get_many::<String>(name) {
            request = request.set(name, &values.cloned().collect::<Vec<_>>().join(","))?;
        }
    }
    Ok(request)
}
