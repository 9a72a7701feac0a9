//! The log, which is a file since a Windows program has no console.

use std::{
    env,
    fs::File,
    io::{self, Write},
    sync::LazyLock,
};

/// `game.exe` gets `game.rigl.log` beside it, or in the folder for temporary files if it cannot
/// write there. The file is made when there is first something to tell.
static FILE: LazyLock<Option<File>> = LazyLock::new(|| {
    let beside = env::current_exe().ok()?.with_extension("rigl.log");
    let temporary = env::temp_dir().join(beside.file_name()?);
    File::create(beside)
        .or_else(|_| File::create(temporary))
        .ok()
});

pub struct LogFile;

impl Write for LogFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        FILE.as_ref()
            .map_or(Ok(bytes.len()), |mut file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
