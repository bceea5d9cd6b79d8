// A lit terrain whose standard material takes its maps from what `lapblend material --language glsl` wrote.
// In the address, `?flat` shows the unlit texture from above, and `?linear` starts with linear blending.

import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

/** @type {URLSearchParams} */
const query = new URLSearchParams(location.search);
/** @type {HTMLInputElement} */
const toggle = document.querySelector("#linear");
toggle.checked = query.has("linear");

/** @type {string} */
const folder = "textures/material";

/** @param {{file: string, srgb: boolean, wrap: string}} entry @returns {Promise<THREE.Texture>} */
async function load({ file, srgb, wrap }) {
  const texture = await new THREE.TextureLoader().loadAsync(`${folder}/${file}`);
  texture.colorSpace = srgb ? THREE.SRGBColorSpace : THREE.NoColorSpace;
  texture.wrapS = texture.wrapT = wrap === "clamp" ? THREE.ClampToEdgeWrapping : THREE.RepeatWrapping;
  texture.anisotropy = 16;
  // lapblend's v runs down the image.
  texture.flipY = false;
  return texture;
}

/** @type {{uniforms: Record<string, number | boolean | number[]>, textures: Record<string, object>}} */
const description = await (await fetch(`${folder}/material.json`)).json();
/** @type {string} */
const library = await (await fetch(`${folder}/material.glsl`)).text();
/** @type {Record<string, THREE.IUniform>} */
const uniforms = {};
for (const [name, value] of Object.entries(description.uniforms)) {
  uniforms[name] = { value };
}
for (const [name, entry] of Object.entries(description.textures)) {
  uniforms[name] = { value: await load(entry) };
}

/** The material's settings that make it a linear blend. @type {Record<string, number>} */
const linear = { blend_levels: 0, layer_1_relief: 0, layer_2_relief: 0, layer_1_softness: 1, layer_2_softness: 1 };

/** Puts the blend in place of a material's own lookups. @param {THREE.Material} material @returns {THREE.Material} */
function withBlend(material) {
  const isLit = !material.isMeshBasicMaterial;
  const varyings = "varying vec2 blendUv; varying vec3 blendPosition; varying vec3 blendNormal;\n";
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, uniforms);
    shader.vertexShader = (varyings + shader.vertexShader).replace(
      "#include <uv_vertex>",
      "blendUv = uv; blendPosition = position; blendNormal = normal;",
    );
    shader.fragmentShader = `${library}\nuniform mat3 normalMatrix;\n${varyings}${shader.fragmentShader}`
      .replace(
        "#include <map_fragment>",
        `LapblendMaterial blended = lapblend_material(blendUv, blendPosition, blendNormal, vec4(1.0));
        diffuseColor.rgb *= blended.color.rgb;`,
      )
      .replace("#include <roughnessmap_fragment>", "float roughnessFactor = blended.roughness;")
      .replace("#include <metalnessmap_fragment>", "float metalnessFactor = blended.metalness;")
      .replace("#include <normal_fragment_maps>", "normal = normalize(normalMatrix * blended.normal);")
      .replace("#include <aomap_fragment>", isLit ? "reflectedLight.indirectDiffuse *= blended.occlusion;" : "");
  };
  return material;
}

/** @param {number} relief The hills' height. @returns {THREE.BufferGeometry} */
function ground(relief) {
  const geometry = new THREE.PlaneGeometry(2, 2, 96, 96);
  const { position, uv } = geometry.attributes;
  for (let at = 0; at < position.count; at++) {
    const [x, y] = [position.getX(at), position.getY(at)];
    position.setZ(at, relief * (Math.sin(3.1 * x + 1) * Math.cos(2.3 * y) + 0.3 * Math.sin(7 * x - 5 * y)));
    uv.setY(at, 1 - uv.getY(at));
  }
  geometry.computeVertexNormals();
  return geometry;
}

const renderer = new THREE.WebGLRenderer({ antialias: !query.has("flat") });
const scene = new THREE.Scene();
const camera = query.has("flat") ? new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1) : new THREE.PerspectiveCamera(40, 1, 0.01, 10);
/** @returns {void} */
function draw() {
  for (const [name, value] of Object.entries(linear)) {
    uniforms[name].value = toggle.checked ? value : description.uniforms[name];
  }
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
}

if (query.has("flat")) {
  scene.add(new THREE.Mesh(ground(0), withBlend(new THREE.MeshBasicMaterial())));
  toggle.parentElement.hidden = true;
} else {
  const material = new THREE.MeshStandardMaterial();
  const sun = new THREE.DirectionalLight(0xfff2dd, 3);
  sun.position.set(-1, 1, 0.3);
  scene.add(new THREE.Mesh(ground(0.07).rotateX(-Math.PI / 2), withBlend(material)), sun, new THREE.HemisphereLight(0xbcd4ff, 0x554433, 1));
  scene.background = new THREE.Color(0xa9c1dc);
  camera.position.set(0.1, 0.62, 0.95);
  new OrbitControls(camera, renderer.domElement).addEventListener("change", draw);
}
renderer.setPixelRatio(devicePixelRatio);
document.body.append(renderer.domElement);
toggle.addEventListener("change", draw);
addEventListener("resize", draw);
draw();
