use super::assert_reads;

const UNREAL: &str = "by its Unreal name";

/// The tokens of `$mesh_$textureSet_Map(_$colorSpace)(.$udim)` and the presets' names are from Adobe's manual,
/// github.com/AdobeDocs/substance-3d-painter.en, `help/export`. The suffixes are those of published exports.
#[test]
fn substance_painter() {
    assert_reads(
        "m_Rock_BaseColor=C, m_Rock_Normal=N, m_Rock_Roughness=r, m_Rock_Metallic=m, m_Rock_Height=h",
        "CNrhm",
        &[],
    );
    assert_reads("low_Base_color=C, low_Normal_DirectX=X, low_Mixed_AO=o", "CNo", &[]);
    assert_reads("Rock_Base_Color=C, Rock_Normal=X, Rock_Normal_OpenGL=N", "CN", &[]);
    assert_reads("Rock_BaseColor=C, Rock_Normal=X, Rock_OcclusionRoughnessMetallic=orm", "CNrom", &[UNREAL]);
    assert_reads("Rock_AlbedoTransparency=C, Rock_Normal=N, Rock_MetallicSmoothness=mmms", "CNrm", &[]);
    assert_reads(
        "Rock_baseColor=C, Rock_normal=N, Rock_occlusionRoughnessMetallic=orm, Rock_emissive=000",
        "CNrom",
        &["skipped Rock_emissive.png"],
    );
    assert_reads("Rock_BaseColor_sRGB.1001=C, Rock_Normal_Raw.1001=N, Rock_Roughness_Non-Color.1001=r", "CNr", &[]);
    let tiles = "M_BaseColor_Utility - sRGB - Texture.1001=C, M_Normal_Utility - Raw.1001=N, M_BaseColor_ACES - ACEScg.1002=011, M_Height_Utility - Raw.1002=h";
    assert_reads(tiles, "CN", &["not that of M_BaseColor_ACES - ACEScg.1002.png"]);
}

/// `$(graph)_$(identifier)`, from github.com/AdobeDocs/substance-3d-designer.en, `exporting-bitmaps.md`. The
/// identifiers are those of 3dtextures.me's sets, as listed in the tests of Blender's Node Wrangler.
#[test]
fn substance_designer() {
    let files = "Metal_006_basecolor=C, Metal_006_normal=N, Metal_006_roughness=r, Metal_006_ambientOcclusion=o, Metal_006_height=h, Metal_006_metallic=m";
    assert_reads(files, "CNrohm", &[]);
}

/// From github.com/Allar/ue5-style-guide, 1.2.6, where a packed map's suffix is its maps' letters in channel order.
#[test]
fn unreal() {
    assert_reads("T_Rock_D=C, T_Rock_N=X, T_Rock_ORM=orm", "CNrom", &[UNREAL]);
    assert_reads("T_Sand_BC_01=C, T_Sand_RMA_01=rmo, T_Sand_H_01=h", "Crohm", &[]);
    assert_reads(
        "T_Rock_A_D=C, T_Rock_A_R=r00, T_Rock_A_O=o, T_Rock_A_M=m, T_Rock_A_B=h",
        "Crom",
        &["skipped T_Rock_A_B.png"],
    );
}

/// The channels are from docs.unity3d.com/Manual/urp/shaders-in-universalrp-channel-packed-texture.html and from
/// `Mask-Map-and-Detail-Map.md` in HDRP's manual. Unity names no files, so these are its shaders' slots.
#[test]
fn unity() {
    assert_reads(
        "Rock_Albedo=C, Rock_Normal=1y1x, Rock_Metallic=mmms, Rock_Occlusion=o",
        "CNrom",
        &["taken as smoothness", "in alpha and green"],
    );
    assert_reads("Rock_BaseMap=C, Rock_NormalMap=N, Rock_MetallicGlossMap=m00s, Rock_HeightMap=h", "CNrhm", &[]);
    assert_reads("Rock_BaseMap=C, Rock_Normal=N, Rock_MaskMap=mo0s", "CNrom", &[]);
}

/// The channels are from `scene_gltf2.rst` in github.com/KhronosGroup/glTF-Blender-IO, and the names from WaterBottle
/// in glTF-Sample-Models and from Sketchfab's downloads.
#[test]
fn gltf() {
    assert_reads("material_0_baseColor=C, material_0_normal=N, material_0_metallicRoughness=1rm", "CNrm", &[]);
    assert_reads("Mat_Color=C, Mat_AO-Mat_Metallic-Mat_Roughness=orm", "Crom", &[]);
    assert_reads("Bottle_baseColor=C, Bottle_roughnessMetallic=0rm, Bottle_occlusion=o", "Crom", &[]);
}

