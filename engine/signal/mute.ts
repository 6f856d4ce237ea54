import type { TimeSeries } from './transform.ts';

const TAPER_SAMPLES = 10;

/** What is kept of a trace, in seconds. It fades to zero over `taper` seconds before `from` and after `to`. */
export interface Gate {
  from: number;
  to: number;
  taper?: number;
}

function rise(distance: number, taper: number): number {
  if (distance >= 0) return 1;
  return distance <= -taper ? 0 : (1 + Math.cos((Math.PI * distance) / taper)) / 2;
}

export function gated(series: TimeSeries, { from, to, taper = TAPER_SAMPLES * series.interval }: Gate): TimeSeries {
  const values = Float64Array.from(series.values);
  for (let n = 0; n < values.length; n++) {
    const time = series.start + n * series.interval;
    values[n] *= rise(time - from, taper) * rise(to - time, taper);
  }
  return { ...series, values };
}
