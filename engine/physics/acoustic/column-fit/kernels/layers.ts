/** A column's layers: filtered onto its nodes, and crossed exactly. */
import { type Arguments, type Builder, type Int, SLOT_BYTES, type Vec } from '../../../../compute/language.ts';
import { type ColumnLaw, cosine, defineByLaw, factorial, kappaOf, type Layer, series, sinc } from './law.ts';
import {
  ANISOTROPY_VECTORS,
  LAYER_VECTORS,
  POTENTIAL_REACH,
  termsOf,
  total,
  WAVES,
  WORK_SIGNATURE,
  Workspace,
} from './workspace.ts';

function exponential(k: Builder, x: Vec): Vec {
  let power = series(k, k.mul(x, k.constant(1 / 32)), 8, (n) => 1 / factorial(n));
  for (let i = 0; i < 5; i++) power = k.mul(power, power);
  return power;
}

export function readLayer(k: Builder, layers: Int, layer: Int): Layer {
  const address = k.at(layers, layer, LAYER_VECTORS * k.vectorBytes);
  const density = exponential(k, k.load(address, k.vectorBytes));
  return { square: k.mul(k.load(address), density), density };
}

/** What a law needs of a layer whose (k h)^2 is `square`. */
export const layerRock = (
  k: Builder,
  args: Arguments<typeof WORK_SIGNATURE>,
  law: ColumnLaw,
  layer: Int,
  square: Vec,
): Vec[] =>
  law.rock(k, args, square, (channel) =>
    k.load(k.at(args.anisotropy, layer, ANISOTROPY_VECTORS * k.vectorBytes), channel * k.vectorBytes),
  );

/** Row `row` of a map, which is a table of the addresses of lists: a count, then a layer and a weight for each tap. */
function filtered(k: Builder, map: Int, row: Int, layers: Int, channel: number, vectors = LAYER_VECTORS): Vec {
  const list = k.loadInt(k.at(map, row, SLOT_BYTES));
  return total(k, 0, k.loadInt(list), (tap) => {
    const entry = k.at(list, tap, 2 * SLOT_BYTES);
    const layer = k.at(layers, k.loadInt(entry, 1), vectors * k.vectorBytes);
    return [k.loadReal(entry, 2), k.load(layer, channel * k.vectorBytes)];
  });
}

/** Kappa as the filter and the earlier fits give it. `potential` holds the weights of K / M, from the centre outward. */
export const filterColumnKernel = defineByLaw(
  'filterColumn',
  {
    ...WORK_SIGNATURE,
    layers: 'int',
    complianceMap: 'int',
    densityMap: 'int',
    potential: 'int',
    nodes: 'int',
  },
  (k, args, law) => {
    const { work, layers, anisotropy, complianceMap, densityMap, potential, nodes, m1 } = args;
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
      const rock = law.rock(k, args, square, (channel) =>
        filtered(k, complianceMap, node, anisotropy, channel, ANISOTROPY_VECTORS),
      );
      for (const [i, value] of rock.slice(0, law.rockVectors).entries())
        w.set('rocks', k.at(i, node, law.rockVectors), value);
    });
  },
);

/** Carries `carried` along a path: a count, then a layer and a signed thickness of at most a cell for each piece. */
export const crossLayersKernel = defineByLaw(
  'crossLayers',
  { ...WORK_SIGNATURE, layers: 'int', path: 'int' },
  (k, args, law) => {
    const { work, waves, layers, path } = args;
    const w = new Workspace(k, work);
    k.loop(0, k.loadInt(path), (piece) => {
      const entry = k.at(path, piece, 2 * SLOT_BYTES);
      const layer = readLayer(k, layers, k.loadInt(entry, 1));
      const rock = layerRock(k, args, law, k.loadInt(entry, 1), layer.square);
      const thickness = k.loadReal(entry, 2);
      k.loop(0, WAVES, (wave) => {
        const { square: vertical, density } = law.inLayer(
          k,
          args,
          termsOf(k, waves, wave, law.wavesByLane),
          layer,
          rock,
        );
        const [heavy, light] = [k.mul(thickness, density), k.div(thickness, density)];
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
