//! Writes a dump while a program runs.
//!
//! What happens for the first time goes to disk before the call returns, since a crash may come
//! next. After that a draw only adds to counters in memory, which a thread writes out.

use std::{
    collections::HashMap,
    env, fs,
    path::Path,
    process,
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering::Relaxed},
    },
    thread::{self, JoinHandle},
    time::{Duration, Instant, SystemTime},
};

use parking_lot::Mutex;
use rigl_render::CaptureRefused;

use crate::{
    Described, DrawContents, Error, ShaderKey,
    capture::Schedule,
    folder::Folder,
    frame::Draw,
    manifest::{Manifest, RaisedError, Run, Usage},
    store,
    trigger::{Trigger, announce_capture},
};

/// The thread waits at least this long, and so many times as long as its last write took.
const PAUSE: (Duration, u32) = (Duration::from_millis(500), 100);
/// The program's own threads write the whole manifest until that has taken this long in all.
const PATIENCE: Duration = Duration::from_millis(100);

pub struct Recorder {
    shared: Arc<Shared>,
    writer: Option<JoinHandle<()>>,
}

struct Shared {
    folder: Folder,
    frame: AtomicU64,
    /// The draws of this frame so far. Threads that draw at once may get the same number.
    draw: AtomicU64,
    /// Whether this frame is captured. Only then does a draw lock the schedule.
    is_capturing: AtomicBool,
    /// It is locked before the book.
    schedule: Mutex<Schedule>,
    book: Mutex<Book>,
    /// The first.
    failure: OnceLock<String>,
    is_dropped: AtomicBool,
}

/// All that is known of this run.
#[derive(Default)]
struct Book {
    run: Run,
    shaders: Vec<Page>,
    positions: HashMap<String, usize>,
    errors: Vec<RaisedError>,
    time_folding: Duration,
    /// What [`Book::progress`] was when the manifest was last written.
    written: Option<u64>,
}

#[derive(Default)]
struct Page {
    shader: crate::manifest::Shader,
    /// Its draws are those of the contexts that are gone.
    usage: Usage,
    /// One for each context.
    draws: Vec<Arc<AtomicU64>>,
    batches: Arc<AtomicU64>,
}

/// Ties a compiled shader to its entry in the dump. The default has none.
#[derive(Clone, Default)]
pub struct ShaderNote(Option<(usize, Arc<AtomicU64>)>);

/// One context's count of draws for each shader. With one writer, counting needs no bus lock.
#[derive(Default)]
pub struct Tally(Vec<Option<Arc<AtomicU64>>>);

#[inline]
fn increment(counter: &AtomicU64) {
    counter.store(counter.load(Relaxed) + 1, Relaxed);
}

impl Page {
    fn usage(&self) -> Usage {
        let live: u64 = self.draws.iter().map(|counter| counter.load(Relaxed)).sum();
        Usage {
            draws: self.usage.draws + live,
            batches: self.batches.load(Relaxed),
            ..self.usage
        }
    }

    fn entry(&self, run: &Run) -> crate::manifest::Shader {
        let mut shader = self.shader.clone();
        shader.uses.extend(
            self.usage
                .first_frame
                .map(|_| (run.id.clone(), self.usage())),
        );
        shader
    }

    fn add_counter(&mut self) -> Arc<AtomicU64> {
        let orphans = self
            .draws
            .extract_if(.., |counter| Arc::strong_count(counter) == 1);
        self.usage.draws += orphans.map(|counter| counter.load(Relaxed)).sum::<u64>();
        let counter = Arc::new(AtomicU64::new(1));
        self.draws.push(Arc::clone(&counter));
        counter
    }
}

impl Book {
    /// Grows whenever there is something to write.
    fn progress(&self) -> u64 {
        let usages = self
            .shaders
            .iter()
            .map(Page::usage)
            .map(|it| 1 + it.draws + it.batches);
        usages
            .chain(self.errors.iter().map(|error| error.count))
            .sum::<u64>()
            + self.run.frames
    }

    fn news(&self, pages: &[Page], errors: &[RaisedError]) -> Manifest {
        let shaders = pages.iter().map(|page| page.entry(&self.run)).collect();
        let (runs, errors) = (vec![self.run.clone()], errors.to_vec());
        Manifest {
            runs,
            shaders,
            errors,
            ..Manifest::default()
        }
    }

    fn news_of_shader(&self, position: usize) -> Manifest {
        self.news(&self.shaders[position..=position], &[])
    }
}

impl Shared {
    /// A failure is told once, and the program goes on.
    fn check<T>(&self, outcome: Result<T, Error>) -> Option<T> {
        let tell = |error: &Error| {
            if self.failure.set(error.to_string()).is_ok() {
                log::error!("the dump will be incomplete: {error}");
            }
        };
        outcome.inspect_err(tell).ok()
    }

