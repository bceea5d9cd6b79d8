// A terrain's or a mesh's data, as one list of texels. It is a texture, which every adapter can read in every stage.

@group(0) @binding(1) var geometry: texture_2d<u32>;

fn geometry_texel(index: u32) -> vec4u {
    return textureLoad(geometry, vec2u(index & 8191u, index >> 13u), 0);
}
