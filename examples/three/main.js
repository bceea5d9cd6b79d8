// A lit terrain whose standard material blends two layers with lapblend.glsl.
// In the address, `?flat` shows the unlit texture from above, and `?linear` starts with linear blending.

import * as THREE from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";

/** @type {URLSearchParams} */
const query = new URLSearchParams(location.search);
/** @type {HTMLInputElement} */
const toggle = document.querySelector("#linear");
toggle.checked = query.has("linear");

/** @param {string} name @returns {Promise<THREE.Texture>} */
async function load(name) {
  const texture = await new THREE.TextureLoader().loadAsync(`textures/${name}.png`);
  texture.colorSpace = name.endsWith("color") ? THREE.SRGBColorSpace : THREE.NoColorSpace;
  texture.wrapS = texture.wrapT = THREE.RepeatWrapping;
  texture.anisotropy = 4;
  // lapblend's v runs down the image.
  texture.flipY = false;
  return texture;
}

/** @type {Record<string, THREE.IUniform>} */
const uniforms = { isLinear: { value: toggle.checked }, splat: { value: await load("splat") } };
for (const name of ["grass", "cobbles"].flatMap((layer) => ["color", "normal", "height"].map((map) => `${layer}-${map}`))) {
  uniforms[name.replace("-", "_")] = { value: await load(name) };
}

/** @type {string} */
const library = `${await (await fetch("textures/lapblend.glsl")).text()}
uniform sampler2D splat, grass_color, grass_normal, grass_height, cobbles_color, cobbles_normal, cobbles_height;
uniform bool isLinear;

vec4 blended(sampler2D grass, sampler2D cobbles, vec2 uv, bool isColor) {
    if (isLinear) {
        vec2 tiled = uv * LAPBLEND_SPAN / lapblend_size(grass);
        return mix(texture(grass, tiled), texture(cobbles, tiled), texture(splat, uv).r);
    }
    return lapblend_scene(grass, cobbles, grass_height, cobbles_height, splat, uv, isColor);
}
`;

/** Puts the blend in place of a material's colour and normal lookups. @param {THREE.Material} material @returns {THREE.Material} */
function withBlend(material) {
  const normals = THREE.ShaderChunk.normal_fragment_maps.replaceAll(
    /texture(2D)?\( normalMap, vNormalMapUv \)/g,
    "blended(grass_normal, cobbles_normal, vNormalMapUv, false)",
  );
  material.onBeforeCompile = (shader) => {
    Object.assign(shader.uniforms, uniforms);
    shader.fragmentShader = (library + shader.fragmentShader)
      .replace("#include <map_fragment>", "diffuseColor *= blended(grass_color, cobbles_color, vMapUv, true);")
      .replace("#include <normal_fragment_maps>", normals);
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
// Setting `map` and `normalMap` makes three.js pass their coordinates to the fragment shader.
const map = uniforms.grass_color.value;

/** @returns {void} */
function draw() {
  uniforms.isLinear.value = toggle.checked;
  renderer.setSize(innerWidth, innerHeight);
  camera.aspect = innerWidth / innerHeight;
  camera.updateProjectionMatrix();
  renderer.render(scene, camera);
}

if (query.has("flat")) {
  scene.add(new THREE.Mesh(ground(0), withBlend(new THREE.MeshBasicMaterial({ map }))));
  toggle.parentElement.hidden = true;
} else {
  const material = new THREE.MeshStandardMaterial({ map, normalMap: uniforms.grass_normal.value, roughness: 0.9 });
  // Green points up the image, against v.
  material.normalScale.y = -1;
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
