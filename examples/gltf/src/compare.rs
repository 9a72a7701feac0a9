//! Compares rigl's palette skinning of a glTF with a reference: the same model skinned on the CPU
//! in double precision, and drawn by llvmpipe.

mod model;
mod renderer;
mod scene;
mod skeleton;

use std::{
    ffi::{CStr, c_char},
    path::PathBuf,
};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use glam::{DMat3, DMat4, Vec3};
use khronos_egl as egl;
use rigl::gl;

use crate::{
    model::{Model, Part},
    renderer::Renderer,
    scene::{AMBIENT, BACKGROUND, Camera, LIGHT_DIRECTION, SIZE, save_png},
};

const MOMENTS: u32 = 5;
const LEVELS: u8 = 8;
const MOST_DIFFERENT: f64 = 0.005;
const PLATFORM_SURFACELESS_MESA: u32 = 0x31DD;

#[derive(Parser)]
struct Arguments {
    /// A .glb or .gltf file
    file: PathBuf,
    /// Save both drivers' frames in this folder
    #[arg(long, value_name = "FOLDER")]
    keep: Option<PathBuf>,
}

type Egl = egl::DynamicInstance<egl::EGL1_5>;

/// Calls the system's GL. Each argument is followed by its C type.
macro_rules! call {
    ($egl:expr, $name:ident($($argument:expr => $type:ty),*) $(-> $result:ty)?) => {{
        let function = $egl.get_proc_address(stringify!($name)).expect("libglvnd has all of GL");
        let function = std::mem::transmute::<extern "system" fn(), unsafe extern "C" fn($($type),*) $(-> $result)?>(function);
        function($($argument),*)
    }};
}

fn open_llvmpipe() -> Result<Egl> {
    let wanted = [
        egl::SURFACE_TYPE,
        egl::PBUFFER_BIT,
        egl::RENDERABLE_TYPE,
        egl::OPENGL_BIT,
    ];
    let wanted = [
        &wanted[..],
        &[egl::RED_SIZE, 8, egl::DEPTH_SIZE, 24, egl::NONE],
    ]
    .concat();
    let size = [
        egl::WIDTH,
        SIZE[0] as i32,
        egl::HEIGHT,
        SIZE[1] as i32,
        egl::NONE,
    ];
    // SAFETY: no other thread exists yet, the library is the system's EGL, the surfaceless platform
    // takes no native display, and a context is current when GL is called.
    unsafe {
        std::env::set_var("LIBGL_ALWAYS_SOFTWARE", "1");
        std::env::set_var("GALLIUM_DRIVER", "llvmpipe");
        let egl = Egl::load_required()?;
        let display = egl.get_platform_display(
            PLATFORM_SURFACELESS_MESA,
            egl::DEFAULT_DISPLAY,
            &[egl::ATTRIB_NONE],
        )?;
        egl.initialize(display)?;
        egl.bind_api(egl::OPENGL_API)?;
        let config = egl
            .choose_first_config(display, &wanted)?
            .context("EGL has no config")?;
        let surface = Some(egl.create_pbuffer_surface(display, config, &size)?);
        egl.make_current(
            display,
            surface,
            surface,
            Some(egl.create_context(display, config, None, &[egl::NONE])?),
        )?;
        let renderer =
            CStr::from_ptr(call!(egl, glGetString(gl::RENDERER => u32) -> *const c_char));
        ensure!(
            renderer.to_bytes().starts_with(b"llvmpipe"),
            "the reference is {renderer:?}, not llvmpipe"
        );
        Ok(egl)
    }
}

fn set_up_reference(egl: &Egl, model: &Model, camera: &Camera) {
    let ([l, r, b, t, n, f], [red, green, blue, alpha]) = (camera.frustum(SIZE), BACKGROUND);
    // SAFETY: a context is current, the types are GL's, and each array is as long as GL reads.
    unsafe {
        call!(egl, glClearColor(red => f32, green => f32, blue => f32, alpha => f32));
        call!(egl, glLightfv(gl::LIGHT0 => u32, gl::POSITION => u32, &LIGHT_DIRECTION => &[f32; 4]));
        call!(egl, glLightModelfv(gl::LIGHT_MODEL_AMBIENT => u32, &AMBIENT => &[f32; 4]));
        call!(egl, glBlendFunc(gl::SRC_ALPHA => u32, gl::ONE_MINUS_SRC_ALPHA => u32));
        call!(egl, glMatrixMode(gl::PROJECTION => u32));
        call!(egl, glFrustum(l => f64, r => f64, b => f64, t => f64, n => f64, f => f64));
        for capability in [gl::DEPTH_TEST, gl::LIGHTING, gl::LIGHT0, gl::COLOR_MATERIAL] {
            call!(egl, glEnable(capability => u32));
        }
        for (name, image) in (1..).zip(&model.images) {
            call!(egl, glBindTexture(gl::TEXTURE_2D => u32, name => u32));
            for (pname, value) in [
                (gl::GENERATE_MIPMAP, 1),
                (gl::TEXTURE_MIN_FILTER, gl::LINEAR_MIPMAP_LINEAR),
            ] {
                call!(egl, glTexParameteri(gl::TEXTURE_2D => u32, pname => u32, value => u32));
            }
            call!(egl, glTexImage2D(gl::TEXTURE_2D => u32, 0 => i32, gl::RGBA => u32, image.size[0] => i32,
                image.size[1] => i32, 0 => i32, gl::RGBA => u32, gl::UNSIGNED_BYTE => u32, image.rgba.as_ptr() => *const u8));
        }
    }
}

