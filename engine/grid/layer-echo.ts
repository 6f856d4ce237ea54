/**
 * What an absorbing layer at a side sends back. In flat layers it is exactly the field of the source's image in the
 * layer's back wall, which lies at a complex distance, so a wave of horizontal wavenumber k returns as exp(-k Im r).
 */

import { add, type Complex, complex, mul, scale, squareRoot } from '../complex.ts';
import { type AxisEnd, stretchAtDepth } from './axis.ts';

const SLICES = 20;
const MEAN_STRETCH = Array.from({ length: SLICES }, (_, i) =>
  scale(stretchAtDepth((i + 0.5) / SLICES), 1 / SLICES),
).reduce(add);

/** From a source to a receiver by way of a layer. Each lies `across` along the face's normal, and they `along` apart. */
export function echoPath({ layerStart, layerThickness }: AxisEnd, across: [number, number], along: number): Complex {
  const gap = Math.abs(across[0] - layerStart) + Math.abs(across[1] - layerStart);
  const normal = add(complex(gap), scale(MEAN_STRETCH, 2 * layerThickness));
  return squareRoot(add(mul(normal, normal), complex(along * along)));
}

/** The power of a line of complex samples at each size of wavenumber, under a Gaussian window. It sums to |p|^2 there. */
export function localSpectrum(
  line: Float64Array,
  spacing: number,
  centre: number,
  width: number,
): { wavenumber: number; power: number }[] {
  const reach = 3 * width;
  const [first, last] = [
    Math.max(0, Math.ceil((centre - reach) / spacing)),
    Math.min(line.length / 2 - 1, Math.floor((centre + reach) / spacing)),
  ];
  const count = last + 1 - first;
  const window = Array.from({ length: Math.max(0, count) }, (_, i) =>
    Math.exp(-((((first + i) * spacing - centre) / width) ** 2)),
  );
  const norm = count * window.reduce((sum, weight) => sum + weight * weight, 0);
  return window.map((_, bin) => {
    const turn = (2 * Math.PI * (2 * bin > count ? bin - count : bin)) / count;
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    let [re, im] = [0, 0];
    for (let i = 0; i < count; i++) {
      const next = re * cos - im * sin + window[i] * line[2 * (first + i)];
      im = re * sin + im * cos + window[i] * line[2 * (first + i) + 1];
      re = next;
    }
    return { wavenumber: Math.abs(turn) / spacing, power: (re * re + im * im) / norm };
  });
}
