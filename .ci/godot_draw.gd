# Draws an exported project's main scene, and saves lit.png, color.png and normal.png beside it.
# The last two are unlit, and the normals are in the viewer's axes, with z up.
extends SceneTree

const UNLIT: String = """
shader_type spatial;
render_mode unshaded, cull_disabled;
#include "res://material.gdshaderinc"
uniform bool shows_normal;
varying vec3 place;
varying vec3 outwards;
void vertex() {
	place = VERTEX;
	outwards = NORMAL;
}
void fragment() {
	LapblendMaterial blended = lapblend_material(UV, place, outwards, COLOR);
	vec3 code = vec3(blended.normal.x, -blended.normal.z, blended.normal.y) * 0.5 + 0.5;
	vec3 decoded = mix(pow((code + 0.055) / 1.055, vec3(2.4)), code / 12.92, lessThan(code, vec3(0.04045)));
	ALBEDO = shows_normal ? decoded : blended.color.rgb;
}
"""


func save(file: String) -> void:
	for frame: int in 2:
		await RenderingServer.frame_post_draw
	root.get_texture().get_image().save_png("res://" + file)


func _initialize() -> void:
	var main: Node = (load("res://main.tscn") as PackedScene).instantiate()
	root.add_child(main)
	if "lit" in OS.get_cmdline_user_args():
		await save("lit.png")
	var environment: Environment = (main.get_node("Sky") as WorldEnvironment).environment
	environment.background_color = Color.MAGENTA
	environment.tonemap_exposure = 1.0
	var material: ShaderMaterial = (main.get_node("Shape/Mesh") as MeshInstance3D).material_override
	var unlit: Shader = Shader.new()
	unlit.code = UNLIT
	material.shader = unlit
	await save("color.png")
	material.set_shader_parameter("shows_normal", true)
	await save("normal.png")
	quit()