fn draw_reference_part(egl: &Egl, part: &Part, palette: &[DMat4]) {
    let material = &part.material;
    // SAFETY: as in `set_up_reference`.
    unsafe {
        for (capability, on) in material.capabilities() {
            if on {
                call!(egl, glEnable(capability => u32))
            } else {
                call!(egl, glDisable(capability => u32))
            }
        }
        call!(egl, glAlphaFunc(gl::GEQUAL => u32, material.alpha_cutoff => f32));
        call!(egl, glLightModeli(gl::LIGHT_MODEL_TWO_SIDE => u32, material.double_sided.into() => i32));
        if let Some(texture) = &material.texture {
            call!(egl, glBindTexture(gl::TEXTURE_2D => u32, texture.image as u32 + 1 => u32));
            for (pname, wrap) in [gl::TEXTURE_WRAP_S, gl::TEXTURE_WRAP_T]
                .into_iter()
                .zip(texture.wrap)
            {
                call!(egl, glTexParameteri(gl::TEXTURE_2D => u32, pname => u32, wrap => u32));
            }
        }
        call!(egl, glBegin(gl::TRIANGLES => u32));
        for vertex in part
            .indices
            .iter()
            .map(|&index| &part.vertices[index as usize])
        {
            let given = Vec3::from(vertex.normal).as_dvec3();
            let normal = vertex.blend(palette, |bone| {
                DMat3::from_mat4(*bone).inverse().transpose() * given
            });
            call!(egl, glNormal3dv(&normal.normalize_or_zero().to_array() => &[f64; 3]));
            call!(egl, glColor4fv(&vertex.color => &[f32; 4]));
            call!(egl, glTexCoord2fv(&vertex.tex_coord => &[f32; 2]));
            call!(egl, glVertex3dv(&vertex.skinned_position(palette).to_array() => &[f64; 3]));
        }
        call!(egl, glEnd());
    }
}

fn reference_picture(egl: &Egl, model: &Model, camera: &Camera, time: f64) -> Vec<u8> {
    let (pose, mut pixels) = (
        model.skeleton.pose(time),
        vec![0; (4 * SIZE[0] * SIZE[1]) as usize],
    );
    // SAFETY: a context is current, the types are GL's, and `pixels` holds the whole picture.
    unsafe {
        call!(egl, glClear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT => u32));
        model
            .parts
            .iter()
            .for_each(|part| draw_reference_part(egl, part, &part.palette(camera.view, &pose)));
        call!(egl, glReadPixels(0 => i32, 0 => i32, SIZE[0] => u32, SIZE[1] => u32, gl::RGBA => u32,
            gl::UNSIGNED_BYTE => u32, pixels.as_mut_ptr() => *mut u8));
    }
    pixels
}

fn main() -> Result<()> {
    let Arguments { file, keep } = Arguments::parse();
    let (egl, model) = (open_llvmpipe()?, Model::load(&file)?);
    let (camera, mut renderer) = (Camera::framing(&model), Renderer::offscreen(&model)?);
    set_up_reference(&egl, &model, &camera);
    let mut worst: f64 = 0.0;
    for moment in 0..MOMENTS {
        let time = model.skeleton.duration * (f64::from(moment) + 0.5) / f64::from(MOMENTS);
        let (seen, expected) = (
            renderer.picture(time)?,
            reference_picture(&egl, &model, &camera, time),
        );
        let covered = expected
            .chunks(4)
            .filter(|pixel| *pixel != &expected[..4])
            .count();
        let differs = |(a, b): &(&[u8], &[u8])| (0..3).any(|i| a[i].abs_diff(b[i]) > LEVELS);
        let different = seen
            .chunks(4)
            .zip(expected.chunks(4))
            .filter(differs)
            .count();
        ensure!(covered > 0, "the reference drew nothing");
        let share = different as f64 / covered as f64;
        println!(
            "{time:.2} s: {different} of {covered} pixels ({:.3}%) differ by more than {LEVELS} levels",
            share * 100.0
        );
        worst = worst.max(share);
        if let Some(folder) = &keep {
            save_png(&folder.join(format!("rigl-{moment}.png")), &seen)?;
            save_png(&folder.join(format!("llvmpipe-{moment}.png")), &expected)?;
        }
    }
    ensure!(
        worst <= MOST_DIFFERENT,
        "more than {}% differ",
        MOST_DIFFERENT * 100.0
    );
    Ok(())
}
