//! The ways in which rigl uses an image, and what a barrier has to say of each.

use ash::vk::{self, AccessFlags as Access, ImageLayout as Layout, PipelineStageFlags as Stages};

/// What was last done with a level of an image, or is to be done next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Usage {
    #[default]
    Undefined,
    TransferSource,
    TransferTarget,
    Sampled,
    ColorTarget,
    DepthTarget,
    /// Either side of a resolve of depth and stencil.
    DepthResolve,
    /// Read by the compute shader that stands in for such a resolve.
    ComputeSource,
    /// A swapchain's image, whose semaphore holds back the transfer stage.
    Acquired,
    Presented,
    /// Handed to a host, which may read it in any stage and leave it in any layout.
    Exported,
}

/// One side of a barrier.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub stages: Stages,
    pub reads: Access,
    pub writes: Access,
}

impl Scope {
    const fn new(stages: Stages, reads: Access, writes: Access) -> Self {
        Self {
            stages,
            reads,
            writes,
        }
    }

    /// Only orders execution.
    const fn of_stages(stages: Stages) -> Self {
        Self::new(stages, Access::empty(), Access::empty())
    }

    pub fn and(self, other: Self) -> Self {
        Self::new(
            self.stages | other.stages,
            self.reads | other.reads,
            self.writes | other.writes,
        )
    }

    pub const TRANSFER_READ: Self =
        Self::new(Stages::TRANSFER, Access::TRANSFER_READ, Access::empty());
    pub const TRANSFER_WRITE: Self =
        Self::new(Stages::TRANSFER, Access::empty(), Access::TRANSFER_WRITE);
    pub const COMPUTE_WRITE: Self = Self::new(
        Stages::COMPUTE_SHADER,
        Access::empty(),
        Access::SHADER_WRITE,
    );
    pub const HOST_READ: Self = Self::new(Stages::HOST, Access::HOST_READ, Access::empty());

    pub fn vertex_input() -> Self {
        let reads = Access::VERTEX_ATTRIBUTE_READ | Access::INDEX_READ;
        Self::new(Stages::VERTEX_INPUT, reads, Access::empty())
    }
}

impl Usage {
    pub fn layout(self) -> vk::ImageLayout {
        match self {
            Self::Undefined | Self::Acquired => Layout::UNDEFINED,
            Self::TransferSource => Layout::TRANSFER_SRC_OPTIMAL,
            Self::TransferTarget => Layout::TRANSFER_DST_OPTIMAL,
            Self::Sampled | Self::ComputeSource | Self::Exported => {
                Layout::SHADER_READ_ONLY_OPTIMAL
            }
            Self::ColorTarget => Layout::COLOR_ATTACHMENT_OPTIMAL,
            Self::DepthTarget | Self::DepthResolve => Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
            Self::Presented => Layout::PRESENT_SRC_KHR,
        }
    }

    /// The layout that an image is known to have after such a use.
    pub fn layout_afterwards(self) -> vk::ImageLayout {
        match self {
            Self::Exported => Layout::UNDEFINED,
            _ => self.layout(),
        }
    }

    pub fn scope(self) -> Scope {
        match self {
            Self::Undefined => Scope::of_stages(Stages::TOP_OF_PIPE),
            Self::TransferSource => Scope::TRANSFER_READ,
            Self::TransferTarget => Scope::TRANSFER_WRITE,
            Self::Sampled => Scope::new(
                Stages::VERTEX_SHADER | Stages::FRAGMENT_SHADER,
                Access::SHADER_READ,
                Access::empty(),
            ),
            Self::ColorTarget => Scope::new(
                Stages::COLOR_ATTACHMENT_OUTPUT,
                Access::COLOR_ATTACHMENT_READ,
                Access::COLOR_ATTACHMENT_WRITE,
            ),
            Self::DepthTarget => Scope::new(
                Stages::EARLY_FRAGMENT_TESTS | Stages::LATE_FRAGMENT_TESTS,
                Access::DEPTH_STENCIL_ATTACHMENT_READ,
                Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            ),
            // Vulkan counts every resolve as colour output.
            Self::DepthResolve => Self::DepthTarget.scope().and(Self::ColorTarget.scope()),
            Self::ComputeSource => {
                Scope::new(Stages::COMPUTE_SHADER, Access::SHADER_READ, Access::empty())
            }
            Self::Acquired => Scope::of_stages(Stages::TRANSFER),
            Self::Presented => Scope::of_stages(Stages::BOTTOM_OF_PIPE),
            Self::Exported => {
                Scope::new(Stages::ALL_COMMANDS, Access::MEMORY_READ, Access::empty())
            }
        }
    }
}
