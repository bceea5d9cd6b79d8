//! Wavefront OBJ: positions, UVs, normals, vertex colours and faces.

use super::Parts;
use anyhow::{Context, Result, anyhow, ensure};
use glam::{DVec2, DVec3};
use std::borrow::Cow;

/// A line that is put between faces with normals and faces without, which `tobj` cannot keep in one model.
const NEW_PART: &str = "o part";

pub fn read(bytes: Vec<u8>, notes: &mut Vec<String>) -> Result<Parts> {
    let (geometry, has_lines) = geometry_lines(bytes)?;
    if has_lines {
        notes.push("its lines, points and curves are left out".into());
    }
    let mut text = std::io::Cursor::new(geometry);
    let options = tobj::LoadOptions { single_index: true, ..Default::default() };
    let (models, _) = tobj::load_obj_buf(&mut text, &options, |_| Ok(Default::default())).map_err(|error| {
        use tobj::LoadError::{
            FaceColorOutOfBounds, FaceNormalOutOfBounds, FaceTexCoordOutOfBounds, FaceVertexOutOfBounds,
        };
        let line = text.get_ref()[..text.position() as usize].lines().filter(|line| *line != NEW_PART).count();
        match error {
            FaceVertexOutOfBounds | FaceTexCoordOutOfBounds | FaceNormalOutOfBounds => {
                anyhow!("an index is out of range: {error}")
            }
            FaceColorOutOfBounds => anyhow!("only some of its vertices have colours"),
            _ => anyhow!("line {line} is cut off or damaged: {error}"),
        }
    })?;
    drop(text);
    let mut parts = Parts::default();
    for tobj::Model { mesh, .. } in models {
        let vectors =
            |values: &[f64]| values.as_chunks::<3>().0.iter().copied().map(DVec3::from).collect::<Vec<DVec3>>();
        let positions = vectors(&mesh.positions);
        let colors = vectors(&mesh.vertex_color);
        ensure!(positions.iter().all(|one| one.is_finite()), "a position is NaN or infinite");
        let white = if colors.iter().any(|color| color.max_element() > 1.5) { 255.0 } else { 1.0 };
        let normals = if mesh.normals.len() == mesh.positions.len() { vectors(&mesh.normals) } else { Vec::new() };
        parts.add(Parts {
            normals: normals.into_iter().map(DVec3::as_vec3).collect(),
            uvs: mesh.texcoords.as_chunks::<2>().0.iter().map(|[u, v]| DVec2::new(*u, 1.0 - v).as_vec2()).collect(),
            colors: colors.iter().map(|color| (color / white).as_vec3().extend(1.0)).collect(),
            triangles: triangulate(&mesh, &positions),
            positions,
            ..Parts::default()
        })?;
    }
    Ok(parts)
}

/// The text with every line blank but those of geometry, so that no name or material can fail it; and whether it had
/// elements that are not faces.
fn geometry_lines(bytes: Vec<u8>) -> Result<(String, bool)> {
    ensure!(!bytes.contains(&0), "it is not UTF-8 or ASCII text");
    let text = String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into());
    let line_end = if text.contains('\n') { '\n' } else { '\r' };
    let mut kept = String::with_capacity(text.len());
    let mut has_lines = false;
    let mut continued = String::new();
    let mut had_normals = None;
    for (number, line) in (1..).zip(text.split(line_end)) {
        let line = line.trim_start_matches('\u{feff}').split('#').next().unwrap_or("").trim();
        continued += line.strip_suffix('\\').unwrap_or(line);
        continued.push(' ');
        if !line.ends_with('\\') {
            let mut tokens = continued.split_whitespace();
            match tokens.next() {
                // A seventh number is the colour's alpha.
                Some("v") => push_numbers(&mut kept, "v", tokens.take(6)),
                Some("vt") => push_numbers(&mut kept, "vt", tokens.chain(["0"]).take(2)),
                // A damaged normal is worked out afresh. Windows writes NaN as `-nan(ind)` or `1.#QNAN`.
                Some("vn") => {
                    let is_number = |token: &str| with_decimal_point(token).parse::<f64>().is_ok();
                    let numbers = tokens.map(|token| if is_number(token) { token } else { "nan" });
                    push_numbers(&mut kept, "vn", numbers.chain(["nan"; 3]).take(3));
                }
                Some("f") => {
                    let corner = tokens
                        .nth(2)
                        .with_context(|| format!("line {number} is cut off: a face needs three corners"))?;
                    let has_normals = corner.split('/').nth(2).is_some_and(|index| !index.is_empty());
                    if had_normals.replace(has_normals) == Some(!has_normals) {
                        kept.extend([NEW_PART, "\n"]);
                    }
                    kept += &continued;
                }
                other => has_lines |= matches!(other, Some("l" | "p" | "curv" | "surf")),
            }
            continued.clear();
        }
        kept.push('\n');
    }
    Ok((kept, has_lines))
}

/// Some exporters write a decimal comma under a European locale.
fn with_decimal_point(token: &str) -> Cow<'_, str> {
    if token.contains(',') { token.trim_end_matches(',').replace(',', ".").into() } else { token.into() }
}

fn push_numbers<'a>(text: &mut String, keyword: &str, numbers: impl Iterator<Item = &'a str>) {
    text.push_str(keyword);
    for number in numbers {
        text.push(' ');
        text.push_str(&with_decimal_point(number));
    }
}

/// A face may be concave, so it is cut by clipping its ears.
fn triangulate(mesh: &tobj::Mesh, positions: &[DVec3]) -> Vec<[u32; 3]> {
    if mesh.face_arities.is_empty() {
        return mesh.indices.as_chunks().0.into();
    }
    let mut triangles = Vec::new();
    let mut rest = &mesh.indices[..];
    let mut clipper = earcut::Earcut::<f64>::new();
    let mut flat: Vec<[f64; 2]> = Vec::new();
    let mut cut: Vec<u32> = Vec::new();
    for face in mesh.face_arities.iter().filter_map(|corners| rest.split_off(..*corners as usize)) {
        let points: Vec<DVec3> =
            face.iter().map(|index| positions[*index as usize] - positions[face[0] as usize]).collect();
        let normal: DVec3 = points.windows(2).map(|edge| edge[0].cross(edge[1])).sum();
        let (across, up) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
        flat.splice(.., points.iter().map(|point| [point.dot(across), point.dot(up)]));
        clipper.earcut(flat.iter().copied(), &[], &mut cut);
        for [a, b, c] in cut.as_chunks::<3>().0.iter().map(|corners| corners.map(|corner| corner as usize)) {
            let is_forward = (points[b] - points[a]).cross(points[c] - points[a]).dot(normal) >= 0.0;
            triangles.push(if is_forward { [a, b, c] } else { [a, c, b] }.map(|corner| face[corner]));
        }
    }
    triangles
}
