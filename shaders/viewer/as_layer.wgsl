// For the methods that look up the layers' own textures, and not stand-ins that have to be mapped back.
fn as_layer(found: Material, layer: vec4f, cell: LapblendCell) -> Material {
    return found;
}