    /// Writes the manifest, and returns how long that took.
    fn fold(&self) -> Duration {
        let start = Instant::now();
        self.check(store::fold(&self.folder, || {
            let book = &mut *self.book.lock();
            book.run.frames = self.frame.load(Relaxed) - 1;
            book.written = Some(book.progress());
            book.news(&book.shaders, &book.errors)
        }));
        start.elapsed()
    }

    fn publish(&self, news: &Manifest) {
        if self.book.lock().time_folding < PATIENCE {
            let took = self.fold();
            self.book.lock().time_folding += took;
        } else {
            self.check(store::append(&self.folder, news));
        }
    }

    /// Follows a change of the schedule or of the frame.
    fn follow_schedule(&self, schedule: &mut Schedule) {
        let is_captured = schedule.enter(self.frame.load(Relaxed));
        self.is_capturing.store(is_captured, Relaxed);
    }

    fn publish_captures(&self, schedule: &Schedule) {
        let (captures, mut book) = (schedule.captures(), self.book.lock());
        if book.run.captures != captures {
            book.run.capture = captures.first().cloned();
            book.run.captures = captures;
            let news = book.news(&[], &[]);
            drop(book);
            self.publish(&news);
        }
    }

    /// Captures a frame, or else the first that has had no draw yet.
    fn schedule_capture(&self, frame: Option<u64>) -> Result<u64, CaptureRefused> {
        let schedule = &mut *self.schedule.lock();
        let has_begun = self.draw.load(Relaxed) > 0;
        let frame = frame.unwrap_or(self.frame.load(Relaxed) + u64::from(has_begun));
        schedule.add(frame)?;
        self.follow_schedule(schedule);
        self.publish_captures(schedule);
        Ok(frame)
    }

    /// The thread's work: it writes the counts, and watches the trigger.
    fn attend(&self, mut trigger: Trigger) {
        let mut next_write = Instant::now();
        while !self.is_dropped.load(Relaxed) {
            thread::park_timeout(PAUSE.0);
            if trigger.was_touched() {
                announce_capture(self.schedule_capture(None));
            }
            if Instant::now() < next_write {
                continue;
            }
            let is_behind = {
                let book = &mut *self.book.lock();
                book.run.frames = self.frame.load(Relaxed) - 1;
                book.written != Some(book.progress())
            };
            if is_behind && !self.is_dropped.load(Relaxed) {
                let took = self.fold();
                next_write = Instant::now() + took * PAUSE.1;
            }
        }
    }

    /// Notes that a shader is in use from now on. If that is news, it is published.
    #[cold]
    fn note_use<T>(&self, position: usize, then: impl FnOnce(&mut Page) -> T) -> T {
        let mut book = self.book.lock();
        let page = &mut book.shaders[position];
        let result = then(page);
        if page.usage.first_frame.is_none() {
            page.usage.first_frame = Some(self.frame.load(Relaxed));
            page.usage.first_draw = Some(self.draw.load(Relaxed));
            let news = book.news_of_shader(position);
            drop(book);
            self.publish(&news);
        }
        result
    }
}

fn new_run(device: &str) -> Run {
    static DEVICES: AtomicU32 = AtomicU32::new(0);
    let start = SystemTime::UNIX_EPOCH
        .elapsed()
        .unwrap_or_default()
        .as_millis();
    // Under Wine this is a Windows path.
    let path = env::args_os()
        .next()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    Run {
        id: format!(
            "{start}-{}-{}",
            process::id(),
            DEVICES.fetch_add(1, Relaxed)
        ),
        rigl: env!("CARGO_PKG_VERSION").into(),
        program: path.rsplit(['/', '\\']).next().unwrap_or_default().into(),
        pid: process::id(),
        device: device.into(),
        ..Run::default()
    }
}

impl Recorder {
    /// Never fails: a folder that cannot be written gets one message in the log.
    pub fn start(folder: &Path, device: &str, capture_frame: Option<u64>) -> Self {
        let run = new_run(device);
        let shared = Arc::new(Shared {
            folder: Folder::new(folder),
            frame: 1.into(),
            draw: 0.into(),
            is_capturing: false.into(),
            schedule: Mutex::new(Schedule::new(&run.id)),
            book: Mutex::new(Book {
                run,
                ..Book::default()
            }),
            failure: OnceLock::new(),
            is_dropped: false.into(),
        });
        shared.check(fs::create_dir_all(folder).map_err(Error::file(folder)));
        shared.fold();
        if capture_frame.is_some() {
            // The first is never refused.
            _ = shared.schedule_capture(capture_frame);
        }
        let (for_thread, trigger) = (Arc::clone(&shared), Trigger::new(&shared.folder));

        // Without the thread, counts are written with the news and at the end.
        Self {
            writer: rigl_threads::spawn("rigl-dump", move || for_thread.attend(trigger)).ok(),
            shared,
        }
    }

