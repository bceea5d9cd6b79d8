//! A looping GIF, whose frames share one palette and hold only the pixels that change.

use super::Film;
use super::palette::{Palette, UNUSED};
use crate::figure::compose::Progress;
use crate::render::Rect;
use anyhow::Result;
use gif::{DisposalMethod, Encoder, Frame, Repeat};
use std::io::Write;

/// How many frames are drawn beforehand for their colours, and about how many pixels are taken from each.
const SAMPLED_FRAMES: u32 = 7;
const SAMPLES_PER_FRAME: usize = 30_000;

fn pixels(rgba: &[u8]) -> impl Iterator<Item = [u8; 3]> {
    rgba.as_chunks::<4>().0.iter().map(|&[r, g, b, _]| [r, g, b])
}

/// The smallest rectangle that holds every difference between two frames. A GIF's frame has at least one pixel.
fn changed_area(before: &[u8], after: &[u8], width: usize) -> Rect {
    let mut corners: Option<(glam::UVec2, glam::UVec2)> = None;
    for at in (0..after.len()).filter(|at| before[*at] != after[*at]) {
        let pixel = glam::UVec2::new((at % width) as u32, (at / width) as u32);
        corners = Some(corners.map_or((pixel, pixel), |(min, max)| (min.min(pixel), max.max(pixel))));
    }
    let (min, max) = corners.unwrap_or_default();
    Rect::new(min.x, min.y, max.x - min.x + 1, max.y - min.y + 1)
}

/// The frame that turns `before` into `after`.
fn difference(before: &[u8], after: &[u8], width: usize) -> Frame<'static> {
    let area = changed_area(before, after, width);
    let places =
        (area.y..area.bottom()).flat_map(|y| (area.x..area.right()).map(move |x| y as usize * width + x as usize));
    Frame {
        left: area.x as u16,
        top: area.y as u16,
        width: area.size.width as u16,
        height: area.size.height as u16,
        dispose: DisposalMethod::Keep,
        transparent: Some(UNUSED),
        buffer: places.map(|at| if before[at] == after[at] { UNUSED } else { after[at] }).collect(),
        ..Frame::default()
    }
}

pub fn write(out: impl Write, film: Film<'_>, progress: Progress<'_>) -> Result<()> {
    let Film { size, count, fps, draw } = film;
    let sampled = SAMPLED_FRAMES.min(count);
    let report = |drawn: u32, share: f64| progress((f64::from(drawn) + share) / f64::from(sampled + count));
    let mut samples: Vec<[u8; 3]> = Vec::new();
    for step in 0..sampled {
        let rgba = draw(step * (count - 1) / (sampled - 1).max(1), &|share| report(step, share))?;
        // An odd stride seldom falls on the same columns in every row.
        samples.extend(pixels(&rgba).step_by((size.area() / SAMPLES_PER_FRAME) | 1));
    }
    let mut palette = Palette::of(&samples);
    let mut encoder = Encoder::new(out, size.width.try_into()?, size.height.try_into()?, &palette.bytes())?;
    encoder.set_repeat(Repeat::Infinite)?;
    // Rounding each frame's start, and not its length, keeps the whole film to its time.
    let centiseconds = |frame: u32| (100 * frame + fps / 2) / fps;
    let mut shown = vec![UNUSED; size.area()];
    for index in 0..count {
        let rgba = draw(index, &|share| report(sampled + index, share))?;
        let indices: Vec<u8> = pixels(&rgba).map(|color| palette.index_of(color)).collect();
        let delay = (centiseconds(index + 1) - centiseconds(index)) as u16;
        encoder.write_frame(&Frame { delay, ..difference(&shown, &indices, size.width as usize) })?;
        shown = indices;
    }
    encoder.into_inner()?;
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Size;
    use crate::testing::no_progress;

    #[test]
    fn frames_hold_only_what_changes_and_few_colours_stay_exact() {
        // The last two frames are the same.
        let color = |frame: u32, x: u32| if x < 4 * frame.min(2) { [200, 10 * x as u8, 30, 255] } else { [255; 4] };
        let picture = |frame: u32| -> Vec<u8> { (0..16 * 6).flat_map(|at| color(frame, at % 16)).collect() };
        let mut file: Vec<u8> = Vec::new();
        let film = Film { size: Size::new(16, 6), count: 4, fps: 30, draw: &mut |frame, _| Ok(picture(frame)) };
        write(&mut file, film, &no_progress).unwrap();

        let mut options = gif::DecodeOptions::new();
        options.set_color_output(gif::ColorOutput::RGBA);
        let mut decoder = options.read_info(&file[..]).unwrap();
        let mut shown = vec![0; 16 * 6 * 4];
        for (index, wanted) in [(0, 16, 3), (0, 4, 4), (4, 4, 3), (0, 1, 3)].into_iter().enumerate() {
            let frame = decoder.read_next_frame().unwrap().unwrap();
            assert_eq!((frame.left, frame.width, frame.delay), wanted);
            for (at, pixel) in (0..).zip(frame.buffer.chunks(4)).filter(|(_, pixel)| pixel[3] > 0) {
                let place = (frame.top + at / frame.width) * 16 + frame.left + at % frame.width;
                shown[4 * usize::from(place)..][..4].copy_from_slice(pixel);
            }
            assert_eq!(shown, picture(index as u32));
        }
        assert_eq!(decoder.repeat(), Repeat::Infinite);
    }
}
