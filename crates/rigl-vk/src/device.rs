//! The [`Device`]: the stream, behind a lock, as a [`Gpu`].

use std::{
    sync::{Arc, atomic::Ordering},
    time::Duration,
};

use parking_lot::{Mutex, MutexGuard};
use rigl_hal::{
    Aspect, Aspects, Attachment, Blit, BufferId, Capabilities, Clear, Counters, Draw, Fence, Gpu,
    GpuError, GpuResult, ImageDescription, ImageId, ImageRegion, PendingRead, QueryId, ResourceId,
    ShaderDescription, ShaderId,
};

use crate::{
    Adapter, AdapterKind, DeviceError, Download, Features, Options, QueueGuard, adapter,
    capabilities::capabilities,
    choice,
    disk_cache::DiskCache,
    instance::{Instance, system_loader},
    logical::Logical,
    pipeline::Order,
    query::Query,
    shader::Shader,
    stream::Stream,
};

/// A Vulkan device.
pub struct Device {
    stream: Mutex<Stream>,
    /// The images that the host has given back, and their sizes. Locked after the stream.
    pub(crate) spare_frames: Mutex<Vec<(ImageId, [u32; 2])>>,
    disk_cache: Option<DiskCache>,
    pub(crate) logical: Arc<Logical>,
    adapter: Adapter,
    capabilities: Capabilities,
}

impl Device {
    pub fn new(options: &Options) -> Result<Self, DeviceError> {
        Self::with_loader(system_loader()?, options)
    }

    /// Opens a device through another Vulkan loader than the system's.
    pub fn with_loader(loader: ash::Entry, options: &Options) -> Result<Self, DeviceError> {
        // The Vulkan driver starts its threads here.
        rigl_threads::without_signals(|| Self::open(loader, options))
    }

    fn open(loader: ash::Entry, options: &Options) -> Result<Self, DeviceError> {
        let version = match options.disabled.contains(Features::VULKAN_1_3) {
            true => ash::vk::API_VERSION_1_1,
            false => options.version(),
        };
        let instance = Instance::new(loader, version, options.validation.clone())?;
        let (handles, adapters) = adapter::enumerate(&instance)?;
        let (selector, preference) = (options.selector.as_deref(), options.preference);
        let adapter = choice::choose(&adapters, selector, preference)?.clone();
        let news = choice::disappointment(&adapters, &adapter, preference, choice::expects_gpu());
        if let Some(news) = news.filter(|_| selector.is_none()) {
            log::warn!("{news}");
        }
        Self::with(
            Logical::create(instance, handles[adapter.index], options.disabled)?,
            adapter,
            options,
        )
    }

    pub(crate) fn with(
        logical: Logical,
        adapter: Adapter,
        options: &Options,
    ) -> Result<Self, DeviceError> {
        let logical = Arc::new(logical);
        Ok(Self {
            stream: Mutex::new(Stream::new(&logical)?),
            spare_frames: Mutex::default(),
            disk_cache: options
                .cache
                .as_ref()
                .and_then(|folder| DiskCache::open(&logical, folder)),
            capabilities: capabilities(&logical, &adapter.name),
            logical,
            adapter,
        })
    }

    pub fn adapter(&self) -> &Adapter {
        &self.adapter
    }

    /// Keeps rigl off the queue while the host uses it.
    pub fn lock_queue(&self) -> QueueGuard<'_> {
        self.logical.queue.lock()
    }

    /// Whether [`Device::download`] gets a frame to a window sooner than a swapchain does.
    pub fn prefers_window_copies(&self) -> bool {
        self.logical.has(Features::WINDOW_COPIES)
    }

    /// Starts to read the first level of a flat colour image.
    pub fn download(&self, image: ImageId) -> GpuResult<Download> {
        let mut stream = self.stream()?;
        let whole = stream.images.first_slice(image)?;
        stream.reclaiming(|stream| stream.download(&whole, Aspect::Color))
    }

    /// Waits for the commands that have been started and saves the pipeline cache, as the process
    /// is about to exit. `patience` bounds each wait for a lock that another call holds.
    pub fn shut_down(&self, patience: Duration) {
        if let Some(mut stream) = self.stream.try_lock_for(patience) {
            // A device that renders on the CPU needs its libraries, whose destructors run next.
            if self.adapter.kind == AdapterKind::Cpu {
                stream.shut_out_other_threads();
            }
            let last_started = stream.open.serial - 1;
            // A device that fails has nothing left to wait for.
            _ = stream.wait_for(last_started);
        }
        self.logical.build_gate.close(patience);
        if let Some(cache) = &self.disk_cache {
            cache.shut_down(patience);
        }
    }

    /// Tells the stream of a loss that was found without it.
    pub(crate) fn note(&self, error: GpuError) -> GpuError {
        if error == GpuError::DeviceLost {
            self.stream.lock().note_failure(error)
        } else {
            error
        }
    }

    #[inline]
    pub(crate) fn draw_once(&self, draw: &Draw<'_>) -> GpuResult {
        loop {
            let missing = self.stream()?.reclaiming(|stream| stream.draw(draw))?;
            match missing {
                Some(order) => self.build_pipeline(&order)?,
                None => return Ok(()),
            }
        }
    }

    /// Other threads go on drawing meanwhile.
    #[cold]
    fn build_pipeline(&self, order: &Arc<Order>) -> GpuResult {
        let pipeline = match order.build() {
            Err(GpuError::OutOfMemory) => {
                self.stream()?.reclaim()?;
                order.build()?
            }
            built => built?,
        };
        self.stream.lock().pipelines.insert(pipeline);
        Ok(())
    }

    /// The stream, ready for one more command.
    #[inline]
    pub(crate) fn stream(&self) -> GpuResult<MutexGuard<'_, Stream>> {
        let mut stream = self.stream.lock();
        stream.make_room()?;
        Ok(stream)
    }
}

