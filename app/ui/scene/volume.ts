import {
  BackSide,
  BoxGeometry,
  Data3DTexture,
  DataTexture,
  DataUtils,
  HalfFloatType,
  LinearFilter,
  RGFormat,
  ShaderMaterial,
  Vector2,
  Vector3,
} from 'three';
import { nodeCount, perAxis } from '../../../engine/axes.ts';
import { resample } from '../../server/sampling/interpolate.ts';
import { type Box, latticeOver, type Samples } from '../../server/sampling/samples.ts';
import { colourTable, LEVELS } from '../render/colour-maps.ts';
import { COMPONENTS } from '../render/paint.ts';
import { clipOf, type Display } from '../render/scales.ts';

export const VOLUME_NODES = 2_000_000;
const LONGEST_SIDE = 512;
const LARGEST_HALF_FLOAT = 6e4;

export interface Voxels {
  texture: Data3DTexture;
  /** The amplitude that is stored as 1, since half floats have a small range. */
  unit: number;
  /** Too few nodes were read to follow the waves, so only their amplitude is held. */
  amplitudeOnly: boolean;
}

/** A small field is refined first, because the graphics card interpolates only linearly. */
export function voxelsOf(samples: Samples, box: Box): Voxels {
  const { thinned = false, lattice } = samples;
  const refine = thinned ? 1 : Math.min(2, Math.cbrt(VOLUME_NODES / nodeCount(lattice.shape)));
  const shape = perAxis((axis) => Math.min(LONGEST_SIDE, Math.max(2, Math.floor(refine * lattice.shape[axis]))));
  const amplitudeOnly = thinned || Object.values(lattice.shape).some((side) => side > LONGEST_SIDE);
  const values = resample(samples, latticeOver(box, shape), amplitudeOnly ? 'nearest' : 'band-limited');
  for (let i = 0; amplitudeOnly && i < values.length; i += 2) {
    values[i] = Math.hypot(values[i], values[i + 1]);
    values[i + 1] = 0;
  }
  const unit = clipOf(samples.values, 95) || 1;
  const halves = new Uint16Array(values.length);
  for (let i = 0; i < values.length; i++) {
    halves[i] = DataUtils.toHalfFloat(Math.max(-LARGEST_HALF_FLOAT, Math.min(LARGEST_HALF_FLOAT, values[i] / unit)));
  }
  const texture = new Data3DTexture(halves, shape.x, shape.y, shape.z);
  Object.assign(texture, { format: RGFormat, type: HalfFloatType, minFilter: LinearFilter, magFilter: LinearFilter });
  texture.needsUpdate = true;
  return { texture, unit, amplitudeOnly };
}

const vertexShader = `
varying vec3 place;
void main() {
  place = position;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}`;

// Marches through the unit cube from the eye, and stops at the first slice, which is opaque.
const fragmentShader = `
uniform highp sampler3D voxels;
uniform sampler2D colours;
uniform vec3 eye, slices;
uniform vec2 range, turn;
uniform float unit, clip, opacity;
uniform int component;
varying vec3 place;

void main() {
  vec3 ray = normalize(place - eye), size = vec3(textureSize(voxels, 0));
  vec3 near = min(-eye / ray, (1.0 - eye) / ray), cuts = (slices - eye) / ray;
  float start = max(0.0, max(near.x, max(near.y, near.z))), end = distance(place, eye);
  for (int axis = 0; axis < 3; axis++) if (slices[axis] >= 0.0 && cuts[axis] > start - 1e-4) end = min(end, cuts[axis]);
  float stride = 1.0 / length(ray * size);
  float jitter = fract(52.9829189 * fract(dot(gl_FragCoord.xy, vec2(0.06711056, 0.00583715))));
  vec4 sum = vec4(0.0);
  for (float t = start + jitter * stride; t < end && sum.a < 0.97; t += stride) {
    vec2 p = unit * textureLod(voxels, ((eye + t * ray) * (size - 1.0) + 0.5) / size, 0.0).xy;
    p = vec2(dot(p, turn), p.y * turn.x - p.x * turn.y);
    float value = component == 0 ? p.x : component == 1 ? p.y : component == 2 ? length(p)
      : component == 3 ? 8.685889 * log(length(p) + 1e-30) : degrees(atan(p.y, p.x));
    float strength = smoothstep(0.25, 1.2, (component < 2 ? abs(value) : length(p)) / clip);
    float alpha = 1.0 - exp(-opacity * strength * stride);
    vec3 colour = textureLod(colours, vec2((value - range.x) / (range.y - range.x), 0.5), 0.0).rgb;
    sum += (1.0 - sum.a) * alpha * vec4(colour, 1.0);
  }
  gl_FragColor = vec4(sum.rgb / max(sum.a, 1e-4), sum.a);
}`;

export function volumeParts(
  voxels: Voxels,
  field: NonNullable<Display['field']>,
  opacity: number,
): [BoxGeometry, ShaderMaterial] {
  const colours = new DataTexture(new Uint8Array(colourTable(field.scale.map)), LEVELS, 1);
  colours.needsUpdate = true;
  const values = {
    voxels: voxels.texture,
    colours,
    eye: new Vector3(),
    slices: new Vector3(),
    range: new Vector2(...field.scale.range),
    turn: new Vector2(1, 0),
    unit: voxels.unit,
    clip: field.clip,
    opacity: 120 * opacity ** 2,
    component: COMPONENTS.indexOf(field.component),
  };
  const uniforms = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));
  const material = new ShaderMaterial({
    uniforms,
    vertexShader,
    fragmentShader,
    side: BackSide,
    transparent: true,
    depthTest: false,
  });
  material.addEventListener('dispose', () => colours.dispose());
  return [new BoxGeometry().translate(0.5, 0.5, 0.5), material];
}
