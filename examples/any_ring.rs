//! The library with a ring that comes with the data, a memory limit, and JSON out.

use ringmat::{Operation, OutputFormat, Reader, Request, Settings, Writer};

fn main() -> ringmat::Result<()> {
    let (matrix, _notes) = Reader::new()
        .substitute("m", "1")
        .read(include_bytes!("oscillator.txt"))?;
    let request = Request::new(Operation::Inverse)
        .settings(Settings::new().max_memory(1 << 30))
        .verify(true);
    Writer::new(OutputFormat::Json).write(&request.run(&matrix, None)?, std::io::stdout())
}