impl Gpu for Device {
    fn capabilities(&self) -> &Capabilities {
        &self.capabilities
    }

    fn create_buffer(&self, contents: &[u8]) -> GpuResult<BufferId> {
        self.stream()?
            .reclaiming(|stream| stream.create_buffer(contents))
    }

    fn create_image(&self, description: &ImageDescription) -> GpuResult<ImageId> {
        self.stream()?
            .reclaiming(|stream| stream.create_image(description))
    }

    fn create_shader(&self, description: &ShaderDescription<'_>) -> GpuResult<ShaderId> {
        let shader = Shader::new(&self.logical, description)?;
        self.stream()?.pipelines.add_shader(shader)
    }

    fn compile_ahead(&self, shader: ShaderId) -> bool {
        self.stream.lock().pipelines.compile_ahead(shader)
    }

    fn create_query(&self) -> GpuResult<QueryId> {
        let mut stream = self.stream()?;
        let query = Query::after(stream.open.serial);
        Ok(stream.queries.insert(query))
    }

    fn write_timestamp(&self) -> GpuResult<QueryId> {
        self.stream()?.write_timestamp()
    }

    fn destroy(&self, resource: ResourceId) {
        // This starts no submission, whose failure nobody would hear of.
        self.stream.lock().destroy(resource);
    }

    fn write_buffer(&self, buffer: BufferId, offset: u64, bytes: &[u8]) -> GpuResult {
        self.stream()?
            .reclaiming(|stream| stream.write_buffer(buffer, offset, bytes))
    }

    fn write_image(&self, region: &ImageRegion, aspect: Aspect, texels: &[u8]) -> GpuResult {
        self.stream()?
            .reclaiming(|stream| stream.write_image(region, aspect, texels))
    }

    fn read_image(&self, region: &ImageRegion, aspect: Aspect, texels: &mut [u8]) -> GpuResult {
        let mut download = self
            .stream()?
            .reclaiming(|stream| stream.download(region, aspect))?;
        download.finish(texels).map_err(|error| self.note(error))
    }

    fn start_read(&self, region: &ImageRegion, aspect: Aspect) -> GpuResult<Box<dyn PendingRead>> {
        let download = self
            .stream()?
            .reclaiming(|stream| stream.download(region, aspect))?;
        Ok(Box::new(download))
    }

    fn copy_image(&self, from: &ImageRegion, to: &ImageRegion, aspects: Aspects) -> GpuResult {
        self.stream()?
            .reclaiming(|stream| stream.copy_image(from, to, aspects))
    }

    fn copy_first_samples(&self, from: ImageId, to: ImageId) -> GpuResult {
        self.stream()?
            .reclaiming(|stream| stream.copy_first_samples(from, to))
    }

    fn blit_image(&self, blit: &Blit) -> GpuResult {
        self.stream()?.reclaiming(|stream| stream.blit_image(blit))
    }

    fn clear(&self, clear: &Clear) -> GpuResult {
        self.stream()?.reclaiming(|stream| stream.clear(clear))
    }

    fn draw(&self, draw: &Draw<'_>) -> GpuResult {
        if draw.state.multisample.aliased {
            self.draw_aliased(draw)
        } else {
            self.draw_once(draw)
        }
    }

    fn discard(&self, target: &Attachment) -> GpuResult {
        self.stream()?.discard(target)
    }

    fn query_result(&self, query: QueryId, wait: bool) -> GpuResult<Option<u64>> {
        self.stream()?.query_result(query, wait)
    }

    fn fence(&self) -> GpuResult<Fence> {
        Ok(Fence(self.stream()?.open.serial))
    }

    fn wait_for(&self, Fence(serial): Fence, timeout: Duration) -> GpuResult<bool> {
        {
            let mut stream = self.stream()?;
            if serial == stream.open.serial {
                stream.submit(None)?;
            }
        }
        self.wait_for_fence(serial, timeout)
    }

    fn flush(&self) -> GpuResult {
        self.stream()?.flush()
    }

    fn finish(&self) -> GpuResult {
        self.stream()?.finish()
    }

    fn counters(&self) -> Counters {
        let stream = self.stream.lock();
        Counters {
            uploaded_bytes: stream.submitted_bytes + stream.open.streamed_bytes() as u64,
            pipelines_built: self.logical.pipelines_built.load(Ordering::Relaxed),
            render_passes: stream.passes_begun,
            barriers: self.logical.barriers.load(Ordering::Relaxed),
        }
    }
}
