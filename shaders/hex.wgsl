// Hex tiling (Heitz and Neyret 2018; rotation after Mikkelsen 2022) with a weight for every level.
// This file stays for the programs that use it alone. lapblend.wgsl has the same functions, with
// its prefix, and a test keeps the two alike.

// The three lattice points around a position, nearest first.
struct HexTriangle {
    barycentrics: vec3f,
    // Each point's lattice coordinates, less the floor of the position's.
    across: vec3f,
    down: vec3f,
}

// How one cell shows the texture.
struct HexPlacement {
    // -0.5 to 0.5, in texture coordinates.
    offset: vec2f,
    // Cosine and sine.
    turn: vec2f,
}

// `within` is the fractional part of a position in lattice coordinates.
fn hex_triangle(within: vec2f) -> HexTriangle {
    let excess = within.x + within.y - 1.0;
    let upper = select(0.0, 1.0, excess > 0.0);
    let sides = within - upper * excess;
    // (barycentric, x, y) of each corner, through a sorting network.
    let a = vec3f(sides.x, 1.0, 0.0);
    let b = vec3f(sides.y, 0.0, 1.0);
    let c = vec3f(abs(excess), upper, upper);
    let high = select(b, a, a.x >= b.x);
    let low = select(a, b, a.x >= b.x);
    let first = select(c, high, high.x >= c.x);
    let other = select(high, c, high.x >= c.x);
    let second = select(low, other, other.x >= low.x);
    let third = select(other, low, other.x >= low.x);
    return HexTriangle(
        vec3f(first.x, second.x, third.x),
        vec3f(first.y, second.y, third.y),
        vec3f(first.z, second.z, third.z),
    );
}

// The cells' weights at a mask level, for centres `spacing` texels apart. Level 0 rises over two
// texels. Capping the ramp at half the spacing takes the farthest cell's weight to 0 by the
// triangle's edge, where that cell is swapped for another.
fn hex_weights(barycentrics: vec3f, spacing: f32, level: f32) -> vec3f {
    let ramps_per_unit = max(0.25 * spacing * exp2(-level), 1.0);
    let weights = saturate((barycentrics - barycentrics.yxx) * ramps_per_unit + 0.5);
    return weights / (weights.x + weights.y + weights.z);
}

// Chris Wellons's "lowbias32". Integer arithmetic is the same on every GPU; a sine hash is not.
fn hex_mix_bits(input: u32) -> u32 {
    var bits = (input ^ (input >> 16u)) * 0x7feb352du;
    bits = (bits ^ (bits >> 15u)) * 0x846ca68bu;
    return bits ^ (bits >> 16u);
}

fn hex_hash(cell: vec2i, seed: u32) -> u32 {
    return hex_mix_bits(bitcast<u32>(cell.x) + hex_mix_bits(bitcast<u32>(cell.y) + seed));
}

// The cell that stands for this one in a lattice that repeats after `period` columns and rows.
// The rows are even in number. Remainders are taken of positive numbers, as GLSL defines no others.
fn hex_periodic(cell: vec2i, period: vec2i) -> vec2i {
    let laps = (cell.y + 2 * period.y) / period.y - 2;
    let column = cell.x + laps * (period.y / 2);
    return vec2i((column + period.x * (4 * period.y + 2)) % period.x, cell.y - laps * period.y);
}

// `strength` is 0 for no rotation and 1 for any angle.
fn hex_placement(hash: u32, strength: f32) -> HexPlacement {
    let fields = vec3u(hash & 0x7ffu, (hash >> 11u) & 0x7ffu, hash >> 22u);
    let random = vec3f(fields) / vec3f(2048.0, 2048.0, 1024.0) - 0.5;
    let angle = 6.2831853 * strength * random.z;
    return HexPlacement(random.xy, vec2f(cos(angle), sin(angle)));
}
