// The exact field of a point source in flat acoustic layers, which owes nothing to the engine's scheme:
//   -rho div(grad p / rho) - k^2 p = delta,   k = (omega + i damping) (1 + i / 2Q) / vp,   time as exp(-i omega t).
// Each horizontal wavenumber has a closed form in depth. Their integral runs below the real axis, clear of the poles
// of lossless guided waves, and past the last pole it leaves along rays on which the integrand decays.
import { abs, add, type Complex, complex, div, exp, hankel0, mul, scale, sqrt, sub } from './complex.ts';

export interface FlatLayer {
  top: number;
  vp: number;
  density?: number;
  q?: number;
  epsilon?: number;
  delta?: number;
}

export interface FlatMedium {
  /** From the top down. The last has no base. A point on an interface belongs to the layer below. */
  layers: FlatLayer[];
  /** At the top of the first layer, which an open top continues upward. */
  top: 'free' | 'rigid' | 'open';
  frequency: number;
  /** In 1/s. */
  damping?: number;
}

/** A source without y is a line source, and the problem 2D. */
export interface Position {
  x: number;
  y?: number;
  z: number;
}

const ONE = complex(1);

/** Nodes on [0, 1] and their weights, by Newton's method on the Legendre polynomial. */
function gaussLegendre(order: number) {
  return Array.from({ length: order }, (_, i) => {
    let [x, slope] = [Math.cos((Math.PI * (i + 0.75)) / (order + 0.5)), 0];
    for (let pass = 0; pass < 8; pass++) {
      let [previous, value] = [1, x];
      for (let n = 2; n <= order; n++) [previous, value] = [value, ((2 * n - 1) * x * value - (n - 1) * previous) / n];
      slope = (order * (x * value - previous)) / (x * x - 1);
      x -= value / slope;
    }
    return { node: (x + 1) / 2, weight: 1 / ((1 - x * x) * slope * slope) };
  });
}
const RULE = gaussLegendre(12);

/** Along `from + t direction`, with one panel between each two values of t. */
function integrate(integrand: (at: Complex) => Complex, from: Complex, direction: Complex, edges: number[]) {
  let sum = complex(0);
  for (let i = 1; i < edges.length; i++) {
    const width = edges[i] - edges[i - 1];
    for (const { node, weight } of RULE) {
      sum = add(sum, scale(integrand(add(from, scale(direction, edges[i - 1] + node * width))), weight * width));
    }
  }
  return mul(sum, direction);
}

/** From 0 to `last`, in panels that double from one no wider than `first`. */
function doubling(first: number, last: number) {
  const edges = [last];
  while (edges[0] > first) edges.unshift(edges[0] / 2);
  return [0, ...edges];
}

function wavenumber({ frequency, damping = 0 }: FlatMedium, { vp, q = Infinity }: FlatLayer) {
  return mul(complex(2 * Math.PI * frequency, damping), complex(1 / vp, 1 / (2 * q * vp)));
}

/** The field at one depth of a source at another, as a function of the horizontal wavenumber. */
function depthResponse(medium: FlatMedium, sourceDepth: number, receiverDepth: number) {
  const { layers } = medium;
  const squares = layers.map((layer) => wavenumber(medium, layer)).map((k) => mul(k, k));
  const densities = layers.map(({ density = 1 }) => density);
  const layerAt = (z: number) => layers.findLastIndex(({ top }, i) => i === 0 || top <= z);
  const depths = [...new Set([...layers.map(({ top }) => top), sourceDepth, receiverDepth])].sort((a, b) => a - b);
  const slabsAlong = (path: number[]) =>
    path.slice(1).map((to, i) => ({
      layer: layerAt(Math.min(path[i], to)),
      thickness: Math.abs(to - path[i]),
      startsAtReceiver: path[i] === receiverDepth,
    }));
  const above = slabsAlong(depths.filter((z) => z <= sourceDepth));
  const below = slabsAlong(depths.filter((z) => z >= sourceDepth).reverse());
  const sourceDensity = densities[layerAt(sourceDepth)];

  return (horizontal: Complex) => {
    const along = mul(horizontal, horizontal);
    // Elastic VTI without shear stiffness, in the vertical stress.
    const decays = layers.map(({ epsilon = 0, delta = 0 }, i) => {
      const softening = sub(ONE, scale(div(along, squares[i]), 2 * (epsilon - delta)));
      return sqrt(sub(div(scale(along, 1 + 2 * delta), softening), squares[i]));
    });
    const admittance = (layer: number) => scale(decays[layer], 1 / densities[layer]);
    // Carries p and its inward derivative over rho to the source. Each slab's growth is divided out, so none overflows.
    function carry(slabs: typeof above, p: Complex, flux: Complex) {
      let received: Complex | undefined;
      for (const { layer, thickness, startsAtReceiver } of slabs) {
        const passage = exp(scale(decays[layer], -thickness));
        const odd = scale(sub(ONE, mul(passage, passage)), 0.5);
        const [even, y] = [sub(ONE, odd), admittance(layer)];
        if (startsAtReceiver) received = p;
        received &&= mul(received, passage);
        [p, flux] = [add(mul(p, even), mul(div(flux, y), odd)), add(mul(flux, even), mul(mul(p, y), odd))];
      }
      return { p, flux, received: received ?? p };
    }
    const atTop = { free: [complex(0), ONE], rigid: [ONE, complex(0)], open: [ONE, admittance(0)] }[medium.top];
    const upper = carry(above, atTop[0], atTop[1]);
    const lower = carry(below, ONE, admittance(layers.length - 1));
    const wronskian = scale(add(mul(upper.flux, lower.p), mul(lower.flux, upper.p)), sourceDensity);
    return div(receiverDepth < sourceDepth ? mul(upper.received, lower.p) : mul(lower.received, upper.p), wronskian);
  };
}

