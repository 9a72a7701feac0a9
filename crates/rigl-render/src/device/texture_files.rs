//! The folders that textures are dumped to and replaced from. `docs/texture-packs.md` has the rules.

use std::{
    fmt,
    fs::{self, File},
    hash::Hasher,
    io::{self, BufReader},
    path::{Path, PathBuf},
    sync::{
        Arc, Weak,
        atomic::{AtomicU32, Ordering},
    },
};

use parking_lot::Mutex;
use rigl_hal::{ImageId, Owned};
use rigl_state::{
    advice::ADVICE,
    pixel::{Layout, Pixels},
    settings::Settings,
};
use rustc_hash::FxHashMap;
use twox_hash::XxHash64;

/// A file that would decode to more than this is refused.
const MAX_FILE_TEXEL_BYTES: usize = 1 << 30;

/// A pack's folders may be nested so deep. A link to a parent would never end.
const MAX_DEPTH: u32 = 8;

/// What a texture's file is named after. Packs depend on it, so it never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureName {
    size: [u32; 2],
    hash: u64,
}

impl TextureName {
    /// The pixels are RGBA bytes.
    pub fn of(picture: &Pixels) -> Self {
        let mut hasher = XxHash64::with_seed(0);
        hasher.write(&picture.bytes);
        Self {
            size: [picture.size[0], picture.size[1]],
            hash: hasher.finish(),
        }
    }

    fn of_file(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?.to_ascii_lowercase();
        let (size, hash) = name.strip_suffix(".png")?.split_once('-')?;
        let (width, height) = size.split_once('x')?;
        Some(Self {
            size: [width.parse().ok()?, height.parse().ok()?],
            hash: u64::from_str_radix(hash, 16).ok()?,
        })
    }
}

impl fmt::Display for TextureName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ([width, height], hash) = (self.size, self.hash);
        write!(out, "{width}x{height}-{hash:016x}.png")
    }
}

