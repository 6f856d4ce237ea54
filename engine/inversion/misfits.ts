/** One shot at one frequency, without its gaps. Complex values are interleaved. */
export interface ShotRecording {
  frequency: number;
  shot: number;
  /** The index in the shot's spread of each value's receiver. */
  receivers: Int32Array;
  observed: Float64Array;
  /** One for each receiver, from the offsets and the trace weights. */
  weights: Float64Array;
}

export interface MisfitValue {
  value: number;
  /** The derivative by each number of `predicted`, real and imaginary parts alike. */
  gradient: Float64Array;
  /** A positive semi-definite second derivative times a change of `predicted`. That of least squares unless given. */
  hessian?: (change: Float64Array) => Float64Array;
}

export type Misfit = (predicted: Float64Array, recording: ShotRecording) => MisfitValue;

const scaledBy =
  (factors: Float64Array) =>
  (values: Float64Array): Float64Array =>
    values.map((value, i) => factors[i >> 1] * value);

export const weightedIdentity = (weights: Float64Array): ((change: Float64Array) => Float64Array) =>
  scaledBy(weights.map((weight) => weight * weight));

/** Quadratic in each weighted residual up to a size of `corner`, and linear beyond it. */
function cornered(predicted: Float64Array, { observed, weights }: ShotRecording, corner: number): MisfitValue {
  const residual = predicted.map((value, i) => value - observed[i]);
  let value = 0;
  const factors = weights.map((weight, i) => {
    const size = weight * Math.sqrt(residual[2 * i] ** 2 + residual[2 * i + 1] ** 2);
    value += size > corner ? corner * (size - corner / 2) : (size * size) / 2;
    return weight * weight * (size > corner ? corner / size : 1);
  });
  const hessian = scaledBy(factors);
  return { value, gradient: hessian(residual), hessian };
}

export const leastSquares: Misfit = (predicted, recording) => cornered(predicted, recording, Infinity);

/** `threshold` is a share of the shot's median weighted amplitude, so that it does not depend on the data's units. */
export function huber(threshold = 0.5): Misfit {
  return (predicted, recording) => {
    const { observed, weights } = recording;
    const sizes = weights
      .map((weight, i) => weight * Math.sqrt(observed[2 * i] ** 2 + observed[2 * i + 1] ** 2))
      .filter((size) => size > 0)
      .sort();
    return cornered(predicted, recording, threshold * (sizes[sizes.length >> 1] ?? Infinity));
  };
}

/** Least squares on log(predicted / observed), whose real part counts `amplitudeShare` times. */
function logarithm(amplitudeShare: number): Misfit {
  return (predicted, { observed, weights }) => {
    const ratios = new Float64Array(predicted.length);
    const inverses = new Float64Array(predicted.length);
    let value = 0;
    for (let i = 0; i < predicted.length; i += 2) {
      const [pRe, pIm, dRe, dIm] = [predicted[i], predicted[i + 1], observed[i], observed[i + 1]];
      const [pSquare, dSquare] = [pRe * pRe + pIm * pIm, dRe * dRe + dIm * dIm];
      if (pSquare === 0 || dSquare === 0) continue;
      ratios[i] = Math.log(pSquare / dSquare) / 2;
      ratios[i + 1] = Math.atan2(pIm * dRe - pRe * dIm, pRe * dRe + pIm * dIm);
      inverses[i] = pRe / pSquare;
      inverses[i + 1] = -pIm / pSquare;
      value += (weights[i / 2] ** 2 * (amplitudeShare * ratios[i] ** 2 + ratios[i + 1] ** 2)) / 2;
    }
    const toData = (logs: Float64Array): Float64Array => {
      const result = new Float64Array(logs.length);
      for (let i = 0; i < logs.length; i += 2) {
        const square = weights[i / 2] ** 2;
        const [re, im] = [square * amplitudeShare * logs[i], square * logs[i + 1]];
        result[i] = inverses[i] * re + inverses[i + 1] * im;
        result[i + 1] = inverses[i] * im - inverses[i + 1] * re;
      }
      return result;
    };
    const toLogs = (change: Float64Array): Float64Array =>
      change.map((part, i) =>
        i % 2
          ? inverses[i - 1] * part + inverses[i] * change[i - 1]
          : inverses[i] * part - inverses[i + 1] * change[i + 1],
      );
    return { value, gradient: toData(ratios), hessian: (change) => toData(toLogs(change)) };
  };
}

export const logarithmic: Misfit = logarithm(1);
export const phaseOnly: Misfit = logarithm(0);