function fieldAt(medium: FlatMedium, source: Position, receiver: Position) {
  const offset = Math.hypot(receiver.x - source.x, (receiver.y ?? 0) - (source.y ?? 0));
  const rise = Math.abs(receiver.z - source.z);
  if (offset + rise === 0) throw new Error('The field at the source is infinite.');
  const response = depthResponse(medium, source.z, receiver.z);
  // The kernel, cos(k x) / pi in 2D and J0(k r) k / 2 pi in 3D, is the sum of an outgoing and an incoming half.
  const half = (k: Complex, sign: 1 | -1) => {
    if (source.y === undefined) return scale(exp(mul(k, complex(0, sign * offset))), 1 / (2 * Math.PI));
    return scale(offset === 0 ? k : mul(k, hankel0(scale(k, offset), sign)), 1 / (4 * Math.PI));
  };
  const whole = (k: Complex) => mul(response(k), add(half(k, 1), half(k, -1)));

  const pastPoles = 1.3 * Math.max(...medium.layers.map((layer) => abs(wavenumber(medium, layer))));
  // The kernel grows by exp(dip offset) off the axis, and a panel may be twice as wide as the poles are far.
  const dip = Math.min(pastPoles / 16, 3 / offset);
  const count = Math.ceil((pastPoles - dip) / (2 * dip));
  const level = Array.from({ length: count + 1 }, (_, i) => (i * (pastPoles - dip)) / count);
  const corner = complex(pastPoles, -dip);
  const thickness = (medium.layers.at(-1)?.top ?? 0) - medium.layers[0].top;
  const tail = doubling(Math.min(dip, 1 / thickness), 25 / Math.max(offset, rise));
  const ray = (sign: 1 | -1) => integrate((k) => mul(response(k), half(k, sign)), corner, complex(1, sign), tail);
  return [
    integrate(whole, complex(0), complex(1, -1), doubling(dip / 64, dip)),
    integrate(whole, complex(dip, -dip), ONE, level),
    ...(offset > rise ? [ray(1), ray(-1)] : [integrate(whole, corner, ONE, tail)]),
  ].reduce(add);
}

/** The pressure at each receiver, as interleaved real and imaginary parts. */
export function flatLayerField(medium: FlatMedium, source: Position, receivers: Position[]) {
  if (medium.top !== 'open' && [source, ...receivers].some(({ z }) => z < medium.layers[0].top)) {
    throw new Error('A point lies above the surface.');
  }
  const values = receivers.map((receiver) => fieldAt(medium, source, receiver));
  return Float64Array.from(values.flatMap(({ re, im }) => [re, im]));
}

type Profile = number | { layers: { top: number; value: number }[] };

/** A job whose properties are numbers or layers, whose points are listed, and whose sides and base absorb. */
export interface FlatJob {
  model: { vp: Profile; density?: Profile; q?: Profile; epsilon?: Profile; delta?: Profile };
  domain: { x: [number, number]; y?: [number, number]; z: [number, number] };
  boundaries?: { top?: 'pml' | 'free' | 'rigid' };
  frequencies: number[];
  damping?: number;
  sources: Position[];
  receivers: Position[];
}

/** What the job's receivers.npy should hold: interleaved, and indexed [frequency, source, receiver]. */
export function exactReceivers({ model, domain, boundaries, frequencies, damping, sources, receivers }: FlatJob) {
  const valueAt = (z: number, profile?: Profile) =>
    typeof profile === 'object' ? profile.layers.findLast(({ top }, i) => i === 0 || top <= z)?.value : profile;
  const [surface, base] = domain.z;
  const tops = Object.values(model).flatMap((profile) => (typeof profile === 'object' ? profile.layers : []));
  // The model is cropped to the domain, and continues unchanged beyond it.
  const layers = [surface, ...new Set(tops.map(({ top }) => top).filter((z) => z > surface && z < base))]
    .sort((a, b) => a - b)
    .map((top) => ({
      top,
      vp: valueAt(top, model.vp) as number,
      density: valueAt(top, model.density),
      q: valueAt(top, model.q),
      epsilon: valueAt(top, model.epsilon),
      delta: valueAt(top, model.delta),
    }));
  const top = boundaries?.top === 'free' || boundaries?.top === 'rigid' ? boundaries.top : 'open';
  return Float64Array.from(
    frequencies.flatMap((frequency) =>
      sources.flatMap((source) => [...flatLayerField({ layers, top, frequency, damping }, source, receivers)]),
    ),
  );
}
