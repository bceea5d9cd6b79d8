//! name: MixMax
//! parameter: epsilon = 0.01 (0.001 to 1) The span of heights over which one source changes to the other.

// Fournier and Sauvage 2024. The authors give it for two sources; further ones are folded in one at a time.

// The formula would show a high source whose weight is 0, so a source fades out below this weight.
const FADE_WEIGHT = 0.04;

// The normal distribution, to within 3e-4.
fn normal_distribution(deviations: f32) -> f32 {
    let x = clamp(deviations, -5.0, 5.0);
    return 0.5 + 0.5 * tanh(0.7978846 * (x + 0.044715 * x * x * x));
}

fn blend(pixel: Pixel) -> Material {
    // These four are of the sources that have been folded in so far.
    var sum: Material;
    var priority = 0.0;
    var variance = 0.0;
    var total_alpha = 0.0;
    for (var source = 0u; source < pixel.sources; source++) {
        let alpha = wide_weight(pixel, source);
        if is_needed(alpha) {
            let material = look_up(pixel, source, 0.0);
            let own_priority = relief(pixel, source, material) - relief_mean(pixel, source) + alpha;
            let own_variance = relief_variance(pixel, source);
            let spread = sqrt(variance + own_variance + 2.0 * parameters.epsilon * parameters.epsilon);
            let wins = normal_distribution((own_priority - priority) / spread) * saturate(alpha / FADE_WEIGHT);
            let share = mix(1.0, wins, saturate(total_alpha / FADE_WEIGHT));
            sum = add(scale(sum, 1.0 - share), material, share);
            priority = mix(priority, own_priority, share);
            variance = mix(variance, own_variance, share);
            total_alpha += alpha;
        }
    }
    return sum;
}
