//! The files of the pipeline cache: one for each program and driver.
//!
//! A file is a header that names the format and the driver, the CRC-32 of the driver's data, and
//! that data. Drivers trust what they are given, so nothing else reaches them. A file is replaced
//! by renaming, so a reader never sees half of one.

use std::{
    env,
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    process,
    sync::atomic::{AtomicU32, Ordering},
    time::SystemTime,
};

use ash::vk;

/// The last byte is the format's version.
const MAGIC: &[u8] = b"rigl pipelines\n\x01";
const EXTENSION: &str = "rigl-cache";
const MAX_FILE_BYTES: u64 = 32 << 20;
const MAX_FOLDER_BYTES: u64 = 256 << 20;
/// The least that a file takes of a disk.
const BLOCK_BYTES: u64 = 4096;

pub(super) struct CacheFile {
    folder: PathBuf,
    path: PathBuf,
    header: Vec<u8>,
}

impl CacheFile {
    pub fn new(folder: &Path, device: &vk::PhysicalDeviceProperties) -> Option<Self> {
        let numbers = [
            device.vendor_id,
            device.device_id,
            device.driver_version,
            usize::BITS,
        ];
        let numbers = numbers.map(u32::to_le_bytes);
        let header = [MAGIC, numbers.as_flattened(), &device.pipeline_cache_uuid].concat();
        let program = env::current_exe().unwrap_or_default();
        let program = program.file_name().unwrap_or_default().to_string_lossy();
        let name = format!("{program:.48}-{:08x}.{EXTENSION}", crc32fast::hash(&header));
        // The program may change its directory.
        let folder = std::path::absolute(folder).ok()?;
        Some(Self {
            path: folder.join(name),
            folder,
            header,
        })
    }

    pub fn read(&self) -> Option<Vec<u8>> {
        fs::metadata(&self.path)
            .ok()
            .filter(|it| it.is_file() && it.len() <= MAX_FILE_BYTES)?;
        let bytes = fs::read(&self.path).ok()?;
        let (checksum, data) = bytes.strip_prefix(&*self.header)?.split_first_chunk()?;
        if u32::from_le_bytes(*checksum) != crc32fast::hash(data) {
            return None;
        }
        // The time says which files were used last.
        _ = File::open(&self.path).and_then(|file| file.set_modified(SystemTime::now()));
        Some(data.to_vec())
    }

    pub fn write(&self, data: &[u8]) -> io::Result<()> {
        let checksum = crc32fast::hash(data).to_le_bytes();
        let parts = [&self.header, &checksum[..], data];
        if parts.iter().map(|part| part.len() as u64).sum::<u64>() > MAX_FILE_BYTES {
            // Vulkan cannot drop single pipelines, so the next run starts afresh.
            return fs::remove_file(&self.path);
        }
        crate::os::create_private_folder(&self.folder)?;
        static WRITES: AtomicU32 = AtomicU32::new(0);
        let unique = format!(
            "{}-{}",
            process::id(),
            WRITES.fetch_add(1, Ordering::Relaxed)
        );
        let temporary = self.path.with_extension(format!("{unique}.{EXTENSION}"));
        let mut file = File::create_new(&temporary)?;
        (parts.iter().try_for_each(|part| file.write_all(part)))
            .and_then(|()| fs::rename(&temporary, &self.path))
            .inspect_err(|_| _ = fs::remove_file(&temporary))?;
        self.trim_folder()
    }

    /// Removes the files that were used longest ago, and those that a killed writer has left.
    fn trim_folder(&self) -> io::Result<()> {
        let describe = |entry: fs::DirEntry| {
            let path =
                Some(entry.path()).filter(|it| it.extension() == Some(EXTENSION.as_ref()))?;
            let metadata = entry.metadata().ok()?;
            Some((
                metadata.modified().ok()?,
                metadata.len().max(BLOCK_BYTES),
                path,
            ))
        };
        let mut files: Vec<_> = self
            .folder
            .read_dir()?
            .flatten()
            .filter_map(describe)
            .collect();
        files.sort_unstable();
        let mut total = 0_u64;
        for (_, bytes, path) in files.iter().rev() {
            total = total.saturating_add(*bytes);
            if total > MAX_FOLDER_BYTES {
                // Another process may have been quicker.
                _ = fs::remove_file(path);
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn file_in(folder: &Path, driver_version: u32) -> CacheFile {
        let device = vk::PhysicalDeviceProperties {
            driver_version,
            ..Default::default()
        };
        CacheFile::new(folder, &device).unwrap()
    }

    #[test]
    fn a_file_that_is_cut_short_or_altered_anywhere_is_ignored() {
        let folder = tempfile::tempdir().unwrap();
        let file = file_in(folder.path(), 1);
        file.write(b"pipelines").unwrap();
        assert_eq!(file.read().unwrap(), b"pipelines");
        let good = fs::read(&file.path).unwrap();
        for index in 0..good.len() {
            let mut altered = good.clone();
            altered[index] ^= 0x10;
            for bad in [&good[..index], &altered] {
                fs::write(&file.path, bad).unwrap();
                assert_eq!(file.read(), None, "at byte {index}");
            }
        }
    }

    #[test]
    fn another_drivers_file_is_ignored() {
        let folder = tempfile::tempdir().unwrap();
        let [old, new] = [1, 2].map(|version| file_in(folder.path(), version));
        old.write(b"pipelines").unwrap();
        assert_eq!(new.read(), None);
        fs::rename(&old.path, &new.path).unwrap();
        assert_eq!(new.read(), None);
    }

    #[test]
    fn a_reader_among_writers_always_finds_a_whole_file() {
        let folder = tempfile::tempdir().unwrap();
        let work = || {
            let file = file_in(folder.path(), 1);
            for byte in 0..30 {
                file.write(&vec![byte; 50_000]).unwrap();
                assert_eq!(file.read().map(|data| data.len()), Some(50_000));
            }
        };
        std::thread::scope(|scope| (0..3).for_each(|_| drop(scope.spawn(work))));
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    fn a_file_and_the_folder_are_bounded_and_other_files_are_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let sparse = |name: &str, age_in_days: u64| {
            let file = File::create(folder.path().join(name)).unwrap();
            file.set_len(100 << 20).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_hours(24 * age_in_days))
                .unwrap();
        };
        let names = [
            "new.rigl-cache",
            "older.rigl-cache",
            "oldest.rigl-cache",
            "notes.txt",
        ];
        (1..).zip(names).for_each(|(age, name)| sparse(name, age));
        let file = file_in(folder.path(), 1);
        file.write(b"pipelines").unwrap();
        assert_eq!(
            names.map(|name| folder.path().join(name).exists()),
            [true, true, false, true]
        );
        file.write(&vec![0; 32 << 20]).unwrap();
        assert!(!file.path.exists());
    }
}
