//! The host's own drawing: a grey window with the guest's screen and a thumbnail of it.

use anyhow::{Context as _, Result};
use rigl::vulkan::{Frame, ash::vk};

use super::host::Host;

pub const WINDOW: [u32; 2] = [860, 520];
/// Left, top, right and bottom.
const PLACES: [[i32; 4]; 2] = [[20, 20, 660, 500], [680, 20, 840, 140]];
const WINDOW_BYTES: usize = 4 * (WINDOW[0] * WINDOW[1]) as usize;
const EXTENT: vk::Extent3D = vk::Extent3D {
    width: WINDOW[0],
    height: WINDOW[1],
    depth: 1,
};

fn memory_type(
    host: &Host,
    needs: vk::MemoryRequirements,
    flags: vk::MemoryPropertyFlags,
) -> Result<vk::MemoryAllocateInfo<'static>> {
    let suits = |&index: &u32| {
        needs.memory_type_bits >> index & 1 != 0
            && host.memory.memory_types[index as usize]
                .property_flags
                .contains(flags)
    };
    let index = (0..host.memory.memory_type_count)
        .find(suits)
        .context("no memory type suits")?;
    Ok(vk::MemoryAllocateInfo::default()
        .allocation_size(needs.size)
        .memory_type_index(index))
}

/// # Safety
/// The command buffer is being recorded, and the window and the buffer have its size.
unsafe fn record(
    host: &Host,
    commands: vk::CommandBuffer,
    frame: &Frame,
    window: vk::Image,
    pixels: vk::Buffer,
) {
    use vk::{AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stage};
    let color = vk::ImageAspectFlags::COLOR;
    let range = vk::ImageSubresourceRange::default()
        .aspect_mask(color)
        .level_count(1)
        .layer_count(1);
    let layer = vk::ImageSubresourceLayers::default()
        .aspect_mask(color)
        .layer_count(1);
    let (device, flags) = (&host.device, vk::DependencyFlags::empty());
    let change = |image, old, new| {
        let barrier = vk::ImageMemoryBarrier::default()
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_access_mask(Access::TRANSFER_READ | Access::TRANSFER_WRITE)
            .old_layout(old)
            .new_layout(new)
            .image(image)
            .subresource_range(range);
        // SAFETY: the caller's promise covers it.
        unsafe {
            device.cmd_pipeline_barrier(
                commands,
                Stage::TRANSFER,
                Stage::TRANSFER,
                flags,
                &[],
                &[],
                &[barrier],
            )
        }
    };
    let corner = |x, y, z| vk::Offset3D { x, y, z };
    let [width, height] = frame.size().map(|side| side as i32);
    let blits = PLACES.map(|[left, top, right, bottom]| {
        vk::ImageBlit::default()
            .src_subresource(layer)
            .src_offsets([corner(0, 0, 0), corner(width, height, 1)])
            .dst_subresource(layer)
            .dst_offsets([corner(left, top, 0), corner(right, bottom, 1)])
    });
    let (source, target) = (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL);
    let grey = vk::ClearColorValue {
        float32: [0.25, 0.25, 0.25, 1.0],
    };
    let copy = vk::BufferImageCopy::default()
        .image_subresource(layer)
        .image_extent(EXTENT);
    let to_host = vk::MemoryBarrier::default()
        .src_access_mask(Access::TRANSFER_WRITE)
        .dst_access_mask(Access::HOST_READ);
    // SAFETY: the caller's promise covers it, and each image is in the layout that is named.
    unsafe {
        change(frame.image(), Frame::LAYOUT, source);
        change(window, Layout::UNDEFINED, target);
        device.cmd_clear_color_image(commands, window, target, &grey, &[range]);
        change(window, target, target);
        device.cmd_blit_image(
            commands,
            frame.image(),
            source,
            window,
            target,
            &blits,
            vk::Filter::LINEAR,
        );
        change(window, target, source);
        device.cmd_copy_image_to_buffer(commands, window, source, pixels, &[copy]);
        device.cmd_pipeline_barrier(
            commands,
            Stage::TRANSFER,
            Stage::HOST,
            flags,
            &[to_host],
            &[],
            &[],
        );
    }
}

/// Returns the window's RGBA pixels, where a real host would present them.
pub fn composite(host: &Host, rigl: &rigl::Device, frame: Frame) -> Result<Vec<u8>> {
    use vk::MemoryPropertyFlags as Memory;
    let device = &host.device;
    let window = vk::ImageCreateInfo::default()
        .image_type(vk::ImageType::TYPE_2D)
        .format(Frame::FORMAT)
        .extent(EXTENT)
        .mip_levels(1)
        .array_layers(1)
        .samples(vk::SampleCountFlags::TYPE_1)
        .usage(vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST);
    let pixels = vk::BufferCreateInfo::default()
        .size(WINDOW_BYTES as u64)
        .usage(vk::BufferUsageFlags::TRANSFER_DST);
    let pool = vk::CommandPoolCreateInfo::default().queue_family_index(host.queue_family);
    // SAFETY: each object is made before it is used, and destroyed once the fence has signalled.
    unsafe {
        let (window, pixels) = (
            device.create_image(&window, None)?,
            device.create_buffer(&pixels, None)?,
        );
        let needs = memory_type(
            host,
            device.get_image_memory_requirements(window),
            Memory::DEVICE_LOCAL,
        )?;
        let window_memory = device.allocate_memory(&needs, None)?;
        device.bind_image_memory(window, window_memory, 0)?;
        let readable = Memory::HOST_VISIBLE | Memory::HOST_COHERENT;
        let needs = memory_type(
            host,
            device.get_buffer_memory_requirements(pixels),
            readable,
        )?;
        let pixel_memory = device.allocate_memory(&needs, None)?;
        device.bind_buffer_memory(pixels, pixel_memory, 0)?;

        let (pool, fence) = (
            device.create_command_pool(&pool, None)?,
            device.create_fence(&Default::default(), None)?,
        );
        let one = vk::CommandBufferAllocateInfo::default()
            .command_pool(pool)
            .command_buffer_count(1);
        let commands = device.allocate_command_buffers(&one)?;
        device.begin_command_buffer(commands[0], &Default::default())?;
        record(host, commands[0], &frame, window, pixels);
        device.end_command_buffer(commands[0])?;

        // On rigl's own queue the frame needs no semaphore. Another would wait for `frame.ready()`.
        let submit = vk::SubmitInfo::default().command_buffers(&commands);
        device.queue_submit(*rigl.lock_queue(), &[submit], fence)?;
        // Its reads have been submitted, so rigl may use the image again.
        drop(frame);
        device.wait_for_fences(&[fence], true, u64::MAX)?;

        let mapped = device.map_memory(pixel_memory, 0, vk::WHOLE_SIZE, Default::default())?;
        let rgba = std::slice::from_raw_parts(mapped.cast(), WINDOW_BYTES).to_vec();
        device.destroy_fence(fence, None);
        device.destroy_command_pool(pool, None);
        device.destroy_buffer(pixels, None);
        device.destroy_image(window, None);
        [window_memory, pixel_memory]
            .into_iter()
            .for_each(|memory| device.free_memory(memory, None));
        Ok(rgba)
    }
}
