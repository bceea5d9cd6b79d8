// Averages squares of a picture's samples, in linear light. The picture holds the bits of sRGB floats.

struct Average {
    // Where the result's corner is in the target.
    corner: vec2f,
    // The samples each way in a pixel.
    factor: f32,
    padding: f32,
}

@group(0) @binding(0) var samples: texture_2d<u32>;
@group(0) @binding(1) var<uniform> average: Average;

fn color_at(fragment: Fragment) -> vec4f {
    let factor = i32(average.factor);
    let first = vec2i(fragment.pixel.xy - average.corner) * factor;
    var sum = vec4f(0.0);
    for (var index = 0; index < factor * factor; index++) {
        let encoded = saturate(bitcast<vec4f>(textureLoad(samples, first + vec2i(index % factor, index / factor), 0)));
        sum += vec4f(srgb_to_linear(encoded.rgb), encoded.a);
    }
    let mean = sum / f32(factor * factor);
    return vec4f(linear_to_srgb(mean.rgb), mean.a);
}
