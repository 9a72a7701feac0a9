//! Checks the picture that both embedding examples draw, at twice the guest's size.

const BACKGROUND: [u8; 4] = [0, 0, 51, 255];

/// `pixel` takes an x and a y from the top left of the 640 × 480 screen.
pub fn assert_is_posed_and_textured(pixel: impl Fn(usize, usize) -> [u8; 4]) {
    let at = |x: f64, y: f64| pixel(((x + 1.6) * 200.0) as usize, ((1.2 - y) * 200.0) as usize);
    // Each bone is half a unit long, and turns 28 degrees further than the one before it.
    let (mut x, mut y) = (-1.0, -1.0);
    for bone in 0..6 {
        let (across, up) = (f64::from(bone) * 28.0).to_radians().sin_cos();
        let middle = [x + 0.25 * across, y + 0.25 * up];
        assert_ne!(at(middle[0], middle[1]), BACKGROUND, "bone {bone}");
        assert_eq!(
            at(middle[0] + 0.45 * up, middle[1] - 0.45 * across),
            BACKGROUND,
            "beside bone {bone}"
        );
        (x, y) = (x + 0.5 * across, y + 0.5 * up);
    }
    assert_eq!(at(-1.0, 1.1), BACKGROUND, "where the bind pose would be");

    // The ETC1 blocks decode to (255, 138, 36) and (19, 172, 189), which the light scales.
    let pixels: Vec<_> = (0..640 * 480)
        .map(|i| pixel(i % 640, i / 640))
        .filter(|&it| it != BACKGROUND)
        .collect();
    let is_shade_of = |pixel: [u8; 4], texel: [f64; 3]| {
        let light = f64::from(pixel[1]) / texel[1];
        (0..3).all(|channel| (f64::from(pixel[channel]) - light * texel[channel]).abs() < 3.0)
    };
    let counts = [[255.0, 138.0, 36.0], [19.0, 172.0, 189.0]]
        .map(|texel| pixels.iter().filter(|&&it| is_shade_of(it, texel)).count());
    assert!(
        counts.iter().all(|&count| count > 15_000) && counts[0] + counts[1] == pixels.len(),
        "{counts:?} of {}",
        pixels.len()
    );
}

/// The width and the RGBA pixels of a PNG file.
pub fn read_png(path: &std::path::Path) -> (usize, Vec<[u8; 4]>) {
    let file = std::io::Cursor::new(std::fs::read(path).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let width = reader.next_frame(&mut bytes).unwrap().width as usize;
    (width, bytes.as_chunks().0.to_vec())
}