    pub fn add_shader(
        &self,
        key: ShaderKey<'_>,
        shader: &rigl_shader::Shader,
        took: Duration,
    ) -> ShaderNote {
        let described = self.shared.check(Described::new(key, shader, took));
        described
            .map(|described| self.add_described(described))
            .unwrap_or_default()
    }

    pub fn add_described(&self, Described { entry, files }: Described) -> ShaderNote {
        let shared = &*self.shared;
        let written = files
            .iter()
            .try_for_each(|(name, bytes)| shared.folder.add(name, bytes));
        if shared.check(written).is_none() {
            return ShaderNote::default();
        }
        let mut book = shared.book.lock();
        let next = book.shaders.len();
        let position = *book.positions.entry(entry.name.clone()).or_insert(next);
        let news = (position == next).then(|| {
            book.shaders.push(Page {
                shader: entry,
                ..Page::default()
            });
            book.news_of_shader(position)
        });
        let note = ShaderNote(Some((
            position,
            Arc::clone(&book.shaders[position].batches),
        )));
        drop(book);
        news.inspect(|news| shared.publish(news));
        note
    }

    pub fn shader_name(&self, note: &ShaderNote) -> Option<String> {
        let (position, _) = note.0.as_ref()?;
        Some(
            self.shared.book.lock().shaders[*position]
                .shader
                .name
                .clone(),
        )
    }

    /// Counts a GL draw.
    #[inline]
    pub fn count_draw(&self, tally: &mut Tally, shaders: [Option<&ShaderNote>; 2]) {
        increment(&self.shared.draw);
        for note in shaders {
            let Some(&ShaderNote(Some((position, _)))) = note else {
                continue;
            };
            match tally.0.get(position) {
                Some(Some(counter)) => increment(counter),
                _ => self.start_counting(tally, position),
            }
        }
    }

    #[cold]
    fn start_counting(&self, tally: &mut Tally, position: usize) {
        tally.0.resize(tally.0.len().max(position + 1), None);
        tally.0[position] = Some(self.shared.note_use(position, Page::add_counter));
    }

    /// Counts a Vulkan draw in which a shader stands in for the one that the state selects.
    #[inline]
    pub fn count_batch(&self, note: &ShaderNote) {
        if let Some((position, batches)) = &note.0
            && batches.fetch_add(1, Relaxed) == 0
        {
            self.shared.note_use(*position, |_| ());
        }
    }

    pub fn count_error(&self, call: &str, error: &str, reason: &str) {
        let mut book = self.shared.book.lock();
        let is_same =
            |it: &&mut RaisedError| (&*it.call, &*it.error, &*it.reason) == (call, error, reason);
        if let Some(known) = book.errors.iter_mut().find(is_same) {
            known.count += 1;
            return;
        }
        let raised = RaisedError {
            run: book.run.id.clone(),
            call: call.into(),
            error: error.into(),
            reason: reason.into(),
            first_frame: self.shared.frame.load(Relaxed),
            after_draws: self.draw_number(),
            count: 1,
        };
        let news = book.news(&[], std::slice::from_ref(&raised));
        book.errors.push(raised);
        drop(book);
        self.shared.publish(&news);
    }

    pub fn end_frame(&self) {
        let schedule = &mut *self.shared.schedule.lock();
        self.shared.frame.fetch_add(1, Relaxed);
        self.shared.draw.store(0, Relaxed);
        self.shared.follow_schedule(schedule);
    }

    /// That of the latest draw, within its frame.
    pub fn draw_number(&self) -> u64 {
        self.shared.draw.load(Relaxed)
    }

    /// Captures the first frame that has had no draw yet, and returns its number.
    pub fn capture_next_frame(&self) -> Result<u64, CaptureRefused> {
        self.shared.schedule_capture(None)
    }

    /// What to capture of the next draw, if this frame is captured and its bounds leave room.
    #[inline]
    pub fn capture_wish(&self) -> Option<rigl_render::Capture> {
        if !self.shared.is_capturing.load(Relaxed) {
            return None;
        }
        self.shared.schedule.lock().writer()?.wish()
    }

    pub fn capture(&self, draw: Draw, contents: DrawContents) {
        let shared = &*self.shared;
        let schedule = &mut *shared.schedule.lock();
        // Another thread may have ended the frame during the draw.
        if let Some(writer) = schedule.writer() {
            shared.check(writer.add(&shared.folder, draw, contents));
            shared.publish_captures(schedule);
        }
    }

    /// Writes the final counts, and returns why the dump is not whole. Dropping writes them too.
    pub fn finish(&self) -> Option<String> {
        self.shared.book.lock().run.complete = self.shared.failure.get().is_none();
        self.shared.fold();
        self.shared.failure.get().cloned()
    }
}

impl Drop for Recorder {
    fn drop(&mut self) {
        self.shared.is_dropped.store(true, Relaxed);
        if let Some(writer) = self.writer.take() {
            writer.thread().unpark();
            _ = writer.join();
        }
        self.finish();
    }
}
