// The amplified difference of two pictures of the same size, which hold the bits of floats.

@group(0) @binding(0) var first: texture_2d<u32>;
@group(0) @binding(1) var second: texture_2d<u32>;
// The gain, and above 0.5 in y for a signed difference around mid-grey. In zw, where the
// pictures' corner is in the target.
@group(0) @binding(2) var<uniform> amplify: vec4f;

fn color_at(fragment: Fragment) -> vec4f {
    let a = bitcast<vec4f>(textureLoad(first, vec2i(fragment.pixel.xy - amplify.zw), 0));
    let b = bitcast<vec4f>(textureLoad(second, vec2i(fragment.pixel.xy - amplify.zw), 0));
    let difference = amplify.x * (a.rgb - b.rgb);
    return vec4f(select(abs(difference), saturate(0.5 + difference), amplify.y > 0.5), 1.0);
}