#[derive(Debug, thiserror::Error)]
pub enum BadTextureFile {
    #[error(transparent)]
    Unreadable(#[from] io::Error),
    #[error(transparent)]
    Undecodable(#[from] png::DecodingError),
    #[error("{0}")]
    Unusable(&'static str),
}

#[derive(Debug, thiserror::Error)]
#[error("cannot read the texture pack {}: {cause}", folder.display())]
pub struct BadTexturePack {
    folder: PathBuf,
    cause: io::Error,
}

/// A pack's picture on the device.
#[derive(Clone, Debug)]
pub struct Replacement<Image = Arc<Owned<ImageId>>> {
    pub image: Image,
    pub levels: u32,
}

/// What else than its file a replacement depends on.
#[derive(Clone, Copy, PartialEq)]
pub struct TextureUse {
    pub is_cube: bool,
    pub is_srgb: bool,
}

struct PackFile {
    path: PathBuf,
    /// Textures with the same data share it.
    loaded: Option<(TextureUse, Replacement<Weak<Owned<ImageId>>>)>,
}

/// By the size of the original, and then by its hash.
type Pack = FxHashMap<[u32; 2], FxHashMap<u64, PackFile>>;

#[derive(Default)]
pub struct TextureFiles {
    /// `None` once writing there has failed.
    dump: Mutex<Option<PathBuf>>,
    pack: Mutex<Pack>,
    edition: AtomicU32,
}

impl TextureFiles {
    pub(super) fn new(settings: &Settings) -> Self {
        let files = Self {
            dump: settings.texture_dump.clone().into(),
            ..Self::default()
        };
        if let Err(error) = files.set_pack(settings.texture_pack.as_deref()) {
            log::warn!(target: ADVICE, "{error}");
        }
        files
    }

    /// After an error the earlier pack stays.
    pub fn set_pack(&self, folder: Option<&Path>) -> Result<(), BadTexturePack> {
        let mut pack = Pack::default();
        if let Some(folder) = folder {
            let listed = std::path::absolute(folder).and_then(|it| list(&it, MAX_DEPTH, &mut pack));
            listed.map_err(|cause| BadTexturePack {
                folder: folder.into(),
                cause,
            })?;
        }
        *self.pack.lock() = pack;
        self.edition.fetch_add(1, Ordering::Relaxed);
        Ok(())
    }

    /// Changes with the pack.
    #[inline]
    pub(crate) fn edition(&self) -> u32 {
        self.edition.load(Ordering::Relaxed)
    }

    /// Whether a picture of this size is worth naming.
    pub(crate) fn may_want(&self, size: [u32; 2]) -> bool {
        self.dump.lock().is_some() || self.pack.lock().contains_key(&size)
    }

    /// Returns whether that made a new file.
    pub(crate) fn dump(&self, name: TextureName, picture: &Pixels) -> bool {
        let dump = &mut *self.dump.lock();
        let path = dump.as_ref().map(|it| it.join(name.to_string()));
        let Some(path) = path.filter(|it| !it.exists()) else {
            return false;
        };
        if let Err(error) = write_png(&path, picture) {
            log::warn!(target: ADVICE, "no more textures are dumped: {}: {error}", path.display());
            *dump = None;
        }
        dump.is_some()
    }

    /// `upload` gets the file's pixels. A file that is bad is told of, and then forgotten.
    pub(crate) fn replacement(
        &self,
        name: TextureName,
        usage: TextureUse,
        upload: impl FnOnce(Pixels) -> Result<Replacement, BadTextureFile>,
    ) -> Option<Replacement> {
        let mut pack = self.pack.lock();
        let of_size = pack.get_mut(&name.size)?;
        let file = of_size.get_mut(&name.hash)?;
        if let Some((_, loaded)) = file.loaded.as_ref().filter(|it| it.0 == usage)
            && let Some(image) = loaded.image.upgrade()
        {
            let levels = loaded.levels;
            return Some(Replacement { image, levels });
        }
        match read_png(&file.path).and_then(upload) {
            Ok(new) => {
                let (image, levels) = (Arc::downgrade(&new.image), new.levels);
                file.loaded = Some((usage, Replacement { image, levels }));
                Some(new)
            }
            Err(error) => {
                let path = file.path.display();
                log::warn!(target: ADVICE, "the original is used in place of {path}: {error}");
                of_size.remove(&name.hash);
                None
            }
        }
    }
}

/// Of two files with one name, the later in the order of their paths counts.
fn list(folder: &Path, depth: u32, pack: &mut Pack) -> io::Result<()> {
    let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if let Some(TextureName { size, hash }) = TextureName::of_file(&path) {
            let file = PackFile { path, loaded: None };
            pack.entry(size).or_default().insert(hash, file);
        } else if depth > 0 && path.is_dir() {
            list(&path, depth - 1, pack)?;
        }
    }
    Ok(())
}

fn write_png(path: &Path, picture: &Pixels) -> io::Result<()> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, picture.size[0], picture.size[1]);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&picture.bytes)?;
    writer.finish()?;
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}

/// Any kind of PNG, as RGBA bytes.
fn read_png(path: &Path) -> Result<Pixels, BadTextureFile> {
    const TOO_LARGE: BadTextureFile = BadTextureFile::Unusable("it is too large");
    // Opening a pipe would block.
    if !path.is_file() {
        return Err(BadTextureFile::Unusable("it is not a file"));
    }
    let mut decoder = png::Decoder::new(BufReader::new(File::open(path)?));
    decoder.set_transformations(png::Transformations::ALPHA | png::Transformations::STRIP_16);
    let mut reader = decoder.read_info()?;
    let (width, height) = reader.info().size();
    if u64::from(width) * u64::from(height) > MAX_FILE_TEXEL_BYTES as u64 / 4 {
        return Err(TOO_LARGE);
    }
    let mut picture = Pixels::zeroed(Layout::RGBA8, [width, height, 1]).map_err(|_| TOO_LARGE)?;
    let frame = reader.next_frame(&mut picture.bytes)?;
    if frame.color_type == png::ColorType::GrayscaleAlpha {
        // From the end, so that no pair is overwritten before it is read.
        for index in (0..picture.bytes.len() / 4).rev() {
            let [grey, alpha] = [0, 1].map(|it| picture.bytes[2 * index + it]);
            picture.bytes[4 * index..][..4].copy_from_slice(&[grey, grey, grey, alpha]);
        }
    }
    Ok(picture)
}
