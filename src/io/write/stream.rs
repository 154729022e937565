//! Rows are turned into text in parallel, a batch at a time.

use std::io::Write;

use crate::base::error::Result;
use crate::base::parallel;

pub(in crate::io) type Out<'a> = &'a mut (dyn Write + Send);

/// Writes what `piece` appends for each index. One batch is written while the next is made.
pub(in crate::io) fn stream(
    out: Out<'_>,
    count: usize,
    piece: &(dyn Fn(usize, &mut String) + Sync),
) -> Result<()> {
    /// Bytes that one thread renders at a time.
    const SHARE: usize = 128 << 10;
    let mut buffers = [(); 2].map(|()| vec![String::new(); 4 * parallel::threads()]);
    let mut done = 0;
    let mut step = 1;
    while done < count || buffers[0].iter().any(|buffer| !buffer.is_empty()) {
        let [ready, next] = &mut buffers;
        let wide = ready.iter().map(String::len).sum::<usize>() > SHARE / 8;
        let mut render = || {
            parallel::chunks(next, 1, wide, &|k, buffer| {
                for index in (done + k * step..count).take(step) {
                    piece(index, &mut buffer[0]);
                }
            })
        };
        let mut flush = || {
            ready
                .iter_mut()
                .try_for_each(|buffer| out.write_all(buffer.as_bytes()).map(|()| buffer.clear()))
        };
        if wide {
            parallel::join(render, flush).1
        } else {
            flush().map(|()| render())
        }?;
        done += step * next.len();
        step = (step * SHARE / next.iter().map(String::len).max().unwrap_or(0).max(1))
            .clamp(1, 4 * step);
        // The last pieces are shared evenly, however long they turn out.
        step = step.min(count.saturating_sub(done) / next.len() + 1);
        buffers.swap(0, 1);
    }
    Ok(())
}