/// The names are those of published downloads. ORDp is explained at forums.unrealengine.com/t/233081.
#[test]
fn megascans() {
    assert_reads("abcd_2K_Albedo.jpg=C, abcd_2K_Normal_LOD0.jpg=N", "CN", &[]);
    let files = "qdzrT_4K_Albedo=C, qdzrT_4K_Normal_LOD0=N, qdzrT_4K_Normal_LOD1=X, qdzrT_4K_Gloss=0, qdzrT_4K_Roughness=r, qdzrT_4K_Bump=0, \
                 qdzrT_4K_Displacement=h, qdzrT_4K_Cavity=1, Debris_qdzrT_3d_Preview=011";
    assert_reads(files, "CNrh", &["skipped qdzrT_4K_Cavity.png, qdzrT_4K_Normal_LOD1.png."]);
    assert_reads("T_Fresh_Snow_ugk_2K_D=C, T_FreshSnow_ugk_2K_ORDp=orh", "Croh", &[]);
    assert_reads("T_xboh_4k_B=C, T_xboh_4k_H=h, T_xboh_4k_ORM=orm", "Crohm", &[]);
}

/// From `node_wrangler/utils/paths_test.py` in github.com/blender/blender-addons, and help.poliigon.com, article 9612755.
#[test]
fn poliigon() {
    assert_reads(
        "Brick001_COL_VAR1_3K=C, Brick001_GLOSS_3K=s, Brick001_NRM_3K=N, Brick001_Sphere=011, Brick001_Flat=011",
        "CNr",
        &[],
    );
    assert_reads(
        "Brick001_COL_VAR1_3K=C, Brick001_COL_VAR2_3K=011, Brick001_DISP16_3K.tif=h",
        "Ch",
        &["skipped Brick001_COL_VAR2_3K.png"],
    );
    let files =
        "S001_COL_2K_METALNESS=C, S001_NRM16_2K_METALNESS=N, S001_ROUGHNESS_2K_METALNESS=r, S001_AO_2K_METALNESS=o";
    assert_reads(files, "CNro", &[]);
    assert_reads(&format!("{files}, S001_METALNESS_2K_METALNESS=m"), "CNrom", &[]);
    assert_reads(
        "Poliigon_Grass_4585_BaseColor=C, Poliigon_Grass_4585_AmbientOcclusion=o, Poliigon_Grass_4585_Preview1=011",
        "Co",
        &[],
    );
}

/// From `texture_prep.md`, `channel_packer.gd` and the demo's textures in github.com/TokisanGames/Terrain3D.
#[test]
fn terrain3d() {
    assert_reads("rock023_alb_ht=Ch, rock023_nrm_rgh=Nr", "CNrh", &[]);
    assert_reads("packed_albedo_height=Ch, packed_normal_roughness=Nr", "CNrh", &[]);
}

/// From `texture_set_import_editor.gd` and the manual in github.com/Zylann/godot_heightmap_plugin.
#[test]
fn hterrain() {
    assert_reads("slot0_albedo_bump=Ch, slot0_normal_roughness=Nr", "CNrh", &[]);
    assert_reads("grass_albedo_bump=C, grass_normal_roughness=Nr", "CNr", &["grass_albedo_bump.png has no alpha"]);
}

/// As downloaded from ambientcg.com.
#[test]
fn ambientcg() {
    let files = "Rock1=011, Rock1_1K-JPG_Color.jpg=C, Rock1_1K-JPG_NormalDX.jpg=N, Rock1_1K-JPG_NormalGL.jpg=N, \
                 Rock1_1K-JPG_Displacement.jpg=h, Rock1_1K-JPG_Metalness.jpg=m, ._Rock1_AO.jpg=0";
    assert_reads(files, "CNhm", &[]);
}

/// As downloaded from polyhaven.com.
#[test]
fn poly_haven() {
    let files = "textures/rough_wall_diff_2k=C, textures/rough_wall_nor_dx_2k=X, textures/rough_wall_arm_2k=o0m, textures/rough_wall_rough_2k=rrr";
    assert_reads(files, "CNrom", &[]);
}
