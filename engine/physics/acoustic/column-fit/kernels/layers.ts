/** A column's layers: filtered onto its nodes, and crossed exactly. */
import { type Builder, defineKernel, type Int, SLOT_BYTES, type Vec } from '../../../../compute/language.ts';
import { LAYER_VECTORS, POTENTIAL_REACH, total, WAVE, WAVES, WORK_SIGNATURE, Workspace } from './workspace.ts';

const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

function series(k: Builder, x: Vec, terms: number, coefficient: (n: number) => number): Vec {
  let sum = k.constant(coefficient(terms - 1));
  for (let n = terms - 2; n >= 0; n--) sum = k.addProduct(k.constant(coefficient(n)), sum, x);
  return sum;
}

/** cos t and sin t / t of the square of t, which may be negative. */
const cosine = (k: Builder, square: Vec): Vec => series(k, square, 8, (n) => (-1) ** n / factorial(2 * n));
export const sinc = (k: Builder, square: Vec): Vec => series(k, square, 7, (n) => (-1) ** n / factorial(2 * n + 1));

function exponential(k: Builder, x: Vec): Vec {
  let power = series(k, k.mul(x, k.constant(1 / 32)), 8, (n) => 1 / factorial(n));
  for (let i = 0; i < 5; i++) power = k.mul(power, power);
  return power;
}

/** As `Dispersion` has it, for a real (k h)^2. */
export function kappaOf(k: Builder, square: Vec, m1: Vec): Vec {
  const d = k.sub(k.constant(2), k.mul(k.constant(2), cosine(k, square)));
  return k.div(d, k.subProduct(k.constant(1), m1, d));
}

export function readLayer(k: Builder, layers: Int, layer: Int): { square: Vec; density: Vec } {
  const address = k.at(layers, layer, LAYER_VECTORS * k.vectorBytes);
  const density = exponential(k, k.load(address, k.vectorBytes));
  return { square: k.mul(k.load(address), density), density };
}

/** Row `row` of a map, which is a table of the addresses of lists: a count, then a layer and a weight for each tap. */
function filtered(k: Builder, map: Int, row: Int, layers: Int, channel: number): Vec {
  const list = k.loadInt(k.at(map, row, SLOT_BYTES));
  return total(k, 0, k.loadInt(list), (tap) => {
    const entry = k.at(list, tap, 2 * SLOT_BYTES);
    const layer = k.at(layers, k.loadInt(entry, 1), LAYER_VECTORS * k.vectorBytes);
    return [k.loadReal(entry, 2), k.load(layer, channel * k.vectorBytes)];
  });
}

/** Kappa as the filter and the earlier fits give it. `potential` holds the weights of K / M, from the centre outward. */
export const filterColumnKernel = defineKernel(
  'filterColumn',
  {
    ...WORK_SIGNATURE,
    layers: 'int',
    complianceMap: 'int',
    densityMap: 'int',
    potential: 'int',
    nodes: 'int',
    m1: 'real',
  },
  (k, { work, layers, complianceMap, densityMap, potential, nodes, m1 }) => {
    const w = new Workspace(k, work);
    k.loop(0, k.plus(nodes, 2 * POTENTIAL_REACH), (row) => {
      w.set('roots', row, exponential(k, k.mul(filtered(k, densityMap, row, layers, 1), k.constant(-0.5))));
    });
    k.loop(0, nodes, (node) => {
      const root = (offset: number): Vec => w.get('roots', k.plus(node, POTENTIAL_REACH + offset));
      const own = root(0);
      let curvature = k.constant(0);
      for (let offset = 1; offset <= POTENTIAL_REACH; offset++) {
        const rise = k.sub(k.add(root(-offset), root(offset)), k.add(own, own));
        curvature = k.addProduct(curvature, k.loadReal(potential, offset), rise);
      }
      const square = k.div(filtered(k, complianceMap, node, layers, 0), k.mul(own, own));
      w.set('kappa', node, k.add(k.add(kappaOf(k, square, m1), k.div(curvature, own)), w.get('earlier', node)));
    });
  },
);

/** Carries `carried` along a path: a count, then a layer and a signed thickness of at most a cell for each piece. */
export const crossLayersKernel = defineKernel(
  'crossLayers',
  { ...WORK_SIGNATURE, layers: 'int', path: 'int' },
  (k, { work, waves, layers, path }) => {
    const w = new Workspace(k, work);
    k.loop(0, k.loadInt(path), (piece) => {
      const entry = k.at(path, piece, 2 * SLOT_BYTES);
      const { square, density } = readLayer(k, layers, k.loadInt(entry, 1));
      const thickness = k.loadReal(entry, 2);
      const [heavy, light] = [k.mul(thickness, density), k.div(thickness, density)];
      k.loop(0, WAVES, (wave) => {
        const vertical = k.sub(square, k.loadReal(k.at(waves, wave, WAVE.slots * SLOT_BYTES), WAVE.square));
        const phase = k.mul(vertical, k.mul(thickness, thickness));
        const [even, odd] = [cosine(k, phase), sinc(k, phase)];
        const [toP, toFlux] = [k.mul(heavy, odd), k.mul(k.mul(light, vertical), odd)];
        const [p, flux] = w.state('carried', wave);
        w.setState('carried', wave, [
          p.map((value, i) => k.addProduct(k.mul(even, value), toP, flux[i])),
          flux.map((value, i) => k.subProduct(k.mul(even, value), toFlux, p[i])),
        ]);
      });
    });
  },
);
